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
    let centre = corners.iter().sum::<DVec3>() / 3.0;
    let to_eye = (eye - centre).normalize();
    let cosine = area_normal(corners).normalize().dot(to_eye).abs();
    let lit = |level: f64| (level * cosine).round() as u8;
    let camera = Camera::new(eye, DVec3::ZERO);
    let (frame, _) = draw(&scene, Settings::default(), &camera, UVec2::splat(9));
    assert_eq!(
        frame.picture().pixel(uvec2(4, 4)),
        [lit(255.0), lit(100.0), 0, 255]
    );
}

#[test]
fn supersampling_over_a_transparent_background_keeps_the_colour_and_averages_alpha() {
    let scene = soup(&quad([
        [0.0, -9.0, 0.0],
        [1.5, -9.0, 0.0],
        [1.5, 9.0, 0.0],
        [0.0, 9.0, 0.0],
    ]))
    .into();
    let mut frame = Frame::new(uvec2(3, 1), 4).unwrap();
    let settings = Settings {
        shading: Shading::Normal,
        ..ID
    };
    let camera = parallel(1.5, 0.0, 0.5);
    let mut renderer = Renderer::new(&scene).unwrap();
    renderer
        .draw(&settings, &camera, Color::TRANSPARENT, &mut frame)
        .unwrap();
    assert_eq!(
        frame.picture().pixels(),
        [[128, 128, 255, 255], [128, 128, 255, 128], [0; 4]]
    );
}
