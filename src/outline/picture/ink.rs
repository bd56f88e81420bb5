//! Compositing the line mask over the picture, with specks removed.

use glam::IVec2;

use crate::gpu::shader::Switch;
use crate::gpu::{Blend, DrawState, Framebuffer, Geometry, Primitive, Program};
use crate::outline::settings::{SPECK, Settings};
use crate::{Color, Gpu, Result};

pub struct Ink {
    program: Program,
    no_vertices: Geometry,
}

impl Ink {
    pub fn new(gpu: &Gpu, may_have_specks: bool) -> Result<Self> {
        let switches = if may_have_specks {
            Vec::new()
        } else {
            vec![Switch::WithoutSpecks]
        };
        Ok(Self {
            program: Program::with_switches(
                gpu,
                &["common/fullscreen.vert", "outline/ink.frag"],
                switches,
            )?,
            no_vertices: Geometry::empty(gpu, "ink")?,
        })
    }

    /// Blends the lines of `mask` over `picture`, within the pixel rectangle from `low` to `high`.
    pub fn composite(
        &self,
        settings: &Settings,
        color: Color,
        mask: &Framebuffer,
        picture: &Framebuffer,
        [low, high]: [IVec2; 2],
    ) {
        let widest_speck = SPECK + settings.widest().min(SPECK);
        self.program
            .bind(picture, DrawState::blended(Blend::Over))
            .scissor(low, high)
            .uniform("line_color", color.premultiplied())
            .uniform("widest_speck", widest_speck.ceil() as i32)
            .uniform("least_ink", 0.5 * settings.widest().min(1.0))
            .texture("mask", mask.color())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
    }
}
