//! Tests of remeshing: its guarantees on any input, and known answers.

use std::collections::HashMap;

use proptest::array::uniform3;

use super::*;
use crate::base::work;
use crate::mesh::search::{BoxTree, line_hit};
use crate::mesh::{shapes, triangle_normal, weld};
use crate::testing::awkward::{moved, tilt};
use crate::testing::properties::{between, check, many, point};
use crate::{Error, Progress};

fn solid_of(
    triangles: &[[DVec3; 3]],
    settings: Settings,
    change: impl FnOnce(&mut RemeshSettings),
) -> Mesh {
    let mut remeshing = RemeshSettings::default();
    change(&mut remeshing);
    let solid = remesh(&scene_of(triangles), &settings, &remeshing).unwrap();
    assert_closed_manifold(&solid);
    solid
}

/// Asserts that no two vertices are equal, and that the triangles at each make one consistently oriented ring.
fn assert_closed_manifold(mesh: &Mesh) {
    assert!(
        (0..)
            .zip(weld::first_equal_points(&mesh.positions))
            .all(|(own, first)| own == first)
    );
    let mut rings = vec![HashMap::new(); mesh.positions.len()];
    for &[a, b, c] in &mesh.triangles {
        for [at, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            assert!(
                from != to && rings[at as usize].insert(from, to).is_none(),
                "an edge is used twice"
            );
        }
    }
    for ring in rings {
        let first = *ring.keys().next().expect("a vertex is unused");
        let others = std::iter::successors(Some(ring[&first]), |at| Some(ring[at]))
            .take_while(|&at| at != first);
        assert!(
            ring.len() >= 3 && others.take(ring.len()).count() + 1 == ring.len(),
            "a vertex has two rings"
        );
    }
}

/// The number of edges that pass through a triangle with which they share no vertex.
fn piercing_edges(mesh: &Mesh) -> usize {
    let triangles = triangles_of(mesh);
    let tree = BoxTree::new(0..triangles.len() as u32, |triangle| {
        Bounds::around(triangles[triangle as usize])
    });
    let mut count = 0;
    for &[a, b, c] in &mesh.triangles {
        for ends in [[a, b], [b, c], [c, a]]
            .into_iter()
            .filter(|[from, to]| from < to)
        {
            let [from, to] = ends.map(|vertex| mesh.exact_position(vertex));
            tree.near_segment([from, to], 0.0, |other| {
                let corners = triangles[other as usize];
                let is_neighbour = mesh.triangles[other as usize]
                    .iter()
                    .any(|vertex| ends.contains(vertex));
                let is_across = triangle_normal(corners).dot((to - from).normalize()).abs() > 1e-9;
                let hit = line_hit(corners, from, to - from)
                    .filter(|(_, share)| (0.0..=1.0).contains(share));
                count += usize::from(!is_neighbour && is_across && hit.is_some());
            });
        }
    }
    count
}

/// Each triangle's corners, the middles of its sides and its centroid.
fn points_on(triangles: &[[DVec3; 3]]) -> Vec<DVec3> {
    let points = |&[a, b, c]: &[DVec3; 3]| {
        [
            a,
            a.midpoint(b),
            b.midpoint(c),
            c.midpoint(a),
            (a + b + c) / 3.0,
        ]
    };
    triangles.iter().flat_map(points).collect()
}

fn euler_number(mesh: &Mesh) -> i64 {
    mesh.positions.len() as i64 - mesh.triangles.len() as i64 / 2
}

#[test]
fn any_soup_gives_a_closed_manifold_that_does_not_pass_through_itself() {
    let mut solids = 0;
    let inputs = (
        many(uniform3(point(1.0)), 40),
        5u32..20,
        0usize..5,
        between(0.02, 0.3),
    );
    check(150, inputs, |(triangles, grid, kind, length)| {
        let mut remeshing = RemeshSettings::default();
        match kind {
            0 => {}
            1 => remeshing.offset = length,
            2 => remeshing.offset = -length / 8.0,
            3 => (remeshing.offset, remeshing.unsigned) = (length / 2.0, true),
            _ => remeshing.simplify = Some(length),
        }
        match remesh(&scene_of(&triangles), &at(grid, Fill::Surface), &remeshing) {
            Ok(solid) => {
                assert_closed_manifold(&solid);
                assert_eq!(piercing_edges(&solid), 0);
                assert!(volume(&solid) > 0.0);
                solids += 1;
            }
            Err(error) => assert!(error.to_string().contains("nothing"), "{error}"),
        }
    });
    assert!(solids > 100, "{solids}");
}

#[test]
fn boxes_whose_faces_pass_through_the_cells_centres_and_touch_at_edges_give_a_manifold() {
    check(60, many(uniform3(0u32..8), 60), |cells| {
        let at_cell = |&cell: &[u32; 3]| cuboid(UVec3::from(cell).as_dvec3() / 2.0, DVec3::ONE);
        let boxes: Vec<_> = cells.iter().flat_map(at_cell).collect();
        assert_eq!(piercing_edges(&solid_of(&boxes, sized(0.5), |_| {})), 0);
    });
}

#[test]
fn a_turned_box_keeps_its_corners_and_its_faces_and_simplifies_to_twelve_triangles() {
    let size = dvec3(3.0, 2.0, 1.5);
    let turned = moved(&cuboid(DVec3::ZERO, size), tilt());
    let solid = solid_of(&turned, at(40, Fill::Surface), |_| {});
    for point in points_on(&triangles_of(&solid)) {
        assert!(from_box(DVec3::ZERO, size, tilt().inverse().transform_point3(point)).abs() < 1e-5);
    }
    assert!(Scene::from(solid).greatest_distance(turned.as_flattened()) < 1e-5);

    let simple = solid_of(&turned, at(40, Fill::Surface), |remeshing| {
        remeshing.simplify = Some(1e-3);
    });
    assert_eq!(simple.triangles.len(), 12);
    assert!((volume(&simple) - 9.0).abs() < 1e-4);
}

#[test]
fn an_offset_lies_at_its_distance_however_small_or_large() {
    for offset in [-0.3, -0.02, 0.001, 0.04, 0.3, 2.0] {
        let solid = solid_of(&unit_cube(), sized(0.05), |remeshing| {
            remeshing.offset = offset;
        });
        // Shrinking keeps the faces flat. Growing rounds the edges, which the cells can follow only so well.
        let allowed = if offset < 0.0 {
            1e-5
        } else {
            (0.5 * offset).min(0.01) + 1e-3
        };
        for point in points_on(&triangles_of(&solid)) {
            let distance = from_box(DVec3::ZERO, DVec3::ONE, point);
            assert!(
                (distance - offset).abs() < allowed,
                "{distance} for {offset}"
            );
        }
        assert_eq!(euler_number(&solid), 2);
    }
}

#[test]
fn two_overlapping_boxes_hollow_into_one_cavity_and_shrink_into_one_box() {
    let hollowed = solid_of(&two_boxes(), sized(0.5), |remeshing| {
        remeshing.hollow = Some(2.0);
    });
    assert_eq!(euler_number(&hollowed), 4);
    assert!((20_000.0 - volume(&hollowed) - 11_776.0).abs() < 1.0);
    let shrunk = solid_of(&two_boxes(), sized(0.5), |remeshing| {
        remeshing.offset = -2.0;
    });
    assert_eq!(euler_number(&shrunk), 2);
    assert!((volume(&shrunk) - 11_776.0).abs() < 1.0);
}

fn assert_wall(mesh: &Mesh, grid: u32, cells: f64) {
    let triangles = triangles_of(mesh);
    let wall = cells * mesh.bounds.size().max_element() / f64::from(grid);
    let outer = solid_of(&triangles, at(grid, Fill::Surface), |_| {});
    let hollowed = solid_of(&triangles, at(grid, Fill::Surface), |remeshing| {
        remeshing.hollow = Some(wall);
    });
    let inner = &triangles_of(&hollowed)[outer.triangles.len()..];
    assert!(!inner.is_empty());
    let outer = Scene::from(outer);
    for &[a, b, c] in inner {
        let point = 0.6 * a + 0.3 * b + 0.1 * c;
        for point in [a, point] {
            assert!(outer.nearest_point(point).unwrap().distance > 0.95 * wall);
        }
    }
    assert_eq!(piercing_edges(&hollowed), 0);
}

#[test]
fn a_hollowed_knots_wall_is_nowhere_under_95_percent() {
    assert_wall(&shapes::knot(600), 64, 1.5);
}

#[test]
#[ignore = "needs ../shared"]
fn the_hollowed_bunnys_wall_is_nowhere_under_95_percent() {
    assert_wall(&model("stanford-bunny"), 96, 1.6);
}

#[test]
fn a_missing_side_is_spanned_by_a_flat_lid_with_sharp_edges() {
    let solid = solid_of(&lidless_cube(), sized(0.07), |_| {});
    for point in points_on(&triangles_of(&solid)) {
        assert!(
            from_box(DVec3::ZERO, DVec3::ONE, point).abs() < 2e-3,
            "{point}"
        );
    }
    assert!(solid.warnings()[0].contains("not closed"));
}

#[test]
fn a_sheet_is_refused_unless_it_is_thickened() {
    let sheet = quad([
        [0.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [2.0, 2.0, 0.0],
        [0.0, 2.0, 0.0],
    ]);
    let error = remesh(&scene_of(&sheet), &sized(0.05), &RemeshSettings::default()).unwrap_err();
    assert!(error.to_string().contains("--unsigned"), "{error}");

    let slab = solid_of(&sheet, sized(0.05), |remeshing| {
        (remeshing.offset, remeshing.unsigned) = (0.2, true);
    });
    let pi = std::f64::consts::PI;
    let expected = 4.0 * 0.4 + 4.0 * pi * 0.04 + 4.0 / 3.0 * pi * 0.008;
    assert!((volume(&slab) / expected - 1.0).abs() < 0.005);
}

#[test]
fn the_voxel_size_in_the_warning_keeps_a_plate_a_wire_a_speck_and_a_gap() {
    let parts = [
        ("thinner", dvec3(1.3, 0.0, 0.31), dvec3(0.5, 0.5, 0.03)),
        ("thinner", dvec3(1.3, 0.31, 0.31), dvec3(0.5, 0.03, 0.03)),
        ("thinner", dvec3(1.31, 0.31, 0.31), DVec3::splat(0.03)),
        ("narrower", dvec3(1.03, 0.0, 0.0), dvec3(0.97, 1.0, 1.0)),
    ];
    assert!(
        solid_of(&unit_cube(), sized(0.1), |_| {})
            .warnings()
            .is_empty()
    );
    for (word, low, size) in parts {
        let triangles = [unit_cube(), cuboid(low, size)].concat();
        let coarse = solid_of(&triangles, sized(0.1), |_| {});
        assert_eq!(euler_number(&coarse), 2);
        let warning = coarse.warnings().concat();
        assert!(
            warning.contains(word) && warning.contains("one of 0.030"),
            "{warning}"
        );
        let advice = warning
            .split("--voxel-size ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap();
        let fine = solid_of(&triangles, sized(advice.parse().unwrap()), |_| {});
        assert_eq!((euler_number(&fine), fine.warnings()), (4, Vec::new()));
    }
}

#[test]
fn simplifying_stays_within_its_distance_both_ways_and_keeps_the_holes() {
    let knot = triangles_of(&shapes::knot(4000));
    let fine = solid_of(&knot, at(48, Fill::Surface), |_| {});
    for share in [0.002, 0.02, 10.0] {
        let distance = share * fine.bounds.size().max_element();
        let coarse = solid_of(&knot, at(48, Fill::Surface), |remeshing| {
            remeshing.simplify = Some(distance);
        });
        assert!(3 * coarse.triangles.len() < 2 * fine.triangles.len());
        assert_eq!(
            (euler_number(&coarse), piercing_edges(&coarse)),
            (euler_number(&fine), 0)
        );
        for (from, to) in [(&fine, &coarse), (&coarse, &fine)] {
            assert!(
                Scene::from(to.clone()).greatest_distance(&points_on(&triangles_of(from)))
                    <= distance
            );
        }
    }
}

#[test]
fn bounds_cut_the_solid_off_with_a_cap() {
    let bounds = Some(Bounds {
        low: DVec3::splat(-0.5),
        high: dvec3(1.5, 1.5, 0.5),
    });
    for (offset, expected) in [(0.0, 0.5), (-0.2, 0.108)] {
        let solid = solid_of(
            &unit_cube(),
            Settings {
                bounds,
                ..sized(0.1)
            },
            |remeshing| remeshing.offset = offset,
        );
        assert!(
            (volume(&solid) - expected).abs() < 1e-4,
            "{}",
            volume(&solid)
        );
        assert!(solid.warnings().concat().contains("cut off"));
    }
}

#[test]
fn remeshing_gives_the_same_bits_on_any_number_of_threads_and_can_be_cancelled() {
    let mut triangles = triangles_of(&shapes::knot(3000));
    triangles.truncate(2900);
    triangles.extend(unit_cube());
    let scene = scene_of(&triangles);
    let remeshing = RemeshSettings {
        offset: -0.02,
        hollow: Some(0.08),
        simplify: Some(0.004),
        ..RemeshSettings::default()
    };
    let settings = at(56, Fill::Surface);
    let [one, three] =
        [1, 3].map(|count| on_threads(count, || remesh(&scene, &settings, &remeshing).unwrap()));
    assert!(one.positions == three.positions && one.triangles == three.triangles);

    let progress = Progress::default();
    progress.cancel();
    assert_eq!(
        remesh_with_progress(&scene, &settings, &remeshing, &progress).err(),
        Some(Error::Cancelled)
    );
}

#[test]
fn an_offsets_work_follows_the_area_and_a_vast_empty_grid_costs_nothing() {
    let steps = |grid| {
        work::of(|| {
            drop(solid_of(
                &unit_cube(),
                at(grid, Fill::Surface),
                |remeshing| remeshing.offset = 0.3,
            ));
        })
    };
    assert!(steps(64) < 20 * steps(16));
    let far_apart = [unit_cube(), cuboid(DVec3::splat(2000.0), DVec3::ONE)].concat();
    let solid = solid_of(&far_apart, sized(0.25), |remeshing| {
        remeshing.offset = -0.125;
    });
    assert!((volume(&solid) - 2.0 * 0.75f64.powi(3)).abs() < 0.01);
}
