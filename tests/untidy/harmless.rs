//! Repair does no harm: it never adds an open edge, and what was closed stays closed.

use proptest::prelude::*;
use rastrum::glam::{DVec3, dvec3};
use rastrum::{Gpu, Repair};

use crate::measures::*;
use crate::properties::{check, many};
use crate::shapes::*;

fn assert_no_open_edge_is_added(soup: &Soup) {
    let scene = scene(soup);
    let [before, after] =
        [Repair::Off, Repair::On].map(|repair| scene.info_with(repair).boundary_edges);
    assert!(after <= before, "{before} open edges became {after}");
}

/// One of few points, so that faces often share edges, repeat, or have no area. Some lie a hair beside the others.
fn lattice_point() -> impl Strategy<Value = DVec3> {
    (0..3u8, 0..2u8, 0..2u8, prop::bool::weighted(0.15)).prop_map(|(x, y, z, is_beside)| {
        let hair = if is_beside { 2e-6 } else { 0.0 };
        dvec3(x.into(), y.into(), z.into()) + hair * dvec3(0.5, 1.0, 0.75)
    })
}

fn tetrahedron([a, b, c, d]: [DVec3; 4]) -> Soup {
    vec![[a, c, b], [a, b, d], [b, c, d], [a, d, c]]
}

#[test]
fn repair_adds_no_open_edge_to_any_tangle_of_faces() {
    let triangle = || prop::array::uniform3(lattice_point());
    let solids = prop::collection::vec(prop::array::uniform4(lattice_point()), 0..5);
    let fins = prop::collection::vec(triangle(), 0..3);
    check(
        3000,
        (solids, fins, many(triangle(), 9), any::<bool>()),
        |(solids, fins, loose, has_loose)| {
            let mut soup = cuboid(DVec3::ZERO, DVec3::ONE);
            soup.extend(solids.into_iter().flat_map(tetrahedron));
            soup.extend(two_sided(&fins));
            if has_loose {
                soup.extend(loose);
            }
            assert_no_open_edge_is_added(&soup);
        },
    );
}

#[test]
fn a_cube_with_a_two_sided_fin_is_closed_and_so_is_its_export() {
    let fin = [
        dvec3(1.0, 0.0, 0.0),
        dvec3(1.0, 0.0, 1.0),
        dvec3(2.0, -1.0, 0.5),
    ];
    let finned = scene(&[cube(), two_sided(&[fin])].concat());
    assert!(finned.info().is_closed());
    assert!(is_closed(&tessellated(
        &Gpu::headless().unwrap(),
        &finned,
        2
    )));
}
