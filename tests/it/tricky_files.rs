//! Files and flags whose meaning is easily missed, each with its right answer.

use serde_json::json;

use crate::support::{CUBE, Folder};

fn folder() -> Folder {
    Folder::new().with_tricky_inputs()
}

fn middle_pixel(folder: &Folder, command: &str) -> [u8; 4] {
    folder.run(&format!("rastrum {command} --size 41x41 -o middle.png"));
    folder.picture("middle.png").pixels()[20 * 41 + 20]
}

#[test]
fn results_that_differ_ask_for_the_algorithms_name() {
    let folder = folder();
    let draw = "rastrum render back-face.obj --size 40x30 --original";
    let [_, error] = folder.ends(1, &format!("{draw} --algorithm all --ids ids.npy"));
    assert!(
        error.contains("ids.npy") && error.contains("{algorithm}"),
        "{error}"
    );
    folder.run(&format!("{draw} --algorithm all --ids '{{algorithm}}.npy'"));
    assert_ne!(folder.read("interval.npy"), folder.read("octree.npy"));
    assert_eq!(folder.read("ids.npy"), folder.read("octree.npy"));
}

#[test]
fn a_row_below_the_picture_gets_a_warning() {
    let folder = folder();
    let draw =
        "rastrum render back-face.obj --size 40x30 --algorithm scanline --inspect row -o row.png";
    let [_, warnings] = folder.ends(0, &format!("{draw} --row 5000"));
    assert!(
        warnings.contains("--row 5000") && warnings.contains("29"),
        "{warnings}"
    );
    let [_, warnings] = folder.ends(0, &format!("{draw} --row 29"));
    assert_eq!(warnings, "");
}

#[test]
fn flat_shading_shows_vertex_colours_except_in_the_originals() {
    let folder = folder();
    for command in ["render", "render --algorithm gl", "outline --shading flat"] {
        let [red, green, blue, _] = middle_pixel(&folder, &format!("{command} green-ball.ply"));
        assert!(
            green > 120 && red < green / 2 && blue < green / 2,
            "{command}"
        );
        let [red, green, blue, _] =
            middle_pixel(&folder, &format!("{command} green-ball.ply --original"));
        assert!(red == green && green == blue, "{command}");
    }
}

#[test]
fn an_stl_with_only_its_top_bits_set_has_no_colour() {
    assert_eq!(folder().json("rastrum info bit-15.stl")["materials"], 0);
}

#[test]
fn an_stl_header_may_start_like_any_other_format() {
    let folder = folder();
    let mut bytes = folder.read("blender-header.stl");
    for start in [
        "Blender export",
        "BLENDER-v300",
        "<?xml",
        "glTF",
        "ply\n",
        "OFF\n",
    ] {
        bytes[..start.len()].copy_from_slice(start.as_bytes());
        folder.write("a.stl", &bytes);
        assert_eq!(
            folder.json("rastrum info a.stl")["triangles"],
            12,
            "{start}"
        );
    }
}

#[test]
fn a_gltf_node_of_scale_zero_is_hidden_with_its_children() {
    let folder = folder();
    let file = folder.text("zero-scale.gltf");
    let with_child = r#""translation": [100, 0, 0], "children": [2]}, {"mesh": 0, "rotation": [0.6, 0, 0, 0.8]}"#;
    folder.write(
        "child.gltf",
        file.replace(r#""translation": [100, 0, 0]}"#, with_child),
    );
    folder.write("flattened.gltf", file.replace("[0, 0, 0]", "[1, 1, 0]"));
    for (name, triangles, right) in [
        ("zero-scale", 1, 1.0),
        ("child", 1, 1.0),
        ("flattened", 2, 101.0),
    ] {
        let info = folder.json(&format!("rastrum info {name}.gltf"));
        assert_eq!(
            [&info["triangles"], &info["bounds"][1][0]],
            [&json!(triangles), &json!(right)],
            "{name}"
        );
    }
}

#[test]
fn a_gltf_without_normals_is_shaded_flat() {
    let folder = folder();
    folder.run("rastrum render no-normals.gltf --size 80x60 --normals normals.npy --ids ids.npy");
    folder.python(
        "ids, normals = np.load('ids.npy'), np.load('normals.npy')
faces = trimesh.load('no-normals.gltf', force='mesh', process=False).face_normals
seen = ids < len(faces)
assert len(np.unique(faces[ids[seen]].round(3), axis=0)) > 1
assert np.allclose(abs((normals[seen] * faces[ids[seen]]).sum(1)), 1, atol=1e-5)",
    );
}

#[test]
fn an_applied_transform_gets_a_warning_and_can_be_undone() {
    let folder = folder();
    let draw = |flags: &str| {
        let [_, warnings] = folder.ends(
            0,
            &format!("rastrum render ell.obj --objects mask.npy {flags}"),
        );
        (folder.read("mask.npy"), warnings)
    };
    let (plain, warnings) = draw("--cameras plain.json");
    assert_eq!(warnings, "");
    let (turned, warnings) = draw("--cameras applied-transform.json");
    assert!(
        turned != plain
            && warnings.contains("applied_transform")
            && warnings.contains("--camera-space")
    );
    assert!(
        draw("--cameras applied-transform.json --camera-space file") == (turned, String::new())
    );
    assert!(
        draw("--cameras applied-transform.json --camera-space original") == (plain, String::new())
    );
    assert!(draw("--camera-space original").1.contains("no effect"));
}

#[test]
fn an_applied_scale_is_undone_too() {
    let folder = folder();
    let file = folder.text("nerf-frame-fl.json");
    folder.write(
        "scaled.json",
        file.replacen('{', r#"{"applied_scale": 0.5,"#, 1),
    );
    let draw = "rastrum render ell.obj --cameras scaled.json";
    assert_eq!(
        folder.json(&format!("{draw} --camera-space original"))["extrinsics"][2][3],
        6.0
    );
    let [_, warnings] = folder.ends(0, &format!("{draw} --json"));
    assert!(warnings.contains("applied_scale"));
}

#[test]
fn a_frames_focal_lengths_replace_the_files_whole() {
    let folder = folder();
    for (name, expected) in [
        ("nerf-frame-angle", 32.0 / 0.15_f64.tan()),
        ("nerf-frame-fl", 120.0),
    ] {
        let intrinsics =
            &folder.json(&format!("rastrum render ell.obj --cameras {name}.json"))["intrinsics"];
        for axis in 0..2 {
            assert!(
                (intrinsics[axis][axis].as_f64().unwrap() - expected).abs() < 1e-6,
                "{name}"
            );
        }
    }
}

#[test]
fn distortion_params_are_a_lens() {
    let figures = folder().json("rastrum render ell.obj --cameras nerf-distortion-params.json");
    let expected = r#"{"model":"OPENCV","coefficients":[-0.2,0.05,0.0,0.0]}"#;
    assert_eq!(figures["lens"].to_string(), expected);
}

#[test]
fn a_dxf_is_marked_as_metric_only_if_it_is_to_scale() {
    let folder = Folder::new().with("cube.obj", CUBE);
    folder.run("rastrum outline cube.obj --mm-per-unit 10 -o scale.dxf && rastrum outline cube.obj -o pixels.dxf");
    assert!(folder.text("scale.dxf").contains("$MEASUREMENT\n 70\n1\n"));
    assert!(!folder.text("pixels.dxf").contains("$MEASUREMENT"));
}
