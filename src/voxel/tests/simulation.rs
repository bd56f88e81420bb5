//! Tests of labels, fractions, surface particles and mass properties.

use glam::{DAffine3, DMat3};
use proptest::array::uniform2;

use super::*;
use crate::mesh::search::BoxTree;
use crate::mesh::shapes;
use crate::testing::awkward::{moved, tilt};
use crate::testing::placed;
use crate::testing::properties::{check, point};
use crate::{Error, Progress, Repair};

fn all_cells(dims: UVec3) -> impl Iterator<Item = UVec3> {
    (0..dims.element_product()).map(move |index| {
        uvec3(
            index / dims.z / dims.y,
            index / dims.z % dims.y,
            index % dims.z,
        )
    })
}

fn volume_within(boxes: &[Bounds]) -> f64 {
    let low = boxes
        .iter()
        .fold(DVec3::NEG_INFINITY, |low, own| low.max(own.low));
    let high = boxes
        .iter()
        .fold(DVec3::INFINITY, |high, own| high.min(own.high));
    (high - low).max(DVec3::ZERO).element_product()
}

fn assert_fractions(fractions: &CellArray<f32>, allowed: f64, volume_in: impl Fn(Bounds) -> f64) {
    let side = fractions.voxel_size();
    for cell in all_cells(fractions.dims()) {
        let low = fractions.origin() + cell.as_dvec3() * side;
        let expected = volume_in(Bounds {
            low,
            high: low + side,
        }) / side.powi(3);
        let found = f64::from(fractions.get(cell).unwrap());
        assert!(
            (found - expected).abs() < allowed,
            "{found} and not {expected} in {cell}"
        );
    }
}

fn sum_of(fractions: &CellArray<f32>) -> f64 {
    fractions
        .values()
        .iter()
        .map(|&share| f64::from(share))
        .sum::<f64>()
        * fractions.voxel_size().powi(3)
}

#[test]
fn the_fractions_of_two_overlapping_boxes_are_exact_in_every_cell() {
    check(
        40,
        (uniform2(point(1.0)), uniform2(point(1.0)), 0..2),
        |(lows, sizes, is_cut)| {
            let [a, b] = [0, 1].map(|index| Bounds {
                low: lows[index],
                high: lows[index] + sizes[index].abs() + 0.5,
            });
            let scene = scene_of(&[cuboid(a.low, a.size()), cuboid(b.low, b.size())].concat());
            let bounds = (is_cut == 1).then_some(Bounds {
                low: DVec3::splat(-0.3),
                high: DVec3::splat(0.6),
            });
            let fractions = fractions(
                &scene,
                &Settings {
                    bounds,
                    ..at(9, Fill::Surface)
                },
            )
            .unwrap();
            assert_fractions(&fractions, 1e-3, |cell| {
                volume_within(&[a, cell]) + volume_within(&[b, cell]) - volume_within(&[a, b, cell])
            });
        },
    );
}

#[test]
fn shared_planes_count_once_and_a_hole_is_spanned() {
    let whole = Bounds {
        low: dvec3(-15.0, -10.0, -10.0),
        high: dvec3(35.0, 10.0, 10.0),
    };
    for voxel_size in [2.0, 2.3] {
        let fractions = fractions(&scene_of(&two_boxes()), &sized(voxel_size)).unwrap();
        assert_fractions(&fractions, 1e-5, |cell| volume_within(&[whole, cell]));
    }
    let cube = Bounds {
        low: DVec3::ZERO,
        high: DVec3::ONE,
    };
    let fractions = fractions(
        &scene_of(&lidless_cube()),
        &Settings {
            bounds: Some(cube.grown(1.1)),
            ..sized(0.3)
        },
    )
    .unwrap();
    assert_fractions(&fractions, 0.005, |cell| volume_within(&[cube, cell]));
    assert!(fractions.warnings()[0].contains("not closed"));
}

#[test]
fn a_curved_solids_fractions_sum_to_its_volume() {
    let knot = Mesh::load("sample:knot.obj").unwrap();
    let sum = sum_of(&fractions(&knot.clone().into(), &at(24, Fill::Surface)).unwrap());
    assert!((sum / volume(&knot) - 1.0).abs() < 1e-6);
}

fn scene_of_objects(objects: &[Vec<[DVec3; 3]>]) -> Scene {
    let mut scene = Scene::default();
    for triangles in objects {
        scene
            .add(&soup(triangles).into(), DAffine3::IDENTITY, None)
            .unwrap();
    }
    scene
}

#[test]
fn the_smallest_object_gets_a_cell_whatever_its_number() {
    let boxes = [(2.1, 2.0), (0.0, 8.0), (3.1, 6.9), (2.1, 2.0)]
        .map(|(low, size)| cuboid(DVec3::splat(low), DVec3::splat(size)));
    let scene = scene_of_objects(&boxes);
    for fill in [Fill::Inside, Fill::Solid, Fill::Surface] {
        let settings = Settings {
            fill,
            bounds: Some(scene.bounds().grown(0.25)),
            ..sized(0.5)
        };
        let labels = labels(&scene, &voxelize(&scene, &settings).unwrap()).unwrap();
        let alone = boxes
            .each_ref()
            .map(|triangles| voxelize(&scene_of(triangles), &settings).unwrap());
        for cell in all_cells(labels.dims()) {
            let smallest = [0, 2, 1]
                .into_iter()
                .find(|&object| alone[object].contains(cell));
            assert_eq!(
                labels.get(cell),
                Some(smallest.map_or(0, |object| object as u32 + 1)),
                "{cell} {fill:?}"
            );
        }
    }
}

#[test]
fn objects_that_are_the_sides_of_one_solid_label_all_its_cells() {
    let sides: Vec<_> = unit_cube().chunks(2).map(<[_]>::to_vec).collect();
    let scene = scene_of_objects(&sides);
    let labels = labels(&scene, &voxelize(&scene, &at(9, Fill::Inside)).unwrap()).unwrap();
    assert!(labels.values().iter().all(|label| (1..=6).contains(label)));
    for (label, side) in (1..).zip(&sides) {
        let middle = Bounds::around(side.concat()).centre();
        assert_eq!(labels.get((middle * 8.99).as_uvec3()), Some(label));
    }
}

#[test]
fn surface_particles_cover_the_skin_evenly_and_keep_clear_of_those_inside() {
    let (low, high) = (dvec3(-15.0, -10.0, -10.0), dvec3(35.0, 10.0, 10.0));
    // With cells of 2.5 the faces lie between the centres, and with the next size near them.
    for (turn, side) in [
        (DAffine3::IDENTITY, 2.5),
        (DAffine3::IDENTITY, 20.0 / 7.05),
        (tilt(), 1.5),
    ] {
        let scene = scene_of(&moved(&two_boxes(), turn));
        let settings = Settings {
            fill: Fill::Inside,
            ..sized(side)
        };
        let particles = surface_particles(&scene, &settings).unwrap();
        let inside = voxelize(&scene, &settings).unwrap();
        let points = particles.positions();
        let tree = BoxTree::new(0..points.len() as u32, |index| {
            Bounds::around([points[index as usize]])
        });
        let nearest_other = |point: DVec3| {
            let mut least = f64::INFINITY;
            tree.near_point(point, 2.0 * side, |other| {
                let distance = points[other as usize].distance(point);
                if distance > 0.0 {
                    least = least.min(distance / side);
                }
            });
            least
        };
        for (&point, normal) in points.iter().zip(particles.normals()) {
            let height = |point| from_box(low, high, turn.inverse().transform_point3(point));
            assert!(
                height(point).abs() < 1e-4
                    && (height(point + normal.as_dvec3()) - 1.0).abs() < 1e-4
            );
            assert!((0.949..1.5).contains(&nearest_other(point)));
        }
        assert!(
            inside
                .cells()
                .all(|cell| nearest_other(inside.centre(cell)) >= 0.499)
        );
        let per_cell = points.len() as f64 * side * side / 4800.0;
        assert!((0.75..1.15).contains(&per_cell), "{per_cell}");
    }
}

fn assert_box(found: MassProperties, size: DVec3, centre: DVec3, turn: DAffine3, allowed: f64) {
    let volume = size.element_product();
    let squares = size * size;
    let own = DMat3::from_diagonal(volume / 12.0 * (squares.element_sum() - squares));
    assert!((found.volume / volume - 1.0).abs() < allowed, "{found:?}");
    assert!(found.centre_of_mass.distance(turn.transform_point3(centre)) < allowed * size.length());
    assert!(found.inertia.abs_diff_eq(
        turn.matrix3 * own * turn.matrix3.transpose(),
        allowed * own.z_axis.z
    ));
}

#[test]
fn a_closed_meshs_mass_is_exact_and_that_of_an_overlapping_or_open_one_is_a_marked_estimate() {
    let of = |triangles: &[[DVec3; 3]]| mass_properties(&scene_of(triangles), Repair::On).unwrap();
    let size = dvec3(3.0, 2.0, 1.0);
    let turned = of(&flipped(&moved(&cuboid(DVec3::ZERO, size), tilt())));
    assert_box(turned, size, size / 2.0, tilt(), 1e-6);
    let hollow = of(&[
        cuboid(DVec3::ZERO, DVec3::splat(4.0)),
        flipped(&cuboid(DVec3::ONE, DVec3::ONE)),
    ]
    .concat());
    assert!((hollow.volume - 63.0).abs() < 1e-12);
    assert!(!turned.is_estimate && !hollow.is_estimate);

    let [overlapping, open] = [of(&two_boxes()), of(&lidless_cube())];
    assert_box(
        overlapping,
        dvec3(50.0, 20.0, 20.0),
        DVec3::X * 10.0,
        DAffine3::IDENTITY,
        3e-4,
    );
    assert_box(
        open,
        DVec3::ONE,
        DVec3::splat(0.5),
        DAffine3::IDENTITY,
        1e-3,
    );
    let barely = of(&[unit_cube(), cuboid(DVec3::splat(0.98), DVec3::ONE)].concat());
    assert!(overlapping.is_estimate && open.is_estimate && barely.is_estimate);
}

#[test]
fn a_simulations_inputs_are_the_same_on_any_number_of_threads_and_can_be_cancelled() {
    let scene = scene_of_objects(&[triangles_of(&shapes::knot(20_000)), unit_cube()]);
    let settings = at(32, Fill::Solid);
    let grid = voxelize(&scene, &settings).unwrap();
    let all = |progress: &Progress| {
        (
            labels_with_progress(&scene, &grid, progress),
            fractions_with_progress(&scene, &settings, progress),
            surface_particles_with_progress(&scene, &settings, progress),
            mass_properties_with_progress(&scene, Repair::On, progress),
        )
    };
    let progress = Progress::default();
    let on_one = on_threads(1, || all(&progress));
    assert!(on_one.0.is_ok() && on_one.1.is_ok() && on_one.2.is_ok() && on_one.3.is_ok());
    assert!(on_one == on_threads(3, || all(&progress)));
    progress.cancel();
    assert_eq!(
        all(&progress),
        (
            Err(Error::Cancelled),
            Err(Error::Cancelled),
            Err(Error::Cancelled),
            Err(Error::Cancelled)
        )
    );
}

#[test]
fn a_crowds_mass_is_that_of_its_instances_and_an_estimate_once_they_meet() {
    let knot = Mesh::load("sample:knot.obj").unwrap();
    let place = |x: f64| {
        DAffine3::from_translation(DVec3::X * x)
            * tilt()
            * DAffine3::from_scale(dvec3(-1.0, 2.0, 1.5))
    };
    let of =
        |places: &[DAffine3]| mass_properties(&placed(knot.clone(), places), Repair::On).unwrap();
    let one = of(&[place(0.0)]);
    let row: Vec<DAffine3> = (0..2001)
        .map(|step| place(10.0 * f64::from(step)))
        .collect();
    let crowd = of(&row);
    assert!(!crowd.is_estimate && (crowd.volume / one.volume - 2001.0).abs() < 1e-6);
    assert!(
        crowd
            .centre_of_mass
            .distance(one.centre_of_mass + DVec3::X * 10_000.0)
            < 1e-6
    );
    // The row lies along x, so it adds nothing to the moments about that axis.
    assert!(crowd.inertia.x_axis.distance(2001.0 * one.inertia.x_axis) < 1e-3);
    assert!(of(&[row, vec![place(0.1)]].concat()).is_estimate);
}
