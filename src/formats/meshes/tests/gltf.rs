//! Tests of glTF containers, accessors, nodes and poses, and the sample document that other tests modify.

use base64::Engine;
use serde_json::{Value, json};

use super::*;

/// The rectangle's positions, its indices and its texture coordinates.
fn buffer() -> Vec<u8> {
    let positions = [
        [0.0f32, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [2.0, 1.5, 0.0],
        [0.0, 1.5, 0.0],
    ];
    [
        bytemuck::cast_slice(&positions),
        bytemuck::cast_slice(&[0u16, 1, 2, 0, 2, 3]),
        &[0u8, 0, 255, 0, 255, 255, 0, 255],
    ]
    .concat()
}

pub fn embedded(bytes: &[u8]) -> String {
    format!(
        "data:application/octet-stream;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(bytes)
    )
}

pub fn document() -> Value {
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "children": [1] }, { "mesh": 0 }],
        "meshes": [{ "primitives": [
            { "attributes": { "POSITION": 0, "TEXCOORD_0": 2 }, "indices": 1, "material": 0 },
        ] }],
        "materials": [{
            "pbrMetallicRoughness": {
                "baseColorFactor": [1, 0.5, 1, 1],
                "baseColorTexture": { "index": 0 },
            },
            "normalTexture": { "index": 0 },
        }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": embedded(&png(Color::rgb(0, 255, 255))) }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4 },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5123, "type": "SCALAR", "count": 6 },
            {
                "bufferView": 0, "byteOffset": 60, "componentType": 5121, "normalized": true,
                "type": "VEC2", "count": 4,
            },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 68 }],
        "buffers": [{ "uri": embedded(&buffer()), "byteLength": 68 }],
    })
}

pub fn changed(change: impl FnOnce(&mut Value)) -> String {
    let mut document = document();
    change(&mut document);
    document.to_string()
}

pub fn glb() -> Vec<u8> {
    let json = changed(|document| document["buffers"] = json!([{ "byteLength": 68 }]));
    let json = format!("{json:0$}", json.len().next_multiple_of(4));
    let word = |number: usize| (number as u32).to_le_bytes();
    [
        b"glTF",
        &word(2)[..],
        &word(28 + json.len() + 68),
        &word(json.len()),
        b"JSON",
        json.as_bytes(),
        &word(68),
        b"BIN\0",
        &buffer(),
    ]
    .concat()
}

#[test]
fn embedded_binary_and_external_data_give_one_mesh() {
    let external = changed(|document| document["buffers"][0]["uri"] = "my%20data.bin".into());
    let marked = format!("\u{FEFF}{}", document());
    for files in [
        &[("a.gltf", marked.as_bytes())][..],
        &[("a.obj", &glb())],
        &[("a.gltf", external.as_bytes()), ("My Data.bin", &buffer())],
    ] {
        let scene = load_all(files).unwrap();
        assert_rectangle(&scene.meshes[0]);
        assert_eq!(
            Color::from_vec3(scene.color_at(0, Vec3::X)),
            Color::rgb(0, 188, 255)
        );
        assert_eq!(scene.meshes[0].uvs[..2], [Vec2::Y, Vec2::ONE]);
        assert!(scene.meshes[0].materials[0].normal_map.is_some());
        assert!(scene.warnings().is_empty());
    }
}

#[test]
fn node_transforms_compose_and_mirroring_keeps_front_faces() {
    let mesh = load(
        "a.gltf",
        changed(|document| {
            let quarter_turn = [0.0, 0.0, 0.5f64.sqrt(), 0.5f64.sqrt()];
            document["nodes"] = json!([
                { "children": [1], "translation": [10, 0, 0], "rotation": quarter_turn },
                { "mesh": 0, "matrix": [-2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1] },
            ]);
        }),
    );
    let crate::Bounds { low, high } = mesh.bounds;
    assert!(low.abs_diff_eq(DVec3::new(8.5, -4.0, 5.0), 1e-6));
    assert!(high.abs_diff_eq(DVec3::new(10.0, 0.0, 5.0), 1e-6));
    assert!(crate::mesh::area_normal(mesh.exact_corners(0)).z > 0.0);
}

#[test]
fn fans_and_sparse_accessors_are_read() {
    let fan = json!({ "attributes": { "POSITION": 0 }, "mode": 6 });
    let with_fan = changed(|document| document["meshes"][0]["primitives"][0] = fan);
    assert_rectangle(&load("a.gltf", with_fan));

    let sparse = json!({
        "count": 3,
        "indices": { "bufferView": 0, "byteOffset": 48, "componentType": 5123 },
        "values": { "bufferView": 0, "byteOffset": 12 },
    });
    let with_sparse = changed(|document| document["accessors"][0]["sparse"] = sparse);
    assert_eq!(
        load("a.gltf", with_sparse).positions[0],
        vec3(2.0, 0.0, 0.0)
    );
}

#[test]
fn invalid_gltf_is_refused_with_its_cause() {
    type JsonEdit = fn(&mut Value);
    let cases: [(JsonEdit, &str); 9] = [
        (
            |document| document["accessors"][1]["count"] = "six".into(),
            "a.gltf: accessors[1].count: invalid type: string \"six\", expected a whole number",
        ),
        (
            |document| document["extensionsRequired"] = json!(["EXT_future_compression"]),
            "a.gltf: it needs the extension EXT_future_compression",
        ),
        (
            |document| document["buffers"][0]["uri"] = "https://example.invalid/a.bin".into(),
            "a.gltf: it refers to 'https://example.invalid/a.bin', and Rastrum fetches nothing",
        ),
        (
            |document| document["buffers"][0]["uri"] = "gone.bin".into(),
            "a.gltf: cannot find 'gone.bin'",
        ),
        (
            |document| document["nodes"][1]["children"] = json!([0]),
            "a.gltf: 257 levels of nested nodes is past the limit of 256",
        ),
        (
            |document| document["accessors"][1]["count"] = 4_000_000_000u64.into(),
            "a.gltf: 1333333333 triangles in a mesh is past the limit",
        ),
        (
            |document| document["accessors"][0]["count"] = 100_000_000.into(),
            "a.gltf: accessors[0] has more elements than its buffer holds",
        ),
        (
            |document| document["nodes"][1]["mesh"] = 3.into(),
            "a.gltf: meshes[3] is used, but the file has 1",
        ),
        (
            |document| document["asset"]["version"] = "1.0".into(),
            "a.gltf: this is glTF 1.0",
        ),
    ];
    for (change, message) in cases {
        assert_refused(changed(change), message);
    }
    assert_refused("{\n\"asset\": {\n", "a.gltf:3: the JSON is damaged");
    assert_refused(&glb()[..100], "a.glb: the file is cut off");
}

/// Adds an accessor of floats with a buffer of its own, and returns its index.
pub fn add_floats(document: &mut Value, element_type: &str, elements: &[&[f32]]) -> Value {
    let mut push = |list: &str, entry: Value| {
        let list = document[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    };
    let numbers = elements.concat();
    let bytes: &[u8] = bytemuck::cast_slice(&numbers);
    let buffer = push("buffers", json!({ "uri": embedded(bytes) }));
    let view = push(
        "bufferViews",
        json!({ "buffer": buffer, "byteLength": bytes.len() }),
    );
    let accessor = json!({
        "bufferView": view, "componentType": 5126, "type": element_type, "count": elements.len(),
    });
    push("accessors", accessor).into()
}

pub fn scene_with(change: impl FnOnce(&mut Value)) -> Scene {
    load_all(&[("a.gltf", changed(change).as_bytes())]).unwrap()
}

#[test]
fn null_fields_and_integers_written_as_floats_are_accepted() {
    let scene = scene_with(|document| {
        document["accessors"][0]["count"] = 4.0.into();
        document["nodes"][1]["children"] = Value::Null;
    });
    assert_rectangle(&scene.meshes[0]);
}

#[test]
fn nodes_share_their_mesh_and_keep_the_order_of_their_triangles() {
    let text = changed(|document| {
        let lifts = add_floats(document, "VEC3", &[&[0.0, 0.0, 1.0], &[0.0, 0.0, 2.0]]);
        let copies =
            json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": lifts } } });
        let hidden = json!({ "KHR_node_visibility": { "visible": false } });
        document["nodes"] = json!([
            { "children": [1, 2, 3], "mesh": 0 },
            { "mesh": 0, "scale": [1, 1, 10], "extensions": copies },
            { "mesh": 0, "extensions": hidden },
            { "mesh": 0, "translation": [0, 0, 5] },
        ]);
    });
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.gltf"), text).unwrap();
    fs::write(
        folder.path().join("a.txt"),
        "mesh a.gltf\nend\nmesh a.gltf\nscale 2\nend",
    )
    .unwrap();
    let scene = Scene::load(folder.path().join("a.txt")).unwrap();
    let info = scene.info();
    assert_eq!([info.meshes, info.instances, info.materials], [1, 8, 1]);
    let heights: Vec<f64> = (0..8)
        .map(|index| scene.world_corners(2 * index)[0].z)
        .collect();
    assert_eq!(heights, [0.0, 10.0, 20.0, 5.0, 0.0, 20.0, 40.0, 10.0]);

    let whole = Mesh::load(folder.path().join("a.gltf")).unwrap();
    let in_scene: Vec<_> = (0..8)
        .map(|triangle| scene.world_corners(triangle))
        .collect();
    assert_eq!(triangles_of(&whole), in_scene);
    assert_eq!(whole.triangle_materials(), [Some(0); 8]);
}

#[test]
fn nodes_that_meet_along_an_open_edge_are_one_mesh() {
    for (shift, meshes, open_edges) in [(2.0, 1, 6), (2.5, 2, 8)] {
        let scene = scene_with(|document| {
            document["meshes"] = json!([document["meshes"][0], document["meshes"][0]]);
            document["nodes"][0] = json!({ "children": [1], "mesh": 1 });
            document["nodes"][1]["translation"] = json!([shift, 0, 0]);
        });
        let info = scene.info();
        assert_eq!(
            [info.meshes, info.boundary_edges, info.materials],
            [meshes, open_edges, 1]
        );
        assert_eq!(scene.world_corners(2)[0].x, shift);
    }
}

#[test]
fn a_mesh_is_morphed_by_its_nodes_weights_and_then_skinned() {
    let scene = scene_with(|document| {
        let offsets = add_floats(document, "VEC3", &[&[0.0, 0.0, 4.0][..]; 4]);
        let joints = add_floats(document, "VEC4", &[&[0.0, 1.0, 0.0, 0.0][..]; 4]);
        let weights = add_floats(document, "VEC4", &[&[0.75, 0.25, 0.0, 0.0][..]; 4]);
        let unbind = glam::Mat4::from_translation(vec3(0.0, -1.0, 0.0)).to_cols_array();
        let unbind = add_floats(document, "MAT4", &[&unbind, &unbind]);
        document["meshes"][0]["weights"] = json!([1]);
        let primitive = &mut document["meshes"][0]["primitives"][0];
        primitive["targets"] = json!([{ "POSITION": offsets }]);
        primitive["attributes"]["JOINTS_0"] = joints;
        primitive["attributes"]["WEIGHTS_0"] = weights;
        document["skins"] = json!([{ "joints": [2, 3], "inverseBindMatrices": unbind }]);
        document["nodes"] = json!([
            { "children": [1], "translation": [100, 0, 0] },
            { "mesh": 0, "skin": 0, "weights": [0.5] },
            { "children": [3], "scale": [1, 1, 3] },
            { "translation": [8, 0, 0] },
        ]);
    });
    assert_eq!(scene.world_corners(0)[0], DVec3::new(2.0, -1.0, 6.0));
}
