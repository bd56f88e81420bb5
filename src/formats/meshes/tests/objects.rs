//! Tests of named objects in OBJ, glTF and scene files, and of which triangles belong to each.

use serde_json::json;

use super::*;

const POINTS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\n";

#[track_caller]
fn assert_objects(scene: &Scene, names: &[&str], by_triangle: &[u32]) {
    assert_eq!(scene.object_names().collect::<Vec<_>>(), names);
    let triangles: Vec<u32> = (0..scene.triangle_count()).collect();
    assert_eq!(scene.objects_of(&triangles), by_triangle);
    assert_eq!(scene.objects_of(&[u32::MAX]), [u32::MAX]);
}

#[test]
fn an_obj_has_its_objects_or_else_its_groups() {
    for (faces, names, by_triangle) in [
        ("f 1 2 3", &["a.obj"][..], &[0][..]),
        (
            "f 1 2 3\no left ear\ng x\nf 1 2 4 3\ng y\nf 1 2 3\no empty",
            &["a.obj", "left ear"],
            &[0, 1, 1, 1],
        ),
        (
            "g default\ng 耳\nf 1 2 3\ng b\nf 1 2 3\ng 耳\nf 1 2 3",
            &["耳", "b"],
            &[0, 1, 0],
        ),
    ] {
        // The long comment makes the file large enough for the fast path.
        for comment in [String::new(), "#".repeat(1 << 19)] {
            let text = format!("{comment}\n{POINTS}{faces}\n");
            assert_objects(
                &load_all(&[("a.obj", text.as_bytes())]).unwrap(),
                names,
                by_triangle,
            );
        }
    }
}

#[test]
fn each_instance_of_a_scene_file_has_objects_of_its_own() {
    let two = format!("{POINTS}o a\nf 1 2 3\no b\nf 2 4 3\n");
    let plain = format!("{POINTS}f 1 2 3\n");
    let scene = load_all(&[
        ("scene.txt", b"mesh two.obj\nmesh plain.obj\nmesh two.obj\n"),
        ("two.obj", two.as_bytes()),
        ("plain.obj", plain.as_bytes()),
    ]);
    assert_objects(
        &scene.unwrap(),
        &["a", "b", "plain.obj", "a", "b"],
        &[0, 1, 2, 3, 4],
    );
}

#[test]
fn gltf_nodes_stay_separate_objects_when_joined_moved_or_instanced() {
    let corners = [Vec3::ZERO, Vec3::X, Vec3::Y];
    let primitives = json!([{"attributes": {"POSITION": 0}}]);
    let document = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "a.bin", "byteLength": 36}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "meshes": [
            {"primitives": primitives},
            {"primitives": primitives, "name": "other half"},
            {"primitives": primitives},
            {"primitives": primitives},
        ],
        "nodes": [
            {"mesh": 0, "name": "half"},
            {"mesh": 1, "scale": [-1, 1, 1]},
            {"mesh": 2, "name": "moved", "translation": [0, 0, 1]},
            {"mesh": 3, "name": "wheel", "translation": [0, 0, 2]},
            {"mesh": 3, "name": 7, "translation": [0, 0, 3]},
        ],
    });
    let text = document.to_string();
    let scene = load_all(&[
        ("a.gltf", text.as_bytes()),
        ("a.bin", bytemuck::cast_slice(&corners)),
    ])
    .unwrap();
    assert_eq!(scene.instances().len(), 4);
    assert_objects(
        &scene,
        &["half", "other half", "moved", "wheel", "node 4"],
        &[0, 1, 2, 3, 4],
    );
}
