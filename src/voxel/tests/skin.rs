//! Tests of distances to the skin, on a grid and at any points.

use glam::DAffine3;

use super::*;
use crate::mesh::shapes;
use crate::testing::awkward::{assert_nearly_linear, cylinder, moved, tilt};
use crate::testing::placed;
use crate::testing::properties::{check, many, point};

const SKIN: DistanceSettings = DistanceSettings {
    band: None,
    skin: true,
    unsigned: false,
};

fn padded(voxel_size: f64) -> Settings {
    Settings {
        padding: 4,
        ..sized(voxel_size)
    }
}

fn centres_and_values(field: &DistanceField) -> (Vec<DVec3>, Vec<f32>) {
    let dims = field.dims();
    let cell = |index: u32| {
        uvec3(
            index / dims.z / dims.y,
            index / dims.z % dims.y,
            index % dims.z,
        )
    };
    let centre = |index| field.origin() + (cell(index).as_dvec3() + 0.5) * field.voxel_size();
    (
        (0..dims.element_product()).map(centre).collect(),
        field.to_array().unwrap(),
    )
}

/// The most that two neighbouring cells differ, in cells.
fn greatest_step(field: &DistanceField) -> f64 {
    let (centres, values) = centres_and_values(field);
    let mut greatest = 0f32;
    for (centre, value) in centres.into_iter().zip(values) {
        let cell = ((centre - field.origin()) / field.voxel_size()).as_uvec3();
        for next in UVec3::AXES
            .into_iter()
            .filter_map(|axis| field.get(cell + axis))
        {
            greatest = greatest.max((next - value).abs());
        }
    }
    f64::from(greatest) / field.voxel_size()
}

#[test]
fn buried_and_touching_faces_do_not_count() {
    let touching = [
        cuboid(dvec3(-15.0, -10.0, -10.0), DVec3::splat(20.0)),
        cuboid(dvec3(5.0, -10.0, -10.0), dvec3(30.0, 20.0, 20.0)),
    ];
    let nested = [two_boxes(), cuboid(DVec3::ZERO, DVec3::splat(3.0))];
    for triangles in [two_boxes(), touching.concat(), nested.concat()] {
        for turn in [DAffine3::IDENTITY, tilt()] {
            let field =
                distance_field(&scene_of(&moved(&triangles, turn)), &padded(1.5), &SKIN).unwrap();
            let (centres, values) = centres_and_values(&field);
            for (centre, value) in centres.into_iter().zip(values) {
                let unturned = turn.inverse().transform_point3(centre);
                let expected = from_box(
                    dvec3(-15.0, -10.0, -10.0),
                    dvec3(35.0, 10.0, 10.0),
                    unturned,
                );
                assert!(
                    (f64::from(value) - expected).abs() < 1e-3,
                    "{value} and not {expected} at {unturned}"
                );
            }
        }
    }
}

#[test]
fn a_clean_meshs_skin_is_its_triangles() {
    let scene = Scene::load("sample:knot.obj").unwrap();
    let [plain, skin] = [DistanceSettings::default(), SKIN]
        .map(|distances| distance_field(&scene, &at(32, Fill::Inside), &distances).unwrap());
    for (plain, skin) in plain
        .to_array()
        .unwrap()
        .into_iter()
        .zip(skin.to_array().unwrap())
    {
        assert!((plain - skin).abs() < 1e-5);
    }
}

#[test]
fn the_field_does_not_jump_across_a_hole() {
    let mut cut_knot = triangles_of(&shapes::knot(2000));
    cut_knot.retain(|[corner, ..]| corner.y < 0.4);
    let pierced = [
        moved(&lidless_cube(), tilt()),
        cuboid(DVec3::splat(0.3), DVec3::ONE),
    ]
    .concat();
    for triangles in [lidless_cube(), cut_knot, pierced] {
        let scene = scene_of(&triangles);
        let step =
            |distances| greatest_step(&distance_field(&scene, &padded(0.04), &distances).unwrap());
        assert!(step(DistanceSettings::default()) > 3.0);
        assert!(step(SKIN) < 1.3, "{}", step(SKIN));
    }
}

#[test]
fn points_get_the_fields_values_at_the_cells_centres() {
    let scene = scene_of(
        &[
            moved(&lidless_cube(), tilt()),
            cuboid(DVec3::splat(0.3), DVec3::ONE),
        ]
        .concat(),
    );
    for distances in [
        DistanceSettings::default(),
        SKIN,
        DistanceSettings {
            unsigned: true,
            ..SKIN
        },
    ] {
        let (centres, values) =
            centres_and_values(&distance_field(&scene, &padded(0.11), &distances).unwrap());
        let found = SignedDistance::new(&scene, &padded(0.11), &distances)
            .unwrap()
            .at(&centres)
            .unwrap();
        for (found, value) in found.iter().zip(values) {
            assert!((found.distance - f64::from(value)).abs() < 1e-4);
        }
        assert_eq!(
            found.iter().any(|found| found.triangle.is_none()),
            distances.skin
        );
    }
}

#[test]
fn points_get_the_nearest_triangle_and_the_gradient_of_the_distance() {
    let stretched = tilt() * DAffine3::from_scale(dvec3(-1.0, 0.5, 1.5));
    let scene = placed(
        shapes::knot(500),
        &[DAffine3::from_translation(DVec3::X * 3.0), stretched],
    );
    let distances =
        SignedDistance::new(&scene, &Settings::default(), &DistanceSettings::default()).unwrap();
    check(20, many(point(4.0), 100), |points| {
        for (&point, found) in points.iter().zip(distances.at(&points).unwrap()) {
            assert!(
                (found.distance.abs() - scene.nearest_point(point).unwrap().distance).abs() < 1e-6
            );
            let corners = scene.world_corners(found.triangle.unwrap());
            assert!(crate::mesh::search::nearest_point(corners, found.nearest).1 < 1e-9);
            assert!((found.nearest + found.distance * found.gradient).distance(point) < 1e-9);
        }
    });
}

#[test]
fn a_point_on_the_surface_gets_its_normal_and_one_that_is_not_finite_is_refused() {
    let distances = SignedDistance::new(
        &scene_of(&flipped(&unit_cube())),
        &Settings::default(),
        &DistanceSettings::default(),
    )
    .unwrap();
    let found = distances
        .at(&[dvec3(1.0, 0.3, 0.4), dvec3(0.0, 0.0, -1e30)])
        .unwrap();
    assert!(found[0].distance.abs() < 1e-12 && found[0].gradient == DVec3::X);
    assert!((found[1].distance / 1e30 - 1.0).abs() < 1e-12);
    assert_eq!(distances.at(&[]).unwrap(), []);
    assert_eq!(
        distances
            .at(&[DVec3::ZERO, DVec3::NAN])
            .unwrap_err()
            .to_string(),
        "point 1 is not finite"
    );
}

#[test]
fn the_skin_of_a_fan_of_slivers_is_not_quadratic() {
    assert_nearly_linear("cylinder", 1000, |sides| {
        SignedDistance::new(
            &scene_of(&moved(&cylinder(sides), tilt())),
            &Settings::default(),
            &SKIN,
        )
        .unwrap();
    });
}
