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

fn embedded(bytes: &[u8]) -> String {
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

fn changed(change: impl FnOnce(&mut Value)) -> String {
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
        assert_eq!(scene.color_at(0, Vec3::X), vec3(0.0, 0.5, 1.0));
        assert_eq!(scene.meshes[0].uvs[..2], [Vec2::Y, Vec2::ONE]);
        assert!(scene.meshes[0].materials[0].normal_map.is_some());
        assert!(scene.warnings().is_empty());
    }
}

#[test]
fn nodes_move_their_children_and_a_mirror_keeps_the_front() {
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
fn what_cannot_be_read_is_named() {
    type JsonEdit = fn(&mut Value);
    let cases: [(JsonEdit, &str); 8] = [
        (
            |document| document["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]),
            "a.gltf: it needs the extension KHR_draco_mesh_compression",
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
            "a.gltf: accessors[0] has an unknown component type, or more elements",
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
