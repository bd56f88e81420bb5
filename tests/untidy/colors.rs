//! Which side of a two-sided face shows, and which part colours a cell.

use std::sync::Arc;

use rastrum::glam::{DAffine3, DVec3, Vec3};
use rastrum::outline::{self, Outliner};
use rastrum::raster::{self, Algorithm, Cull, Frame, GpuRenderer, Renderer};
use rastrum::tessellate::{self, Tessellator};
use rastrum::voxel::{self, Fill};
use rastrum::{Camera, Color, Gpu, Material, Picture, Scene, Target, Up};

use crate::measures::*;
use crate::shapes::*;

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

/// Blue inside, which comes first and has the other diagonals, and red outside.
fn painted_cube() -> Scene {
    let mut soup = Vec::new();
    let mut outside = walls(&circle(1.0, 4), 1.0);
    let lid = circle(1.0, 4);
    outside.extend(quad([0, 1, 2, 3].map(|corner| lid[corner].extend(1.0))));
    outside.extend(quad([3, 2, 1, 0].map(|corner| lid[corner].extend(0.0))));
    for &[[a, b, c], [_, _, d]] in outside.as_chunks().0 {
        soup.extend(quad([d, c, b, a]));
    }
    soup.extend(outside);
    let paint = |color| {
        let mut material = Material::default();
        material.color = Some(color);
        material
    };
    let by_triangle: Vec<_> = (0..24).map(|triangle| Some(triangle / 12)).collect();
    let mut cube = mesh(&soup);
    cube.set_materials(vec![paint(Vec3::Z), paint(Vec3::X)], &by_triangle)
        .unwrap();
    cube.into()
}

/// How many pixels are clearly red, and how many clearly blue.
fn red_and_blue(picture: &Picture) -> [usize; 2] {
    [(0, 2), (2, 0)].map(|(own, other)| {
        let is_clear = |pixel: &&[u8; 4]| pixel[own] > pixel[other].saturating_add(10);
        picture.pixels().iter().filter(is_clear).count()
    })
}

/// Each filled cell's centre and colour, from the particles' file.
fn cells(scene: &Scene, fill: Fill, grid: u32) -> Vec<(DVec3, [u8; 3])> {
    let grid = voxel::voxelize(scene, &fill_settings(fill, grid)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cells.ply");
    grid.save(&path, scene, Up::Y).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let (rows, _) = bytes[bytes.len() - 15 * grid.filled() as usize..].as_chunks::<15>();
    let colors = rows
        .iter()
        .map(|&[.., red, green, blue]| [red, green, blue]);
    grid.cells()
        .map(|cell| grid.centre(cell))
        .zip(colors)
        .collect()
}

#[test]
fn the_side_that_faces_the_eye_gives_its_colour_in_every_technique() {
    let gpu = Gpu::headless().unwrap();
    let cube = painted_cube();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let from_within = Camera::new(DVec3::Z * 0.5, DVec3::ONE);
    for (camera, hidden_color) in [(from_a_corner(&cube), 1), (from_within, 0)] {
        let mut pictures = Vec::new();
        let mut settings = raster::Settings::default();
        for algorithm in [Algorithm::Octree, Algorithm::Interval, Algorithm::ZBuffer] {
            settings.algorithm = algorithm;
            let mut frame = Frame::new(SIZE, 1).unwrap();
            Renderer::new(&cube)
                .unwrap()
                .draw(&settings, &camera, Color::BLACK, &mut frame)
                .unwrap();
            pictures.push(frame.picture().clone());
        }
        GpuRenderer::new(&gpu, &cube)
            .unwrap()
            .draw(&settings, &camera, Color::BLACK, &target)
            .unwrap();
        pictures.push(target.read().unwrap());
        Outliner::new(&cube)
            .unwrap()
            .draw(
                &gpu,
                &outline::Settings::default(),
                &camera,
                Color::BLACK,
                &target,
            )
            .unwrap();
        pictures.push(target.read().unwrap());
        Tessellator::new(&gpu, &cube)
            .unwrap()
            .draw(
                &tessellate::Settings::default(),
                &camera,
                Color::BLACK,
                &target,
            )
            .unwrap();
        pictures.push(target.read().unwrap());

        for (index, picture) in pictures.iter().enumerate() {
            let counts = red_and_blue(picture);
            assert!(
                counts[hidden_color] == 0 && counts[1 - hidden_color] > 5000,
                "{index}: {counts:?}"
            );
        }
    }
}

#[test]
fn the_outside_gives_cells_their_colour() {
    for fill in [Fill::Surface, Fill::Solid] {
        let cells = cells(&painted_cube(), fill, 16);
        assert!(cells.len() > 400 && cells.iter().all(|(_, color)| *color == RED));
    }
}

#[test]
fn culling_goes_by_the_files_winding_so_a_room_is_seen_from_within() {
    let room = scene(&flipped(&cube()));
    assert_eq!(room.repairs().inverted_parts, 1);
    let mut settings = raster::Settings::default();
    settings.cull = Cull::Back;
    let camera = Camera::new(DVec3::splat(0.5), DVec3::ONE);
    let mut frame = Frame::new(SIZE, 1).unwrap();
    Renderer::new(&room)
        .unwrap()
        .draw(&settings, &camera, Color::BLACK, &mut frame)
        .unwrap();
    assert!(!frame.id_array().contains(&Frame::NO_TRIANGLE));
}

#[test]
fn a_filled_cell_has_the_colour_of_the_part_that_it_lies_in() {
    let cube = Arc::new(mesh(&cube()));
    let core =
        DAffine3::from_translation(DVec3::splat(0.3)) * DAffine3::from_scale(DVec3::splat(0.4));
    let mut scene = Scene::default();
    scene
        .add(&cube, DAffine3::IDENTITY, Some(Color::rgb(255, 0, 0)))
        .unwrap();
    scene.add(&cube, core, Some(Color::rgb(0, 0, 255))).unwrap();
    for fill in [Fill::Solid, Fill::Inside] {
        let cells = cells(&scene, fill, 20);
        assert_eq!(cells.len(), 8000);
        for (centre, color) in cells {
            let is_in_core = (centre - 0.5).abs().max_element() < 0.2;
            assert_eq!(color, if is_in_core { BLUE } else { RED }, "{centre}");
        }
    }
}
