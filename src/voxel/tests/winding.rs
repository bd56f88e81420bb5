//! The inside of open meshes, against the winding number summed over all triangles.

use std::f64::consts::TAU;

use super::*;
use crate::Repair;
use crate::mesh::shapes;
use crate::testing::properties::{between, check, many, point};

/// The signed solid angles of the triangles, in full spheres (Van Oosterom and Strackee, 1983).
fn winding_number(triangles: &[[DVec3; 3]], point: DVec3) -> f64 {
    let mut sum = 0.0;
    for corners in triangles {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize());
        sum += a
            .dot(b.cross(c))
            .atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a));
    }
    sum / TAU
}

/// Asserts that exactly the centres whose winding number exceeds a half are filled, but for those so near a half that
/// the far rims' approximation decides. Returns how many are filled.
fn assert_follows_winding_number(triangles: &[[DVec3; 3]], settings: Settings) -> u64 {
    let mesh = soup(triangles);
    let rounded = triangles_of(&mesh);
    let unrepaired = Settings {
        repair: Repair::Off,
        ..settings
    };
    let grid = voxelize(&mesh.into(), &unrepaired).unwrap();
    let filled: HashSet<UVec3> = grid.cells().collect();
    for x in 0..grid.dims().x {
        for y in 0..grid.dims().y {
            for z in 0..grid.dims().z {
                let cell = uvec3(x, y, z);
                let size = winding_number(&rounded, grid.centre(cell)).abs();
                if (size - 0.5).abs() > 0.01 {
                    assert_eq!(filled.contains(&cell), size > 0.5, "{cell}: {size}");
                }
            }
        }
    }
    grid.filled()
}

#[test]
fn a_knot_with_holes_is_filled_by_its_winding_number() {
    let knot = triangles_of(&shapes::knot(600));
    let mut filled = 0;
    check(8, many((point(2.5), between(0.5, 1.8)), 6), |holes| {
        let mut kept = knot.clone();
        kept.retain(|corners| {
            holes
                .iter()
                .all(|&(centre, radius)| corners[0].distance(centre) > radius)
        });
        filled += assert_follows_winding_number(&kept, at(30, Fill::Inside));
    });
    assert!(filled > 8 * 1000);
}

#[test]
fn loose_triangles_are_filled_by_their_winding_number_on_a_grid_that_cuts_them() {
    let cutting = Settings {
        bounds: Some(Bounds {
            low: DVec3::splat(-0.6),
            high: DVec3::splat(0.7),
        }),
        ..at(17, Fill::Inside)
    };
    let mut filled = 0;
    check(
        20,
        many([point(1.0), point(1.0), point(1.0)], 30),
        |triangles| {
            filled += assert_follows_winding_number(&triangles, cutting);
        },
    );
    assert!(filled > 1000);
}

#[test]
fn rays_that_run_through_a_rim_leave_no_streak() {
    // The cells' centres lie on whole numbers, as do the sides of the open box.
    let on_the_rims = Settings {
        bounds: Some(Bounds {
            low: DVec3::splat(-2.5),
            high: DVec3::splat(8.5),
        }),
        ..at(11, Fill::Inside)
    };
    let closed = cuboid(DVec3::ZERO, DVec3::splat(6.0));
    for side in 0..6 {
        let mut open = closed.clone();
        open.drain(2 * side..2 * side + 2);
        let grid = voxelize(&soup(&open).into(), &on_the_rims).unwrap();
        let from_middle = |cell: UVec3| (grid.centre(cell) - 3.0).abs().max_element();
        assert!(grid.cells().all(|cell| from_middle(cell) < 3.5), "{side}");
        assert_eq!(
            grid.cells().filter(|&cell| from_middle(cell) < 2.5).count(),
            125,
            "{side}"
        );
    }
}

#[test]
fn a_flat_sheet_has_no_inside_however_wide_it_is() {
    let around_the_middle = Settings {
        bounds: Some(Bounds {
            low: DVec3::splat(-4.5),
            high: DVec3::splat(4.5),
        }),
        ..at(9, Fill::Inside)
    };
    for reach in [3.3, 1e3, 1e6] {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let on_sheets = |[u, v]: [f64; 2]| [[u, v, 0.0], [u, 0.0, v], [u, v, v]];
        for slant in 0..3 {
            let sheet =
                quad(corners.map(|corner| on_sheets(corner)[slant].map(|value| reach * value)));
            let grid = voxelize(&soup(&sheet).into(), &around_the_middle).unwrap();
            assert_eq!(grid.filled(), 0, "{reach}, {slant}");
        }
    }
}

#[test]
fn a_cube_without_two_sides_is_cut_off_where_the_winding_number_says() {
    let mut open = unit_cube();
    open.drain(4..6);
    open.drain(0..2);
    let filled = assert_follows_winding_number(&open, at(8, Fill::Inside));
    assert!((256..512).contains(&filled));
}
