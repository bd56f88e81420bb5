//! Map coordinates, and small things in large scenes.

use std::fmt::Write;

use rastrum::glam::{DVec3, dvec3, uvec2};
use rastrum::raster::{self, Frame, GpuRenderer, Renderer};
use rastrum::voxel::{self, Fill};
use rastrum::{Camera, Color, Gpu, Mesh, Up};

use crate::measures::*;
use crate::shapes::*;

fn far_ball() -> Soup {
    moved(&ball(), MAP_PLACE)
}

#[track_caller]
fn assert_is_far_ball(mesh: &Mesh) {
    let soup = soup_of(mesh);
    assert_eq!(soup.len(), 80);
    for (found, expected) in soup.as_flattened().iter().zip(far_ball().as_flattened()) {
        assert!(found.distance(*expected) < 1e-6, "{found} {expected}");
    }
    assert!(mesh.positions()[0].as_dvec3().distance(MAP_PLACE) < 1.5);
    assert!(mesh.warnings().is_empty());
}

#[test]
fn a_mesh_at_map_coordinates_keeps_its_detail_in_every_format_that_has_it() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.obj", "a.ply"] {
        mesh(&far_ball()).save(folder.path().join(name)).unwrap();
    }
    let mut off = String::from("OFF\n240 80 0\n");
    let mut stl = String::from("solid\n");
    for corners in far_ball() {
        stl += "facet normal 0 0 0\nouter loop\n";
        for DVec3 { x, y, z } in corners {
            writeln!(off, "{x} {y} {z}").unwrap();
            writeln!(stl, "vertex {x} {y} {z}").unwrap();
        }
        stl += "endloop\nendfacet\n";
    }
    for first in (0..240).step_by(3) {
        writeln!(off, "3 {first} {} {}", first + 1, first + 2).unwrap();
    }
    std::fs::write(folder.path().join("a.off"), off).unwrap();
    std::fs::write(folder.path().join("a.stl"), stl + "endsolid\n").unwrap();

    let near = soup_of(&mesh(&ball()));
    let numbers = near
        .as_flattened()
        .iter()
        .flat_map(|corner| corner.as_vec3().to_array());
    let bytes: Vec<u8> = numbers.flat_map(f32::to_le_bytes).collect();
    std::fs::write(folder.path().join("a.bin"), bytes).unwrap();
    let gltf = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "translation": [500000, 4500000, 100]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 240, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 2880}], "buffers": [{"uri": "a.bin", "byteLength": 2880}]}"#;
    std::fs::write(folder.path().join("a.gltf"), gltf).unwrap();

    for name in ["a.obj", "a.ply", "a.off", "a.stl", "a.gltf"] {
        assert_is_far_ball(&Mesh::load(folder.path().join(name)).unwrap());
    }
}

#[test]
fn particles_at_map_coordinates_are_those_at_the_origin_in_doubles() {
    let mut settings = fill_settings(Fill::Inside, 1);
    settings.voxel_size = Some(0.05);
    let far = scene(&far_ball());
    let grid = voxel::voxelize(&far, &settings).unwrap();
    let near = voxel::voxelize(&scene(&ball()), &settings).unwrap();
    assert_eq!(grid.words(), near.words());

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ply");
    grid.save(&path, &far, Up::Y).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let (last, _) = bytes[bytes.len() - 27..].as_chunks();
    let position = DVec3::from([0, 1, 2].map(|axis| f64::from_le_bytes(last[axis])));
    assert_eq!(position, grid.centre(grid.cells().last().unwrap()));
}

#[test]
fn the_near_plane_spares_a_small_box_on_a_big_ground() {
    let ground = quad(
        [(-1, -1), (-1, 1), (1, 1), (1, -1)].map(|(x, z)| 5e3 * dvec3(x.into(), 0.0, z.into())),
    );
    let small = cuboid(dvec3(-0.1, 0.0, -0.1), DVec3::splat(0.2));
    let both = scene(&[ground, small].concat());
    let camera = Camera::new(dvec3(0.3, 0.4, 0.5), dvec3(0.0, 0.1, 0.0));
    let size = uvec2(320, 240);
    let settings = raster::Settings::default();

    let mut frame = Frame::new(size, 1).unwrap();
    Renderer::new(&both)
        .unwrap()
        .draw(&settings, &camera, Color::BLACK, &mut frame)
        .unwrap();
    assert!(!frame.id_array().contains(&Frame::NO_TRIANGLE));
    let of_box = |ids: &[u32]| ids.iter().filter(|id| (2..14).contains(*id)).count() as f64;
    assert_within(0.001, of_box(frame.id_array()), 13_256.0);

    let gpu = Gpu::headless().unwrap();
    let (ids, _) = GpuRenderer::new(&gpu, &both)
        .unwrap()
        .ids_and_depths(&settings, &camera, size)
        .unwrap();
    assert_within(0.001, of_box(&ids), 13_256.0);
}

#[test]
fn a_wall_a_millionth_of_the_scene_from_the_eye_fills_the_picture() {
    let wall = cuboid(DVec3::splat(-1e-4), dvec3(2e-4, 2e-4, 1e-4));
    let room = scene(&[cuboid(DVec3::splat(-0.5), DVec3::ONE), wall].concat());
    let camera = Camera::new(DVec3::Z * 1e-6, DVec3::NEG_Z);
    let mut frame = Frame::new(SIZE, 1).unwrap();
    Renderer::new(&room)
        .unwrap()
        .draw(
            &raster::Settings::default(),
            &camera,
            Color::BLACK,
            &mut frame,
        )
        .unwrap();
    assert!(
        frame
            .depth_array()
            .iter()
            .all(|depth| (depth / 1e-6 - 1.0).abs() < 0.01)
    );
}

#[test]
fn a_sheet_that_is_edge_on_from_the_front_is_shown_from_a_side_that_sees_it() {
    for across in [DVec3::X, DVec3::Y, dvec3(1.0, 1.0, 0.0).normalize()] {
        let sheet = scene(&quad([DVec3::ZERO, across, across + DVec3::Z, DVec3::Z]));
        let side = sheet.visible_side(Up::Y);
        assert!(
            side.dot(across.cross(DVec3::Z)).abs() > 0.7 && side.y >= 0.0,
            "{side}"
        );
    }
    let tube = walls(&circle(1.0, 12), 2.0);
    assert_eq!(scene(&tube).visible_side(Up::Y), DVec3::Z);
    assert_eq!(scene(&cube()).visible_side(Up::Y), DVec3::Z);
    assert_eq!(scene(&cube()).visible_side(Up::Z), DVec3::NEG_Y);
}
