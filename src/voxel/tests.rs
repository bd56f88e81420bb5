use std::collections::HashSet;

use glam::{DVec3, UVec3, dvec3, uvec3};

use super::*;
use crate::base::random::Random;
use crate::mesh::adjacency::Adjacency;
use crate::testing::{cuboid, flipped, littered_cube, quad, shared, soup, triangles_of, volume};
use crate::{Bounds, Gpu, Mesh, Scene};

mod files;

fn at(grid: u32, fill: Fill) -> Settings {
    Settings {
        grid,
        fill,
        ..Settings::default()
    }
}

/// The grid, once both devices have given the same.
fn on_both(scene: impl Into<Scene>, settings: Settings) -> Grid {
    let scene = scene.into();
    let mut on_gpu = GpuVoxelizer::new(&Gpu::headless().unwrap());
    // Small enough that larger grids take several slabs, which end in the middle of a slice.
    on_gpu.most_slab_bytes = 100_003;
    let grid = voxelize(&scene, &settings).unwrap();
    assert_eq!(grid, on_gpu.voxelize(&scene, &settings).unwrap());
    grid
}

fn unit_cube() -> Vec<[DVec3; 3]> {
    cuboid(DVec3::ZERO, DVec3::ONE)
}

/// The textbook separating-axis test, in doubles, against a cube around `centre`.
fn touches(corners: [DVec3; 3], centre: DVec3, half: f64) -> bool {
    let points = corners.map(|corner| corner - centre);
    let sides = [0, 1, 2].map(|k| points[(k + 1) % 3] - points[k]);
    let crosses = sides
        .into_iter()
        .flat_map(|side| DVec3::AXES.map(|axis| axis.cross(side)));
    DVec3::AXES
        .into_iter()
        .chain([sides[0].cross(sides[1])])
        .chain(crosses)
        .all(|axis| {
            let shadow = points.map(|point| point.dot(axis));
            let reach = half * axis.abs().element_sum();
            shadow.iter().any(|&end| end <= reach) && shadow.iter().any(|&end| end >= -reach)
        })
}

fn assert_exact(mesh: &Mesh, settings: Settings) {
    let grid = on_both(mesh.clone(), settings);
    let mut allowed = HashSet::new();
    for corners in triangles_of(mesh)
        .into_iter()
        .map(|corners| corners.map(|corner| grid.layout.in_cells(corner)))
    {
        let bounds = Bounds::around(corners);
        let low = (bounds.low - 0.01).as_uvec3();
        let high = (bounds.high + 0.01).as_uvec3().min(grid.dims() - 1);
        for cell in (low.x..=high.x).flat_map(|x| {
            (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| uvec3(x, y, z)))
        }) {
            // A cube that much larger holds nothing that is over 0.01 from the cell.
            if touches(corners, cell.as_dvec3() + 0.5, 0.5 + 0.01 / 3f64.sqrt()) {
                allowed.insert(cell);
                assert!(
                    grid.contains(cell) || !touches(corners, cell.as_dvec3() + 0.5, 0.49),
                    "{cell} is missing"
                );
            }
        }
    }
    assert!(grid.filled() > 0 && grid.cells().all(|cell| allowed.contains(&cell)));
}

#[test]
fn random_triangles_match_the_separating_axis_test() {
    let mut random = Random(7);
    for round in 0..24 {
        let triangle = |_| {
            let start = random.point(1.0);
            let size = [1e-4, 0.02, 0.2, 2.0][random.below(4)];
            let end = start + random.point(size);
            // A plain one, a sliver, a line or a point.
            [
                [start, end, start + random.point(size)],
                [start, end, start.lerp(end, 0.4) + random.point(1e-3)],
                [start, end, end],
                [start; 3],
            ][random.below(6).saturating_sub(2)]
        };
        let triangles: Vec<_> = (0..40).map(triangle).collect();
        let bounds = (round % 3 == 0).then_some(Bounds {
            low: dvec3(-0.6, -0.2, -0.7),
            high: dvec3(0.5, 0.6, 0.9),
        });
        assert_exact(
            &soup(&triangles),
            Settings {
                bounds,
                ..at([3, 17, 64, 150][round % 4], Fill::Surface)
            },
        );
    }
}

#[test]
fn triangles_on_the_lattice_agree_on_both_devices() {
    let mut random = Random(8);
    let triangles: Vec<_> = (0..60)
        .map(|_| [(); 3].map(|()| (random.point(12.0) * 2.0).round() / 2.0))
        .collect();
    assert_exact(
        &soup(&triangles),
        Settings {
            voxel_size: Some(1.0),
            bounds: Some(Bounds {
                low: DVec3::splat(-12.0),
                high: DVec3::splat(12.0),
            }),
            ..Settings::default()
        },
    );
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
fn a_cube_is_the_same_at_any_place_and_scale() {
    for (low, side) in [
        (DVec3::ZERO, 1.0),
        (dvec3(-6.7, 0.0, 1.2), 1.0),
        (DVec3::ZERO, 1e-6),
        (DVec3::ZERO, 1e6),
    ] {
        let [surface, solid] = [Fill::Surface, Fill::Solid]
            .map(|fill| on_both(soup(&cuboid(low, DVec3::splat(side))), at(8, fill)));
        assert_eq!(
            (surface.dims(), surface.filled(), solid.filled()),
            (UVec3::splat(8), 296, 512)
        );
    }
    for scale in [1.0, 1e-25, 1e25] {
        assert_eq!(
            [Fill::Surface, Fill::Inside]
                .map(|fill| on_both(littered_cube(scale), at(8, fill)).filled()),
            [296, 512]
        );
    }
}

#[test]
fn a_cube_is_the_same_on_any_grid() {
    for n in [1u64, 2, 7, 31, 33, 50, 64, 65, 130] {
        let counts = [Fill::Solid, Fill::Inside, Fill::Surface]
            .map(|fill| on_both(soup(&unit_cube()), at(n as u32, fill)).filled());
        assert_eq!(
            counts,
            [n.pow(3), n.pow(3), n.pow(3) - n.saturating_sub(2).pow(3)]
        );
    }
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
fn particles_are_evenly_spaced_and_symmetric() {
    let grid = on_both(
        soup(&unit_cube()),
        Settings {
            voxel_size: Some(0.05),
            ..at(1, Fill::Inside)
        },
    );
    assert_eq!(grid.filled(), 8000);
    assert!(
        grid.centre(UVec3::ZERO)
            .abs_diff_eq(DVec3::splat(0.025), 1e-12)
            && grid
                .centre(UVec3::splat(19))
                .abs_diff_eq(DVec3::splat(0.975), 1e-12)
    );
}

#[test]
fn rays_through_an_octahedrons_tips_and_edges_leave_no_streak() {
    let face = |signs: DVec3| {
        let [x, y, z] = DVec3::AXES.map(|axis| axis * signs * 4.5);
        if signs.element_product() > 0.0 {
            [x, y, z]
        } else {
            [x, z, y]
        }
    };
    let faces = Bounds {
        low: DVec3::NEG_ONE,
        high: DVec3::ONE,
    }
    .corners()
    .map(face);
    let grid = on_both(soup(&faces), at(9, Fill::Inside));
    assert!(
        grid.filled() == 129
            && grid
                .cells()
                .all(|cell| grid.centre(cell).abs().element_sum() < 4.5)
    );
}

#[test]
fn overlapping_doubled_and_flipped_cubes_give_their_union() {
    let two = [unit_cube(), cuboid(DVec3::splat(0.5), DVec3::ONE)].concat();
    let mut mixed = unit_cube();
    mixed[3].swap(0, 1);
    for (triangles, cells) in [
        (two.clone(), 960),
        ([two.clone(), two.clone()].concat(), 960),
        (flipped(&two), 960),
        (mixed, 1728),
    ] {
        assert_eq!(
            on_both(soup(&triangles), at(12, Fill::Inside)).filled(),
            cells
        );
    }
}

#[test]
fn a_cavity_stays_empty() {
    let hollow = [
        unit_cube(),
        flipped(&cuboid(DVec3::splat(0.25), DVec3::splat(0.5))),
    ]
    .concat();
    assert_eq!(
        on_both(soup(&hollow), at(8, Fill::Inside)).filled(),
        512 - 64
    );
}

#[test]
fn a_cube_with_holes_is_filled_and_does_not_leak() {
    let roomy = Settings {
        bounds: Some(Bounds {
            low: DVec3::NEG_ONE,
            high: DVec3::splat(2.0),
        }),
        ..at(24, Fill::Inside)
    };
    for missing in [&[0][..], &[7], &[0, 1, 4, 5]] {
        let kept: Vec<_> = unit_cube()
            .into_iter()
            .enumerate()
            .filter(|(index, _)| !missing.contains(index))
            .map(|(_, corners)| corners)
            .collect();
        assert_eq!(on_both(soup(&kept), roomy).filled(), 512);
    }
}

#[test]
fn a_flat_mesh_is_one_cell_thick() {
    let grid = on_both(
        soup(&quad([
            [0.0, 3.0, 0.0],
            [2.0, 3.0, 0.0],
            [2.0, 3.0, 1.0],
            [0.0, 3.0, 1.0],
        ])),
        at(8, Fill::Solid),
    );
    assert_eq!((grid.dims(), grid.filled()), (uvec3(8, 1, 4), 32));
}

#[test]
fn impossible_sizes_are_refused() {
    for (size, words) in [
        (0.0, "above 0"),
        (-1.0, "above 0"),
        (f64::NAN, "above 0"),
        (1e-9, "limit is 16384 cells a side"),
        (1e-4, "8.0 GiB"),
    ] {
        let error = voxelize(
            &soup(&unit_cube()).into(),
            &Settings {
                voxel_size: Some(size),
                ..Settings::default()
            },
        )
        .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_reports_steps_show_their_flaws() {
    let mut voxelizer = GpuVoxelizer::new(&Gpu::headless().unwrap());
    let mut errors = |scene: &Scene, settings: Settings| {
        let exact = voxelize(
            scene,
            &Settings {
                method: Method::Exact,
                ..settings
            },
        )
        .unwrap();
        let grid = voxelizer.voxelize(scene, &settings).unwrap();
        [(&exact, &grid), (&grid, &exact)]
            .map(|(one, other)| one.cells().filter(|&cell| !other.contains(cell)).count())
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
    let [_, spikes] = errors(
        &knot,
        Settings {
            discard: false,
            ..with(Method::Conservative)
        },
    );
    assert!(
        cracks > holes && holes > 0 && none_extra < dilated / 10 && spikes > dilated,
        "{cracks} {holes} {none_extra} {dilated} {spikes}"
    );

    // Seen along x, only the two faces that are square to x are there.
    let along_x = Settings {
        method: Method::SingleAxis,
        axis: Axis::X,
        ..at(8, Fill::Surface)
    };
    let bounds = Some(Bounds {
        low: DVec3::splat(-0.125),
        high: DVec3::splat(1.125),
    });
    let grid = voxelizer
        .voxelize(
            &soup(&cuboid(DVec3::splat(0.01), DVec3::splat(0.98))).into(),
            &Settings {
                bounds,
                grid: 10,
                ..along_x
            },
        )
        .unwrap();
    assert!(grid.filled() == 128 && grid.cells().all(|cell| cell.x == 1 || cell.x == 8));
}

#[test]
fn only_cells_with_an_open_side_are_exposed() {
    use rayon::prelude::*;
    let solid = voxelize(&soup(&unit_cube()).into(), &at(70, Fill::Solid)).unwrap();
    assert_eq!(
        solid.exposed(solid.dims(), &grid::SIDES).count(),
        70usize.pow(3) - 68usize.pow(3)
    );
    assert_eq!(
        solid.exposed(uvec3(70, 70, 10), &grid::SIDES).count(),
        70 * 70 * 10 - 68 * 68 * 8
    );
}

fn model(name: &str) -> Mesh {
    (*Scene::load(shared(&format!("models/{name}.obj")))
        .unwrap()
        .meshes[0])
        .clone()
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
#[ignore = "needs ../shared"]
fn inside_volumes_match_the_meshes() {
    // Each hole's rim, joined to the middle of that rim.
    let capped = |mesh: &Mesh| {
        let adjacency = Adjacency::new(mesh);
        let mut open: Vec<[u32; 2]> = adjacency
            .edges
            .iter()
            .filter(|edge| edge.faces == 1)
            .map(|edge| adjacency.ends(edge.sides[0]))
            .collect();
        let mut triangles = triangles_of(mesh);
        while let Some(first) = open.pop() {
            let mut rim = vec![first];
            while let Some(next) = open
                .iter()
                .position(|edge| edge[0] == rim[rim.len() - 1][1])
            {
                rim.push(open.swap_remove(next));
            }
            let point = |vertex: u32| mesh.positions[vertex as usize].as_dvec3();
            let middle = rim.iter().map(|edge| point(edge[0])).sum::<DVec3>() / rim.len() as f64;
            triangles.extend(
                rim.iter()
                    .map(|&[from, to]| [point(to), point(from), middle]),
            );
        }
        soup(&triangles)
    };
    for (name, tolerance) in [("spot", 0.01), ("fandisk", 0.01), ("stanford-bunny", 0.02)] {
        let grid = on_both(model(name), at(256, Fill::Inside));
        let error =
            grid.filled() as f64 * grid.voxel_size().powi(3) / volume(&capped(&model(name))) - 1.0;
        println!("{name}: the volume is off by {:.3}%", 100.0 * error);
        assert!(error.abs() < tolerance);
    }
}
