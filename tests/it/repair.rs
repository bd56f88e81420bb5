//! What the command line says and does about untidy meshes. `tests/untidy` has the library's answers.

use serde_json::json;

use crate::support::{CUBE, Folder};

#[test]
fn every_command_says_what_it_repaired_unless_told_to_take_the_mesh_as_it_is() {
    let folder = Folder::new().with("a.obj", CUBE.replace("f 1 5 7 3", "f 3 7 5 1"));
    for command in [
        "info",
        "outline",
        "tessellate",
        "voxelize --fill solid",
        "render --shading smooth",
    ] {
        let report = |flags: &str| folder.json(&format!("rastrum {command} a.obj {flags}"));
        let repaired = report("");
        assert_eq!(
            repaired["repaired"],
            json!({"flipped_faces": 2}),
            "{command}"
        );
        assert!(repaired["repair_ms"].as_f64().unwrap() > 0.0);
        assert_eq!(report("--repair off")["repaired"], json!({}), "{command}");
        if !command.starts_with("info") && !command.starts_with("render") {
            assert_eq!(report("--original")["repaired"], json!({}), "{command}");
        }
    }
    // These two never look at the edges.
    for command in ["voxelize", "render"] {
        assert_eq!(
            folder.json(&format!("rastrum {command} a.obj"))["repaired"],
            json!({})
        );
    }
}

#[test]
fn a_floor_is_shown_from_above() {
    let folder = Folder::new().with(
        "floor.obj",
        "v 0 0 0\nv 0 0 1\nv 1 0 1\nv 1 0 0\nf 1 2 3 4\n",
    );
    folder.run("rastrum render floor.obj --size 100x100 --background transparent -o a.png");
    let picture = folder.picture("a.png");
    assert!(picture.pixels().iter().filter(|pixel| pixel[3] > 0).count() > 2000);
}

#[test]
fn map_coordinates_keep_their_digits_or_get_a_warning() {
    let far =
        "v 500000.01 4500000.01 0\nv 500001.02 4500000.01 0\nv 500000.01 4500001.03 0\nf 1 2 3\n";
    let folder = Folder::new().with("far.obj", far);
    let north = folder.json("rastrum info far.obj")["bounds"][1][1]
        .as_f64()
        .unwrap();
    assert!((north - 4_500_001.03).abs() < 1e-6);
    for (command, warns) in [
        ("tessellate -o a.ply", false),
        ("tessellate -o a.stl", true),
        ("voxelize -o a.bgeo", true),
    ] {
        let [_, warnings] = folder.ends(0, &format!("rastrum {command} far.obj"));
        assert_eq!(
            warnings.contains("only single precision"),
            warns,
            "{command}"
        );
    }
}
