//! Shading and supersampling.

use super::*;

#[test]
fn flat_shading_is_the_colour_times_the_cosine() {
    let corners = [
        dvec3(-1.0, -1.0, 0.0),
        dvec3(2.0, -1.0, -2.0),
        dvec3(-1.0, 2.0, 0.5),
    ];
    let mut scene = Scene::default();
    let eye = dvec3(0.0, 0.0, 4.0);
    scene
        .add(
            &soup(&[corners]).into(),
            DAffine3::IDENTITY,
            Some(Color::rgb(255, 100, 0)),
        )
        .unwrap();
    let cosine = area_normal(corners)
        .normalize()
        .dot((eye - corners.iter().sum::<DVec3>() / 3.0).normalize())
        .abs();
    let (frame, _) = draw(
        &scene,
        Settings::default(),
        &Camera::new(eye, DVec3::ZERO),
        UVec2::splat(9),
    );
    assert_eq!(
        frame.picture().pixel(uvec2(4, 4)),
        [
            (255.0 * cosine).round() as u8,
            (100.0 * cosine).round() as u8,
            0,
            255
        ]
    );
}

#[test]
fn supersampling_over_nothing_keeps_the_colour_and_shares_the_alpha() {
    let scene = soup(&quad([
        [0.0, -9.0, 0.0],
        [1.5, -9.0, 0.0],
        [1.5, 9.0, 0.0],
        [0.0, 9.0, 0.0],
    ]))
    .into();
    let mut frame = Frame::new(uvec2(3, 1), 4).unwrap();
    Renderer::new(&scene)
        .unwrap()
        .draw(
            &Settings {
                shading: Shading::Normal,
                ..ID
            },
            &parallel(1.5, 0.0, 0.5),
            Color::TRANSPARENT,
            &mut frame,
        )
        .unwrap();
    assert_eq!(
        frame.picture().pixels(),
        [[128, 128, 255, 255], [128, 128, 255, 128], [0; 4]]
    );
}
