//! Tests of suggestive contours.

use std::f64::consts::TAU;

use super::*;
use crate::Projection;

const HEIGHT: f64 = 0.8;

/// Three waves of z = 0.8 sin x, which are 30 long in y, and so leave the picture.
fn waves(scale: f64) -> Scene {
    let point = |column: u32, row: u32| {
        let x = (f64::from(column) / 40.0 - 1.5) * TAU + 0.05;
        (scale * dvec3(x, f64::from(row) / 4.0 - 15.0, HEIGHT * x.sin())).to_array()
    };
    let square = |(x, y)| {
        quad([
            point(x, y),
            point(x + 1, y),
            point(x + 1, y + 1),
            point(x, y + 1),
        ])
    };
    let squares = (0..120).flat_map(|x| (0..120).map(move |y| (x, y)));
    soup(&squares.flat_map(square).collect::<Vec<_>>()).into()
}

fn only_suggestive() -> Settings {
    Settings {
        suggestive: true,
        boundaries: false,
        silhouettes: false,
        ..lines(2.0)
    }
}

/// Seen from 35° towards +x, no slope faces away. Going towards the eye, the surface turns from concave to convex where
/// sin x rises through zero.
#[test]
fn waves_have_a_suggestive_contour_where_each_far_slope_is_steepest_at_any_scale() {
    let tilt = 35f64.to_radians();
    let size = UVec2::splat(400);
    for scale in [1.0, 1e-6, 1e6] {
        let camera = Camera {
            projection: Projection::Parallel(10.0 * scale),
            ..Camera::new(
                30.0 * scale * dvec3(tilt.sin(), 0.0, tilt.cos()),
                DVec3::ZERO,
            )
        };
        let mut paths = paths_of(&waves(scale), only_suggestive(), camera, size);
        paths.sort_by(|a, b| a.points[0].x.total_cmp(&b.points[0].x));
        assert_eq!(paths.len(), 3);
        for (path, wave) in paths.iter().zip([-1.0, 0.0, 1.0]) {
            assert_eq!(path.group, "suggestive-contours");
            assert_near(path.length(), 400.0, 1.0);
            for point in &path.points {
                assert_near(point.x, 200.0 + 20.0 * wave * TAU * tilt.cos(), 0.5);
            }
        }
        let [from_gpu, from_svg] = both_ways(waves(scale), only_suggestive(), camera, size);
        assert!(
            Difference::between(&from_gpu, &from_svg, 80)
                .unwrap()
                .differing_pixels
                < 20
        );

        let strict = Settings {
            suggestive_threshold: 20.0,
            ..only_suggestive()
        };
        assert!(
            both_ways(waves(scale), strict, camera, size)
                .iter()
                .all(|picture| all_ink(picture) == 0.0)
        );
    }
}

#[test]
fn a_cube_has_no_suggestive_contours() {
    let settings = Settings {
        creases: false,
        ..only_suggestive()
    };
    for picture in both_ways(shapes::cube(), settings, corner_view(), SIZE) {
        assert_eq!(all_ink(&picture), 0.0);
    }
}

#[test]
fn the_original_has_no_suggestive_contours_intersections_or_scan_cleaning() {
    let original = Settings::original();
    assert!(!original.suggestive && !original.intersections && !original.clean_scans);
}
