//! The COLLADA reader.

use super::*;
use crate::{CameraSettings, Up};

pub const PARTS: &str = include_str!("../../../../tests/files/parts.dae");
pub const RED_BLUE: &[u8] = include_bytes!("../../../../tests/files/red-blue.png");

fn read(text: &str) -> Result<Scene> {
    load_all(&[("a.dae", text.as_bytes()), ("red-blue.png", RED_BLUE)])
}

/// The sample with another primitive in the place of its polygon list.
fn with_primitive(kind: &str, lists: &str) -> String {
    let start = PARTS.find("<polylist").unwrap();
    let end = PARTS.find("</mesh>").unwrap();
    let primitive = format!(
        r##"<{kind}><input semantic="VERTEX" source="#corners" offset="0"/>{lists}</{kind}>"##
    );
    [&PARTS[..start], &primitive, &PARTS[end..]].concat()
}

#[test]
fn nodes_place_shared_geometry_in_metres_with_the_materials_that_they_bind() {
    let scene = read(PARTS).unwrap();
    assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
    assert_eq!(
        Vec::from_iter(scene.object_names()),
        ["first", "Nuts & bolts", "Nuts & bolts"]
    );
    assert_eq!(scene.meshes().len(), 2);
    assert!(
        scene
            .bounds()
            .low
            .abs_diff_eq(DVec3::new(-1.5, 0.0, -3.0), 1e-6)
    );
    assert!(
        scene
            .bounds()
            .high
            .abs_diff_eq(DVec3::new(4.0, 3.0, 1.0), 1e-6)
    );
    assert!((scene.info().area - 18.0).abs() < 1e-6);

    assert_eq!(scene.color_at(0, Vec3::X), vec3(1.0, 0.5, 0.0));
    assert_eq!(scene.meshes()[0].materials()[0].opacity.factor, 0.25);
    assert_eq!(
        [Vec3::X, Vec3::Y].map(|corner| scene.color_at(2, corner)),
        [Vec3::X, Vec3::Z]
    );
    assert_eq!(scene.meshes()[1].file_polygons(), [[0, 1, 2, 3]]);
}

#[test]
fn the_files_up_axis_is_the_default_and_can_be_overruled() {
    let up_of = |axis: &str, up_axis| {
        let scene = read(&PARTS.replace("Z_UP", axis)).unwrap();
        let settings = CameraSettings {
            up_axis,
            ..CameraSettings::default()
        };
        (
            settings.camera(&scene, glam::UVec2::ONE).up,
            scene.bounds().high.y.round(),
        )
    };
    assert_eq!(up_of("Z_UP", None), (Up::Z, 3.0));
    assert_eq!(up_of("Z_UP", Some(Up::Y)), (Up::Y, 3.0));
    assert_eq!(up_of("Y_UP", None), (Up::Y, 3.0));
    assert_eq!(up_of("X_UP", None), (Up::Y, 4.0));
}

#[test]
fn every_kind_of_primitive_gives_the_same_front_facing_rectangle() {
    for (kind, lists) in [
        ("triangles", "<p>0 1 2 0 2 3</p>"),
        (
            "triangles",
            "<p>0 1 2 <!-- the second --> <![CDATA[0 2 3]]></p>",
        ),
        ("polygons", "<p>0 1 2 3</p>"),
        ("tristrips", "<p>0 1 3 2</p>"),
        ("trifans", "<p>0 1 2 3</p>"),
    ] {
        let scene = read(&with_primitive(kind, lists)).unwrap();
        let normals = triangles_of(&scene.meshes[0])
            .into_iter()
            .map(crate::mesh::area_normal);
        assert_eq!(Vec::from_iter(normals), [3.0 * DVec3::Z; 2], "{kind}");
    }
    let pierced = with_primitive("polygons", "<ph><p>0 1 2 3</p><h>4 5 6</h></ph>")
        .replace("0 3 0</float", "0 3 0 1 1 0 1 2 0 3 1 0</float");
    assert_eq!(area(&read(&pierced).unwrap().meshes[0]), (12.0 - 1.0) / 4.0);
}

#[test]
fn decimal_commas_are_read_as_points() {
    let scene = read(&PARTS.replace("0.5", "0,5").replace("0.25", "0,25")).unwrap();
    assert_eq!(scene.bounds(), read(PARTS).unwrap().bounds());
    assert_eq!(scene.color_at(0, Vec3::X), vec3(1.0, 0.5, 0.0));
}

#[test]
fn a_surface_that_would_be_invisible_is_opaque() {
    let scene = read(&PARTS.replace("<float>0.25", "<float>0")).unwrap();
    assert_eq!(scene.meshes()[0].materials()[0].opacity.factor, 1.0);
}

#[test]
fn faults_are_named_with_their_element_and_line() {
    for (old, new, message) in [
        (
            "<p>0 0",
            "<p>9 0",
            "a.dae:39: <p>: face uses vertex 9, but the file has 4",
        ),
        (
            "<vcount>4",
            "<vcount>5",
            "a.dae:39: <p>: it has fewer corners than <vcount> says",
        ),
        ("4 3 0 0 3", "4 3x 0 0 3", "a.dae:26: <float_array>: "),
        ("</COLLADA>", "", "a.dae:57: the file is cut off"),
        ("</mesh>", "", "a.dae:41: the XML is damaged"),
        ("url=\"#part\"", "url=\"b.dae#part\"", "is in another file"),
        (
            "bolts\">",
            "bolts\"><instance_node url=\"#part\"/>",
            "levels of nested nodes is past the limit",
        ),
    ] {
        let error = read(&PARTS.replace(old, new)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_refused(
        format!("<COLLADA>{}", "<a>".repeat(2000)),
        "a.dae:1: 1025 levels of nested XML",
    );
}

#[test]
fn instances_that_double_at_each_level_are_refused_by_their_count() {
    let mut nodes = String::new();
    for level in 0..60 {
        let next = format!(r##"<instance_node url="#n{}"/>"##, level + 1);
        nodes += &format!(r#"<node id="n{level}">{next}{next}</node>"#);
    }
    let text = PARTS
        .replace(
            "</library_nodes>",
            &format!(r#"{nodes}<node id="n60"/></library_nodes>"#),
        )
        .replace("\"#part\"", "\"#n0\"");
    assert!(
        read(&text)
            .unwrap_err()
            .to_string()
            .contains("nodes is past the limit")
    );
}

#[test]
fn a_declared_entity_stays_text() {
    let declaration = r#"<!DOCTYPE COLLADA [<!ENTITY own SYSTEM "own.txt">]><COLLADA "#;
    let text = PARTS
        .replace("<COLLADA ", declaration)
        .replace("\"first\"", "\"&own;\"");
    let scene = load_all(&[("a.dae", text.as_bytes()), ("own.txt", b"expanded")]).unwrap();
    assert_eq!(scene.object_names().next(), Some("&own;"));
}
