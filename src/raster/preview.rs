//! The same pictures from the OpenGL driver: the report's preview, and an independent witness.

use super::frame::Frame;
use super::settings::{Cull, Settings, Shading};
use super::shading::shade::{LAYER_COLOR, depth_shading_range};
use crate::base::choice::Choice;
use crate::gpu::{Blend, Depth, DrawState, Framebuffer, GpuScene, Program, Stage};
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::scene::View;
use crate::{Camera, Color, Gpu, Result, Scene, Target};

pub struct Preview {
    gpu: Gpu,
    program: Program,
    scene: GpuScene,
    has_normals: bool,
}

impl Preview {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let program = Program::new(gpu, &["common/surface.vert", "raster/preview.frag"])?;
        let meshes: Vec<_> = scene
            .meshes
            .iter()
            .map(|mesh| ShadedMesh::as_read(mesh))
            .collect();
        Ok(Self {
            gpu: gpu.clone(),
            program,
            scene: GpuScene::new(gpu, scene, &meshes)?,
            has_normals: false,
        })
    }

    /// Makes what these settings need and the earlier ones did not.
    pub fn build(&mut self, settings: &Settings) -> Result<()> {
        if !self.has_normals && matches!(settings.shading, Shading::Smooth | Shading::Normal) {
            let scene = &self.scene.scene;
            self.scene =
                GpuScene::new(&self.gpu, scene, &scene.shaded_meshes(Tangents::MikkTSpace))?;
            self.has_normals = true;
        }
        Ok(())
    }

    pub fn draw(
        &mut self,
        settings: &Settings,
        camera: &Camera,
        background: Color,
        target: &Target,
    ) -> Result<()> {
        self.build(settings)?;
        let view = View::new(camera, self.scene.scene.bounds(), target.size())?;
        let framebuffer = target.begin(background);
        let state = DrawState {
            cull_back_faces: settings.cull == Cull::Back,
            ..DrawState::OPAQUE
        };
        if settings.shading == Shading::Overdraw {
            self.draw_with("shade_black", framebuffer, state, &view);
            self.draw_with(
                "shade_overdraw",
                framebuffer,
                DrawState {
                    depth: Depth::Ignored,
                    blend: Blend::Add,
                    ..state
                },
                &view,
            );
        } else {
            self.draw_with(
                &format!("shade_{}", settings.shading.name()),
                framebuffer,
                state,
                &view,
            );
        }
        target.resolve();
        self.gpu.finish()
    }

    /// As [`Frame::ids`] and [`Frame::depths`].
    pub fn ids_and_depths(
        &self,
        cull: Cull,
        camera: &Camera,
        size: glam::UVec2,
    ) -> Result<(Vec<u32>, Vec<f32>)> {
        let view = View::new(camera, self.scene.scene.bounds(), size)?;
        let target = Target::new(&self.gpu, size, 1)?;
        let state = DrawState {
            cull_back_faces: cull == Cull::Back,
            ..DrawState::OPAQUE
        };
        self.draw_with(
            "shade_index",
            target.begin(Color(Frame::NO_TRIANGLE.to_le_bytes())),
            state,
            &view,
        );
        let ids: Vec<u32> = target
            .read_raw()?
            .pixels()
            .iter()
            .map(|&bytes| u32::from_le_bytes(bytes))
            .collect();
        let distance = |(depth, &id): (f32, &u32)| {
            if id == Frame::NO_TRIANGLE {
                f32::INFINITY
            } else {
                (view.distance_at(depth.into()) * view.unit) as f32
            }
        };
        let depths = target
            .read_depths()?
            .into_iter()
            .zip(&ids)
            .map(distance)
            .collect();
        Ok((ids, depths))
    }

    fn draw_with(&self, function: &str, framebuffer: &Framebuffer, state: DrawState, view: &View) {
        let mut pass = self.program.bind(framebuffer, state);
        pass.subroutine(Stage::Fragment, "shade", function)
            .uniform(
                "depth_range",
                glam::DVec2::from(depth_shading_range(view)).as_vec2(),
            )
            .uniform("layer_color", LAYER_COLOR.to_vec4());
        self.scene.draw(&mut pass, view);
    }
}
