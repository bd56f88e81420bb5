//! Tests of the clean-up of noisy scans.

use glam::{DAffine3, Vec3};

use super::*;
use crate::Mesh;
use crate::testing::placed;

/// A hash of `number` in the range from -0.5 to 0.5, so that every run has the same noise.
fn noise(number: u32) -> f32 {
    let mixed = number
        .wrapping_mul(0x9E37_79B9)
        .rotate_left(13)
        .wrapping_mul(0x85EB_CA6B)
        .rotate_left(13);
    mixed.wrapping_mul(0xC2B2_AE35) as f32 / u32::MAX as f32 - 0.5
}

/// A knot with each vertex moved by up to a third of an edge's length.
fn scanned_knot() -> Mesh {
    let knot = shapes::knot(30_000);
    let triangles = knot.welded_triangles();
    let edge = (crate::testing::area(&knot) / triangles.len() as f64 * 2.0).sqrt() as f32;
    let shaken = |(number, position): (u32, &Vec3)| {
        *position + 0.4 * edge * Vec3::from([0, 1, 2].map(|axis| noise(3 * number + axis)))
    };
    Mesh::new((0..).zip(&knot.positions).map(shaken).collect(), triangles).unwrap()
}

fn specks_in(picture: &Picture) -> usize {
    marks_in(picture)
        .into_iter()
        .filter(|&across| across < 10)
        .count()
}

/// The fraction of the first picture's ink that lies within two pixels of ink in the second.
fn share_beside([own, other]: [&Picture; 2]) -> f64 {
    let size = own.size();
    let inner = (2..size.y - 2).flat_map(|y| (2..size.x - 2).map(move |x| (x, y)));
    let is_beside = |&(x, y): &(u32, u32)| {
        ink(
            other,
            (0..25).map(|step| (x - 2 + step % 5, y - 2 + step / 5)),
        ) > 0.5
    };
    ink(own, inner.filter(is_beside)) / all_ink(own)
}

fn raw(settings: Settings) -> Settings {
    Settings {
        clean_scans: false,
        ..settings
    }
}

#[test]
fn noise_leaves_no_specks_and_all_of_the_contour_whichever_way_it_is_wound() {
    let knot = scanned_knot();
    let inside_out = Mesh::new(
        knot.positions.clone(),
        knot.triangles.iter().map(|&[a, b, c]| [a, c, b]).collect(),
    );
    let size = uvec2(640, 480);
    let camera = Camera::framing(knot.bounds, size).orbited(30.0);
    for picture in both_ways(knot.clone(), raw(lines(2.0)), camera, size) {
        assert!(specks_in(&picture) >= 50, "{}", specks_in(&picture));
    }
    let [from_gpu, from_svg] = both_ways(knot.clone(), lines(2.0), camera, size);
    // Where silhouettes run side by side the picture has them all and the SVG has one, so only their places compare.
    for share in [[&from_gpu, &from_svg], [&from_svg, &from_gpu]].map(share_beside) {
        assert!(share > 0.99, "{share}");
    }
    for (picture, expected) in both_ways(inside_out.unwrap(), lines(2.0), camera, size)
        .iter()
        .zip([from_gpu, from_svg])
    {
        assert!(specks_in(&expected) <= 3, "{}", specks_in(&expected));
        assert_near(all_ink(picture) / all_ink(&expected), 1.0, 0.02);
    }
    let shares = contours::contour_shares(&knot.into(), uvec2(480, 360));
    assert!(shares.iter().all(|&share| share >= 0.995), "{shares:?}");
}

#[test]
fn a_scan_among_many_instances_is_drawn_as_it_is_alone() {
    let camera = parallel(0.0, 0.0, 4.0);
    let settings = Settings {
        suggestive: true,
        ..lines(2.0)
    };
    let alone = placed(scanned_knot(), &[DAffine3::IDENTITY]);
    let mut crowded = alone.clone();
    let far_cube = std::sync::Arc::new(shapes::cube());
    for step in 0..200 {
        let place = dvec3(6.0, 2.0 * f64::from(step % 10), 2.0 * f64::from(step / 10));
        crowded
            .add(&far_cube, DAffine3::from_translation(place), None)
            .unwrap();
    }
    let [alone, crowded] =
        [alone, crowded].map(|scene| on_gpu(&scene, &settings, &camera, UVec2::splat(400), 1));
    assert!(all_ink(&alone) > 3000.0);
    assert_near(all_ink(&crowded) / all_ink(&alone), 1.0, 0.01);
}

#[test]
fn a_sharp_rim_of_a_scan_is_still_a_crease() {
    // A roof of 100 by 100 squares, whose ridge is 400 pixels long.
    let point = |index: u32| {
        let [x, y] = [index % 101, index / 101].map(|step| step as f32 - 50.0);
        Vec3::new(x, y, 0.7 * noise(index) - x.abs())
    };
    let squares = (0..101 * 100).filter(|index| index % 101 < 100);
    let triangles = squares.flat_map(|at| [[at, at + 1, at + 102], [at, at + 102, at + 101]]);
    let roof: Scene = Mesh::new((0..101 * 101).map(point).collect(), triangles.collect())
        .unwrap()
        .into();
    let creases = |settings| {
        length_of(
            &paths_of(&roof, settings, parallel(0.0, 0.0, 60.0), UVec2::splat(480)),
            "creases",
        )
    };
    assert!(
        creases(raw(lines(1.0))) > 1000.0,
        "{}",
        creases(raw(lines(1.0)))
    );
    assert_near(creases(lines(1.0)), 400.0, 60.0);
}

#[track_caller]
fn assert_drawn_raw(scene: &Scene) {
    let camera = Camera::framing(scene.bounds(), SIZE).orbited(30.0);
    let settings = Settings {
        hidden: true,
        ..lines(1.0)
    };
    let [cleaned, raw] = [settings, raw(settings)].map(|settings| {
        LineArt::new(scene)
            .unwrap()
            .svg(&settings, &camera, SIZE, None)
            .unwrap()
    });
    assert!(cleaned == raw && raw.contains("<path"));
}

#[test]
fn a_model_loses_no_crease_however_short() {
    let mut with_a_grain = crate::testing::triangles_of(&scanned_knot());
    with_a_grain.extend(cuboid(dvec3(0.0, 0.0, 3.0), DVec3::splat(0.06)));
    let camera = Camera {
        projection: crate::Projection::Parallel(4.0),
        ..Camera::new(dvec3(1.0, 1.0, 13.0), DVec3::Z * 3.0)
    };
    let with = both_ways(soup(&with_a_grain), lines(1.0), camera, UVec2::splat(400));
    let without = both_ways(scanned_knot(), lines(1.0), camera, UVec2::splat(400));
    let middle = |picture: &Picture| {
        ink(
            picture,
            (197..206).flat_map(|y| (197..206).map(move |x| (x, y - 4))),
        )
    };
    for (with, without) in with.iter().zip(&without) {
        assert!(
            middle(with) > middle(without) + 4.0,
            "{} {}",
            middle(with),
            middle(without)
        );
    }
    for name in ["sample:nozzle.obj", "sample:knot.obj", "sample:pawn.obj"] {
        assert_drawn_raw(&Scene::load(name).unwrap());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_parts_and_models_are_not_taken_for_scans() {
    for name in [
        "parts/angle_block.STL",
        "parts/featuretype.STL",
        "parts/plate_holes.STL",
        "fandisk.obj",
        "teapot.obj",
        "suzanne.obj",
        "spot.obj",
        "gltf/CesiumMilkTruck.glb",
    ] {
        assert_drawn_raw(&Scene::load(shared("models").join(name)).unwrap());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_scans_have_at_most_three_specks() {
    for name in ["stanford-bunny.obj", "nefertiti.obj"] {
        let scene = Scene::load(shared("models").join(name)).unwrap();
        for direction in [
            DVec3::Z,
            DVec3::X,
            DVec3::NEG_Y,
            dvec3(1.0, 0.7, 1.0),
            dvec3(-1.0, -1.0, 0.3),
        ] {
            let camera = Camera::new(direction, DVec3::ZERO).framed(
                scene.bounds().centre(),
                0.8 * crate::scene::radius(scene.bounds()),
                FULL_SIZE,
            );
            for suggestive in [false, true] {
                let settings = Settings {
                    suggestive,
                    ..lines(2.0)
                };
                let specks = both_ways(scene.clone(), settings, camera, FULL_SIZE)
                    .each_ref()
                    .map(specks_in);
                println!("{name} from {direction}, suggestive {suggestive}: {specks:?} specks");
                assert!(specks.iter().all(|&count| count <= 3));
            }
        }
    }
}
