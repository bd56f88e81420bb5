//! Helpers that the renderers' tests share.

use std::collections::HashSet;

use fearless_simd::Level;
use glam::{DAffine3, DVec2, DVec3, UVec2, dvec3, uvec2};

use super::*;
use crate::base::choice::Choice;
use crate::mesh::{area_normal, shapes};
use crate::testing::{cuboid, littered_cube, parallel, placed, quad, soup};
use crate::{Camera, Color, Projection, Scene};

mod cameras;
mod colors;
mod coverage;
mod culling;
mod lanes;
mod lenses;
mod lighting;
mod objects;
mod opengl;
mod originals;
#[cfg(feature = "app")]
mod probes;
mod random_scenes;
mod see_through;
mod shadows;
mod small;
mod steps;

const ID: Settings = Settings {
    repair: crate::Repair::On,
    algorithm: Algorithm::ZBuffer,
    form: Form::Tuned,
    cull: Cull::None,
    shading: Shading::Id,
    lights: crate::Lights::DEFAULT,
    flat_textures: true,
    step: None,
    order: Order::File,
    leaf_size: 16,
};

fn draw(scene: &Scene, settings: Settings, camera: &Camera, size: UVec2) -> (Frame, Stats) {
    let mut frame = Frame::new(size, 1).unwrap();
    let stats = Renderer::new(scene)
        .unwrap()
        .draw(&settings, camera, Color::BLACK, &mut frame)
        .unwrap();
    (frame, stats)
}

/// Draws the cameras' frames one after another with each algorithm in each form, at this SIMD level, and asserts that
/// they match the plain z-buffer's. Returns the z-buffer's last frame.
fn assert_all_agree_at(
    level: Level,
    scene: &Scene,
    cull: Cull,
    cameras: &[Camera],
    size: UVec2,
) -> Frame {
    let mut expected: Vec<Frame> = cameras
        .iter()
        .map(|camera| draw(scene, Settings { cull, ..ID }, camera, size).0)
        .collect();
    let forms = Algorithm::ALL
        .iter()
        .flat_map(|&algorithm| Form::ALL.iter().map(move |&form| (algorithm, form)));
    for (algorithm, form) in forms {
        let mut renderer = Renderer::new(scene).unwrap();
        let mut frame = Frame::new(size, 1).unwrap();
        renderer.level = level;
        let settings = Settings {
            algorithm,
            form,
            cull,
            ..ID
        };
        for (camera, expected) in cameras.iter().zip(&expected) {
            let stats = renderer
                .draw(&settings, camera, Color::BLACK, &mut frame)
                .unwrap();
            let is_same = frame.ids() == expected.ids()
                && frame.depths() == expected.depths()
                && frame.picture() == expected.picture();
            assert!(
                is_same,
                "{form:?} {algorithm:?} at {level:?} from {camera:?}"
            );

            let mut shown: HashSet<u32> = frame.ids().into_iter().collect();
            shown.remove(&Frame::NO_TRIANGLE);
            let accounted_for = stats.culled.total() + shown.len() as u64;
            assert!(
                accounted_for <= scene.triangle_count().into(),
                "{form:?} {algorithm:?} counts {stats:?}"
            );
        }
    }
    expected.pop().unwrap()
}

fn assert_all_agree(triangles: &[[DVec3; 3]], camera: Camera, size: UVec2) -> Frame {
    assert_all_agree_at(
        Level::new(),
        &soup(triangles).into(),
        Cull::None,
        &[camera],
        size,
    )
}
