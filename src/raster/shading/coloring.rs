//! Chooses how a frame's keys become colours, and runs those passes in order.

use super::flat;
use super::lanes::LaneShader;
use super::shade::{self, LAYER_COLOR};
use super::smooth::SmoothShader;
use crate::mesh::shaded::ShadedMesh;
use crate::raster::algorithms::zbuffer;
use crate::raster::frame::Frame;
use crate::raster::lens::{IrregularZBuffer, Keeps};
use crate::raster::lighting::{FrameLight, OcclusionMap};
use crate::raster::renderer::Renderer;
use crate::raster::see_through::SeeThrough;
use crate::raster::settings::{Settings, Shading};
use crate::raster::setup::screen::Screen;
use crate::scene::paint::Translucency;
use crate::{Color, Up};

/// What the colours of one frame depend on, besides its keys.
pub struct Coloring<'a> {
    pub renderer: &'a Renderer,
    pub settings: &'a Settings,
    pub screen: &'a Screen,
    pub up: Up,
    pub background: Color,
}

impl Coloring<'_> {
    pub fn shade(
        &self,
        see_through: Option<SeeThrough>,
        occlusion: &mut OcclusionMap,
        frame: &mut Frame,
    ) {
        let Self {
            renderer,
            screen,
            background,
            ..
        } = *self;
        match (
            self.settings.shading,
            renderer.shared.interpolated(self.settings),
        ) {
            (Shading::Id, _) => {
                frame.shade_triangles(renderer.level, screen, background, |triangles| {
                    for triangle in triangles {
                        *triangle = u32::from_ne_bytes(shade::random_color(*triangle).0);
                    }
                });
            }
            (Shading::Depth, _) => {
                frame.shade_pixels(background, |_, key| {
                    shade::depth_color(&screen.view, screen.distance_of(key))
                });
            }
            (Shading::Overdraw, _) => self.shade_overdraw(see_through, frame),
            (_, None) => {
                frame.shade_triangles(renderer.level, screen, background, |triangles| {
                    flat::recolor(&renderer.shared.scene, &renderer.in_view, triangles);
                });
            }
            (_, Some(meshes)) => self.shade_surfaces(meshes, see_through, occlusion, frame),
        }
        frame.average_samples();
    }

    fn shade_surfaces(
        &self,
        meshes: &[ShadedMesh],
        see_through: Option<SeeThrough>,
        occlusion: &mut OcclusionMap,
        frame: &mut Frame,
    ) {
        let Self {
            renderer,
            settings,
            screen,
            up,
            background,
        } = *self;
        let scene = &renderer.shared.scene;
        let view = &screen.view;
        let shading = settings.shading;
        let lights = settings.lights_in_effect();
        let rays = renderer.pixel_rays(view);
        if lights.occlusion {
            occlusion.update(renderer.level, screen, &rays, frame);
        }
        let casters = renderer.casters.as_deref();
        let mut light = FrameLight {
            key: lights.key(shading.light_model(), &scene.environment, view),
            environment: None,
            shadows: casters.and_then(|casters| casters.shadows(&lights, view)),
            occlusion: lights.occlusion.then_some(occlusion),
        };
        if shading == Shading::Pbr {
            light.environment = scene.environment.seen_from(view, up);
        }

        let shader = SmoothShader::new(scene, meshes, &renderer.in_view, rays.clone());
        let in_lanes = LaneShader {
            shader: &shader,
            screen,
            shading,
            reads_textures: settings.reads_textures(),
            light: &light,
            background,
        };
        in_lanes.shade(renderer.level, frame);
        if let Some(floor) = casters.and_then(|casters| casters.floor(&lights, up, view)) {
            floor.draw(renderer.level, &rays, background, frame);
        }
        if let (Translucency::Shown, Some(see_through)) = (shading.translucency(), see_through) {
            see_through.blend(frame, |pixel, triangle| {
                let point = shader.surface_at(pixel, triangle);
                point.color(shading, &light).extend(point.coverage())
            });
        }
    }

    fn shade_overdraw(&self, see_through: Option<SeeThrough>, frame: &mut Frame) {
        let width = self.screen.view.size.x;
        let mut layers = match self.renderer.lens_input(self.screen) {
            Some(input) => {
                let mut zbuffer = IrregularZBuffer::default();
                zbuffer.draw(input, Keeps::All);
                zbuffer.count_fragments(self.screen.view.size)
            }
            None => zbuffer::count_layers(
                &self.renderer.shared.scene,
                self.screen,
                &self.renderer.projectors,
            ),
        };
        if let Some(see_through) = see_through.filter(|_| self.screen.view.lens.is_none()) {
            see_through.count_layers(&frame.tiles, &mut layers, width);
        }
        frame.shade_pixels(self.background, |pixel, _| {
            let layers = layers[(pixel.y * width + pixel.x) as usize].min(255);
            Color(
                LAYER_COLOR
                    .0
                    .map(|level| (u32::from(level) * layers).min(255) as u8),
            )
        });
    }
}
