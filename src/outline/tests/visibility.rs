//! Tests of hidden-line removal.

use super::*;

#[test]
fn a_box_just_behind_a_thin_wall_shows_no_line_unless_asked() {
    let wall = cuboid(dvec3(-2.0, -2.0, 0.0), dvec3(4.0, 4.0, 0.002));
    let both = soup(&[wall.clone(), cuboid(dvec3(-0.5, -0.5, -1.002), DVec3::ONE)].concat());
    for camera in [
        Camera::new(DVec3::Z * 6.0, DVec3::ZERO),
        Camera::new(dvec3(0.6, 0.4, 6.0), DVec3::ZERO),
    ] {
        let middle = |picture: &Picture| {
            ink(
                picture,
                (150..450).flat_map(|y| (150..450).map(move |x| (x, y))),
            )
        };
        let ink_with = |settings| {
            both_ways(both.clone(), settings, camera, UVec2::splat(600))
                .map(|picture| middle(&picture))
        };
        assert_eq!(ink_with(lines(10.0)), [0.0; 2]);
        let solid = middle(&on_gpu(
            &soup(&cuboid(dvec3(-0.5, -0.5, -1.002), DVec3::ONE)).into(),
            &Settings {
                hidden: true,
                ..lines(2.0)
            },
            &camera,
            UVec2::splat(600),
            1,
        ));
        for style in [HiddenStyle::Dashed, HiddenStyle::Faint] {
            assert!(
                ink_with(Settings {
                    hidden: true,
                    hidden_style: style,
                    ..lines(2.0)
                })
                .iter()
                .all(|ink| (0.25..0.85).contains(&(ink / solid)))
            );
        }
    }
}

#[test]
fn a_parallel_camera_moved_along_its_axis_draws_the_same() {
    let knot: Scene = shapes::knot(2_000).into();
    let [near, far] = [0.5, 300.0].map(|z| {
        both_ways(
            knot.clone(),
            lines(2.0),
            Camera {
                eye: DVec3::Z * z,
                ..parallel(0.0, 0.0, 4.0)
            },
            SIZE,
        )
    });
    for (near, far) in near.iter().zip(&far) {
        assert!(
            all_ink(near) > 1500.0
                && Difference::between(near, far, 16).unwrap().differing_pixels < 5
        );
    }
}

#[test]
fn a_slanted_sheet_that_is_thinner_than_a_pixel_hides_the_block_that_touches_it() {
    let scene = file("thin-sheet.obj");
    for picture in both_ways(scene.clone(), lines(2.0), corner_view(), FULL_SIZE) {
        for end in [dvec3(0.3, 0.7, 0.999), dvec3(0.7, 0.3, 0.999)] {
            let ends = [dvec3(0.7, 0.7, 0.999), end];
            let widths = widths_along(&picture, &scene, &corner_view(), ends);
            assert!(
                widths.len() > 20 && widths.iter().all(|&width| width == 0.0),
                "{widths:.1?}"
            );
        }
    }
}
