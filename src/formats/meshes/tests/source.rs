//! A mesh keeps its file's polygons, and its vertices' numbers there.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;

use super::*;

/// The third is unused, and the last is at the place of the first.
const POSITIONS: [[f64; 3]; 8] = [
    [0.0, 0.0, 0.0],
    [4.0, 0.0, 0.0],
    [9.0, 9.0, 9.0],
    [4.0, 4.0, 0.0],
    [0.0, 4.0, 0.0],
    [3.0, 1.0, 0.0],
    [2.0, 2.0, 3.0],
    [0.0, 0.0, 0.0],
];
/// Two convex quads, a triangle, a quad that no fan around its first corner covers, and a pentagon.
const FACES: [&[u32]; 5] = [
    &[4, 0, 1, 3],
    &[7, 4, 3, 1],
    &[6, 7, 1],
    &[0, 1, 3, 5],
    &[3, 6, 4, 0, 1],
];

/// The text of the vertices and of the faces. `corner` writes a corner, given its face and its vertex.
fn lines(
    vertex_start: &str,
    face_start: fn(usize) -> String,
    corner: fn(usize, u32) -> String,
    face_end: fn(usize) -> String,
) -> String {
    let mut text = String::new();
    for [x, y, z] in POSITIONS {
        text += &format!("{vertex_start}{x} {y} {z}\n");
    }
    for (face, ring) in FACES.iter().enumerate() {
        let corners: Vec<String> = ring.iter().map(|&vertex| corner(face, vertex)).collect();
        text += &format!(
            "{} {} {}\n",
            face_start(ring.len()),
            corners.join(" "),
            face_end(face)
        );
    }
    text
}

#[test]
fn every_format_with_a_list_of_vertices_keeps_it_and_its_polygons() {
    let obj = |corner| lines("v ", |_| "f".into(), corner, |_| String::new());
    let counted = |face_end| {
        lines(
            "",
            |count| count.to_string(),
            |_, vertex| vertex.to_string(),
            face_end,
        )
    };
    let plain = counted(|_| String::new());
    let colored = counted(|face| format!("{} 0 0", 50 * face));
    let ply = "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\n\
        element face 5\nproperty list uchar int vertex_indices\n";
    let ply_colors = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    for (name, text) in [
        ("a.obj", obj(|_, vertex| (vertex + 1).to_string())),
        (
            "seams.obj",
            "vt 0 0\nvt 1 1\n".to_owned()
                + &obj(|face, vertex| format!("{}/{}", vertex + 1, face % 2 + 1)),
        ),
        ("a.off", format!("OFF\n8 5 0\n{plain}")),
        ("colored.off", format!("OFF\n8 5 0\n{colored}")),
        ("a.ply", format!("{ply}end_header\n{plain}")),
        (
            "colored.ply",
            format!("{ply}{ply_colors}end_header\n{colored}"),
        ),
    ] {
        let mesh = load(name, text);
        let positions = mesh.file_positions();
        assert_eq!(positions, POSITIONS.map(DVec3::from), "{name}");
        assert_eq!(mesh.file_polygons(), FACES, "{name}");
        let corners = mesh
            .file_triangles()
            .into_iter()
            .map(|triangle| triangle.map(|vertex| positions[vertex as usize]));
        assert_eq!(corners.collect::<Vec<_>>(), triangles_of(&mesh), "{name}");
    }
}

#[test]
fn an_stl_file_has_the_meshs_own_vertices() {
    let mesh = load("a.stl", STL);
    assert_eq!(mesh.file_positions(), mesh.exact_positions());
    assert_eq!(mesh.file_polygons(), [[0, 1, 2], [0, 2, 3]]);
}

#[test]
fn gltf_primitives_that_share_an_array_share_its_numbers_even_in_a_mirrored_node() {
    let mut bytes =
        bytemuck::cast_slice(&POSITIONS.map(|position| position.map(|number| number as f32)))
            .to_vec();
    bytes.extend([4u8, 3, 1, 6, 7, 1]);
    let indices = |offset: usize| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5121, "count": 3, "type": "SCALAR"});
    let primitive = |indices: usize| json!({"attributes": {"POSITION": 0}, "indices": indices});
    for (scale, triangles) in [
        (1.0, [[4, 3, 1], [6, 7, 1]]),
        (-1.0, [[4, 1, 3], [6, 1, 7]]),
    ] {
        let document = json!({
            "asset": {"version": "2.0"},
            "buffers": [{"byteLength": bytes.len(), "uri": format!("data:;base64,{}", STANDARD.encode(&bytes))}],
            "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3"}, indices(96), indices(99)],
            "meshes": [{"primitives": [primitive(1), primitive(2)]}],
            "nodes": [{"mesh": 0, "scale": [scale, scale, scale]}],
            "scenes": [{"nodes": [0]}],
        });
        let mesh = load("a.gltf", document.to_string());
        assert_eq!(
            mesh.file_positions(),
            POSITIONS.map(|position| scale * DVec3::from(position))
        );
        assert_eq!(mesh.file_triangles(), triangles);
    }
}
