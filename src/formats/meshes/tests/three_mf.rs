//! The 3MF reader.

use super::archives::zipped;
use super::collada::RED_BLUE;
use super::*;

pub const PARTS: &str = include_str!("../../../../tests/files/parts.model");

fn read(model: &str) -> Result<Scene> {
    let archive = zipped(&[
        ("3D/3dmodel.model", model.as_bytes()),
        ("3D/Textures/a.png", RED_BLUE),
    ]);
    load_all(&[("a.3mf", &archive)])
}

#[test]
fn items_and_components_place_one_mesh_with_its_colours_and_z_up() {
    let scene = read(PARTS).unwrap();
    assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
    assert_eq!((scene.meshes().len(), scene.up()), (1, crate::Up::Z));
    assert_eq!(Vec::from_iter(scene.object_names()), ["pair", "pair"]);
    assert_eq!(
        scene.world_corners(7),
        [[10.0, 2.0, 5.0], [7.0, 0.0, 5.0], [10.0, 0.0, 9.0]].map(DVec3::from)
    );
    assert!(scene.info().is_closed());

    let color = |triangle, corner| Color::from_vec3(scene.color_at(triangle, corner));
    assert_eq!(color(0, Vec3::X), Color::rgb(255, 128, 0));
    assert_eq!(
        [color(1, Vec3::X), color(1, Vec3::Y)],
        [Color::rgb(0, 255, 0), Color::rgb(0, 0, 255)]
    );
    assert_eq!(color(2, Vec3::Y), Color::rgb(0, 0, 255));
    assert_eq!(color(3, Vec3::X), Color::rgb(127, 64, 128));
}

#[test]
fn a_texture_with_alpha_shows_the_material_beneath_it() {
    let model = PARTS
        .replace("pids=\"1 2\"", "pids=\"1 4\"")
        .replace("pindices=\"0 1\"", "pindices=\"0 0\"");
    let half_blue = png(Color([0, 0, 255, 128]));
    let archive = zipped(&[
        ("3D/3dmodel.model", model.as_bytes()),
        ("3D/Textures/a.png", &half_blue),
    ]);
    let scene = load_all(&[("a.3mf", &archive)]).unwrap();
    assert!(scene.warnings().is_empty());
    assert_eq!(
        Color::from_vec3(scene.color_at(3, Vec3::X)),
        Color::rgb(127, 64, 128)
    );
}

#[test]
fn the_production_extension_takes_objects_from_other_parts_in_their_own_unit() {
    let relationships = r#"<Relationships><Relationship Target="/3D/Root.model"
        Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let root = r#"<model unit="centimeter" xmlns:p="production"><resources><object id="7"><components>
        <component p:path="/3D/Objects/my%20part.model" objectid="7"/></components></object></resources>
        <build><item objectid="7"/></build></model>"#;
    let archive = zipped(&[
        ("3D/Objects/my part.model", PARTS.as_bytes()),
        ("3D/root.model", root.as_bytes()),
        ("3D/Textures/a.png", RED_BLUE),
        ("_rels/.rels", relationships.as_bytes()),
    ]);
    let scene = load_all(&[("wrong.stl", &archive)]).unwrap();
    assert!(
        scene
            .bounds()
            .high
            .abs_diff_eq(DVec3::new(0.2, 0.3, 0.4), 1e-9)
    );
    assert_eq!(
        scene.warnings(),
        ["the model's unit is the centimeter, and its numbers are kept as they are"]
    );
}

#[test]
fn faults_are_named_with_their_part_and_line() {
    for (old, new, message) in [
        (
            "v3=\"1\"",
            "v3=\"4\"",
            "a.3mf/3d/3dmodel.model:17: <triangle>: face uses vertex 4, but the file has 4",
        ),
        (" z=\"4\"", "", ":14: <vertex>: it needs x, y and z"),
        (
            "item objectid=\"8\"",
            "item objectid=\"9\"",
            ":28: <item>: there is no object 9",
        ),
        (
            "<component objectid=\"7\"/>",
            "<component objectid=\"8\"/>",
            "levels of nested nodes is past the limit",
        ),
        ("millimeter", "furlong", "is no unit"),
    ] {
        let error = read(&PARTS.replace(old, new)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let scene = read(&PARTS.replace("pid=\"4\"", "pid=\"44\"")).unwrap();
    assert!(scene.warnings()[0].starts_with("skipped a colour or material that the file lacks"));
}
