//! Finding every triangle that covers one pixel, whatever became of it.

use glam::UVec2;

use super::culled::Fate;
use super::original::Input;
use super::renderer::Renderer;
use super::settings::{Cull, Settings};
use super::setup::clip;
use super::setup::screen::{Projector, Rect};
use crate::{Camera, Result};

pub struct CoveringTriangle {
    /// The triangle's index in the scene.
    pub index: u32,
    /// The triangle's depth at the pixel, in world units.
    pub depth: f64,
    /// The triangle's fate, or `None` if the algorithm was stopped before it.
    pub fate: Option<Fate>,
}

impl Renderer {
    /// The triangles that cover the centre of `pixel` in a picture of this size, from near to far as `camera` sees
    /// them. Their fates are those that they have when drawn from `judging`.
    pub(crate) fn triangles_covering(
        &mut self,
        settings: &Settings,
        [camera, judging]: [&Camera; 2],
        size: UVec2,
        pixel: UVec2,
    ) -> Result<Vec<CoveringTriangle>> {
        let fates = self.fates(settings, judging, size)?;
        let scene = &self.shared.scene;
        let screen = &self.screen(camera, size)?;
        let mut projectors = Vec::new();
        for instance in &scene.instances {
            let world_from_local = scene.world_from_local(instance);
            projectors.push(Projector::new(
                screen,
                world_from_local,
                instance.first_triangle,
                Cull::None,
                None,
            ));
        }
        let input = Input {
            scene,
            screen,
            projectors: &projectors,
        };

        let pixel = pixel.as_ivec2();
        let region = Rect {
            low: pixel,
            high: pixel + 1,
        };
        let mut keys = Vec::new();
        input.for_each_triangle(|instance, in_mesh| {
            let corners = input.local_corners(instance, in_mesh);
            clip::set_up(
                screen,
                &projectors[instance],
                corners,
                in_mesh,
                region,
                |triangle| {
                    if triangle.edges().iter().all(|edge| edge.at(pixel) >= 0) {
                        keys.push(triangle.keys(screen).at(pixel));
                    }
                    Fate::Drawn
                },
            );
        });
        keys.sort_unstable();

        let mut covering = Vec::new();
        for key in keys {
            let index = screen.triangle_of(key);
            covering.push(CoveringTriangle {
                index,
                depth: screen.world_depth_of(key),
                fate: fates[index as usize],
            });
        }
        Ok(covering)
    }
}
