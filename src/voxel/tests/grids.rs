//! Tests of grids of any size, position and scale.

use super::*;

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
fn padding_moves_the_cells_and_changes_none() {
    for mesh in [soup(&unit_cube()), crate::mesh::shapes::knot(500)] {
        for fill in [Fill::Surface, Fill::Inside] {
            let plain = on_both(mesh.clone(), at(16, fill));
            let settings = Settings {
                padding: 3,
                ..at(16, fill)
            };
            let padded = on_both(mesh.clone(), settings);
            assert_eq!(padded.dims(), plain.dims() + 6);
            assert!(
                padded
                    .centre(UVec3::splat(3))
                    .distance(plain.centre(UVec3::ZERO))
                    < 1e-12
            );
            assert!(padded.cells().eq(plain.cells().map(|cell| cell + 3)));
        }
    }
}

#[test]
fn padding_does_not_change_the_reports_dilation() {
    let scene = crate::mesh::shapes::knot(500).into();
    let mut voxelizer = GpuVoxelizer::new(&Gpu::headless().unwrap());
    let [thin, wide] = [2, 16].map(|padding| {
        let settings = Settings {
            grid: 16,
            padding,
            ..Settings::original()
        };
        voxelizer.voxelize(&scene, &settings).unwrap().filled()
    });
    // A few fragments lie on a cell's face, and are rounded the other way.
    assert!(thin > 500 && thin.abs_diff(wide) <= 5, "{thin} {wide}");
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
