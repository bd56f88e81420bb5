//! The `edges` method. A compute pass lists the edges that are lines in this view, and an indirect
//! draw makes a quad of each, so the drawing costs only what the lines do.
//!
//! Every pixel of a line takes its visibility from the nearest point of the line's spine (Cole and
//! Finkelstein, "Fast High-Quality Line Visibility", 2009). Lines are gathered in a mask by their
//! greatest coverage, so that their joins are round and no darker than the rest.

use glam::{DMat4, IVec2};

use super::views::Views;
use crate::gpu::{
    Blend, Buffer, DrawState, Framebuffer, Geometry, GpuScene, Primitive, Program, TexelFormat,
    Texture,
};
use crate::outline::edges::EdgeRecord;
use crate::outline::settings::{FAINT, HiddenStyle, MOST_PIXELS, Settings, WidthUnit};
use crate::{Color, Gpu, Result};

/// Edges picked at a time, which keeps the list within the storage that every driver has.
const BATCH: usize = 1 << 20;
/// As in `outline/pick.comp`.
const GROUP_SIZE: u32 = 256;

pub struct EdgeLines {
    pick: Program,
    draw: Program,
    ink: Program,
    /// For each mesh, its records and how many there are.
    tables: Vec<(Buffer, Texture, u32)>,
    picked: (Buffer, Texture),
    command: Buffer,
    no_vertices: Geometry,
}

impl EdgeLines {
    pub fn new(gpu: &Gpu, tables: impl Iterator<Item = Vec<EdgeRecord>>) -> Result<Self> {
        let upload = |records: Vec<EdgeRecord>| {
            let buffer = Buffer::new(gpu, "edges", &records)?;
            Texture::of_buffer(gpu, "edges", &buffer, TexelFormat::UVec4)
                .map(|texels| (buffer, texels, records.len() as u32))
        };
        let tables = tables.map(upload).collect::<Result<Vec<_>>>()?;
        let longest = tables
            .iter()
            .map(|table| table.2 as usize)
            .max()
            .unwrap_or(0);
        let picked = Buffer::zeroed(gpu, "picked edges", size_of::<u32>() * longest.min(BATCH))?;
        let picked_texels = Texture::of_buffer(gpu, "picked edges", &picked, TexelFormat::Uint)?;
        Ok(Self {
            pick: Program::new(gpu, &["outline/pick.comp"])?,
            draw: Program::new(gpu, &["outline/line.vert", "outline/line.frag"])?,
            ink: Program::new(gpu, &["common/fullscreen.vert", "outline/ink.frag"])?,
            tables,
            picked: (picked, picked_texels),
            command: Buffer::zeroed(gpu, "line draw command", 16)?,
            no_vertices: Geometry::empty(gpu, "lines")?,
        })
    }

    /// Everything on the GPU that is there for the edges' sake.
    pub fn bytes(&self) -> usize {
        self.tables
            .iter()
            .map(|(buffer, ..)| buffer.bytes())
            .sum::<usize>()
            + self.picked.0.bytes()
    }

    /// `picture` holds the surfaces and their depths.
    pub fn draw(
        &self,
        surfaces: &GpuScene,
        settings: &Settings,
        views: &Views,
        color: Color,
        mask: &Framebuffer,
        picture: &Framebuffer,
    ) {
        let scene = &surfaces.scene;
        let view = &views.seen;
        let is_in_pixels = settings.unit() == WidthUnit::Pixels;
        // Wide lines have more fragments, so fewer of them make a job; see `Gpu::flush`.
        let widest = if is_in_pixels {
            settings.line_width()
        } else {
            MOST_PIXELS
        };
        let batch_size = BATCH / ((widest / 25.0).powi(2) as usize).max(1);
        mask.clear(Color::TRANSPARENT);
        for instance in &scene.instances {
            let (_, records, count) = &self.tables[instance.mesh];
            let vertices = &surfaces.meshes[instance.mesh].vertex_texels;
            let world_from_local = scene.world_from_local(instance);
            for first in (0..*count).step_by(batch_size) {
                let batch = (count - first).min(batch_size as u32);
                // No vertices yet, of one instance.
                self.command.write(&[0u32, 1, 0, 0]);
                self.pick
                    .bind_compute()
                    .uniform("eye", views.judging.eye().as_vec4())
                    .uniform(
                        "view_from_local",
                        (views.judging.view_from_world * DMat4::from(world_from_local)).as_mat4(),
                    )
                    .uniform("first_edge", first)
                    .uniform("edge_count", batch)
                    .uniform("wanted_kinds", settings.kinds())
                    .uniform("least_smooth_cosine", settings.least_smooth_cosine())
                    .texture("vertices", vertices)
                    .texture("edges", records)
                    .storage(0, &self.command)
                    .storage(1, &self.picked.0)
                    .dispatch(batch.div_ceil(GROUP_SIZE));
                self.draw
                    .bind(mask, DrawState::blended(Blend::Max))
                    .view(view)
                    .placed(view, world_from_local)
                    .uniform(
                        "width",
                        if is_in_pixels {
                            settings.line_width()
                        } else {
                            settings.line_width() / view.unit as f32
                        },
                    )
                    .uniform("width_is_in_pixels", is_in_pixels)
                    .uniform("most_pixels", MOST_PIXELS)
                    .uniform("hidden_opacity", hidden_opacity(settings))
                    .uniform(
                        "dash_period",
                        if settings.hidden_style == HiddenStyle::Dashed {
                            settings.dash_period()
                        } else {
                            0.0
                        },
                    )
                    .texture("vertices", vertices)
                    .texture("edges", records)
                    .texture("picked", &self.picked.1)
                    .texture("depths", picture.depth())
                    .draw_indirect(&self.no_vertices, &self.command);
            }
        }

        let reach = IVec2::splat(widest as i32 / 2 + 3);
        let [low, high] = view.pixels_around(scene.bounds());
        self.ink
            .bind(picture, DrawState::blended(Blend::Over))
            .scissor(low.as_ivec2() - reach, high.as_ivec2() + reach)
            .uniform("line_color", color.premultiplied())
            .texture("mask", mask.color())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
    }
}

fn hidden_opacity(settings: &Settings) -> f32 {
    match (settings.hidden, settings.hidden_style) {
        (false, _) => 0.0,
        (true, HiddenStyle::Dashed) => 1.0,
        (true, HiddenStyle::Faint) => FAINT,
    }
}
