//! Subdivision surfaces and displacement from the command line.

use crate::support::{Folder, number};

const MUG: &str = "rastrum tessellate sample:cage.obj --size 200x150";

#[test]
fn every_surface_is_exported_without_a_driver() {
    let folder = Folder::new()
        .with("lib/libEGL.so.1", "")
        .with("lib/libEGL.so", "");
    for flags in [
        "--surface catmull-clark",
        "--surface catmull-clark --edge-pixels 9",
        "--surface loop --rounds 2 --displace sample:cage_height.png",
        "--surface pn --edge-pixels 9 --spacing fractional",
        "--surface phong",
    ] {
        let json = folder.json(&format!("LD_LIBRARY_PATH=lib {MUG} {flags} -o out.obj"));
        assert!(
            json["device"] == "cpu" && number(&json, "subdivide_ms") > 0.0,
            "{json}"
        );
        let read = folder.json("rastrum info out.obj");
        assert!(
            read["triangles"] == json["triangles"] && read["boundary_edges"] == 0,
            "{flags}"
        );
    }
    assert_eq!(
        folder.json("LD_LIBRARY_PATH=lib rastrum tessellate --level 4 -o out.obj")["triangles"],
        48
    );
}

#[test]
fn other_programs_read_the_quads() {
    let folder = Folder::new();
    let json = folder.json(&format!(
        "{MUG} --surface catmull-clark --rounds 3 -o a.obj -o a.ply -o a.stl"
    ));
    assert_eq!(
        [&json["rounds"], &json["faces"], &json["triangles"]],
        [3, 6656, 13312]
    );
    assert_eq!(
        folder.run("grep -c '^f [^ ]* [^ ]* [^ ]* [^ ]*$' a.obj; grep '^o' a.obj"),
        "6656\no mug\n"
    );
    let script = "import trimesh
for name in ['a.obj', 'a.ply', 'a.stl']:
    read = trimesh.load(name, force='mesh')
    mesh = trimesh.Trimesh(read.vertices, read.faces)
    print(len(mesh.faces), mesh.is_volume, mesh.euler_number)";
    assert_eq!(folder.python(script), "13312 True 0\n".repeat(3));
}

#[test]
fn edited_shaders_take_the_export_to_the_gpu_or_are_named() {
    let folder = Folder::new();
    folder.run("rastrum shaders glsl");
    let export = format!("{MUG} --surface catmull-clark --glsl glsl -o out.obj");
    let plain = folder.json(&export);
    let shader = "glsl/tessellate/subdivision/bspline.tese";
    folder.write(
        shader,
        folder.text(shader).replace(
            "vec4(point_position, 1.0)",
            "vec4(2.0 * point_position, 1.0)",
        ),
    );
    let edited = folder.json(&export);
    assert_eq!([&plain["device"], &edited["device"]], ["cpu", "gpu"]);
    assert!(number(&edited, "moved") > 3.0 * number(&plain, "moved"));
    let [_, warnings] = folder.ends(0, &format!("{export} --device cpu"));
    assert!(warnings.contains("lacks your edits"), "{warnings}");
}

#[test]
fn what_cannot_be_done_says_why() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--surface loop --rounds 11", "lower --rounds, which is 11"),
        (
            "--surface catmull-clark --rounds 7 --device gpu",
            "more need --device cpu",
        ),
        ("--displace missing.png", "missing.png"),
    ] {
        let [_, errors] = folder.ends(1, &format!("{MUG} {flags} -o out.obj"));
        assert!(errors.contains(cause), "{errors}");
    }
    for (flags, warning) in [
        ("--rounds 2", "--rounds has no effect"),
        (
            "--displace-scale 2",
            "--displace-scale has no effect here: it needs --displace",
        ),
        (
            "--surface loop --color-by kind",
            "--color-by kind has no effect",
        ),
    ] {
        let [_, warnings] = folder.ends(0, &format!("{MUG} {flags} -o out.png -o out.obj"));
        assert_eq!(warnings.matches(warning).count(), 1, "{warnings}");
    }
}

#[test]
fn each_kind_of_surface_fills_the_buffers_and_a_saved_view_keeps_its_height_map() {
    let folder = Folder::new();
    folder.run("rastrum render sample:knot.obj --size 64x64 -o heights.png");
    for flags in [
        "--surface catmull-clark",
        "--surface loop",
        "--displace heights.png",
    ] {
        folder.run(&format!(
            "{MUG} {flags} --show-buffer normal -o a.png --save-view a.rastrum"
        ));
        folder.run("rastrum tessellate a.rastrum -o b.png && cmp a.png b.png");
        let colors: std::collections::HashSet<_> =
            folder.picture("a.png").pixels().iter().copied().collect();
        assert!(colors.len() > 500, "{flags}");
    }
}
