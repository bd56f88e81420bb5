//! Tests of PLY, STL and OFF, of format detection, and of what all formats share.

use super::*;

#[test]
fn every_text_format_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for (name, text) in [
        ("a.obj", OBJ),
        ("a.off", OFF),
        ("a.ply", PLY),
        ("a.STL", STL),
    ] {
        let (before, after) = text.split_once("rectangle").unwrap();
        let in_code_page = |word: &[u8]| [before.as_bytes(), word, after.as_bytes()].concat();
        let variants = [
            text.into(),
            format!("\u{FEFF}{text}").into(),
            utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            in_code_page(b"\xBE\xD8\xD0\xCE"),
            in_code_page(b"r\xE9ctangle"),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', " \t ").replace('\n', " \n\n  ").into(),
            text.trim_end().into(),
            format!("{text}\x1A").into(),
            text.to_uppercase().into_bytes(),
        ];
        for bytes in variants {
            assert_rectangle(&load(name, &bytes));
            assert_rectangle(&load("misnamed.glb", &bytes));
        }
    }
}

#[test]
fn files_that_are_not_meshes_are_refused_and_identified() {
    assert_refused("", "a.obj: the file is empty");
    assert_refused(
        b"\x64\x86\x05\0\0\0\0\0",
        "a.obj: this is a compiler's object file",
    );
    assert_refused(
        b"\x7FELF\x02\x01\x01\0",
        "a.obj: this is a compiler's object file",
    );
    assert_refused(
        "version https://git-lfs.github.com/spec/v1\noid sha256:0\n",
        "a.stl: this is a Git LFS pointer",
    );
    assert_refused("\n<!DOCTYPE html>", "a.obj: this is a web page");
    assert_refused("newmtl a\n", "a.mtl: this is a material library");
    assert_refused(
        "Dear reader,\n",
        "a.txt: this is not an OBJ, PLY, STL, OFF, glTF, GLB, COLLADA, 3MF or scene file",
    );
    assert_refused(
        PLY.replace("face 1", "face 0"),
        "a.ply: the file holds 4 points but no faces",
    );
}

fn binary_stl(header: &str, count: u32) -> Vec<u8> {
    let facet = |corners: [[f32; 3]; 3]| {
        [&[0; 12], bytemuck::cast_slice::<_, u8>(&corners), &[0; 2]].concat()
    };
    let [a, b, c, d] = [
        [0.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [2.0, 1.5, 0.0],
        [0.0, 1.5, 0.0],
    ];
    [
        format!("{header:80}").into(),
        count.to_le_bytes().into(),
        facet([a, b, c]),
        facet([a, c, d]),
    ]
    .concat()
}

#[test]
fn binary_stl_is_welded_whatever_its_header_says() {
    for bytes in [
        binary_stl("solid from CAD", 2),
        binary_stl("ply", 2),
        binary_stl("solid", 0),
        [binary_stl("solid", 2), b"\r\n".into()].concat(),
    ] {
        let mesh = load("a.STL", bytes);
        assert_rectangle(&mesh);
        assert_eq!(mesh.positions.len(), 4);
    }
    assert_rectangle(&load("a.stl", STL.replace('\n', " ")));
}

/// The rectangle as a binary PLY with doubles, a quad, unknown properties, an unknown element and a stray header
/// line. `order` is `little` or `big`.
pub fn binary_ply(order: &str) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\nCreated by somebody's scanner\n\
         element vertex 4\nproperty double x\nproperty double y\nproperty double z\n\
         property short quality\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n\
         element edge 1\nproperty list uchar uchar ends\n\
         element face 1\nproperty list ushort uint vertex_index\nproperty uchar flags\nend_header\n"
    );
    let mut bytes = header.into_bytes();
    // `push` takes each number in little-endian order.
    let mut push = |number: &[u8]| {
        if order == "big" {
            bytes.extend(number.iter().rev());
        } else {
            bytes.extend(number);
        }
    };
    for [x, y] in [[0.0, 0.0], [2.0, 0.0], [2.0, 1.5], [0.0, 1.5]] {
        for coordinate in [x, y, 0.0f64] {
            push(&coordinate.to_le_bytes());
        }
        push(&[7, 7]);
        for level in [255, 0, 51] {
            push(&[level]);
        }
    }
    for length_or_end in [2, 0, 1] {
        push(&[length_or_end]);
    }
    push(&4u16.to_le_bytes());
    for index in 0..4u32 {
        push(&index.to_le_bytes());
    }
    push(&[9]);
    bytes
}

#[test]
fn ply_reads_in_either_byte_order() {
    for order in ["little", "big"] {
        let mesh = load("a.ply", binary_ply(order));
        assert_rectangle(&mesh);
        assert_eq!(mesh.colors, [vec3(1.0, 0.0, 0.2); 4]);
    }
}

#[test]
fn faces_may_carry_colours_and_texture_coordinates() {
    let more = "vertex_indices\nproperty list uchar float texcoord\n\
        property uchar red\nproperty uchar green\nproperty uchar blue";
    let painted = PLY
        .replace("vertex_indices", more)
        .replace("4 0 1 2 3", "4 0 1 2 3 8 0 0 1 0 1 1 0 1 0 255 0");
    let ply = load("a.ply", painted);
    assert_eq!(ply.uvs, [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y]);
    assert_eq!(ply.colors, [Vec3::Y; 4]);

    let by_face = OFF.replace("4 0 1 2 3", "4 0 1 2 3 0 0 255");
    assert_eq!(load("a.off", by_face).colors, [Vec3::Z; 4]);
    let by_vertex = "COFF3 1 0\n0 0 0 1 0 0 1\n1 0 0 0 1 0 1\n0 1 0 0 0 1 1\n3 0 1 2\n";
    assert_eq!(load("a.off", by_vertex).colors, Vec3::AXES);

    let strip = PLY
        .replace("element face", "element tristrips")
        .replace("4 0 1 2 3", "5 0 1 3 2 -1");
    assert_eq!(area(&load("a.ply", strip)), 3.0);
}

#[test]
fn ply_off_and_stl_errors_name_their_place_and_cause() {
    assert_refused(
        PLY.replace("2 1.5 0", "2 1,5 0"),
        "a.ply:13: '1,5' has a comma",
    );
    assert_refused(
        PLY.replace("2 1.5 0", "2 nan 0"),
        "a.ply:13: a position is not a finite number",
    );
    assert_refused(
        PLY.replace("1 2 3\n", "1 2 4\n"),
        "a.ply:15: face uses vertex 4, but the file has 4",
    );
    assert_refused(
        PLY.replace("4 0 1 2 3\n", ""),
        "a.ply:14: the file is cut off before face 0",
    );
    assert_refused(
        PLY.replace("float y", "flaot y"),
        "a.ply:6: 'flaot' is no PLY type",
    );
    assert_refused(
        &binary_ply("big")[..370],
        "a.ply: vertex 0: the file is cut off",
    );
    assert_refused(
        OFF.replace("1 2 3\n", "1 2 -1\n"),
        "a.off:8: expected a vertex index, but found '-1'",
    );
    assert_refused(
        OFF.replace("4 1 0", "4 2 0"),
        "a.off:8: the file is cut off before its last face",
    );
    assert_refused(
        STL.replacen("vertex 2 0 0\n", "", 1),
        "a.stl:6: a facet needs 3 vertices, but this has 2",
    );
    assert_refused(
        STL.replacen("vertex 2 0 0", "vertex 2 inf 0", 1),
        "a.stl:5: 'inf' is not a finite number",
    );
    assert_refused(&STL[..64], "a.stl:5: the file is cut off");
    assert_refused(
        &binary_stl("solid", 2)[..150],
        "a.stl: the header claims 2 triangles, but the file holds 1",
    );
}

#[test]
fn no_count_in_a_header_is_trusted() {
    assert_refused(
        binary_stl("", 4_000_000_000),
        "a.stl: 4000000000 triangles in a mesh is past the limit of 200000000",
    );
    assert_refused(
        PLY.replace("face 1", "face 4000000000"),
        "a.ply:8: 4000000000 triangles in a mesh is past the limit",
    );
    assert_refused(
        PLY.replace("vertex 4", "vertex 199999999"),
        "a.ply:15: the file is cut off before vertex 5",
    );
    assert_refused(
        OFF.replace("4 1 0", "4 4000000000 0"),
        "a.off:3: 4000000000 triangles in a mesh is past the limit",
    );
    assert_refused(
        OFF.replace("4 0 1 2 3", "99999999 0"),
        "a.off:8: 99999999 corners in a face is past the limit",
    );
}

#[test]
fn saved_obj_ply_and_stl_round_trip() {
    let folder = TempDir::new().unwrap();
    let knot = Scene::load("sample:knot.obj").unwrap().meshes.remove(0);
    for name in ["a.obj", "a.ply", "a.stl"] {
        knot.save(folder.path().join(name)).unwrap();
        let read = Scene::load(folder.path().join(name))
            .unwrap()
            .meshes
            .remove(0);
        assert_eq!(triangles_of(&read), triangles_of(&knot));
        if name != "a.stl" {
            assert!(read.uvs == knot.uvs);
            assert!(read.normals == knot.normals);
        }
    }
}

#[test]
fn doubtful_files_are_read_with_a_warning() {
    let far_apart = "v 4000000 0 0\nv 4000001.1 0 0\nv 4000000 1 0\nf 1 2 3\nv 1 0 0\nv 2 0 0\nv 1 1 0\nf 4 5 6\n";
    for (name, text, warning) in [
        (
            "a.stl",
            STL.split("endsolid").next().unwrap(),
            "may be cut off",
        ),
        ("a.ply", &format!("{PLY}3 0 1 2\n"), "skipped what follows"),
        (
            "a.obj",
            far_apart,
            "single precision rounds its positions by up to 2.4e-1",
        ),
    ] {
        let warnings = load_all(&[(name, text.as_bytes())]).unwrap().warnings();
        assert!(
            matches!(&warnings[..], [only] if only.contains(warning)),
            "{warnings:?}"
        );
    }
    for (name, text) in [
        ("a.stl", STL),
        ("a.ply", PLY),
        ("a.obj", &far_apart.replace("400000", "1000")),
    ] {
        assert_eq!(
            load_all(&[(name, text.as_bytes())]).unwrap().warnings(),
            [""; 0]
        );
    }
}

#[test]
fn stl_colours_are_read_in_both_conventions() {
    let colors = |header: &str, spare_bits: [u16; 2]| {
        let mut bytes = binary_stl(header, 2);
        bytes[132..134].copy_from_slice(&spare_bits[0].to_le_bytes());
        bytes[182..184].copy_from_slice(&spare_bits[1].to_le_bytes());
        let scene = load_all(&[("a.stl", &bytes)]).unwrap();
        assert_rectangle(&scene.meshes[0]);
        [0, 1].map(|triangle| Color::from_vec3(scene.color_at(triangle, Vec3::X)))
    };
    let [red, blue, plain] =
        [[255, 0, 0], [0, 0, 255], [204; 3]].map(|[r, g, b]| Color::rgb(r, g, b));
    let of_part = Color::rgb(b'a', b'b', b'c');
    assert_eq!(colors("COLOR=abcd", [0x001F, 0x8000]), [red, of_part]);
    assert_eq!(colors("COLOR=abcd", [0, 0]), [of_part; 2]);
    assert_eq!(colors("VisCAM", [0x801F, 0x001F]), [blue, plain]);
    assert_eq!(colors("padded with spaces", [0x2020; 2]), [plain; 2]);
}

#[test]
fn an_off_face_may_span_lines_and_a_bad_colour_only_warns() {
    let wrapped = OFF.replace("4 0 1 2 3", "4 0\n1\n2 3 0 0 255");
    assert_rectangle(&load("a.off", &wrapped));
    assert_eq!(load("a.off", &wrapped).colors, [Vec3::Z; 4]);

    let spoilt = "COFF\n3 1 0\n0 0 0 255 0 0\n1 0 0 nan 1 0\n0 1 0 0 0 255\n3 0 1 2\n";
    let scene = load_all(&[("a.off", spoilt.as_bytes())]).unwrap();
    assert_eq!(
        scene.meshes[0].colors,
        [Vec3::X, crate::mesh::PLAIN_COLOR, Vec3::Z]
    );
    assert_eq!(
        scene.warnings(),
        ["skipped a colour that is not three numbers"]
    );
}
