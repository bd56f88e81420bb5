//! Tests that the occluding contour, as a depth buffer shows it, is drawn without gaps.

use super::*;

/// The fraction of the contour's pixels that have a line within two pixels, in the worst of five views. Returns that of
/// the GPU's picture and that of the SVG.
pub fn contour_shares(scene: &Scene, size: UVec2) -> [f64; 2] {
    let mut renderer = Renderer::new(scene).unwrap();
    let mut frame = Frame::new(size, 1).unwrap();
    let mut least = [1.0f64; 2];
    let centre = scene.bounds().centre();
    let radius = crate::scene::radius(scene.bounds());
    for direction in [
        DVec3::Z,
        dvec3(1.0, 0.4, 0.5),
        dvec3(-0.7, 0.9, -0.6),
        dvec3(-0.5, -0.8, 0.4),
        DVec3::NEG_X,
    ] {
        let camera = Camera::new(centre + direction.normalize() * 2.2 * radius, centre);
        renderer
            .draw(
                &raster::Settings::default(),
                &camera,
                Color::WHITE,
                &mut frame,
            )
            .unwrap();
        let depths = frame.depths();
        let depth = |at: IVec2| f64::from(depths[(at.y * size.x as i32 + at.x) as usize]);
        let inner = (2..size.y as i32 - 2)
            .flat_map(|y| (2..size.x as i32 - 2).map(move |x| IVec2::new(x, y)));
        let contour: Vec<IVec2> = inner
            .filter(|&at| {
                [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
                    .iter()
                    .any(|&step| depth(at + step) - depth(at) > 0.15 * radius)
            })
            .collect();
        assert!(contour.len() > 300);
        for (least, picture) in
            least
                .iter_mut()
                .zip(both_ways(scene.clone(), lines(3.0), camera, size))
        {
            let nearby = || {
                (-2..=2)
                    .flat_map(|y| (-2..=2).map(move |x| IVec2::new(x, y)))
                    .filter(|step| step.length_squared() <= 4)
            };
            let drawn = contour
                .iter()
                .filter(|&&at| nearby().any(|step| picture.pixel((at + step).as_uvec2())[0] < 75))
                .count();
            *least = least.min(drawn as f64 / contour.len() as f64);
        }
    }
    least
}

#[test]
fn the_samples_contours_are_drawn_under_perspective() {
    for name in [
        "sample:knot.obj",
        "sample:nozzle.obj",
        "sample:piercing.txt",
    ] {
        let shares = contour_shares(&Scene::load(name).unwrap(), uvec2(480, 360));
        assert!(
            shares.iter().all(|&share| share >= 0.995),
            "{name}: {shares:?}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_models_contours_are_drawn_under_perspective() {
    for name in [
        "reference/outline/bs_ears.obj",
        "models/fandisk.obj",
        "models/teapot.obj",
        "models/suzanne.obj",
        "models/bunny_200.obj",
        "models/bunny_5k.obj",
        "models/stanford-bunny.obj",
        "models/nefertiti.obj",
    ] {
        let shares = contour_shares(&Scene::load(shared(name)).unwrap(), uvec2(1280, 720));
        println!("{name}: {shares:?} of the contour");
        assert!(shares.iter().all(|&share| share >= 0.995));
    }
}
