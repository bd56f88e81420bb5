//! Tests of glTF files with Draco or meshopt compression.

use base64::Engine;
use serde_json::{Value, json};

use super::gltf::{changed, embedded};
use super::*;

const DRACO: &str = include_str!("../../../../tests/files/draco.gltf");
pub const MESHOPT: &[u8] = include_bytes!("../../../../tests/files/meshopt.glb");

/// A glTF document of a square, and the Draco data that it expects in `a.bin`.
pub fn draco() -> (Value, Vec<u8>) {
    let mut document: Value = serde_json::from_str(DRACO).unwrap();
    let uri = document["buffers"][0]["uri"].take();
    let (_, data) = uri.as_str().unwrap().split_once(',').unwrap();
    document["buffers"][0]["uri"] = "a.bin".into();
    (
        document,
        base64::engine::general_purpose::STANDARD
            .decode(data)
            .unwrap(),
    )
}

#[test]
fn draco_data_may_not_hold_more_than_is_declared() {
    let (mut document, data) = draco();
    let load = |document: &Value, data: &[u8]| {
        load_all(&[("a.gltf", document.to_string().as_bytes()), ("a.bin", data)])
    };
    assert_eq!(load(&document, &data).unwrap().triangle_count(), 2);
    let damaged = "a.gltf: the Draco data of bufferViews[0] is damaged";
    let error = load(&document, &vec![7; data.len()])
        .unwrap_err()
        .to_string();
    assert!(error.contains(damaged), "{error}");
    document["accessors"][1]["count"] = 3.into();
    let error = load(&document, &data).unwrap_err().to_string();
    assert!(
        error.contains(damaged) && error.contains("2 faces"),
        "{error}"
    );
}

#[test]
fn meshopt_counts_are_checked_before_decoding() {
    for (packing, cause) in [
        (
            json!({ "mode": "ATTRIBUTES", "count": 100_000_000, "byteStride": 12 }),
            "40 bytes cannot hold 100000000 elements",
        ),
        (
            json!({ "mode": "ATTRIBUTES", "count": 4, "byteStride": 0 }),
            "its mode does not allow 4 elements of 0 bytes",
        ),
        (
            json!({ "mode": "TRIANGLES", "count": 4, "byteStride": 2 }),
            "its mode does not allow 4 elements of 2 bytes",
        ),
        (
            json!({ "mode": "ATTRIBUTES", "count": 4, "byteStride": 12 }),
            "the vertices cannot be decoded",
        ),
    ] {
        let text = changed(|document| {
            let mut packing = packing;
            packing["buffer"] = 0.into();
            packing["byteLength"] = 40.into();
            document["buffers"][0]["uri"] = embedded(&[0; 40]).into();
            document["bufferViews"][0]["extensions"] =
                json!({ "EXT_meshopt_compression": packing });
        });
        assert_refused(
            text,
            &format!("a.gltf: the meshopt data of bufferViews[0] is damaged: {cause}"),
        );
    }
}
