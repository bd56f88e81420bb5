//! Filling a target's buffers with a scene's triangles.

use crate::base::cache::get_or_make;
use crate::gpu::{DrawState, Gpu, GpuScene, Program};
use crate::scene::View;
use crate::scene::paint::Translucency;
use crate::{Repair, Result, Target};

#[derive(Default)]
pub struct SurfaceBuffers {
    program: Option<Program>,
}

impl SurfaceBuffers {
    /// Draws the normals, distances and triangle indices, if the target keeps them. Call it after the picture is drawn.
    pub fn fill(
        &mut self,
        gpu: &Gpu,
        scene: &GpuScene,
        view: &View,
        state: DrawState,
        repair: Repair,
        target: &Target,
    ) -> Result<()> {
        let Some(framebuffer) = target.begin_surfaces(view) else {
            self.program = None;
            return Ok(());
        };
        let files = &["common/surface.vert", "pass/surface_buffers.frag"];
        let program = get_or_make(&mut self.program, || {
            Program::for_scene(gpu, files, &scene.scene)
        })?;
        let mut pass = program.bind(framebuffer, state);
        scene.draw(
            &mut pass,
            scene.instances.seen_from(view),
            repair,
            Translucency::Ignored,
        );
        gpu.finish()
    }
}
