//! The `edges` method. A compute pass lists the edges that are lines in this view, and an indirect
//! draw makes a quad of each, so the drawing costs only what the lines do.
//!
//! Every pixel of a line takes its visibility from the nearest point of the line's spine (Cole and
//! Finkelstein, "Fast High-Quality Line Visibility", 2009). Lines are gathered in a mask by their
//! greatest coverage, so that their joins are round and no darker than the rest.

use std::borrow::Cow;

use glam::{DMat4, IVec2};

use super::views::Views;
use crate::gpu::{
    Blend, Buffer, DrawState, Framebuffer, Geometry, GpuScene, Primitive, Program, TexelFormat,
    Texture,
};
use crate::outline::settings::{FAINT, HiddenStyle, MOST_PIXELS, Settings, WidthUnit};
use crate::outline::table::DrawnEdges;
use crate::{Color, Gpu, Result};

/// Edges picked at a time, which keeps the list within the storage that every driver has.
const BATCH: usize = 1 << 20;
/// As in `outline/pick.comp`.
const GROUP_SIZE: u32 = 256;

/// A buffer, and the view through which any shader can index it.
struct TexelBuffer {
    buffer: Buffer,
    texels: Texture,
}

impl TexelBuffer {
    fn new(gpu: &Gpu, label: &str, buffer: Buffer, format: TexelFormat) -> Result<Self> {
        let texels = Texture::of_buffer(gpu, label, &buffer, format)?;
        Ok(Self { buffer, texels })
    }
}

/// One mesh's edges on the GPU.
struct UploadedEdges {
    records: TexelBuffer,
    count: u32,
    /// If the surface's will not do.
    vertices: Option<TexelBuffer>,
}

impl UploadedEdges {
    fn new(gpu: &Gpu, edges: &DrawnEdges) -> Result<Self> {
        let mut vertices = None;
        if let Cow::Owned(own) = &edges.vertices {
            let buffer = Buffer::new(gpu, "ends of lines", own)?;
            vertices = Some(TexelBuffer::new(
                gpu,
                "ends of lines",
                buffer,
                TexelFormat::Vec3,
            )?);
        }
        let buffer = Buffer::new(gpu, "edges", &edges.records)?;
        Ok(Self {
            records: TexelBuffer::new(gpu, "edges", buffer, TexelFormat::UVec4)?,
            count: edges.records.len() as u32,
            vertices,
        })
    }
}

pub struct EdgeLines {
    pick: Program,
    draw: Program,
    ink: Program,
    /// One for each mesh.
    tables: Vec<UploadedEdges>,
    picked: TexelBuffer,
    command: Buffer,
    no_vertices: Geometry,
}

impl EdgeLines {
    pub fn new<'a>(gpu: &Gpu, tables: impl Iterator<Item = DrawnEdges<'a>>) -> Result<Self> {
        let tables = tables
            .map(|edges| UploadedEdges::new(gpu, &edges))
            .collect::<Result<Vec<_>>>()?;
        let longest = tables.iter().map(|table| table.count).max().unwrap_or(0);
        let picked_bytes = size_of::<u32>() * BATCH.min(longest as usize);
        let picked = Buffer::zeroed(gpu, "picked edges", picked_bytes)?;
        let picked = TexelBuffer::new(gpu, "picked edges", picked, TexelFormat::Uint)?;
        Ok(Self {
            pick: Program::new(gpu, &["outline/pick.comp"])?,
            draw: Program::new(gpu, &["outline/line.vert", "outline/line.frag"])?,
            ink: Program::new(gpu, &["common/fullscreen.vert", "outline/ink.frag"])?,
            tables,
            picked,
            command: Buffer::zeroed(gpu, "line draw command", 16)?,
            no_vertices: Geometry::empty(gpu, "lines")?,
        })
    }

    /// Everything on the GPU that is there for the edges' sake.
    pub fn bytes(&self) -> usize {
        let tables = self.tables.iter().map(|table| table.records.buffer.bytes());
        tables.sum::<usize>() + self.picked.buffer.bytes()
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
        let width = if is_in_pixels {
            settings.line_width()
        } else {
            settings.line_width() / view.unit as f32
        };
        let is_dashed = settings.hidden_style == HiddenStyle::Dashed;
        let dash_period = if is_dashed {
            settings.dash_period()
        } else {
            0.0
        };
        // Wide lines have more fragments, so fewer of them make a job; see `Gpu::flush`.
        let widest = if is_in_pixels {
            settings.line_width()
        } else {
            MOST_PIXELS
        };
        let batch_size = BATCH / ((widest / 25.0).powi(2) as usize).max(1);
        mask.clear(Color::TRANSPARENT);
        for instance in &scene.instances {
            let table = &self.tables[instance.mesh];
            let records = &table.records.texels;
            let vertices = match &table.vertices {
                Some(own) => &own.texels,
                None => &surfaces.meshes[instance.mesh].vertex_texels,
            };
            let world_from_local = scene.world_from_local(instance);
            let judged_from_local = views.judging.view_from_world * DMat4::from(world_from_local);
            for first in (0..table.count).step_by(batch_size) {
                let batch = (table.count - first).min(batch_size as u32);
                // No vertices yet, of one instance.
                self.command.write(&[0u32, 1, 0, 0]);
                self.pick
                    .bind_compute()
                    .uniform("eye", views.judging.eye().as_vec4())
                    .uniform("view_from_local", judged_from_local.as_mat4())
                    .uniform("first_edge", first)
                    .uniform("edge_count", batch)
                    .uniform("wanted_kinds", settings.kinds())
                    .uniform("least_smooth_cosine", settings.least_smooth_cosine())
                    .texture("vertices", vertices)
                    .texture("edges", records)
                    .storage(0, &self.command)
                    .storage(1, &self.picked.buffer)
                    .dispatch(batch.div_ceil(GROUP_SIZE));
                self.draw
                    .bind(mask, DrawState::blended(Blend::Max))
                    .view(view)
                    .placed(view, world_from_local)
                    .uniform("width", width)
                    .uniform("width_is_in_pixels", is_in_pixels)
                    .uniform("most_pixels", MOST_PIXELS)
                    .uniform("hidden_opacity", hidden_opacity(settings))
                    .uniform("dash_period", dash_period)
                    .texture("vertices", vertices)
                    .texture("edges", records)
                    .texture("picked", &self.picked.texels)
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
