//! Tests of surface voxelization, against the separating-axis test.

use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::testing::properties::{check, check_with_seed, point};

/// The textbook separating-axis test, in doubles, against a cube around `centre`.
fn touches(corners: [DVec3; 3], centre: DVec3, half: f64) -> bool {
    let points = corners.map(|corner| corner - centre);
    let sides = [0, 1, 2].map(|k| points[(k + 1) % 3] - points[k]);
    let crosses = sides
        .into_iter()
        .flat_map(|side| DVec3::AXES.map(|axis| axis.cross(side)));
    let normal = sides[0].cross(sides[1]);
    let separates = |axis: DVec3| {
        let shadow = DVec3::from(points.map(|point| point.dot(axis)));
        let reach = half * axis.abs().element_sum();
        shadow.min_element() > reach || shadow.max_element() < -reach
    };
    let mut axes = DVec3::AXES.into_iter().chain([normal]).chain(crosses);
    !axes.any(separates)
}

fn cells_between(low: UVec3, last: UVec3) -> impl Iterator<Item = UVec3> {
    let row = move |x, y| (low.z..=last.z).map(move |z| uvec3(x, y, z));
    let slice = move |x| (low.y..=last.y).flat_map(move |y| row(x, y));
    (low.x..=last.x).flat_map(slice)
}

/// Voxelizes a mesh, asserts that the cells match the separating-axis test, and returns how many are filled.
fn count_exact_cells(mesh: &Mesh, settings: Settings) -> u64 {
    let grid = on_both(mesh.clone(), settings);
    let mut allowed = HashSet::new();
    for corners in triangles_of(mesh) {
        let corners = corners.map(|corner| grid.layout.in_cells(corner));
        let bounds = Bounds::around(corners);
        let low = (bounds.low - 0.01).as_uvec3();
        let last = (bounds.high + 0.01).as_uvec3().min(grid.dims() - 1);
        for cell in cells_between(low, last) {
            let centre = cell.as_dvec3() + 0.5;
            // A cube that is this much larger holds no point that is over 0.01 from the cell.
            if touches(corners, centre, 0.5 + 0.01 / 3f64.sqrt()) {
                allowed.insert(cell);
                assert!(
                    grid.contains(cell) || !touches(corners, centre, 0.49),
                    "{cell} is missing"
                );
            }
        }
    }
    for cell in grid.cells() {
        assert!(allowed.contains(&cell), "{cell} is not touched");
    }
    grid.filled()
}

fn assert_exact(mesh: &Mesh, settings: Settings) {
    assert!(count_exact_cells(mesh, settings) > 0);
}

/// Generates triangles. Half are ordinary, and the others are slivers, lines and points.
fn triangle() -> impl Strategy<Value = [DVec3; 3]> {
    let size = select(&[1e-4, 0.02, 0.2, 2.0]);
    let parts = (0..6, size, uniform3(point(1.0)));
    parts.prop_map(|(shape, size, [start, to_end, aside])| {
        let end = start + size * to_end;
        match shape {
            0..3 => [start, end, start + size * aside],
            3 => [start, end, start.lerp(end, 0.4) + 1e-3 * aside],
            4 => [start, end, end],
            _ => [start; 3],
        }
    })
}

#[test]
fn random_triangles_match_the_separating_axis_test() {
    let window = Bounds {
        low: dvec3(-0.6, -0.2, -0.7),
        high: dvec3(0.5, 0.6, 0.9),
    };
    let mut seed = 0;
    for grid in [3, 17, 64, 150] {
        for (bounds, cases) in [(None, 4), (Some(window), 2)] {
            let settings = Settings {
                bounds,
                ..at(grid, Fill::Surface)
            };
            // Empty grids are checked for afterwards, or else any failure would shrink to an empty grid.
            let mut counts = Vec::new();
            seed += 1;
            check_with_seed(seed, cases, vec(triangle(), 1..80), |triangles| {
                counts.push(count_exact_cells(&soup(&triangles), settings));
            });
            assert!(!counts.contains(&0), "{settings:?}");
        }
    }
}

#[test]
fn triangles_on_the_lattice_agree_on_both_devices() {
    let settings = Settings {
        voxel_size: Some(1.0),
        bounds: Some(Bounds {
            low: DVec3::splat(-12.0),
            high: DVec3::splat(12.0),
        }),
        ..Settings::default()
    };
    let corner = point(12.0).prop_map(|point| (point * 2.0).round() / 2.0);
    check(3, vec(uniform3(corner), 1..80), |triangles| {
        assert_exact(&soup(&triangles), settings);
    });
}

#[test]
fn one_huge_triangle_loses_no_cell() {
    let huge = soup(&[[
        dvec3(-4e6, -1e6, 1e6),
        dvec3(4e6, -1e6, -3e6),
        dvec3(0.0, 2e6, 2e6),
    ]]);
    assert_exact(&huge, at(140, Fill::Surface));
    assert_exact(
        &huge,
        Settings {
            bounds: Some(Bounds {
                low: DVec3::splat(-1.03),
                high: DVec3::ONE,
            }),
            ..at(90, Fill::Surface)
        },
    );
}

#[test]
fn a_cell_holds_its_low_faces_and_not_its_high_ones() {
    let settings = Settings {
        bounds: Some(Bounds {
            low: DVec3::splat(-2.0),
            high: DVec3::splat(4.0),
        }),
        ..at(6, Fill::Surface)
    };
    let cells: Vec<_> = on_both(soup(&unit_cube()), settings).cells().collect();
    assert_eq!(
        (cells.len(), cells[0], cells[7]),
        (8, UVec3::splat(2), UVec3::splat(3))
    );
}

#[test]
fn the_reports_steps_show_their_flaws() {
    let mut voxelizer = GpuVoxelizer::new(&Gpu::headless().unwrap());
    // Counts the missing cells and the extra ones.
    let mut errors = |scene: &Scene, settings: Settings| {
        let exactly = Settings {
            method: Method::Exact,
            ..settings
        };
        let exact = voxelize(scene, &exactly).unwrap();
        let grid = voxelizer.voxelize(scene, &settings).unwrap();
        let missing = exact.cells().filter(|&cell| !grid.contains(cell)).count();
        let extra = grid.cells().filter(|&cell| !exact.contains(cell)).count();
        [missing, extra]
    };
    let knot = crate::mesh::shapes::knot(3_000).into();
    let with = |method| Settings {
        method,
        grid: 64,
        ..Settings::original()
    };
    let [cracks, _] = errors(&knot, with(Method::SingleAxis));
    let [holes, none_extra] = errors(&knot, with(Method::DominantAxis));
    let [_, dilated] = errors(&knot, with(Method::Conservative));
    let untrimmed = Settings {
        discard: false,
        ..with(Method::Conservative)
    };
    let [_, spikes] = errors(&knot, untrimmed);
    assert!(cracks > holes && holes > 0, "{cracks} {holes}");
    assert!(none_extra < dilated / 10, "{none_extra} {dilated}");
    assert!(spikes > dilated, "{spikes} {dilated}");

    // Projected along x, only the two faces that are perpendicular to x have fragments.
    let along_x = Settings {
        method: Method::SingleAxis,
        axis: Axis::X,
        bounds: Some(Bounds {
            low: DVec3::splat(-0.125),
            high: DVec3::splat(1.125),
        }),
        ..at(10, Fill::Surface)
    };
    let cube = soup(&cuboid(DVec3::splat(0.01), DVec3::splat(0.98)));
    let grid = voxelizer.voxelize(&cube.into(), &along_x).unwrap();
    assert_eq!(grid.filled(), 128);
    assert!(grid.cells().all(|cell| cell.x == 1 || cell.x == 8));
}

#[test]
#[ignore = "needs ../shared"]
fn every_model_matches_the_separating_axis_test() {
    for name in [
        "stanford-bunny",
        "bunny_200",
        "bunny_5k",
        "nefertiti",
        "ogre",
        "spot",
        "fandisk",
        "teapot",
        "suzanne",
        "woody",
    ] {
        for grid in [64, 201] {
            assert_exact(&model(name), at(grid, Fill::Surface));
        }
    }
}

#[test]
fn a_cut_out_fills_the_cells_of_its_solid_part() {
    let disc = crate::testing::painted_square(crate::testing::disc_material(0.4));
    let grid = on_both(disc, at(200, Fill::Surface));
    let filled: HashSet<UVec3> = grid.cells().collect();
    for cell in (0..200).flat_map(|x| (0..200).map(move |y| uvec3(x, y, 0))) {
        let radius = grid
            .centre(cell)
            .truncate()
            .distance(glam::DVec2::splat(0.5));
        if (radius - 0.4).abs() > grid.voxel_size() {
            assert_eq!(filled.contains(&cell), radius < 0.4, "{cell}");
        }
    }
}
