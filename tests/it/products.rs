//! A run makes the products that its outputs name, and no others.

use crate::support::{CUBE, Folder};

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
            "png, jpg, svg, dxf",
            ".png, .jpg, .jpeg, .svg, .dxf",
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
        let cause = format!("a.gif: the extension picks the format, and has to be one of {all}\n");
        folder.assert_fails(2, &format!("rastrum {command} {flag} a.gif"), &cause);
    }
}
