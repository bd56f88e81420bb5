//! Tests of the lines where surfaces pierce each other.

use glam::DAffine3;

use super::*;
use crate::testing::properties::{check, many, point};
use crate::testing::{disc_material, painted_square, placed};
use crate::{Error, Progress};

/// The summed length of all intersection segments, within meshes and between instances.
fn total_length(scene: &Scene) -> f64 {
    let mut line_art = LineArt::new(scene).unwrap();
    let lines = line_art
        .lines_for(&Settings::default(), &Progress::default())
        .unwrap();
    let within = lines.meshes.iter().flat_map(|mesh| &mesh.intersections);
    let segments = within
        .chain(&lines.intersections)
        .flat_map(|found| &found.segments);
    segments
        .map(|segment| segment.ends[0].distance(segment.ends[1]))
        .sum()
}

fn block(low: DVec3, size: DVec3) -> DAffine3 {
    DAffine3::from_translation(low) * DAffine3::from_scale(size)
}

#[test]
fn a_post_through_a_slab_has_intersections_within_a_mesh_and_between_instances() {
    let mut blocks = vec![
        block(DVec3::ZERO, dvec3(1.0, 0.3, 1.0)),
        block(dvec3(0.35, -0.2, 0.35), dvec3(0.3, 1.2, 0.3)),
    ];
    let two = placed(shapes::cube(), &blocks);
    // Enough cubes that they are drawn with instancing.
    blocks.extend((0..200).map(|step| {
        block(
            dvec3(-1.0, -1.0, 0.01 * f64::from(step)),
            DVec3::splat(0.005),
        )
    }));
    let camera = corner_view();
    let foot = [dvec3(0.65, 0.3, 0.65), dvec3(0.35, 0.3, 0.65)];
    for scene in [
        file("post-through-slab.obj"),
        two,
        placed(shapes::cube(), &blocks),
    ] {
        assert_near(total_length(&scene), 2.4, 1e-5);
        for picture in both_ways(scene.clone(), lines(2.0), camera, FULL_SIZE) {
            assert_two_pixels_wide(&picture, &scene, &camera, foot);
        }
        let without = Settings {
            intersections: false,
            ..lines(2.0)
        };
        for picture in both_ways(scene.clone(), without, camera, FULL_SIZE) {
            assert!(
                widths_along(&picture, &scene, &camera, foot)
                    .iter()
                    .all(|&width| width == 0.0)
            );
        }
        let paths = paths_of(&scene, lines(2.0), camera, FULL_SIZE);
        let feet: Vec<_> = paths
            .iter()
            .filter(|path| path.group == "intersections")
            .collect();
        assert!(feet.len() == 1 && feet[0].points.len() == 3);
    }
}

#[test]
fn a_cone_of_slivers_meets_a_cylinder_of_slivers_in_their_two_circles() {
    use crate::testing::awkward::{cone, cylinder, moved, tilt};
    // The cone's radius is 1.5 at y = -0.5, and 0 at 1.5. It passes through the wall at 1/6, and the top at radius 0.375.
    let widened =
        DAffine3::from_translation(-0.5 * DVec3::Y) * DAffine3::from_scale(dvec3(1.5, 2.0, 1.5));
    let parts = [
        moved(&cylinder(1500), tilt()),
        moved(&cone(2000), tilt() * widened),
    ];
    let mut two = Scene::from(soup(&parts[0]));
    two.add(&soup(&parts[1]).into(), DAffine3::IDENTITY, None)
        .unwrap();
    for scene in [soup(&parts.concat()).into(), two] {
        assert!(
            scene.meshes[0]
                .face_tree(crate::Repair::On)
                .corner_boxes()
                .is_some()
        );
        assert_near(total_length(&scene), std::f64::consts::TAU * 1.375, 0.01);
    }
}

#[test]
fn parts_that_only_touch_have_no_intersections() {
    for name in [
        "post-on-slab.obj",
        "thin-sheet.obj",
        "three-faces.obj",
        "cube.obj",
    ] {
        assert_eq!(total_length(&file(name)), 0.0, "{name}");
    }
    assert_eq!(total_length(&Scene::load("sample:pawn.obj").unwrap()), 0.0);
}

#[test]
fn a_surface_that_pierces_another_along_its_own_edges_has_intersections() {
    let ring = [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z];
    let mut triangles = quad([
        [-3.0, 0.0, -2.0],
        [-3.0, 0.0, 4.0],
        [3.0, 0.0, 4.0],
        [3.0, 0.0, -2.0],
    ]);
    for step in 0..4 {
        let [from, to] = [ring[step], ring[(step + 1) % 4]];
        triangles.extend([[to, from, DVec3::Y], [from, to, DVec3::NEG_Y]]);
    }
    let scene: Scene = soup(&triangles).into();
    let camera = Camera {
        projection: crate::Projection::Parallel(5.0),
        ..Camera::new(DVec3::Y, DVec3::ZERO)
    };
    let settings = Settings {
        silhouettes: false,
        creases: false,
        ..lines(1.0)
    };
    let length = length_of(&paths_of(&scene, settings, camera, SIZE), "intersections");
    assert_near(length, 20.0 * 4.0 * 2f64.sqrt(), 0.05);
}

#[test]
fn cut_outs_pierce_each_other_only_where_both_are_solid() {
    let turned = DAffine3::from_translation(dvec3(0.5, 0.0, 0.5))
        * DAffine3::from_rotation_y(90f64.to_radians());
    let scene = placed(
        painted_square(disc_material(0.3)),
        &[DAffine3::IDENTITY, turned],
    );
    assert_near(total_length(&scene), 0.6, 0.01);
}

/// Two triangles share the segment between the two points at which a side of one goes through the other.
#[test]
fn the_search_finds_what_trying_all_sides_against_all_triangles_finds() {
    let mut in_all = 0.0;
    check(
        24,
        many([point(1.0), point(1.0), point(1.0)], 40),
        |triangles| {
            let mesh = soup(&[triangles, vec![[DVec3::X, DVec3::Y, DVec3::Z]]].concat());
            let triangles = crate::testing::triangles_of(&mesh);
            let hits = |sides: [DVec3; 3], face: [DVec3; 3]| {
                let normal = crate::mesh::area_normal(face);
                (0..3).filter_map(move |side| {
                    let [from, to] = [sides[side], sides[(side + 1) % 3]];
                    let share = normal.dot(face[0] - from) / normal.dot(to - from);
                    let point = from.lerp(to, share);
                    let is_on_face = crate::mesh::search::nearest_point(face, point).1 < 1e-9;
                    ((0.0..=1.0).contains(&share) && is_on_face).then_some(point)
                })
            };
            let mut expected = 0.0;
            for (index, &first) in triangles.iter().enumerate() {
                for &second in &triangles[..index] {
                    let points: Vec<DVec3> =
                        hits(first, second).chain(hits(second, first)).collect();
                    let sine = crate::mesh::area_normal(first)
                        .angle_between(crate::mesh::area_normal(second))
                        .sin();
                    if let [from, to] = points[..]
                        && sine >= 0.02
                    {
                        expected += from.distance(to);
                    }
                }
            }
            assert_near(total_length(&mesh.into()), expected, 1e-4);
            in_all += expected;
        },
    );
    assert!(in_all > 100.0);
}

#[test]
fn a_search_with_millions_of_intersections_gives_up_and_can_be_cancelled() {
    let blade = |step: u32| {
        let out =
            DVec2::from_angle(f64::from(step) * 1e-3).extend(0.0) * (1.0 + f64::from(step) * 1e-4);
        [
            out,
            -out,
            DVec3::Z * (1.0 + f64::from(step) * 1e-3) + 0.01 * out,
        ]
    };
    let mut line_art =
        LineArt::new(&soup(&(0..3000).map(blade).collect::<Vec<_>>()).into()).unwrap();
    let cancelled = Progress::default();
    cancelled.cancel();
    assert_eq!(
        line_art.prepare(&Settings::default(), &cancelled).err(),
        Some(Error::Cancelled)
    );
    let stats = line_art
        .prepare(&Settings::default(), &Progress::default())
        .unwrap();
    assert!(stats.has_too_many_intersections);
}
