//! The light of a frame on the GPU: the textures and uniforms of the shaders in `glsl/lighting/`, and their two passes.

use std::sync::Arc;

use glam::{Mat3, Mat4, UVec2};

use super::casters::Casters;
use super::floor;
use super::shadow_map::ShadowLookup;
use crate::base::cache::get_or_make;
use crate::gpu::shader::Switch;
use crate::gpu::{
    Blend, DrawState, Framebuffer, Geometry, Pass, Primitive, Program, TexelFormat, Texture,
    TextureCache,
};
use crate::raster::renderer::Renderer;
use crate::scene::View;
use crate::scene::lighting::{Atlas, KeyLight, LightModel};
use crate::{Gpu, Lights, Result, Scene, Up};

type Files = &'static [&'static str];

const HORIZONS: Files = &["common/fullscreen.vert", "lighting/horizons.frag"];
const FLOOR: Files = &["common/fullscreen.vert", "lighting/floor.frag"];

/// What one frame is lit by.
#[derive(Clone, Copy)]
pub struct LightRequest<'a> {
    /// The settings that are [in effect](Lights::in_effect).
    pub lights: Lights,
    pub model: LightModel,
    /// Whether any surface is to show its base colour, by the shading or by its material.
    pub shows_base_colors: bool,
    pub scene: &'a Scene,
    pub view: &'a View,
    pub up: Up,
}

/// What the GPU keeps of a scene's light from frame to frame.
pub struct GpuLight {
    gpu: Gpu,
    casters: Option<Casters>,
    environment: Option<(Arc<Atlas>, Texture)>,
    /// The shadow map, and its side.
    shadow_map: Option<(Texture, u32)>,
    floor_occlusion: Option<Texture>,
    /// The depths that occlusion is found from, and each pixel's exposure and distance.
    occlusion: Option<[Framebuffer; 2]>,
    programs: Vec<(Files, Vec<Switch>, Program)>,
    no_vertices: Geometry,
}

impl LightRequest<'_> {
    /// The switches that a program needs for this light. The default light needs none.
    fn switches(&self) -> Vec<Switch> {
        let is_physical = self.model == LightModel::Physical;
        let is_usual = self.lights == Lights::DEFAULT && !self.shows_base_colors;
        let all = [
            (Switch::WithLights, is_physical || !is_usual),
            (Switch::WithPbr, is_physical),
            (Switch::WithShadows, self.lights.shadows),
            (Switch::WithOcclusion, self.lights.occlusion),
        ];
        all.into_iter()
            .filter_map(|(switch, is_needed)| is_needed.then_some(switch))
            .collect()
    }

    /// Whether the CPU has to draw the scene from the light, or from the sky.
    pub fn needs_casters(&self) -> bool {
        self.lights.shadows || self.lights.ground
    }

    fn key(&self) -> KeyLight {
        self.lights
            .key(self.model, &self.scene.environment, self.view)
    }
}

impl GpuLight {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            casters: None,
            environment: None,
            shadow_map: None,
            floor_occlusion: None,
            occlusion: None,
            programs: Vec::new(),
            no_vertices: Geometry::empty(gpu, "light")?,
        })
    }

    /// Makes another scene than the requests' cast the shadows. See [`Casters::new`] for `slack`.
    pub fn set_casters(&mut self, scene: &Scene, slack: f32) -> Result<()> {
        self.casters = Some(Casters::new(Renderer::new(scene)?, slack));
        Ok(())
    }

    /// The program of these files with these switches. Each variant is kept, since the window goes back and forth.
    fn program(&mut self, files: Files, switches: Vec<Switch>) -> Result<Program> {
        if let Some(program) = self.built_program(files, &switches) {
            return Ok(program.clone());
        }
        let program = Program::with_switches(&self.gpu, files, switches.clone())?;
        self.programs.push((files, switches, program.clone()));
        Ok(program)
    }

    fn built_program(&self, files: Files, switches: &[Switch]) -> Option<&Program> {
        let mut programs = self.programs.iter();
        let (.., program) =
            programs.find(|(own_files, own, _)| *own_files == files && own == switches)?;
        Some(program)
    }

    /// Makes what is needed once for such a frame: framebuffers, textures and programs. Returns the program of
    /// `files` for the scene and its light, with `switches` besides.
    pub fn build(
        &mut self,
        request: &LightRequest,
        textures: &TextureCache,
        files: Files,
        mut switches: Vec<Switch>,
    ) -> Result<Program> {
        request.lights.check()?;
        let gpu = self.gpu.clone();
        if request.model == LightModel::Physical {
            textures.add_finishes(&gpu, request.scene)?;
        }
        if request.model == LightModel::Physical
            && let Some(atlas) = request.scene.environment.atlas()
        {
            self.environment
                .take_if(|(own, _)| !Arc::ptr_eq(own, atlas));
            get_or_make(&mut self.environment, || {
                let texture = Texture::of_table(
                    &gpu,
                    "environment",
                    TexelFormat::Vec4,
                    Atlas::SIZE,
                    &atlas.texels,
                )?;
                Ok((atlas.clone(), texture))
            })?;
        }
        let size = request.view.size;
        self.occlusion.take_if(|[depths, _]| depths.size() != size);
        if request.lights.occlusion {
            self.program(HORIZONS, Vec::new())?;
            get_or_make(&mut self.occlusion, || {
                let framebuffer = |label, format| Framebuffer::new(&gpu, label, size, 1, &[format]);
                Ok([
                    framebuffer("occluders", TexelFormat::Depth)?,
                    framebuffer("occlusion", TexelFormat::Vec2)?,
                ])
            })?;
        }
        if request.lights.ground {
            self.program(FLOOR, floor_switches(&request.lights))?;
        }
        if request.needs_casters() && self.casters.is_none() {
            self.set_casters(request.scene, 0.0)?;
        }
        switches.extend(Program::switches_for(&gpu, request.scene));
        switches.extend(request.switches());
        self.program(files, switches)
    }

    /// Brings the shadow map and the floor's occlusion up to date. The CPU draws them.
    pub fn draw_shadows(&mut self, request: &LightRequest) -> Result<()> {
        let LightRequest {
            lights, view, up, ..
        } = *request;
        let Some(casters) = self.casters.as_mut().filter(|_| request.needs_casters()) else {
            return Ok(());
        };
        let redrawn = casters.update(&lights, up, view, view.size)?;
        if redrawn.shadows
            && let Some(ShadowLookup { map, .. }) = casters.shadows(&lights, view)
        {
            let size = UVec2::splat(map.side);
            self.shadow_map.take_if(|(_, side)| *side != map.side);
            let blank = || {
                Ok((
                    Texture::blank(&self.gpu, "shadow map", TexelFormat::Float, size, 1)?,
                    map.side,
                ))
            };
            let (texture, _) = get_or_make(&mut self.shadow_map, blank)?;
            texture.write_texels(0, size, &map.depths);
        }
        if redrawn.floor
            && let Some(occlusion) = casters
                .floor(&lights, up, view)
                .and_then(|floor| floor.occlusion)
        {
            let size = UVec2::splat(floor::SIDE as u32);
            self.floor_occlusion = Some(Texture::of_table(
                &self.gpu,
                "floor",
                TexelFormat::Float,
                size,
                &occlusion.values,
            )?);
        }
        Ok(())
    }

    /// Finds each pixel's occlusion, if the frame has any. `draw_depths` has to draw the solid surfaces.
    pub fn draw_occlusion(&self, request: &LightRequest, draw_depths: impl FnOnce(&Framebuffer)) {
        let (Some([depths, occlusion]), Some(program), true) = (
            &self.occlusion,
            self.built_program(HORIZONS, &[]),
            request.lights.occlusion,
        ) else {
            return;
        };
        depths.clear_depth();
        draw_depths(depths);
        let mut pass = program.bind(occlusion, DrawState::blended(Blend::Replace));
        set_rays(&mut pass, request.view);
        pass.texture("depths", depths.depth())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
    }

    /// Darkens the background by the floor's shadows, if the frame has a floor. Call it before the model is drawn.
    pub fn draw_floor(&self, request: &LightRequest, framebuffer: &Framebuffer) {
        let LightRequest {
            lights, view, up, ..
        } = *request;
        let floor = self
            .casters
            .as_ref()
            .and_then(|casters| casters.floor(&lights, up, view));
        let (Some(floor), Some(program)) =
            (floor, self.built_program(FLOOR, &floor_switches(&lights)))
        else {
            return;
        };
        let mut pass = program.bind(framebuffer, DrawState::blended(Blend::Over));
        set_rays(&mut pass, view);
        self.set_shadows(&mut pass, floor.shadows);
        if let Some(texture) = &self.floor_occlusion {
            pass.texture("floor_occlusion", texture);
        }
        pass.uniform("floor_from_view", Mat4::from(floor.floor_from_view))
            .uniform("shadow_darkness", floor.shadow_darkness)
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
    }

    /// Gives a pass that draws surfaces their light.
    pub fn illuminate(&self, pass: &mut Pass, request: &LightRequest) {
        let LightRequest {
            lights, view, up, ..
        } = *request;
        let key = request.key();
        pass.light_from(key.direction)
            .uniform("key_light_color", key.color)
            .uniform("key_lights_flat_shading", key.lights_flat_shading);
        set_rays(pass, view);
        self.set_shadows(
            pass,
            self.casters
                .as_ref()
                .and_then(|casters| casters.shadows(&lights, view)),
        );
        if let Some([_, occlusion]) = &self.occlusion {
            pass.texture("occlusion_of_pixels", occlusion.color());
        }
        if request.model == LightModel::Physical {
            let environment = request.scene.environment.seen_from(view, up);
            pass.uniform("has_environment", environment.is_some());
            if let (Some(environment), Some((_, texture))) = (environment, &self.environment) {
                pass.texture("environment_atlas", texture).uniform(
                    "atlas_from_view",
                    Mat3::from(environment.atlas_from_view.matrix3),
                );
            }
        }
    }

    fn set_shadows(&self, pass: &mut Pass, shadows: Option<ShadowLookup>) {
        if let (Some(shadows), Some((texture, _))) = (shadows, &self.shadow_map) {
            pass.texture("key_shadow_map", texture)
                .uniform("shadow_map_from_view", Mat4::from(shadows.map_from_view))
                .uniform("shadow_texel", shadows.texel)
                .uniform("shadow_slack", shadows.slack);
        }
    }
}

fn floor_switches(lights: &Lights) -> Vec<Switch> {
    let shadows = lights.shadows.then_some(Switch::WithShadows);
    let occlusion = lights.occlusion.then_some(Switch::WithOcclusion);
    shadows.into_iter().chain(occlusion).collect()
}

/// Sets the uniforms of `lighting/rays.glsl`.
fn set_rays(pass: &mut Pass, view: &View) {
    pass.view(view)
        .uniform("rays_principal_point", view.principal_point().as_vec2())
        .uniform("rays_focal_lengths", view.focal_lengths().as_vec2());
}
