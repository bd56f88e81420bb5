//! The CPU renderers' pictures, drawn by OpenGL. This is the original report's preview, and an independent check on the
//! CPU algorithms.

use glam::{DVec2, UVec2};

use super::frame::Frame;
use super::lighting::{GpuLight, LightRequest};
use super::renderer::Stats;
use super::settings::{Cull, Settings, Shading};
use super::shading::shade::{LAYER_COLOR, depth_shading_range};
use crate::base::choice::Choice;
use crate::base::timing::timed;
use crate::gpu::{
    Blend, Depth, DrawState, Framebuffer, GpuScene, Mipmaps, Pass, Program, Stage, SurfaceBuffers,
};
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::scene::View;
use crate::{Camera, Color, Gpu, Repair, Result, Scene, Target};

const FILES: &[&str] = &["common/surface.vert", "raster/preview.frag"];
/// The subroutine of `raster/preview.frag` that writes each triangle's index as its colour.
const INDEX_FUNCTION: &str = "shade_index";

/// Draws the same pictures as a [`Renderer`](super::Renderer), but with OpenGL, so it ignores [`Settings::algorithm`].
pub struct GpuRenderer {
    gpu: Gpu,
    /// The program for the default light, which also draws what needs no light.
    program: Program,
    light: GpuLight,
    on_gpu: GpuScene,
    buffers: SurfaceBuffers,
    /// The repair setting that the uploaded normals were made with. `None` until a shading needs normals.
    normals: Option<Repair>,
}

impl GpuRenderer {
    /// A renderer for a scene that holds at least one mesh.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        scene.require_triangles()?;
        let program = Program::for_scene(gpu, FILES, scene)?;
        let meshes: Vec<_> = scene
            .meshes
            .iter()
            .map(|mesh| ShadedMesh::as_read(mesh))
            .collect();
        Ok(Self {
            gpu: gpu.clone(),
            program,
            light: GpuLight::new(gpu)?,
            on_gpu: GpuScene::new(gpu, scene, &meshes, Mipmaps::With)?,
            buffers: SurfaceBuffers::default(),
            normals: None,
        })
    }

    /// Replaces what `target` holds with the scene as `camera` sees it. The driver does not report what it culled, and
    /// the time of its whole frame counts as [`Stats::visibility_ms`].
    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<Stats> {
        let view = View::new(camera, self.on_gpu.scene.bounds(), target.size())?;
        let repair_ms = settings.analyse_meshes(&self.on_gpu.scene).ms;
        let (built, normals_ms) = timed(|| self.add_normals_if_needed(settings, target));
        built?;
        let scene = &self.on_gpu.scene;
        let request = LightRequest {
            lights: settings.lights_in_effect(),
            model: settings.shading.light_model(),
            shows_base_colors: settings.shading == Shading::Unlit
                || (settings.reads_textures() && scene.has_unlit_materials()),
            scene,
            view: &view,
            up: camera.up,
        };
        let (program, light_ms) = timed(|| {
            self.light
                .build(&request, &self.on_gpu.textures, FILES, Vec::new())
        });
        let program = program?;
        let build_ms = normals_ms + light_ms;
        let (shadows, shadows_ms) = timed(|| self.light.draw_shadows(&request));
        shadows?;
        let ((), drawing_ms) = self.gpu.timed_frame(|| {
            self.draw_shaded(settings, &program, &request, target.begin(background));
            target.resolve();
        })?;
        let visibility_ms = shadows_ms + drawing_ms;
        self.buffers.fill(
            &self.gpu,
            &self.on_gpu,
            &view,
            opaque(settings.cull),
            settings.repair,
            target,
        )?;
        Ok(Stats {
            build_ms,
            repair_ms,
            visibility_ms,
            ..Stats::default()
        })
    }

    /// Draws the triangle id and the depth of each pixel, as [`Frame::ids`] and [`Frame::depths`] give them at one
    /// sample per pixel.
    pub fn ids_and_depths(
        &self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<(Vec<u32>, Vec<f32>)> {
        let view = View::new(camera, self.on_gpu.scene.bounds(), size)?;
        let target = Target::new(&self.gpu, size, 1)?;
        let framebuffer = target.begin(Color(Frame::NO_TRIANGLE.to_le_bytes()));
        let mut pass = self.program.bind(framebuffer, opaque(settings.cull));
        pass.fixed_subroutine(Stage::Fragment, "shade", INDEX_FUNCTION);
        self.draw_with(
            pass,
            &view,
            &Settings {
                shading: Shading::Id,
                ..*settings
            },
        );

        let bytes = target.read_raw()?;
        let ids: Vec<u32> = bytes
            .pixels()
            .iter()
            .map(|&id| u32::from_le_bytes(id))
            .collect();
        let mut depths = target.read_depths()?;
        for (depth, &id) in depths.iter_mut().zip(&ids) {
            *depth = match id {
                Frame::NO_TRIANGLE => f32::INFINITY,
                _ => (view.distance_at(f64::from(*depth)) * view.unit) as f32,
            };
        }
        Ok((ids, depths))
    }

    fn add_normals_if_needed(&mut self, settings: &Settings, target: &Target) -> Result<()> {
        // An edited shader may read normals in any shading.
        let needs_normals =
            settings.needs_normals() || self.program.is_edited() || target.has_buffers();
        if needs_normals && self.normals != Some(settings.repair) {
            let scene = &self.on_gpu.scene;
            let meshes = scene.shaded_meshes(Tangents::MikkTSpace, settings.repair);
            self.on_gpu = GpuScene::new(&self.gpu, scene, &meshes, Mipmaps::With)?;
            self.normals = Some(settings.repair);
        }
        Ok(())
    }

    fn draw_shaded(
        &self,
        settings: &Settings,
        program: &Program,
        request: &LightRequest,
        framebuffer: &Framebuffer,
    ) {
        let view = request.view;
        let mut state = opaque(settings.cull);
        self.light.draw_occlusion(request, |depths| {
            let mut pass = self.program.bind(depths, state);
            pass.shade_as("black");
            let placements = self.on_gpu.instances.seen_from(view);
            self.on_gpu.draw_solid_layer(
                &mut pass,
                placements,
                settings.repair,
                settings.shading.translucency(),
            );
        });
        self.light.draw_floor(request, framebuffer);
        if settings.shading == Shading::Overdraw {
            let mut pass = program.bind(framebuffer, state);
            pass.shade_as("black");
            self.draw_with(pass, view, settings);
            state.depth = Depth::Ignored;
            state.blend = Blend::Add;
        }
        let mut pass = program.bind(framebuffer, state);
        pass.shade_as(settings.shading.name());
        self.light.illuminate(&mut pass, request);
        self.draw_with(pass, view, settings);
    }

    /// Draws the scene with a pass whose subroutine is chosen.
    fn draw_with(&self, mut pass: Pass, view: &View, settings: &Settings) {
        let translucency = settings.shading.translucency();
        let depth_range = DVec2::from(depth_shading_range(view));
        let flat_textures =
            settings.flat_textures && self.on_gpu.scene.has_textures_or_vertex_colors();
        pass.uniform("flat_textures", flat_textures)
            .uniform("depth_range", depth_range.as_vec2())
            .uniform("layer_color", LAYER_COLOR.to_vec4());
        self.on_gpu.draw(
            &mut pass,
            self.on_gpu.instances.seen_from(view),
            settings.repair,
            translucency,
        );
    }
}

fn opaque(cull: Cull) -> DrawState {
    DrawState {
        cull_back_faces: cull == Cull::Back,
        cull_front_faces: cull == Cull::Front,
        ..DrawState::OPAQUE
    }
}
