//! Tests of line widths.

use super::*;

#[test]
fn a_line_has_its_width_near_and_far_at_any_scale_in_a_tall_picture() {
    let size = uvec2(160, 400);
    for (scale, distance) in [(1.0, 5.0), (1.0, 14.0), (1e-6, 5.0), (1e6, 14.0)] {
        let cube = soup(&cuboid(DVec3::splat(-0.5 * scale), DVec3::splat(scale)));
        let camera = Camera::new(DVec3::Z * distance * scale, DVec3::ZERO);
        for width in [1.0, 3.0, 10.0] {
            let by_depth = on_gpu(
                &cube.clone().into(),
                &Settings {
                    method: Method::Depth,
                    ..lines(width)
                },
                &camera,
                size,
                1,
            );
            let multisampled = on_gpu(&cube.clone().into(), &lines(width), &camera, size, 4);
            for picture in both_ways(cube.clone(), lines(width), camera, size)
                .into_iter()
                .chain([by_depth, multisampled])
            {
                assert_near(ink(&picture, (0..80).map(|x| (x, 200))), width.into(), 0.1);
                assert_near(ink(&picture, (0..200).map(|y| (80, y))), width.into(), 0.1);
            }
        }
    }
}

#[test]
fn a_curve_of_short_edges_has_the_set_width() {
    let point =
        |step: u32| glam::DVec2::from_angle((f64::from(step % 720) / 2.0).to_radians()).extend(0.0);
    let disc: Vec<_> = (0..720)
        .map(|step| [DVec3::ZERO, point(step), point(step + 1)])
        .collect();
    for width in [1.0, 3.0, 10.0] {
        for picture in both_ways(soup(&disc), lines(width), parallel(0.0, 0.0, 1.25), SIZE) {
            assert_near(
                all_ink(&picture) / (160.0 * std::f64::consts::PI),
                width.into(),
                0.1,
            );
        }
    }
}

#[test]
fn a_width_in_model_units_shrinks_with_distance() {
    let cube = soup(&cuboid(DVec3::splat(-0.5), DVec3::ONE)).into();
    let settings = Settings {
        width_unit: WidthUnit::Model,
        ..lines(0.1)
    };
    for distance in [3.0, 6.0] {
        let picture = on_gpu(
            &cube,
            &settings,
            &Camera::new(DVec3::Z * (distance + 0.5), DVec3::ZERO),
            SIZE,
            1,
        );
        assert_near(
            ink(&picture, (0..100).map(|x| (x, 100))),
            0.1 * 100.0 / 22.5f64.to_radians().tan() / distance,
            0.1,
        );
    }
}

#[test]
fn an_edge_with_an_end_behind_the_camera_is_straight_and_of_its_width() {
    let road = soup(&quad([
        [-1.0, 0.0, 50.0],
        [1.0, 0.0, 50.0],
        [1.0, 0.0, -50.0],
        [-1.0, 0.0, -50.0],
    ]));
    for picture in both_ways(
        road,
        lines(3.0),
        Camera::new(DVec3::Y, DVec3::Y - DVec3::Z),
        SIZE,
    ) {
        for row in 125..195 {
            // The left edge runs down at 45° from the middle.
            let weights =
                || (0..100).map(|x| (f64::from(x) + 0.5, ink(&picture, [(x, row)].into_iter())));
            let total: f64 = weights().map(|(_, ink)| ink).sum();
            assert_near(total / 2f64.sqrt(), 3.0, 0.15);
            assert_near(
                weights().map(|(x, ink)| x * ink).sum::<f64>() / total,
                199.5 - f64::from(row),
                0.1,
            );
        }
    }
}

#[test]
fn the_foot_of_a_post_on_a_slab_has_its_width_throughout() {
    let scene = file("post-on-slab.obj");
    let camera = Camera::new(dvec3(1.6, 1.3, 1.9), dvec3(0.5, 0.4, 0.5));
    for picture in both_ways(scene.clone(), lines(2.0), camera, FULL_SIZE) {
        for end in [dvec3(0.35, 0.3, 0.65), dvec3(0.65, 0.3, 0.35)] {
            assert_two_pixels_wide(&picture, &scene, &camera, [dvec3(0.65, 0.3, 0.65), end]);
        }
    }
}

#[test]
fn a_junction_in_a_valley_is_one_line() {
    let scene = file("three-faces.obj");
    let camera = Camera::new(dvec3(2.0, 1.0, 3.0), dvec3(0.0, 0.5, 0.5));
    let settings = Settings {
        boundaries: false,
        ..lines(2.0)
    };
    for picture in both_ways(scene.clone(), settings, camera, uvec2(640, 480)) {
        assert_two_pixels_wide(&picture, &scene, &camera, [DVec3::ZERO, DVec3::Y]);
    }
}
