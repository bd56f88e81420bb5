//! Tests of distance fields, mostly against brute force.

use fearless_simd::Level;
use glam::{DAffine3, DVec3, UVec3, dvec3, uvec3};
use proptest::prelude::*;
use rayon::prelude::*;

use super::measure::measure;
use crate::mesh::search::nearest_point;
use crate::mesh::shapes;
use crate::testing::properties::{between, check, many, point};
use crate::testing::{cuboid, placed, shared, soup};
use crate::voxel::{self, DistanceField, DistanceSettings, Fill, Settings};
use crate::{Bounds, Error, Mesh, Progress, Scene};

fn grid(cells: u32, padding: u32) -> Settings {
    Settings {
        grid: cells,
        padding,
        ..Settings::default()
    }
}

fn band(cells: f32) -> DistanceSettings {
    DistanceSettings {
        band: Some(cells),
        ..DistanceSettings::default()
    }
}

fn field_of(scene: &Scene, settings: Settings) -> DistanceField {
    voxel::distance_field(scene, &settings, &DistanceSettings::default()).unwrap()
}

fn cells_of(field: &DistanceField) -> Vec<UVec3> {
    let [width, height, depth] = field.dims().to_array();
    let cell = |index| {
        uvec3(
            index / (height * depth),
            index / depth % height,
            index % depth,
        )
    };
    (0..width * height * depth).map(cell).collect()
}

fn centre(field: &DistanceField, cell: UVec3) -> DVec3 {
    field.origin() + (cell.as_dvec3() + 0.5) * field.voxel_size()
}

/// The field's largest error at `cells`, in cells. The reference tries every triangle in double precision.
fn largest_error(scene: &Scene, field: &DistanceField, cells: &[UVec3]) -> f64 {
    let triangles: Vec<_> = (0..scene.triangle_count())
        .map(|index| scene.world_corners(index))
        .collect();
    let error_at = |&cell: &UVec3| {
        let mut least = f64::INFINITY;
        for &corners in &triangles {
            least = least.min(nearest_point(corners, centre(field, cell)).1);
        }
        let found = f64::from(field.get(cell).unwrap());
        assert!(found.is_finite());
        (found.abs() - least).abs() / field.voxel_size()
    };
    cells.par_iter().map(error_at).reduce(|| 0.0, f64::max)
}

#[test]
fn a_box_has_its_known_distances_at_any_place_and_scale() {
    for (low, scale) in [
        (DVec3::ZERO, 1.0),
        (dvec3(4e5, 5e6, 30.0), 1.0),
        (DVec3::ZERO, 1e-20),
        (DVec3::ZERO, 1e20),
    ] {
        let size = dvec3(4.0, 2.0, 1.0) * scale;
        let corners = cuboid(low, size).concat();
        let triangles = (0..12)
            .map(|index| [0, 1, 2].map(|corner| 3 * index + corner))
            .collect();
        let scene = Mesh::from_exact_positions(&corners, triangles)
            .unwrap()
            .into();
        let field = field_of(&scene, grid(20, 5));
        assert_eq!(field.dims(), uvec3(30, 20, 15));
        for (cell, found) in cells_of(&field).into_iter().zip(field.to_array().unwrap()) {
            let beyond = (centre(&field, cell) - low - size / 2.0).abs() - size / 2.0;
            let expected = beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0);
            assert!(
                (f64::from(found) - expected).abs() < 1e-5 * scale,
                "{cell}: {found}"
            );
        }
    }
}

/// Generates ordinary triangles, tiny ones, needles, caps, segments, points, and huge ones that pass through the grid.
fn any_triangle() -> impl Strategy<Value = [DVec3; 3]> {
    let shaped = |(kind, a, b, c, power): (u8, DVec3, DVec3, DVec3, f64)| {
        let small = 10f64.powf(-power);
        match kind {
            0 => [a, b, c],
            1 => [a, a + b * small, a + c * small],
            2 => [a, b, b + c * small],
            3 => [a, b, a.midpoint(b) + c * small],
            4 => [a, b, b],
            5 => [a, a, a],
            6 => [a + b / small, a - b / small, a + c],
            _ => [a + b / small, a + c / small, a - (b + c) / small],
        }
    };
    (
        0..8u8,
        point(1.0),
        point(1.0),
        point(1.0),
        between(1.0, 7.0),
    )
        .prop_map(shaped)
}

#[test]
fn soups_of_slivers_and_huge_triangles_agree_with_brute_force() {
    check(
        96,
        (many(any_triangle(), 25), 1..24u32),
        |(triangles, cells)| {
            let scene = soup(&triangles).into();
            let settings = Settings {
                bounds: Some(Bounds::around([DVec3::splat(-1.2), dvec3(1.2, 1.0, 0.7)])),
                ..grid(cells, 0)
            };
            let field = field_of(&scene, settings);
            let error = largest_error(&scene, &field, &cells_of(&field));
            assert!(error < 0.001, "{error}");
        },
    );
}

#[test]
fn instances_with_many_triangles_a_cell_agree_with_brute_force() {
    let mirrored =
        DAffine3::from_translation(DVec3::X) * DAffine3::from_scale(dvec3(-0.5, 1.0, 2.0));
    let scene = placed(shapes::knot(3000), &[DAffine3::IDENTITY, mirrored]);
    let field = field_of(&scene, grid(14, 2));
    assert!(largest_error(&scene, &field, &cells_of(&field)) < 0.001);
}

#[test]
fn the_longest_grid_is_still_exact() {
    let scene = soup(&[[DVec3::ZERO, dvec3(1.0, 3e-4, 0.0), dvec3(0.7, 1e-4, 2e-4)]]).into();
    let field = field_of(&scene, grid(16_384, 0));
    assert!(largest_error(&scene, &field, &cells_of(&field)) < 0.005);
}

#[test]
#[ignore = "needs ../shared"]
fn real_models_agree_with_brute_force() {
    for name in [
        "stanford-bunny.obj",
        "fandisk.obj",
        "teapot.obj",
        "parts/featuretype.STL",
    ] {
        let scene = Scene::load(shared(&format!("models/{name}"))).unwrap();
        let field = field_of(&scene, grid(128, 4));
        let cells = cells_of(&field);
        let is_near =
            |cell: &UVec3| f64::from(field.get(*cell).unwrap().abs()) < 3.0 * field.voxel_size();
        let (near, far): (Vec<_>, Vec<_>) = cells.into_iter().partition(is_near);
        for cells in [near, far] {
            let some: Vec<UVec3> = cells.iter().copied().step_by(cells.len() / 600).collect();
            let error = largest_error(&scene, &field, &some);
            println!("{name}: {error:.1e} cell");
            assert!(error < 0.001, "{name}: {error}");
        }
    }
}

/// Two boxes that overlap. One has no lid, so the sign also changes far from any triangle.
fn open_and_overlapping() -> Scene {
    let mut triangles = cuboid(DVec3::ZERO, dvec3(1.0, 0.6, 0.7));
    triangles.retain(|corners| corners.iter().any(|corner| corner.z < 0.5));
    triangles.extend(cuboid(dvec3(0.8, 0.3, 0.2), dvec3(0.5, 0.5, 0.9)));
    soup(&triangles).into()
}

#[test]
fn distances_are_negative_exactly_where_the_inside_is_filled() {
    // On this grid, cell centres lie exactly on the cube's faces.
    let on_faces = Settings {
        bounds: Some(Bounds::around([DVec3::splat(-0.125), DVec3::splat(1.125)])),
        ..grid(5, 0)
    };
    let cube = soup(&cuboid(DVec3::ZERO, DVec3::ONE)).into();
    for (scene, mut settings) in [(open_and_overlapping(), grid(131, 2)), (cube, on_faces)] {
        settings.fill = Fill::Inside;
        let inside = voxel::voxelize(&scene, &settings)
            .unwrap()
            .to_array()
            .unwrap();
        assert!(inside.contains(&true));
        for distances in [DistanceSettings::default(), band(1.0)] {
            let field = voxel::distance_field(&scene, &settings, &distances).unwrap();
            let is_negative: Vec<bool> = field
                .to_array()
                .unwrap()
                .iter()
                .map(|&value| value < 0.0)
                .collect();
            assert!(is_negative == inside);
        }
    }
}

#[test]
fn a_band_clamps_and_unsigned_drops_the_sign() {
    let scene = open_and_overlapping();
    let settings = grid(70, 3);
    let whole = field_of(&scene, settings);
    let width = (2.5 * whole.voxel_size()) as f32;
    let whole = whole.to_array().unwrap();
    let values_with = |distances| {
        voxel::distance_field(&scene, &settings, &distances)
            .unwrap()
            .to_array()
            .unwrap()
    };
    let clamped = whole.iter().map(|value| value.clamp(-width, width));
    assert!(clamped.eq(values_with(band(2.5))));
    let unsigned = DistanceSettings {
        unsigned: true,
        ..DistanceSettings::default()
    };
    for (signed, unsigned) in whole.iter().zip(values_with(unsigned)) {
        assert!((signed.abs() - unsigned).abs() <= f32::MIN_POSITIVE);
    }
}

#[test]
fn a_bands_memory_follows_the_area() {
    let scene = shapes::knot(2000).into();
    let [coarse, fine] = [160, 320].map(|cells| {
        let field = voxel::distance_field(&scene, &grid(cells, 0), &band(1.0)).unwrap();
        field.blocks.len() as f64
    });
    assert!((3.5..4.5).contains(&(fine / coarse)), "{coarse} {fine}");
}

#[test]
fn threads_and_instruction_sets_change_no_bit() {
    let scene = shapes::knot(5000).into();
    let bits_with = |threads, level| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let progress = Progress::default();
        let field = pool.install(|| {
            measure(
                &scene,
                &grid(50, 1),
                DistanceSettings::default(),
                level,
                &progress,
            )
        });
        let values = field.unwrap().to_array().unwrap();
        values.into_iter().map(f32::to_bits).collect::<Vec<_>>()
    };
    let expected = bits_with(1, Level::baseline());
    assert!(bits_with(2, Level::new()) == expected && bits_with(7, Level::new()) == expected);
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let scene = soup(&cuboid(DVec3::ZERO, DVec3::ONE)).into();
    let speck = Settings {
        bounds: Some(Bounds::around([DVec3::ZERO, DVec3::splat(1e-30)])),
        ..grid(4, 0)
    };
    for (settings, distances, words) in [
        (
            grid(2000, 0),
            DistanceSettings::default(),
            "2000 x 2000 x 2000 cells need 30 GiB",
        ),
        (
            grid(1400, 0),
            band(900.0),
            "the band need more than the limit of 8.0 GiB",
        ),
        (grid(8, 0), band(0.0), "it has to be a number above 0"),
        (grid(8, 0), band(f32::NAN), "it has to be a number above 0"),
        (speck, band(3.0), "too far to measure"),
    ] {
        let error = voxel::distance_field(&scene, &settings, &distances).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }

    let progress = Progress::default();
    progress.cancel();
    let cancelled =
        voxel::distance_field_with_progress(&scene, &grid(64, 0), &band(3.0), &progress);
    assert_eq!(cancelled.err(), Some(Error::Cancelled));
}
