//! The `edges` method. A compute pass lists the edges that are lines in this view, and an indirect
//! draw makes a quad of each, so the drawing costs only what the lines do.
//!
//! Every pixel of a line takes its visibility from the nearest point of the line's spine (Cole and
//! Finkelstein, "Fast High-Quality Line Visibility", 2009). Lines are gathered in a mask by their
//! greatest coverage, so that their joins are round and no darker than the rest.

use std::ops::Range;

use glam::{IVec2, Vec2};

use super::sets::{LineSet, LineSets, Source};
use crate::gpu::{
    Blend, Buffer, DrawState, Framebuffer, Geometry, GpuScene, InstanceGroup, Pass, Primitive,
    Program, TexelBuffer, TexelFormat, Texture,
};
use crate::mesh::shaded::ShadedMesh;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::lines::smooth::{DEEP_JUMP, OVERLAP};
use crate::outline::settings::{FAINT, HiddenStyle, MOST_PIXELS, SPECK, Settings, WidthUnit};
use crate::outline::views::Views;
use crate::{Color, Gpu, Result, Scene, scene};

/// Edges picked at a time, which keeps the list within the storage that every driver has.
const BATCH: usize = 1 << 20;
/// As in `outline/pick.comp`.
const GROUP_SIZE: u32 = 256;

/// The files of the program that picks, and of the one that draws.
type ProgramFiles = [&'static [&'static str]; 2];

const EDGES: ProgramFiles = [
    &["outline/pick.comp"],
    &["outline/line.vert", "outline/line.frag"],
];
const CONTOURS: ProgramFiles = [
    &["outline/curves/contour.comp"],
    &["outline/curves/contour.vert", "outline/line.frag"],
];
const SUGGESTIVE_CONTOURS: ProgramFiles = [
    &["outline/curves/suggestive.comp"],
    &["outline/curves/suggestive.vert", "outline/line.frag"],
];

struct Programs {
    pick: Program,
    draw: Program,
}

impl Programs {
    fn for_scene(gpu: &Gpu, [pick, draw]: ProgramFiles, scene: &Scene) -> Result<Self> {
        Ok(Self {
            pick: Program::for_scene(gpu, pick, scene)?,
            draw: Program::for_scene(gpu, draw, scene)?,
        })
    }
}

pub struct EdgeLines {
    /// That of the lines that were uploaded.
    pub revision: u64,
    sets: LineSets,
    edges: Programs,
    /// For lines that belong to no instance, if there are any.
    lone_edges: Option<Programs>,
    contours: Option<Programs>,
    suggestive_contours: Option<Programs>,
    ink: Program,
    picked: TexelBuffer,
    command: Buffer,
    no_vertices: Geometry,
}

/// What all the sets of one frame are drawn with.
#[derive(Clone, Copy)]
struct Inking<'a> {
    settings: &'a Settings,
    views: Views<'a>,
    mask: &'a Framebuffer,
    depths: &'a Texture,
    /// In the local space of the mesh whose turn it is.
    deep_jump: f32,
}

impl EdgeLines {
    pub fn new(
        gpu: &Gpu,
        lines: &SceneLines,
        surfaces: &GpuScene,
        shaded: &[ShadedMesh],
    ) -> Result<Self> {
        let scene = &lines.scene;
        let sets = LineSets::new(gpu, lines, shaded)?;
        let mut most_at_once = 0;
        for group in &surfaces.instances.groups {
            for set in &sets.by_mesh[group.mesh] {
                most_at_once = most_at_once.max(set.count as usize * group.count() as usize);
            }
        }
        let mut lone_edges = None;
        if let Some((set, _)) = &sets.between {
            most_at_once = most_at_once.max(set.count as usize);
            lone_edges = Some(Programs {
                pick: Program::new(gpu, EDGES[0])?,
                draw: Program::new(gpu, EDGES[1])?,
            });
        }
        let if_needed = |source: Source, files| {
            let is_needed = sets.all().any(|set| set.source == source);
            is_needed
                .then(|| Programs::for_scene(gpu, files, scene))
                .transpose()
        };
        let contours = if_needed(Source::Contours, CONTOURS)?;
        let suggestive_contours = if_needed(Source::SuggestiveContours, SUGGESTIVE_CONTOURS)?;
        let picked = Buffer::zeroed(
            gpu,
            "picked edges",
            size_of::<u32>() * BATCH.min(most_at_once),
        )?;
        Ok(Self {
            revision: lines.revision,
            sets,
            edges: Programs::for_scene(gpu, EDGES, scene)?,
            lone_edges,
            contours,
            suggestive_contours,
            ink: Program::new(gpu, &["common/fullscreen.vert", "outline/ink.frag"])?,
            picked: TexelBuffer::new(gpu, "picked edges", picked, TexelFormat::Uint)?,
            command: Buffer::zeroed(gpu, "line draw command", 16)?,
            no_vertices: Geometry::empty(gpu, "lines")?,
        })
    }

    /// Everything on the GPU that is there for the lines' sake.
    pub fn bytes(&self) -> usize {
        self.sets.all().map(LineSet::bytes).sum::<usize>() + self.picked.buffer.bytes()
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
        let view = views.seen.view;
        let inking = Inking {
            settings,
            views,
            mask,
            depths: picture.depth(),
            deep_jump: 0.0,
        };
        mask.clear(Color::TRANSPARENT);
        for group in &surfaces.instances.groups {
            let mesh = &surfaces.scene.meshes[group.mesh];
            let deep_jump = (DEEP_JUMP
                * scene::radius(mesh.bounds)
                * f64::from(mesh.local_space().scale)) as f32;
            for set in &self.sets.by_mesh[group.mesh] {
                let vertices = match &set.vertices {
                    Some(own) => &own.texels,
                    None => &surfaces.meshes[group.mesh].vertex_texels,
                };
                let for_curves = match set.source {
                    Source::Contours => self.contours.as_ref(),
                    Source::SuggestiveContours => self.suggestive_contours.as_ref(),
                    _ => None,
                };
                let programs = for_curves.unwrap_or(&self.edges);
                self.draw_set(
                    programs,
                    set,
                    vertices,
                    group,
                    Inking {
                        deep_jump,
                        ..inking
                    },
                );
            }
        }
        if let Some((set, place)) = &self.sets.between
            && let Some(programs) = &self.lone_edges
            && let Some(vertices) = &set.vertices
        {
            let seen = place.seen_from(view);
            let views = Views {
                seen,
                judging: seen,
            };
            self.draw_set(
                programs,
                set,
                &vertices.texels,
                &place.groups[0],
                Inking { views, ..inking },
            );
        }

        let reach = IVec2::splat(widest(settings) as i32 / 2 + 3);
        let [low, high] = view.pixels_around(surfaces.scene.bounds());
        self.ink
            .bind(picture, DrawState::blended(Blend::Over))
            .scissor(low.as_ivec2() - reach, high.as_ivec2() + reach)
            .uniform("line_color", color.premultiplied())
            .uniform("widest_speck", self.widest_speck(settings))
            .uniform("least_ink", 0.5 * widest(settings).min(1.0))
            .texture("mask", mask.color())
            .draw(&self.no_vertices, Primitive::Triangles, 0..3);
    }

    /// In pixels, with the width of its lines; 0 if there can be none.
    fn widest_speck(&self, settings: &Settings) -> i32 {
        if !self.sets.all().any(|set| set.is_weak) {
            return 0;
        }
        (SPECK + widest(settings).min(SPECK)).ceil() as i32
    }

    fn draw_set(
        &self,
        programs: &Programs,
        set: &LineSet,
        vertices: &Texture,
        group: &InstanceGroup,
        inking: Inking,
    ) {
        let Inking {
            settings, views, ..
        } = inking;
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
        let silhouettes = settings.kinds() & LineKind::Silhouette.bit();
        let mut hidden_opacity = hidden_opacity(settings);
        let mut jumps = Vec2::new(f32::MIN, f32::MAX);
        let wanted_kinds = match set.source {
            Source::Edges => settings.kinds(),
            Source::Intersections => LineKind::Boundary.bit(),
            Source::Noise => {
                hidden_opacity = 0.0;
                jumps.x = inking.deep_jump;
                silhouettes
            }
            Source::SuggestiveContours => {
                hidden_opacity = 0.0;
                LineKind::SuggestiveContour.bit()
            }
            Source::Contours => {
                jumps.y = OVERLAP as f32 * inking.deep_jump;
                silhouettes
            }
        };
        if wanted_kinds == 0 {
            return;
        }

        // Wide lines have more fragments, so fewer of them make a job; see `Gpu::flush`.
        let batch_size = BATCH / ((widest(settings) / 25.0).powi(2) as usize).max(1);
        let are_instancing = programs.pick.is_instancing() && programs.draw.is_instancing();
        for (instances, records) in batches(group, set.count, batch_size as u32, are_instancing) {
            let count = (records.end - records.start) * instances.count();
            let bind_set = |pass: &mut Pass| {
                if set.is_of_faces() {
                    pass.judged(views.judging, &instances)
                        .uniform("judging_eye", views.judging.view.eye().as_vec4())
                        .uniform("first_face", records.start)
                        .uniform("face_count", count)
                        .uniform("faces_an_instance", set.count)
                        .uniform("threshold", settings.suggestive_threshold)
                        .texture("points", vertices)
                        .texture("faces", &set.records.texels);
                    if let Some(curvatures) = &set.curvatures {
                        pass.texture("curvatures", &curvatures.texels);
                    }
                } else {
                    pass.uniform("first_edge", records.start)
                        .uniform("edge_count", count)
                        .uniform("edges_an_instance", set.count)
                        .uniform("wanted_kinds", wanted_kinds)
                        .uniform("least_smooth_cosine", settings.least_smooth_cosine())
                        .texture("vertices", vertices)
                        .texture("edges", &set.records.texels);
                }
            };

            // No vertices yet, of one instance.
            self.command.write(&[0u32, 1, 0, 0]);
            let mut pick = programs.pick.bind_compute();
            bind_set(&mut pick);
            pick.group(views.judging, &instances)
                .uniform("eye", views.judging.view.eye().as_vec4())
                .storage(0, &self.command)
                .storage(1, &self.picked.buffer)
                .dispatch(count.div_ceil(GROUP_SIZE));
            drop(pick);

            let mut draw = programs
                .draw
                .bind(inking.mask, DrawState::blended(Blend::Max));
            bind_set(&mut draw);
            draw.view(view)
                .group(views.seen, &instances)
                .uniform("width", width)
                .uniform("width_is_in_pixels", is_in_pixels)
                .uniform("most_pixels", MOST_PIXELS)
                .uniform("hidden_opacity", hidden_opacity)
                .uniform("dash_period", dash_period)
                .uniform("jumps", jumps)
                .uniform("is_weak", set.is_weak)
                .texture("picked", &self.picked.texels)
                .texture("depths", inking.depths)
                .draw_indirect(&self.no_vertices, &self.command);
        }
    }
}

/// In pixels.
fn widest(settings: &Settings) -> f32 {
    match settings.unit() {
        WidthUnit::Pixels => settings.line_width(),
        WidthUnit::Model => MOST_PIXELS,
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
