//! Tests of the OBJ and MTL readers.

use super::*;
use crate::mesh::area_normal;
use crate::mesh::material::AlphaMode;
use crate::mesh::shaded::ShadedMesh;
use crate::picture::sampler::Wrap;
use crate::scene::paint::SurfaceSample;

#[test]
fn irregular_files_that_tobj_alone_mishandles_are_read() {
    let vertices = "v 0 0 0\nv 2 0 0\nv 2 1.5 0\nv 0 1.5 0\n";
    let variants = [
        format!("{vertices}f -4 -3 -2 -1"),
        format!("{vertices}vn 0 0 1\nf 1//1 2//1 3//1\nf 1 3 4\n"),
        format!("{vertices}vt 0.5\nf 1/1 2/1 3/1 4/1 # a comment\n"),
        format!("{vertices}g one\nf 1 2 3\nusemtl\no two\nl 1 2 3 4\np 1\ns off\nf 1 3 4\n"),
        format!("{vertices}f 1 2 \\\n 3 \\\r\n 4\n"),
        format!("# C:\\models\\\n{vertices}f 1/1/1 2/2/2 3/3/3 4/4/4\n"),
        format!("{vertices}vn nan -nan(ind) nan\nf 1//1 2//1 3//1 4//1\nf 1 2\nv 9 9 9\n"),
        format!("f 1 2 3 4\n{vertices}"),
        "v 0 0 0 1\nv +2. 0 0 0.5 # w\nv 2 15e-1 0 1 0 0\nv 0 1.5 -0\nf 1 2 3 4\n".into(),
    ];
    for text in variants {
        assert_rectangle(&load("a.obj", text));
    }
}

#[test]
fn groups_weld_and_missing_normals_are_made() {
    let mesh = load(
        "a.obj",
        "g a\nv 0 0 0\nv 2 0 0\nv 2 1.5 0\nf 1 2 3\ng b\nv 0 0 0\nv 2 1.5 0\nv 0 1.5 0\nf -3 -2 -1\n",
    );
    assert_eq!(mesh.positions.len(), 4);
    let partly = load(
        "a.obj",
        "v 0 0 0\nv 2 0 0\nv 2 1.5 0\nv 0 1.5 0\nvn 0 3 4\nf 1//1 2//1 3//1\nf 1 3 4\n",
    );
    let shaded = ShadedMesh::new(&partly, crate::Repair::On);
    let first_normal = |triangle: &[u32; 3]| shaded.vertices[triangle[0] as usize].normal;
    let normals: Vec<Vec3> = shaded.triangles.iter().map(first_normal).collect();
    assert_eq!(normals, [vec3(0.0, 0.6, 0.8), Vec3::Z]);
}

#[test]
fn colours_on_some_vertices_are_kept() {
    let to_one = "v 0 0 0 1 0 0\nv 1 0 0\nv 0 1 0 0 0.5 0\nf 1 2 3\n";
    let to_255 = "v 0 0 0 255 0 0\nv 1 0 0\nv 0 1 0 0 51 0\nf 1 2 3\n";
    assert_eq!(
        load("a.obj", to_one).colors,
        [Vec3::X, Vec3::ONE, Vec3::Y / 2.0]
    );
    assert_eq!(
        load("a.obj", to_255).colors,
        [Vec3::X, Vec3::ONE, Vec3::Y / 5.0]
    );
}

#[test]
fn a_concave_face_keeps_its_area_and_winding() {
    for (offset, ring) in [
        (0.0, "1 2 3 4 5 6 7 8"),
        (1e4, "1 2 3 4 5 6 7 8"),
        (1e4, "8 7 6 5 4 3 2 1"),
    ] {
        let corners = [
            (0, 0),
            (3, 0),
            (3, 3),
            (2, 3),
            (2, 1),
            (1, 1),
            (1, 3),
            (0, 3),
        ];
        let mut vertices = String::new();
        for (x, z) in corners {
            let x = f64::from(x) + offset;
            let z = f64::from(z) + offset;
            vertices += &format!("v {x} {offset} {z}\n");
        }
        let mesh = load("a.obj", format!("{vertices}f {ring}\n"));
        assert_eq!(area(&mesh), 7.0);
        let faces_down = ring.starts_with('1');
        for corners in triangles_of(&mesh) {
            assert_eq!(area_normal(corners).y < 0.0, faces_down);
        }
    }
}

#[test]
fn a_file_of_many_chunks_keeps_its_order_indices_materials_and_line_numbers() {
    let mut text = String::from("mtllib a.mtl\n");
    for index in 0..30_000 {
        let material = ["red", "blue"][index / 7000 % 2];
        text += &format!("v {index} 0 0\nv {index} 1 0\nv {index} 0 1\n");
        text += &format!("usemtl {material}\nf 1 -2 -1\n");
    }
    let scene = load_all(&[
        ("a.obj", text.as_bytes()),
        ("a.mtl", b"newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n"),
    ])
    .unwrap();
    for index in 0..30_000 {
        assert_eq!(
            scene.meshes[0].corners(index),
            [
                Vec3::ZERO,
                vec3(index as f32, 1.0, 0.0),
                vec3(index as f32, 0.0, 1.0)
            ]
        );
        assert_eq!(
            scene.color_at(index as u32, Vec3::X),
            [Vec3::X, Vec3::Z][index / 7000 % 2]
        );
    }
    assert_refused(
        text + "f 1 2 90001\n",
        "a.obj:150002: face uses vertex 90001, but the file has 90000",
    );
}

#[test]
fn errors_name_their_line_and_cause() {
    let vertices = "v 0 0 0\r\nv 1 0 \\\r\n0\r\nv 0 1 0\r\n";
    for (ending, message) in [
        (
            "f 0 1 2\n",
            "a.obj:5: face uses vertex 0, but indices start at 1",
        ),
        (
            "f 1 2 4\n",
            "a.obj:5: face uses vertex 4, but the file has 3",
        ),
        (
            "f 1 2 -4\n",
            "a.obj:5: face uses vertex -4, but only 3 come before it",
        ),
        (
            "vt 0 0\nf 1/1 2/1 3/2\n",
            "a.obj:6: face uses texture coordinate 2, but the file has 1",
        ),
        ("f 1 2 x\n", "a.obj:5: 'x' is not a corner"),
        ("v 1 nan 0\n", "a.obj:5: 'nan' is not a finite number"),
        ("v 1 1e39 0\n", "a.obj:5: '1e39' is not a finite number"),
        ("v 0,5 1,5 0\n", "a.obj:5: '0,5' has a comma"),
        ("v 1 2", "a.obj:5: 'v 1 2' needs 3 numbers, but has 2"),
        ("f 1 2 3\nf 1 2", "a.obj:6: the file is cut off"),
        ("vt 0 0\nf 1/1 2/1 3", "a.obj:6: the file is cut off"),
        ("v\u{a0}1 2 3\n", "a.obj:5: 'v\u{a0}1' is no OBJ statement"),
        ("", "a.obj: the file holds 3 points but no faces"),
    ] {
        assert_refused(format!("{vertices}{ending}"), message);
    }
}

const TEXTURED: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl Skin\nf 1/1 2/1 3/1\n";

#[test]
fn libraries_and_textures_are_found_however_they_are_written() {
    let green = png(Color::rgb(0, 255, 0));
    for (library, texture, on_disk) in [
        ("my lib.mtl", &b"maps\\My Skin.PNG"[..], "Maps/my skin.png"),
        (
            "MY LIB.MTL",
            b"-bm 0.5 -s 1 1 -clamp on \"a b.png\"",
            "a b.png",
        ),
        (
            ".\\my lib.mtl",
            b"C:\\Users\\someone\\Desktop\\skin.png",
            "skin.png",
        ),
        ("my lib.mtl", b"\xC6\xA4\xB7\xF4.png", "皮肤.png"),
        ("my lib.mtl", b"h\xE4ute.png", "häute.png"),
    ] {
        let obj = format!("mtllib {library}\n{TEXTURED}");
        let mtl = [b"NEWMTL skin\r\nkd 0.5\r\nKa junk\r\nmap_Kd ", texture].concat();
        let scene = load_all(&[
            ("a.obj", obj.as_bytes()),
            ("my lib.mtl", &mtl),
            (on_disk, &green),
        ])
        .unwrap();
        assert_eq!(
            (scene.color_at(0, Vec3::X), scene.warnings()),
            (Vec3::Y / 2.0, vec![]),
            "{on_disk}"
        );
    }
}

#[test]
fn missing_files_and_skipped_statements_warn_once_each() {
    let obj = format!("mtllib a.mtl\nmtllib gone.mtl\n{TEXTURED}l 1 2\nl 2 3\ncurv 0 1\n");
    let scene = load_all(&[
        ("a.obj", obj.as_bytes()),
        ("a.mtl", b"newmtl Skin\nmap_Kd lost.png\nbump bad.png\n"),
        ("bad.png", b"no"),
    ])
    .unwrap();
    let warnings = scene.warnings();
    assert_eq!(
        warnings[..4],
        [
            "skipped a line or point element (2 times)",
            "skipped the statement 'curv'",
            "cannot find the material library 'gone.mtl'",
            "cannot find the texture 'lost.png'"
        ]
    );
    assert_eq!(warnings.len(), 5);
    assert!(warnings[4].contains("bad.png: this is not a PNG"));
    assert_eq!(scene.triangle_count(), 1);
}

fn with_material(statements: &str) -> Scene {
    load_all(&[
        ("a.obj", format!("mtllib a.mtl\n{TEXTURED}").as_bytes()),
        ("a.mtl", format!("newmtl Skin\n{statements}").as_bytes()),
        ("grey.png", &png(Color::rgb(51, 51, 51))),
        ("black.png", &png(Color::BLACK)),
        ("red.png", &png(Color::rgb(255, 0, 0))),
        ("faint.png", &png(Color([255, 0, 0, 102]))),
    ])
    .unwrap()
}

#[test]
fn opacity_is_read_however_it_is_written() {
    use AlphaMode::{Blended, CutOut, Opaque};
    for (statements, mode, alpha) in [
        ("d 0.25", Blended, 0.25),
        ("Tr 0.25", Blended, 0.75),
        ("d 1\nTr 1", Opaque, 1.0),
        ("Tr 1", Opaque, 1.0),
        ("d 0.5\nmap_d grey.png", Blended, 0.1),
        ("map_d faint.png", Blended, 0.4),
        ("map_d black.png", CutOut(0.5), 0.0),
        ("map_d -imfchan g red.png", CutOut(0.5), 0.0),
        ("map_Kd red.png\nmap_d red.png", Opaque, 1.0),
        ("map_Kd faint.png", Opaque, 1.0),
    ] {
        let scene = with_material(statements);
        let painted = scene.painted(0);
        assert_eq!(painted.paint.material.opacity.mode, mode, "{statements}");
        assert!(
            (painted.alpha(SurfaceSample::point(Vec3::X)) - alpha).abs() < 1e-6,
            "{statements}"
        );
        assert_eq!(scene.warnings(), [""; 0]);
    }
    let hidden = with_material("d 0");
    assert!(!hidden.painted(0).has_hole_at(Vec3::X));
    assert!(hidden.warnings()[0].contains("'d 0'"));
}

#[test]
fn map_options_set_the_mapping_and_unsupported_maps_warn() {
    let scene = with_material(
        "map_Kd -o 0.5 -1 0 -s 4 2 -clamp on -mm 0 2 red.png\nmap_Ka red.png\nmap_Ks grey.png",
    );
    let mapping = scene.meshes[0].materials[0].texture_mapping;
    assert_eq!(
        mapping.picture_from_uv.transform_point2(Vec2::ONE),
        Vec2::new(4.5, 1.0)
    );
    assert_eq!(mapping.sampler.wrap, [Wrap::Clamp; 2]);
    assert_eq!(
        scene.warnings(),
        [
            "skipped a texture's option -mm",
            "skipped a material's map_Ks"
        ]
    );

    let glowing = with_material("Kd 0 0 0\nKe 0 0 0\nmap_Ke red.png");
    assert_eq!(glowing.color_at(0, Vec3::X), Vec3::X);
}

#[test]
fn zbrush_colours_go_by_the_order_of_the_vertex_lines() {
    let painted = "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000ff00ff00\n#MRGB 000000ff\nf 3 1 2\n";
    assert_eq!(load("a.obj", painted).colors, [Vec3::Z, Vec3::X, Vec3::Y]);
    let too_few = load_all(&[("a.obj", painted.replace("#MRGB 000000ff", "").as_bytes())]).unwrap();
    assert!(too_few.meshes[0].colors.is_empty());
    assert!(too_few.warnings()[0].contains("ZBrush"));
}

#[test]
fn a_bad_colour_warns_but_a_missing_line_break_is_an_error() {
    let text = "v 0 0 0 -nan(ind) 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1,0 0,0 0,0\nf 1 2 3\n";
    let scene = load_all(&[("a.obj", text.as_bytes())]).unwrap();
    assert_eq!(scene.meshes[0].colors, [Vec3::ONE, Vec3::X, Vec3::ONE]);
    assert_eq!(
        scene.warnings(),
        ["skipped a colour that is not three numbers (2 times)"]
    );
    assert_refused("v 0 0 0 v 1 0 0\n", "a.obj:1: 'v' is not a number");
}

#[test]
fn an_unreadable_vertex_is_an_error_only_if_a_face_uses_it() {
    let text = format!("{OBJ}v nan nan nan\nv 1 2 3.1+e2\n");
    let scene = load_all(&[("a.obj", text.as_bytes())]).unwrap();
    assert_rectangle(&scene.meshes[0]);
    assert!(scene.warnings()[0].ends_with("no face uses (2 times)"));
    assert_refused(text + "f 1 2 6\n", "a.obj:8: '3.1+e2' is not a number");
}

#[test]
fn highlights_roughness_and_metal_become_a_finish_that_is_saved_again() {
    let obj = b"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n";
    let picture = png(Color::rgb(10, 20, 30));
    for (statements, [metallic, roughness, reflectance], roughness_level) in [
        ("Kd 1 0 0", [0.0, 0.5, 0.04], None),
        ("Ks 0 0 0\nNs 0", [0.0, 1.0, 0.0], None),
        ("Ks 1\nNs 510", [0.0, 0.25, 0.08], None),
        ("Ns 510\nPr 0.75\nPm 0.5", [0.5, 0.75, 0.04], None),
        (
            "Ns 510\nmap_Pr -imfchan r a.png\nmap_Pm a.png",
            [1.0, 1.0, 0.04],
            Some(10),
        ),
    ] {
        let mtl = format!("newmtl a\n{statements}");
        let scene = load_all(&[
            ("a.obj", obj),
            ("a.mtl", mtl.as_bytes()),
            ("a.png", &picture),
        ])
        .unwrap();
        assert_eq!(scene.warnings(), [""; 0]);
        let folder = TempDir::new().unwrap();
        scene.meshes[0].save(folder.path().join("b.obj")).unwrap();
        for mesh in [
            &scene.meshes[0],
            &Mesh::load(folder.path().join("b.obj")).unwrap(),
        ] {
            let finish = &mesh.materials[0].finish;
            assert_eq!(
                [finish.metallic, finish.roughness, finish.reflectance.x],
                [metallic, roughness, reflectance]
            );
            let green = finish
                .roughness_map
                .as_ref()
                .map(|map| map.picture.pixels()[0][1]);
            assert_eq!(green, roughness_level, "{statements}");
        }
    }
}
