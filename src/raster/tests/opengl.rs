//! The CPU renderers against the OpenGL driver, as an independent reference.

use super::*;
use crate::{Difference, Gpu, Target};

/// The fraction of pixels with the same triangle id in `a` and `b`, among those that either covers.
fn matching_fraction(a: &[u32], b: &[u32]) -> f64 {
    let is_covered = |(a, b): &(&u32, &u32)| **a != Frame::NO_TRIANGLE || **b != Frame::NO_TRIANGLE;
    let covered = a.iter().zip(b).filter(is_covered);
    covered.clone().filter(|(a, b)| a == b).count() as f64 / covered.count() as f64
}

#[test]
fn opengl_sees_the_same_triangles_from_outside_and_inside() {
    let gpu = Gpu::headless().unwrap();
    let size = uvec2(480, 270);
    let mirrored = DAffine3::from_scale(dvec3(-1.0, 1.2, 1.0));
    let scene = placed(shapes::knot(5_000), &[DAffine3::IDENTITY, mirrored]);
    for (eye, cull) in [
        (dvec3(3.0, 4.0, 9.0), Cull::None),
        (dvec3(3.0, 4.0, 9.0), Cull::Back),
        (dvec3(0.0, -1.0, 0.0), Cull::None),
    ] {
        let camera = Camera::new(eye, DVec3::X);
        let (frame, _) = draw(
            &scene,
            Settings {
                cull,
                ..Settings::default()
            },
            &camera,
            size,
        );
        let (ids, depths) = GpuRenderer::new(&gpu, &scene)
            .unwrap()
            .ids_and_depths(&Settings { cull, ..ID }, &camera, size)
            .unwrap();
        assert!(matching_fraction(&frame.ids(), &ids) >= 0.995);
        let far_apart = frame
            .depths()
            .into_iter()
            .zip(depths)
            .filter(|(ours, theirs)| (ours / theirs - 1.0).abs() > 1e-3)
            .count();
        assert!(far_apart < ids.len() / 500);
    }
}

#[test]
fn every_shading_matches_opengl() {
    let gpu = Gpu::headless().unwrap();
    let size = uvec2(320, 240);
    let mut colored = shapes::knot(800);
    colored.colors = colored
        .positions
        .iter()
        .map(|position| position.abs() / 4.0)
        .collect();
    let knot = (*Scene::load("sample:knot.obj").unwrap().meshes[0]).clone();
    let mirrored_knot = placed(knot, &[DAffine3::from_scale(dvec3(-1.0, 1.0, 1.4))]);
    for scene in [
        mirrored_knot,
        Scene::load("sample:nozzle.obj").unwrap(),
        colored.into(),
    ] {
        let camera = Camera::framing(scene.bounds(), size).orbited(20.0);
        let target = Target::new(&gpu, size, 1).unwrap();
        let mut on_gpu = GpuRenderer::new(&gpu, &scene).unwrap();
        for &shading in Shading::ALL {
            on_gpu
                .draw(&Settings { shading, ..ID }, &camera, Color::BLACK, &target)
                .unwrap();
            let difference = Difference::between(
                draw(&scene, Settings { shading, ..ID }, &camera, size)
                    .0
                    .picture(),
                &target.read().unwrap(),
                3,
            )
            .unwrap();
            assert!(
                difference.differing_pixels < 60 && difference.overlap > 0.999,
                "{shading:?}: {difference:?}"
            );
        }
    }
}
