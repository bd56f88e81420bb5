//! The report's surface: Phong's lighting with a texture and a normal map, under one light that is fixed to the viewer.

use glam::DVec3;

use crate::gpu::{DrawState, Framebuffer, Pass, Program};
use crate::scene::View;
use crate::{Gpu, Result, Scene};

const STAGES: [&str; 2] = ["outline/original/phong.vert", "outline/original/phong.frag"];
/// The light's position relative to the eye, along the view's axes and in world units.
const LIGHT: DVec3 = DVec3::new(0.0, 0.0, 10.0);

pub struct ReportPhong {
    program: Program,
}

impl ReportPhong {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let program = Program::for_scene(gpu, &STAGES, scene)?;
        Ok(Self { program })
    }

    pub fn bind(&self, framebuffer: &Framebuffer, state: DrawState, view: &View) -> Pass<'_> {
        let mut pass = self.program.bind(framebuffer, state);
        pass.uniform("light_position", (LIGHT / view.unit).as_vec3());
        pass
    }
}
