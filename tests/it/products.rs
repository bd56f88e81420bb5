//! A run makes the products that its outputs name, and no others.

use crate::support::{CUBE, Folder};

const TRIANGLE: &str = "v 0 0 0\nv 0 1 0\nv 1 0 0\nf 1 2 3\n";

#[test]
fn every_output_flag_may_be_repeated() {
    let folder = Folder::new().with("cube.obj", CUBE);
    folder.run("rastrum render cube.obj --size 8x6 --depth a.npy --depth b.png");
    assert_eq!(folder.list(""), ["a.npy", "b.png", "cube.obj"]);
    let agreement = folder.python(
        "from PIL import Image\n\
         depth = np.nan_to_num(np.load('a.npy'), posinf=0)\n\
         print(depth.any(), np.array_equal(np.round(1000 * depth), Image.open('b.png')))",
    );
    assert_eq!(agreement.trim(), "True True");

    for flag in ["ids", "normals", "barycentrics", "objects"] {
        folder.run(&format!(
            "rastrum render cube.obj --size 8x6 --{flag} {flag}/a.npy --{flag} {flag}/b.npy"
        ));
        folder.run(&format!("cmp {flag}/a.npy {flag}/b.npy"));
    }
}

#[test]
fn help_and_errors_list_the_formats_that_a_flag_writes() {
    let folder = Folder::new();
    for (command, flag, usual, all) in [
        (
            "outline",
            "-o",
            "png, jpg, gif, apng, svg, dxf, pdf",
            ".png, .jpg, .jpeg, .gif, .apng, .svg, .dxf, .pdf",
        ),
        (
            "voxelize",
            "--distance",
            "npy, nrrd, vdb",
            ".npy, .nrrd, .vdb",
        ),
        ("render", "--depth", "npy, png", ".npy, .png"),
    ] {
        let help = folder.run(&format!("rastrum {command} --help"));
        let words: Vec<&str> = help.split_whitespace().collect();
        assert!(
            words.join(" ").contains(&format!("[formats: {usual}]")),
            "{help}"
        );
        let cause = format!("a.psd: the extension picks the format, and has to be one of {all}\n");
        folder.assert_fails(2, &format!("rastrum {command} {flag} a.psd"), &cause);
    }
}

#[test]
fn a_band_of_distances_needs_no_grid_of_cells() {
    let folder = Folder::new().with("triangle.obj", TRIANGLE);
    // A bit for each of these 5000³ cells would take 15 GiB.
    let huge =
        "rastrum voxelize triangle.obj --voxel-size 0.004 --bounds -10,-10,-10,10,10,10 --unsigned";
    let [report, warnings] = folder.ends(0, &format!("{huge} --distance d.vdb"));
    assert!(
        report.contains("5000, 5000, 5000") && warnings.is_empty(),
        "{report}{warnings}"
    );
    folder.write(
        "read.py",
        "import pyopenvdb\n\
         grid = pyopenvdb.readAll('d.vdb')[0][0]\n\
         print(round(grid.getConstAccessor().getValue(grid.transform.worldToIndexCellCentered((0.25, 0.25, 0.006))), 6))",
    );
    assert_eq!(folder.run("/usr/bin/python3 read.py").trim(), "0.006");

    let [figures, warning] = folder.ends(0, &format!("{huge} --distance d.vdb --json"));
    assert!(figures.contains("distance_ms") && !figures.contains("filled"));
    assert!(warning.contains("too large to count its cells"));
    folder.assert_fails(
        1,
        &format!("{huge} --distance d.vdb -o a.binvox"),
        "needs 15 GiB",
    );
}

#[test]
fn beside_distances_the_cells_are_made_only_for_an_output_or_the_json() {
    let folder = Folder::new().with("cube.obj", CUBE);
    let measure = "rastrum voxelize cube.obj --grid 4 --distance a.npy";
    assert!(!folder.run(measure).contains("filled"));
    assert!(
        folder
            .run(&format!("{measure} -o b.npy"))
            .contains("filled")
    );
    assert_eq!(folder.json(measure)["filled"], 56);
}
