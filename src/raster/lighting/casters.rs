//! Draws a scene's shadow map and its floor's occlusion, and keeps them for as long as they hold.

use glam::UVec2;

use super::floor::{FloorLookup, FloorOcclusion};
use super::shadow_map::{ShadowLookup, ShadowMap};
use crate::base::cache::get_or_make;
use crate::raster::frame::Frame;
use crate::raster::renderer::Renderer;
use crate::scene::View;
use crate::{Lights, Result, Up};

pub struct Casters {
    renderer: Renderer,
    /// The shadow map, and the frame that it was drawn in.
    shadows: Option<(ShadowMap, Frame)>,
    floor: Option<FloorOcclusion>,
    /// The lift that surfaces need beyond the usual, in texels.
    slack: f32,
}

/// The maps that [`Casters::update`] has drawn anew.
#[derive(Default)]
pub struct Redrawn {
    pub shadows: bool,
    pub floor: bool,
}

impl Casters {
    /// The casters are the renderer's scene. `slack` is how many texels the lit surfaces may lie within those.
    pub fn new(renderer: Renderer, slack: f32) -> Self {
        Self {
            renderer,
            shadows: None,
            floor: None,
            slack,
        }
    }

    /// Draws what `lights` need and is not up to date. `size` is the picture's in pixels, not in samples.
    pub fn update(&mut self, lights: &Lights, up: Up, view: &View, size: UVec2) -> Result<Redrawn> {
        let mut redrawn = Redrawn::default();
        let direction = lights.direction_in_world(view);
        let side = ShadowMap::side_for(size);
        self.shadows.take_if(|(map, _)| map.side != side);
        if lights.shadows
            && self
                .shadows
                .as_ref()
                .is_none_or(|(map, _)| map.direction != direction)
        {
            let (depths, mut frame) = match self.shadows.take() {
                Some((map, frame)) => (map.depths, frame),
                None => (Vec::new(), Frame::new(UVec2::splat(side), 1)?),
            };
            let map = ShadowMap::draw(&mut self.renderer, direction, &mut frame, depths)?;
            self.shadows = Some((map, frame));
            redrawn.shadows = true;
        }
        self.floor.take_if(|floor| floor.up != up);
        if lights.ground && lights.occlusion {
            redrawn.floor = self.floor.is_none();
            get_or_make(&mut self.floor, || {
                FloorOcclusion::draw(&mut self.renderer, up)
            })?;
        }
        Ok(redrawn)
    }

    pub fn shadows(&self, lights: &Lights, view: &View) -> Option<ShadowLookup<'_>> {
        let (map, _) = self.shadows.as_ref().filter(|_| lights.shadows)?;
        Some(map.seen_from(view, self.slack))
    }

    pub fn floor(&self, lights: &Lights, up: Up, view: &View) -> Option<FloorLookup<'_>> {
        let bounds = self.renderer.shared.scene.bounds();
        let occlusion = self.floor.as_ref().filter(|_| lights.occlusion);
        lights
            .ground
            .then(|| FloorLookup::new(bounds, up, view, occlusion, self.shadows(lights, view)))
    }
}
