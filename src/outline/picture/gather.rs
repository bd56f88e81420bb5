//! Drawing one set of lines into the coverage mask. A compute pass *picks* the records that are lines in this view, and
//! an indirect draw makes a quad of each, so the cost of drawing depends on the lines and not on the whole mesh.

use std::ops::Range;

use glam::Vec2;

use super::sets::{LineSet, Source};
use crate::gpu::{
    Blend, Buffer, DrawState, Framebuffer, Geometry, InstanceGroup, Pass, Program, TexelBuffer,
    TexelFormat, Texture,
};
use crate::outline::lines::edges::{LineKind, NO_SMOOTH_COSINE};
use crate::outline::lines::smooth::OVERLAP;
use crate::outline::settings::{FAINT, HiddenStyle, MOST_PIXELS, Settings, WidthUnit};
use crate::outline::views::Views;
use crate::{Gpu, Result, Scene};

/// The most records picked in one dispatch. It keeps the list within the buffer size that every driver supports.
const BATCH: usize = 1 << 20;
/// The work group size. It must match `local_size_x` in `outline/pick.comp` and `outline/curves/pick.glsl`.
const GROUP_SIZE: u32 = 256;

/// The shader files of the program that picks lines, and of the one that draws them.
pub type ProgramFiles = [&'static [&'static str]; 2];

pub const EDGES: ProgramFiles = [
    &["outline/pick.comp"],
    &["outline/line.vert", "outline/line.frag"],
];
pub const CONTOURS: ProgramFiles = [
    &["outline/curves/contour.comp"],
    &["outline/curves/contour.vert", "outline/line.frag"],
];
pub const SUGGESTIVE_CONTOURS: ProgramFiles = [
    &["outline/curves/suggestive.comp"],
    &["outline/curves/suggestive.vert", "outline/line.frag"],
];

pub struct Programs {
    pick: Program,
    draw: Program,
}

impl Programs {
    /// Programs without instancing, for lines that belong to no instance of the scene.
    pub fn lone(gpu: &Gpu, [pick, draw]: ProgramFiles) -> Result<Self> {
        Ok(Self {
            pick: Program::new(gpu, pick)?,
            draw: Program::new(gpu, draw)?,
        })
    }

    pub fn for_scene(gpu: &Gpu, [pick, draw]: ProgramFiles, scene: &Scene) -> Result<Self> {
        Ok(Self {
            pick: Program::for_scene(gpu, pick, scene)?,
            draw: Program::for_scene(gpu, draw, scene)?,
        })
    }
}

/// What all the sets of one frame share.
#[derive(Clone, Copy)]
pub struct LineFrame<'a> {
    pub settings: &'a Settings,
    pub views: Views<'a>,
    pub mask: &'a Framebuffer,
    /// The depth buffer of the surfaces.
    pub depths: &'a Texture,
}

/// One set of lines to be drawn for one group of instances.
pub struct DrawItem<'a> {
    pub programs: &'a Programs,
    pub set: &'a LineSet,
    pub vertices: &'a Texture,
    pub group: &'a InstanceGroup,
}

/// Which of a set's lines are drawn, as decided by its source and the settings.
struct Rules {
    wanted_kinds: u32,
    hidden_opacity: f32,
    /// The least and greatest depth jump behind a visible line at which it is drawn, in local space.
    jumps: Vec2,
}

impl Rules {
    fn of(source: Source, settings: &Settings) -> Self {
        let silhouettes = settings.kinds() & LineKind::Silhouette.bit();
        let mut rules = Self {
            wanted_kinds: settings.kinds(),
            hidden_opacity: hidden_opacity(settings),
            jumps: Vec2::new(f32::MIN, f32::MAX),
        };
        match source {
            Source::Edges => {}
            Source::ShallowCreases => rules.wanted_kinds = LineKind::Crease.bit(),
            Source::Intersections => rules.wanted_kinds = LineKind::Boundary.bit(),
            Source::Noise { deep_jump } => {
                rules.wanted_kinds = silhouettes;
                rules.hidden_opacity = 0.0;
                rules.jumps.x = deep_jump;
            }
            Source::Contours { deep_jump } => {
                rules.wanted_kinds = silhouettes;
                rules.jumps.y = OVERLAP as f32 * deep_jump;
            }
            Source::SuggestiveContours => {
                rules.wanted_kinds = LineKind::SuggestiveContour.bit();
                rules.hidden_opacity = 0.0;
            }
        }
        rules
    }
}

pub struct Gatherer {
    picked: TexelBuffer,
    command: Buffer,
    no_vertices: Geometry,
}

impl Gatherer {
    /// Allocates the buffers. `most_records` is the largest product of a set's records and its group's instances.
    pub fn new(gpu: &Gpu, most_records: usize) -> Result<Self> {
        let picked = Buffer::zeroed(
            gpu,
            "picked edges",
            size_of::<u32>() * BATCH.min(most_records),
        )?;
        Ok(Self {
            picked: TexelBuffer::new(gpu, "picked edges", picked, TexelFormat::Uint)?,
            command: Buffer::zeroed(gpu, "line draw command", 16)?,
            no_vertices: Geometry::empty(gpu, "lines")?,
        })
    }

    pub fn bytes(&self) -> usize {
        self.picked.buffer.bytes()
    }

    pub fn gather(&self, item: &DrawItem, frame: LineFrame) {
        let DrawItem {
            programs,
            set,
            group,
            ..
        } = item;
        let rules = Rules::of(set.source, frame.settings);
        if rules.wanted_kinds == 0 {
            return;
        }
        // Wide lines have more fragments, so their batches are smaller to keep each GPU job short; see `Gpu::flush`.
        let batch_size = BATCH / ((frame.settings.widest() / 25.0).powi(2) as usize).max(1);
        let are_instancing = programs.pick.is_instancing() && programs.draw.is_instancing();
        for (instances, records) in batches(group, set.count, batch_size as u32, are_instancing) {
            let batch = Batch {
                item,
                frame,
                rules: &rules,
                instances,
                records,
            };
            self.pick(&batch);
            self.draw(&batch);
        }
    }

    fn pick(&self, batch: &Batch) {
        let judging = batch.frame.views.judging;
        // Culling hidden lines while picking uses the rendered view's depths, so the two views must be the same. It is
        // off for an edited shader, which may draw lines that the built-in one would hide.
        let sifts = batch.rules.hidden_opacity == 0.0
            && judging.view == batch.frame.views.seen.view
            && !batch.item.programs.draw.is_edited();
        // Reset the indirect draw command to zero vertices and one instance.
        self.command.write(&[0u32, 1, 0, 0]);
        let mut pass = batch.item.programs.pick.bind_compute();
        batch.set_uniforms(&mut pass);
        pass.view(judging.view)
            .group(judging, &batch.instances)
            .uniform("sifts", sifts)
            .storage(0, &self.command)
            .storage(1, &self.picked.buffer)
            .dispatch(batch.count().div_ceil(GROUP_SIZE));
    }

    fn draw(&self, batch: &Batch) {
        let LineFrame {
            settings,
            views,
            mask,
            ..
        } = batch.frame;
        let view = views.seen.view;
        let is_in_pixels = settings.unit() == WidthUnit::Pixels;
        let width = if is_in_pixels {
            settings.line_width()
        } else {
            settings.line_width() / view.unit as f32
        };
        let is_dashed = settings.hidden_style != HiddenStyle::Faint;
        let dash_period = if is_dashed {
            settings.dash_period()
        } else {
            0.0
        };

        let mut pass = batch
            .item
            .programs
            .draw
            .bind(mask, DrawState::blended(Blend::Max));
        batch.set_uniforms(&mut pass);
        pass.view(view)
            .group(views.seen, &batch.instances)
            .uniform("width", width)
            .uniform("width_is_in_pixels", is_in_pixels)
            .uniform("most_pixels", MOST_PIXELS)
            .uniform("hidden_opacity", batch.rules.hidden_opacity)
            .uniform("dash_period", dash_period)
            .uniform("is_weak", batch.item.set.is_weak)
            .texture("picked", &self.picked.texels)
            .draw_indirect(&self.no_vertices, &self.command);
    }
}

struct Batch<'a> {
    item: &'a DrawItem<'a>,
    frame: LineFrame<'a>,
    rules: &'a Rules,
    instances: InstanceGroup,
    /// The range of records that is drawn for each of the instances.
    records: Range<u32>,
}

impl Batch<'_> {
    fn count(&self) -> u32 {
        (self.records.end - self.records.start) * self.instances.count()
    }

    /// Sets the uniforms and textures that picking and drawing share.
    fn set_uniforms(&self, pass: &mut Pass) {
        let DrawItem { set, vertices, .. } = self.item;
        let LineFrame {
            settings,
            views,
            depths,
            ..
        } = self.frame;
        pass.uniform("jumps", self.rules.jumps)
            .texture("depths", depths);
        if set.is_of_faces() {
            pass.judged(views.judging, &self.instances)
                .uniform("judging_eye", views.judging.view.eye().as_vec4())
                .uniform("first_face", self.records.start)
                .uniform("face_count", self.count())
                .uniform("faces_an_instance", set.count)
                .uniform("threshold", settings.suggestive_threshold)
                .texture("points", vertices)
                .texture("faces", &set.records.texels);
        } else {
            let least_smooth_cosine = match set.source {
                Source::ShallowCreases => NO_SMOOTH_COSINE,
                _ => settings.least_smooth_cosine(),
            };
            pass.uniform("first_edge", self.records.start)
                .uniform("edge_count", self.count())
                .uniform("edges_an_instance", set.count)
                .uniform("wanted_kinds", self.rules.wanted_kinds)
                .uniform("least_smooth_cosine", least_smooth_cosine)
                .texture("vertices", vertices)
                .texture("edges", &set.records.texels);
        }
        if let Some(curvatures) = &set.curvatures {
            pass.texture("curvatures", &curvatures.texels);
        }
    }
}

/// Splits the work into batches of at most `most_edges` records. A batch is all the records of several instances, or a
/// range of those of one.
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
        (true, HiddenStyle::Dashed | HiddenStyle::Strokes) => 1.0,
        (true, HiddenStyle::Faint) => FAINT,
    }
}
