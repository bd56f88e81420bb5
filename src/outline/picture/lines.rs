//! The `edges` method. A compute pass lists the edges that are lines in this view, and an indirect
//! draw makes a quad of each, so the drawing costs only what the lines do.
//!
//! Every pixel of a line takes its visibility from the nearest point of the line's spine (Cole and
//! Finkelstein, "Fast High-Quality Line Visibility", 2009). Lines are gathered in a mask by their
//! greatest coverage, so that their joins are round and no darker than the rest.

use std::borrow::Cow;
use std::ops::Range;

use glam::IVec2;

use crate::gpu::{
    Blend, Buffer, DrawState, Framebuffer, Geometry, GpuScene, InstanceGroup, Instances, Primitive,
    Program, TexelBuffer, TexelFormat,
};
use crate::outline::lines::table::DrawnEdges;
use crate::outline::settings::{FAINT, HiddenStyle, MOST_PIXELS, Settings, WidthUnit};
use crate::outline::views::Views;
use crate::{Color, Gpu, Result, Scene};

/// Edges picked at a time, which keeps the list within the storage that every driver has.
const BATCH: usize = 1 << 20;
/// As in `outline/pick.comp`.
const GROUP_SIZE: u32 = 256;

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
    pub fn new<'a>(
        gpu: &Gpu,
        scene: &Scene,
        tables: impl Iterator<Item = DrawnEdges<'a>>,
    ) -> Result<Self> {
        let tables = tables
            .map(|edges| UploadedEdges::new(gpu, &edges))
            .collect::<Result<Vec<_>>>()?;
        let most_at_once = if Instances::have_a_table(gpu, scene) {
            scene.total(|mesh| tables[mesh].count as usize)
        } else {
            tables
                .iter()
                .map(|table| table.count as usize)
                .max()
                .unwrap_or(0)
        };
        let picked_bytes = size_of::<u32>() * BATCH.min(most_at_once);
        let picked = Buffer::zeroed(gpu, "picked edges", picked_bytes)?;
        let picked = TexelBuffer::new(gpu, "picked edges", picked, TexelFormat::Uint)?;
        Ok(Self {
            pick: Program::for_scene(gpu, &["outline/pick.comp"], scene)?,
            draw: Program::for_scene(gpu, &["outline/line.vert", "outline/line.frag"], scene)?,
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
        views: Views,
        color: Color,
        mask: &Framebuffer,
        picture: &Framebuffer,
    ) {
        let scene = &surfaces.scene;
        let view = views.seen.view;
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
        let are_instancing = self.pick.is_instancing() && self.draw.is_instancing();
        for group in &surfaces.instances.groups {
            let table = &self.tables[group.mesh];
            let records = &table.records.texels;
            let vertices = match &table.vertices {
                Some(own) => &own.texels,
                None => &surfaces.meshes[group.mesh].vertex_texels,
            };
            for (instances, edges) in batches(group, table.count, batch_size as u32, are_instancing)
            {
                let edge_count = edges.end - edges.start;
                // No vertices yet, of one instance.
                self.command.write(&[0u32, 1, 0, 0]);
                self.pick
                    .bind_compute()
                    .group(views.judging, &instances)
                    .uniform("eye", views.judging.view.eye().as_vec4())
                    .uniform("first_edge", edges.start)
                    .uniform("edge_count", edge_count * instances.count())
                    .uniform("edges_an_instance", table.count)
                    .uniform("wanted_kinds", settings.kinds())
                    .uniform("least_smooth_cosine", settings.least_smooth_cosine())
                    .texture("vertices", vertices)
                    .texture("edges", records)
                    .storage(0, &self.command)
                    .storage(1, &self.picked.buffer)
                    .dispatch((edge_count * instances.count()).div_ceil(GROUP_SIZE));
                self.draw
                    .bind(mask, DrawState::blended(Blend::Max))
                    .view(view)
                    .group(views.seen, &instances)
                    .uniform("edges_an_instance", table.count)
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

/// What is picked and drawn at a time: all the edges of several instances, or some of those of one.
fn batches(
    group: &InstanceGroup,
    edges: u32,
    most_edges: u32,
    are_instancing: bool,
) -> Vec<(InstanceGroup, Range<u32>)> {
    let mut most_instances = 1;
    if are_instancing {
        most_instances = (most_edges / edges.max(1)).max(1);
    }
    let mut batches = Vec::new();
    for instances in group.split(most_instances) {
        for first in (0..edges).step_by(most_edges as usize) {
            batches.push((instances.clone(), first..edges.min(first + most_edges)));
        }
    }
    batches
}

fn hidden_opacity(settings: &Settings) -> f32 {
    match (settings.hidden, settings.hidden_style) {
        (false, _) => 0.0,
        (true, HiddenStyle::Dashed) => 1.0,
        (true, HiddenStyle::Faint) => FAINT,
    }
}
