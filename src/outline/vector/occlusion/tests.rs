//! Tests of hidden-line removal against brute-force ray casting.

use glam::{DVec2, UVec2, dvec3};
use rayon::prelude::*;

use super::*;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::search::ROUNDING;
use crate::outline::{LineArt, Settings};
use crate::testing::properties::{check, many, point};
use crate::testing::{cuboid, parallel, shared, soup};
use crate::{Camera, Projection, Scene};

const SIZE: UVec2 = UVec2::new(1280, 720);

/// Möller and Trumbore's ray-triangle test. Returns the ray's parameter at the hit.
fn hit(origin: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    let p = direction.cross(c - a);
    let q = (origin - a).cross(b - a);
    let [u, v, along] =
        [(origin - a).dot(p), direction.dot(q), (c - a).dot(q)].map(|value| value / (b - a).dot(p));
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0).then_some(along)
}

/// A segment whose ends were rounded to single precision.
fn rounded(ends: [DVec3; 2]) -> Segment {
    let slack = ROUNDING * ends[0].abs().max(ends[1].abs()).max_element();
    Segment { ends, slack }
}

/// Compares with ray casting along the edges that bend by over 10°. Returns two fractions of their length in the
/// picture: that on which the rays agree, and that which is hidden. Four rays start a thousandth of a pixel around each
/// point. The point is visible if one of them hits nothing farther away than a hundredth of a pixel.
fn agreement(scene: &Scene, camera: &Camera, samples: usize) -> [f64; 2] {
    let view = View::new(camera, scene.bounds(), SIZE).unwrap();
    let mut line_art = LineArt::new(scene).unwrap();
    let lines = line_art
        .lines_for(&Settings::default(), &Default::default())
        .unwrap();
    let occluders = Occluders::new(lines, &view);
    let in_view = |point| view.view_from_world.transform_point3(point);
    let triangles: Vec<_> = scene
        .world_triangles()
        .map(|(_, corners)| corners.map(in_view))
        .collect();
    let is_seen = |point: DVec3| {
        let pixel = if view.is_perspective { -point.z } else { 1.0 } / view.pixels_per_unit();
        [0.3, 1.9, 3.4, 5.0].into_iter().any(|angle| {
            let origin = point + 0.001 * pixel * DVec2::from_angle(angle).extend(0.0);
            let direction = view.vector_to_eye(origin).normalize();
            let mut hits = triangles
                .iter()
                .filter_map(|&corners| hit(origin, direction, corners));
            !hits.any(|along| along > 0.01 * pixel && (origin + along * direction).z < -view.near)
        })
    };

    let mut segments = Vec::new();
    for placed in &occluders.instances {
        let mesh = &scene.meshes[placed.mesh];
        let adjacency = Adjacency::new(mesh);
        for edge in &adjacency.edges {
            let [left, right] = edge
                .sides
                .map(|side| area_normal(mesh.exact_corners(side as usize / 3)));
            if edge.faces != 2 || left.angle_between(right) > 10f64.to_radians() {
                let ends = adjacency
                    .ends(edge.sides[0])
                    .map(|end| mesh.positions[end as usize].as_dvec3());
                segments.push(placed.segment(rounded(ends)));
            }
        }
    }
    let totals = |segment: &Segment| {
        let in_clip_space = |end: DVec3| view.clip_from_view * end.extend(1.0);
        let Some(in_picture) = View::clip_segment(segment.ends.map(in_clip_space), 1.0) else {
            return DVec3::ZERO;
        };
        let segment = segment.part(in_picture);
        let [from, to] = segment.ends.map(|end| view.pixel_of(in_clip_space(end)));
        let hidden = occluders.hidden_intervals(segment, 1e-6);
        let mut counts = DVec3::ZERO;
        for sample in 0..samples {
            let share = (sample as f64 + 0.43) / samples as f64;
            let is_hidden = hidden
                .iter()
                .any(|[start, end]| start < share && share < end);
            let agrees = is_hidden != is_seen(segment.ends[0].lerp(segment.ends[1], share));
            counts += dvec3(agrees.into(), is_hidden.into(), 1.0);
        }
        counts * from.distance(to)
    };
    let totals: DVec3 = segments.par_iter().map(totals).sum();
    [totals.x / totals.z, totals.y / totals.z]
}

#[test]
fn rays_agree_on_triangles_that_pierce_each_other_and_the_near_plane() {
    let mut hidden_in_all = 0.0;
    let triangles = many([point(1.0), point(1.0), point(1.0)], 20);
    check(12, (triangles, point(1.0)), |(triangles, eye)| {
        let scene = soup(&[triangles, cuboid(DVec3::ZERO, DVec3::splat(0.5))].concat()).into();
        for projection in [Projection::Perspective(70.0), Projection::Parallel(1.5)] {
            let camera = Camera {
                projection,
                clip: Some([0.8, 9.0]),
                ..Camera::new(eye + DVec3::Z * 1.7, DVec3::ZERO)
            };
            let [agreeing, hidden] = agreement(&scene, &camera, 200);
            assert!(agreeing > 0.997, "{agreeing}");
            hidden_in_all += hidden;
        }
    });
    assert!(hidden_in_all > 4.0);
}

#[test]
fn rays_agree_on_slivers_fans_and_nested_shells() {
    use crate::testing::awkward::{cone, cylinder, moved, nested_cubes, tilt};
    let shifted = |x: f64| DAffine3::from_translation(DVec3::X * x) * tilt();
    let parts = [
        moved(&cylinder(500), shifted(-0.9)),
        moved(&cone(900), shifted(0.9)),
        nested_cubes(30),
    ];
    let scene = Scene::from(soup(&parts.concat()));
    assert!(
        scene.meshes[0]
            .face_tree(crate::Repair::On)
            .corner_boxes()
            .is_some()
    );
    for projection in [Projection::Perspective(50.0), Projection::Parallel(2.0)] {
        let camera = Camera {
            projection,
            ..Camera::new(dvec3(2.0, 1.0, 4.0), DVec3::ZERO)
        };
        let [agreeing, hidden] = agreement(&scene, &camera, 8);
        assert!(
            agreeing > 0.997 && (0.3..0.99).contains(&hidden),
            "{agreeing} {hidden}"
        );
    }
}

#[test]
fn a_cut_is_exact_behind_a_wall_of_any_thinness() {
    let wall = cuboid(dvec3(-0.25, -1.0, 0.0), dvec3(0.5, 2.0, 1e-5));
    let scene: Scene = soup(&wall).into();
    let view = View::new(&parallel(0.0, 0.0, 2.0), scene.bounds(), SIZE).unwrap();
    let mut line_art = LineArt::new(&scene).unwrap();
    let unrepaired = Settings {
        repair: crate::Repair::Off,
        ..Settings::default()
    };
    let occluders = Occluders::new(
        line_art
            .lines_for(&unrepaired, &Default::default())
            .unwrap(),
        &view,
    );
    let hidden_at = |z: f64| {
        let ends = [dvec3(-1.0, 0.0, z), dvec3(1.0, 0.0, z)];
        let hidden =
            occluders.hidden_intervals(occluders.instances[0].segment(rounded(ends)), 1e-6);
        hidden.iter().collect::<Vec<_>>()
    };
    let [[start, end]] = hidden_at(0.0)[..] else {
        panic!("one stretch is hidden");
    };
    assert!((start - 0.375).abs() < 1e-12 && (end - 0.625).abs() < 1e-12);
    assert!(hidden_at(1e-5).is_empty());
}

#[test]
#[ignore = "needs ../shared"]
fn rays_agree_on_real_models_from_three_sides() {
    for name in [
        "parts/angle_block.STL",
        "parts/featuretype.STL",
        "parts/plate_holes.STL",
        "teapot.obj",
        "gltf/CesiumMilkTruck.glb",
    ] {
        let scene = Scene::load(shared("models").join(name)).unwrap();
        let centre = scene.bounds().centre();
        let radius = crate::scene::radius(scene.bounds());
        for side in DVec3::AXES {
            for projection in [Projection::Parallel(radius), Projection::Perspective(45.0)] {
                let camera = Camera {
                    projection,
                    ..Camera::new(centre + 2.7 * radius * side, centre)
                };
                let [agreeing, hidden] = agreement(&scene, &camera, 8);
                println!(
                    "{name} from {side}, {projection:?}: rays agree on {:.3}%",
                    100.0 * agreeing
                );
                assert!(agreeing >= 0.999 && hidden > 0.0);
            }
        }
    }
}
