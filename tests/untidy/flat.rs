//! Flat faces stay flat, and coarse curves still become round.

use std::f64::consts::PI;

use rastrum::glam::{DVec2, DVec3, Vec3, dvec3};
use rastrum::raster::{self, Frame, Renderer};
use rastrum::{Color, Gpu, Mesh};

use crate::measures::*;
use crate::shapes::*;

fn with_hard_normals(soup: &Soup) -> Mesh {
    let normals = soup
        .iter()
        .flat_map(|&[a, b, c]| [(b - a).cross(c - a).as_vec3(); 3]);
    let mut mesh = mesh(soup);
    mesh.set_normals(normals.map(Vec3::normalize).collect())
        .unwrap();
    mesh
}

#[test]
fn a_chamfered_bar_and_a_rounded_plate_keep_their_size() {
    let gpu = Gpu::headless().unwrap();
    for (part, size) in [
        (mesh(&chamfered_bar()), dvec3(40.0, 10.0, 20.0)),
        (with_hard_normals(&chamfered_bar()), dvec3(40.0, 10.0, 20.0)),
        (mesh(&rounded_plate()), dvec3(100.0, 40.0, 5.0)),
    ] {
        let found = tessellated(&gpu, &part.into(), 8).bounds().size();
        assert!(found.abs_diff_eq(size, 1e-4), "{found}");
    }

    let true_volume = 5.0 * (100.0 * 40.0 - (4.0 - PI) * 16.0);
    let error = |plate: &Mesh| (volume(plate) - true_volume).abs();
    let plate = mesh(&rounded_plate());
    assert!(error(&tessellated(&gpu, &plate.clone().into(), 8)) < error(&plate) / 2.0);
}

#[test]
fn a_flat_face_beside_a_chamfer_is_shaded_with_one_normal() {
    let bar = scene(&chamfered_bar());
    let mut settings = raster::Settings::default();
    settings.shading = raster::Shading::Normal;
    let mut frame = Frame::new(SIZE, 1).unwrap();
    Renderer::new(&bar)
        .unwrap()
        .draw(&settings, &from_a_corner(&bar), Color::BLACK, &mut frame)
        .unwrap();
    // Those of the faces at x = 40 and y = 10.
    for triangles in [4..6, 8..10] {
        let pixels = frame.id_array().iter().zip(frame.picture().pixels());
        let colors: Vec<_> = pixels
            .filter(|(id, _)| triangles.contains(*id))
            .map(|(_, color)| color)
            .collect();
        assert!(colors.len() > 500 && colors.iter().all(|color| *color == colors[0]));
    }
}

#[test]
fn a_twelve_sided_cylinder_becomes_round_at_any_length_and_with_its_faces_normals() {
    let gpu = Gpu::headless().unwrap();
    for height in [0.1, 1.0, 30.0] {
        let cylinder = prism(&circle(1.0, 12), height);
        for cylinder in [mesh(&cylinder), with_hard_normals(&cylinder)] {
            assert_within(
                0.005,
                volume(&tessellated(&gpu, &cylinder.into(), 8)),
                PI * height,
            );
        }
    }
}

#[test]
fn split_normals_keep_their_edges_sharp() {
    let gpu = Gpu::headless().unwrap();
    for soup in [chamfered_bar(), prism(&circle(1.0, 8), 1.0)] {
        let hard = with_hard_normals(&soup);
        assert_within(
            1e-5,
            volume(&tessellated(&gpu, &hard.clone().into(), 8)),
            volume(&hard),
        );
    }

    // Beside a smooth ball, gentle splits are meant too.
    let column = moved(&prism(&circle(1.0, 12), 1.0), DVec3::X * 3.0);
    let mut both = with_hard_normals(&[ball(), column].concat());
    let mut normals = both.normals().to_vec();
    normals[..240].copy_from_slice(&both.positions()[..240]);
    both.set_normals(normals).unwrap();
    let of_ball = volume(&tessellated(&gpu, &scene(&ball()), 8));
    assert_within(
        0.002,
        volume(&tessellated(&gpu, &both.into(), 8)),
        of_ball + 3.0,
    );
}

#[test]
#[ignore = "needs ../shared"]
fn real_parts_keep_their_size_and_volume() {
    let gpu = Gpu::headless().unwrap();
    for name in REAL_PARTS {
        let part = mesh(&shared(name));
        for level in [3, 8] {
            let curved = tessellated(&gpu, &part.clone().into(), level);
            let growth = curved.bounds().size() / part.bounds().size();
            assert!(growth.cmplt(DVec3::splat(1.01)).all(), "{name}: {growth}");
            assert_within(0.03, volume(&curved), volume(&part));
            assert!(is_closed(&curved), "{name}");
        }
    }
}

#[test]
fn planes_that_meet_at_any_shallow_angle_stay_where_they_are() {
    let gpu = Gpu::headless().unwrap();
    for degrees in [2.0_f64, 10.0, 20.0, 35.0, 45.0] {
        let ridge = 10.0 + 20.0 * (degrees / 2.0).to_radians().tan();
        let gable = [
            (0.0, 0.0),
            (40.0, 0.0),
            (40.0, 10.0),
            (20.0, ridge),
            (0.0, 10.0),
        ];
        let house = scene(&prism(&gable.map(DVec2::from), 30.0));
        let moved = house.greatest_distance(&tessellated(&gpu, &house, 8).exact_positions());
        assert!(moved < 1e-4, "{degrees}: {moved}");
    }
}

#[test]
fn the_pawns_foot_and_collar_become_round() {
    let pawn = Mesh::load("sample:pawn.obj").unwrap();
    let round = tessellated(&Gpu::headless().unwrap(), &pawn.into(), 8);
    for (heights, radius) in [(-0.79..-0.68, 0.5), (0.13..0.19, 0.32)] {
        let mut on_wall = round.exact_positions();
        on_wall.retain(|point| {
            heights.contains(&point.y) && point.with_y(0.0).length() > 0.8 * radius
        });
        assert!(on_wall.len() > 100);
        // The middle of an octagon's side is 7.6% short of its circle.
        for point in on_wall {
            assert_within(0.015, point.with_y(0.0).length(), radius);
        }
    }
}
