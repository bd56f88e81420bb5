use std::sync::Arc;

use glam::{DAffine3, DQuat, dvec3, dvec4};

use super::*;
use crate::Mesh;
use crate::mesh::shapes;
use crate::testing::properties::{check, many, point};

/// A cube from -1 to 1.
fn cube() -> Arc<Mesh> {
    let cube = shapes::cube();
    let centre = cube.bounds.centre();
    let corners = cube
        .positions
        .iter()
        .map(|corner| (corner.as_dvec3() - centre).signum().as_vec3());
    Arc::new(Mesh::new(corners.collect(), cube.triangles.clone()).unwrap())
}

fn scene_of(mesh: &Arc<Mesh>, transforms: impl IntoIterator<Item = DAffine3>) -> Scene {
    let mut scene = Scene::default();
    for transform in transforms {
        scene.add(mesh, transform, None).unwrap();
    }
    scene
}

#[test]
fn a_ray_stops_at_the_first_face_ahead_from_outside_and_from_inside() {
    let scene = scene_of(&cube(), [DAffine3::IDENTITY]);
    let hit_from = |x: f64| scene.first_hit(dvec3(x, 0.5, 0.25), dvec3(-7.0, 0.0, 0.0));
    let outside = hit_from(4.0).unwrap();
    assert_eq!(
        (outside.distance, outside.position),
        (3.0, dvec3(1.0, 0.5, 0.25))
    );
    assert_eq!(hit_from(0.5).unwrap().distance, 1.5);
    assert_eq!(hit_from(-1.5), None);
}

#[test]
fn no_ray_slips_out_through_an_edge_or_a_vertex() {
    let turned = DAffine3::from_quat(DQuat::from_axis_angle(dvec3(0.6, 0.0, 0.8), 0.7));
    let scene = scene_of(&cube(), [turned]);
    let inside = dvec3(0.1, 0.2, 0.3);
    for triangle in 0..12 {
        let [a, b, _] = scene.world_corners(triangle);
        for step in 0..=20 {
            let aim = a.lerp(b, f64::from(step) / 20.0);
            let hit = scene.first_hit(inside, aim - inside).unwrap();
            assert!(hit.position.distance(aim) < 1e-12);
        }
    }
}

#[test]
fn the_nearest_point_is_measured_after_the_instance_is_stretched() {
    let scene = scene_of(&cube(), [DAffine3::from_scale(dvec3(10.0, 1.0, -5.0))]);
    let nearest = scene.nearest_point(dvec3(8.0, 0.25, 0.0)).unwrap();
    assert!((nearest.distance - 0.75).abs() < 1e-12);
    assert!(nearest.position.distance(dvec3(8.0, 1.0, 0.0)) < 1e-12);
    assert_eq!(scene.nearest_point_within(dvec3(8.0, 0.25, 0.0), 0.7), None);
}

#[test]
fn a_plane_lists_the_triangles_that_it_cuts_or_touches() {
    let scene = scene_of(&cube(), [DAffine3::IDENTITY]);
    let count_at = |height: f64| scene.triangles_across(dvec4(0.0, 1.0, 0.0, -height)).len();
    assert_eq!([0.0, 1.0, 1.1].map(count_at), [8, 10, 0]);
}

#[test]
fn an_instance_added_after_a_query_is_found_and_a_clone_does_not_gain_it() {
    let mesh = cube();
    let mut scene = scene_of(&mesh, [DAffine3::IDENTITY]);
    let before = scene.clone();
    let distance_in = |scene: &Scene| {
        scene
            .first_hit(9.0 * DVec3::X, DVec3::NEG_X)
            .unwrap()
            .distance
    };
    assert_eq!(distance_in(&scene), 8.0);
    scene
        .add(&mesh, DAffine3::from_translation(5.0 * DVec3::X), None)
        .unwrap();
    assert_eq!([&scene, &before].map(distance_in), [3.0, 8.0]);
}

#[test]
fn an_empty_scene_or_a_query_that_is_not_finite_finds_nothing() {
    let empty = Scene::default();
    assert_eq!(empty.nearest_point(DVec3::ZERO), None);
    assert_eq!(empty.first_hit(DVec3::ZERO, DVec3::X), None);
    assert!(empty.triangles_across(DVec4::X).is_empty());

    let scene = scene_of(&cube(), [DAffine3::IDENTITY]);
    assert_eq!(scene.nearest_point(DVec3::NAN), None);
    assert_eq!(scene.first_hit(DVec3::INFINITY, DVec3::X), None);
    assert_eq!(scene.first_hit(DVec3::ZERO, DVec3::ZERO), None);
    assert!(scene.triangles_across(DVec4::NAN).is_empty());
}

#[test]
fn the_trees_find_what_trying_every_triangle_finds() {
    // The mesh lies far from the origin, so that its positions are stored relative to an origin of its own.
    let far = dvec3(4e6, -3e6, 1e5);
    let knot = shapes::knot(300);
    let positions: Vec<DVec3> = knot
        .positions
        .iter()
        .map(|position| position.as_dvec3() + far)
        .collect();
    let mesh = Arc::new(Mesh::from_exact_positions(&positions, knot.triangles.clone()).unwrap());

    let mut hits = 0;
    let placements = many((point(2.0), point(3.0), point(4.0)), 20);
    check(
        48,
        (placements, point(5.0), point(2.0)),
        |(placements, origin, aim)| {
            let transforms = placements.iter().map(|&(scale, turn, shift)| {
                let turn = DQuat::from_scaled_axis(turn);
                DAffine3::from_scale_rotation_translation(scale, turn, shift)
                    * DAffine3::from_translation(-far)
            });
            let scene = scene_of(&mesh, transforms);
            let all = || {
                (0..scene.triangle_count())
                    .map(|triangle| (triangle, scene.world_corners(triangle)))
            };
            let least = |distance_to: &dyn Fn([DVec3; 3]) -> Option<f64>| {
                let found =
                    all().filter_map(|(triangle, corners)| Some((triangle, distance_to(corners)?)));
                found.min_by(|a, b| a.1.total_cmp(&b.1))
            };
            let summary =
                |found: Option<SurfacePoint>| found.map(|point| (point.triangle, point.distance));

            let nearest = least(&|corners| Some(nearest_point(corners, origin).1));
            assert_eq!(summary(scene.nearest_point(origin)), nearest);

            let direction = (aim - origin).try_normalize().unwrap_or(DVec3::X);
            let unit = direction.try_normalize().unwrap();
            let first =
                least(&|corners| Some(line_hit(corners, origin, unit)?.1).filter(|&t| t >= 0.0));
            assert_eq!(summary(scene.first_hit(origin, direction)), first);
            hits += usize::from(first.is_some());

            let plane = direction.extend(aim.x);
            let is_cut = |(_, corners): &(u32, [DVec3; 3])| {
                let heights = corners.map(|corner| plane.dot(corner.extend(1.0)));
                heights.iter().any(|&height| height <= 0.0)
                    && heights.iter().any(|&height| height >= 0.0)
            };
            let cut: Vec<u32> = all().filter(is_cut).map(|(triangle, _)| triangle).collect();
            assert_eq!(scene.triangles_across(plane), cut);
        },
    );
    assert!(hits >= 10, "only {hits} rays met anything");
}
