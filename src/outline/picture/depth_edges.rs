//! The `depth` method: lines where the depth texture jumps (Saito and Takahashi, "Comprehensible
//! Rendering of 3-D Shapes", 1990). They get any width from the distance to the nearest jump, which is
//! found along rows and then along columns.

use crate::gpu::{Blend, DrawState, Framebuffer, Geometry, Primitive, Program};
use crate::outline::settings::Settings;
use crate::scene::View;
use crate::{Color, Gpu, Result};

pub struct DepthEdges {
    find: Program,
    spread: Program,
    ink: Program,
    no_vertices: Geometry,
}

impl DepthEdges {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            find: Program::new(gpu, &["common/fullscreen.vert", "outline/depth_jumps.frag"])?,
            spread: Program::new(gpu, &["common/fullscreen.vert", "outline/depth_rows.frag"])?,
            ink: Program::new(gpu, &["common/fullscreen.vert", "outline/depth_ink.frag"])?,
            no_vertices: Geometry::empty(gpu, "depth edges")?,
        })
    }

    pub fn draw(
        &self,
        settings: &Settings,
        view: &View,
        color: Color,
        [jumps, rows]: &[Framebuffer; 2],
        picture: &Framebuffer,
    ) {
        let replace = DrawState::blended(Blend::Replace);
        let half_width = settings.line_width() / 2.0;
        self.find
            .bind(jumps, replace)
            .view(view)
            .uniform("least_jump", settings.depth_jump)
            .texture("depths", picture.depth())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
        self.spread
            .bind(rows, replace)
            .uniform("half_width", half_width)
            .texture("jumps", jumps.color())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
        self.ink
            .bind(picture, DrawState::blended(Blend::Over))
            .uniform("half_width", half_width)
            .uniform("line_color", color.premultiplied())
            .texture("row_distances", rows.color())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
    }
}
