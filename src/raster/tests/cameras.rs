//! Clipping, depths and framing.

use proptest::prelude::*;

use super::*;
use crate::testing::properties::{check, point};

#[test]
fn clipping_leaves_no_gap_inside_a_closed_room() {
    let room = cuboid(DVec3::splat(-1.0), DVec3::splat(2.0));
    let views =
        (point(0.99), point(3.0)).prop_filter("looks nowhere", |(eye, target)| eye != target);
    check(20, views, |(eye, target)| {
        let frame = assert_all_agree(&room, Camera::new(eye, target), uvec2(333, 77));
        assert!(!frame.ids().contains(&Frame::NO_TRIANGLE));
    });
}

#[test]
fn a_floor_under_the_camera_has_the_depths_of_its_plane() {
    let floor = quad([
        [-100.0, 0.0, 100.0],
        [100.0, 0.0, 100.0],
        [100.0, 0.0, -100.0],
        [-100.0, 0.0, -100.0],
    ]);
    let camera = Camera {
        projection: Projection::Perspective(90.0),
        ..Camera::new(DVec3::Y, DVec3::Y - DVec3::Z)
    };
    let depths = assert_all_agree(&floor, camera, uvec2(100, 100)).depths();
    assert!(depths[..100 * 50].iter().all(|depth| depth.is_infinite()));
    for row in 52..100 {
        let expected = 50.0 / (row as f32 + 0.5 - 50.0);
        assert!(
            (depths[100 * row + 30] / expected - 1.0).abs() < 2e-3,
            "row {row}"
        );
    }
}

#[test]
fn framing_covers_as_many_pixels_at_any_scale_and_position() {
    let cover = |low: DVec3, side: f64, size| {
        let cube = cuboid(low, DVec3::splat(side));
        let camera = Camera::framing(soup(&cube).bounds, size);
        assert_all_agree(&cube, camera, size)
            .ids()
            .iter()
            .filter(|&&id| id != Frame::NO_TRIANGLE)
            .count()
    };
    let expected = cover(DVec3::ZERO, 1.0, uvec2(160, 90));
    assert!(expected > 2000);
    for (low, side) in [
        (0.0, 1e-6),
        (0.0, 1e6),
        (1e4, 1.0),
        (0.0, 1e-25),
        (0.0, 1e25),
    ] {
        assert_eq!(
            cover(DVec3::splat(low), side, uvec2(160, 90)),
            expected,
            "side {side}"
        );
    }
    assert_eq!(cover(DVec3::ZERO, 1.0, UVec2::ONE), 1);
}

#[test]
fn looking_straight_down_works_and_an_eye_at_its_target_is_refused() {
    let cube = cuboid(DVec3::splat(-0.5), DVec3::ONE);
    let frame = assert_all_agree(
        &cube,
        Camera::new(DVec3::Y * 3.0, DVec3::ZERO),
        UVec2::splat(9),
    );
    assert!((frame.depths()[40] - 2.5).abs() < 1e-6);
    let refused = Renderer::new(&soup(&cube).into()).unwrap().draw(
        &ID,
        &Camera::new(DVec3::ONE, DVec3::ONE),
        Color::BLACK,
        &mut Frame::new(UVec2::ONE, 1).unwrap(),
    );
    assert!(refused.unwrap_err().to_string().contains("same point"));
}
