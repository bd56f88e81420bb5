//! The subdivision report's program, step for step: two triangles, each drawn once flat and once as an
//! eighth of the sphere. Its five shaders are in `glsl/tessellate/original/`.

use glam::{DVec3, Vec3};

use super::levels::Levels;
use super::octants::{self, COLORS, FLAT_COLOR};
use super::settings::{Coloring, Look, Settings, Spacing, Surface};
use crate::base::choice::Choice;
use crate::gpu::{
    Attribute, DrawState, Framebuffer, Geometry, GpuInstance, Primitive, Program, Query, Stage,
};
use crate::scene::View;
use crate::{Camera, Gpu, Result};

pub static STAGES: [&str; 5] = [
    "tessellate/original/patch.vert",
    "tessellate/original/depth.tesc",
    "tessellate/original/passes.tese",
    "tessellate/original/heights.geom",
    "tessellate/original/phong.frag",
];
/// The left and the right triangle. The corners of each are the pole, the front and the side of the unit sphere.
const TRIANGLES: [[Vec3; 3]; 2] = [[Vec3::Y, Vec3::Z, Vec3::NEG_X], [Vec3::Y, Vec3::Z, Vec3::X]];
/// The light's position. It does not follow when the model is turned.
const LIGHT: DVec3 = DVec3::new(0.0, 0.0, 10.0);

/// Whether the report's shaders can draw the octants with these settings.
pub fn can_draw(settings: &Settings) -> bool {
    let is_a_pass = matches!(
        settings.surface,
        None | Some(Surface::Flat | Surface::Normalized | Surface::Angles)
    );
    is_a_pass
        && settings.look == Look::Report
        && settings.spacing == Spacing::Equal
        && settings.coloring == Coloring::Material
        && settings.edge_pixels.is_none()
}

/// The position of the report's light, in view space.
pub fn light_position(camera: &Camera, view: &View) -> Vec3 {
    (camera.eye_from_stage().transform_point3(LIGHT) / view.unit).as_vec3()
}

pub struct ReportOctants {
    gpu: Gpu,
    program: Program,
    patches: Geometry,
}

/// What one frame is drawn with.
pub struct ReportFrame<'a> {
    pub settings: &'a Settings,
    pub view: &'a View,
    /// The view that sets the levels.
    pub judging: &'a View,
    pub levels: Levels,
    pub light_position: Vec3,
}

impl ReportOctants {
    pub const PATCHES: u64 = 4;

    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            program: Program::new(gpu, &STAGES)?,
            patches: Geometry::new(
                gpu,
                "octants",
                TRIANGLES.as_flattened(),
                &[Attribute::Floats(3)],
            )?,
        })
    }

    /// Draws the four patches, and returns the query that counts the generated triangles.
    pub fn draw(&self, frame: &ReportFrame, framebuffer: &Framebuffer) -> Result<Query> {
        let ReportFrame {
            settings, levels, ..
        } = frame;
        // Unless levels depend on depth, the near level and the far one are the same.
        let ([near_depth, far_depth], far_level) = match levels.depth_range {
            Some(depths) => (depths, levels.far_level),
            None => ([0.0, 1.0], levels.most),
        };
        let placed = GpuInstance::lone(octants::world_from_local(settings));
        let mut pass = self.program.bind(framebuffer, DrawState::OPAQUE);
        pass.view(frame.view)
            .placed(frame.view, &placed)
            .judged_one(frame.judging, &placed)
            .uniform("near_depth", near_depth as f32)
            .uniform("far_depth", far_depth as f32)
            .uniform("near_level", levels.most as f32)
            .uniform("far_level", far_level as f32)
            .uniform("light_position", frame.light_position)
            .uniform("has_wireframe", settings.wireframe);

        let draws = [
            (
                0,
                settings.surface.unwrap_or(Surface::Normalized),
                COLORS[0],
            ),
            (1, settings.surface.unwrap_or(Surface::Angles), COLORS[1]),
            (0, Surface::Flat, FLAT_COLOR),
            (1, Surface::Flat, FLAT_COLOR),
        ];
        let mut counter = Query::of_primitives(&self.gpu)?;
        for (patch, surface, color) in draws {
            pass.subroutine(
                Stage::TessEvaluation,
                "evaluate",
                &format!("evaluate_{}", surface.name()),
            )
            .uniform("base_color", color)
            .draw(&self.patches, Primitive::Patches, 3 * patch..3 * patch + 3);
        }
        counter.end();
        Ok(counter)
    }
}
