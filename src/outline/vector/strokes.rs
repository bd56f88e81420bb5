//! The lines of a view as paths, without OpenGL. Edges are picked and judged by the GPU's rules,
//! against the CPU renderer's depths, and cut where their visibility changes.

use glam::{DMat3, DMat4, DVec2, DVec4, IVec2, UVec2};
use rayon::prelude::*;

use super::chain::{self, Polyline};
use crate::base::limits;
use crate::outline::lines::edges::{EdgeFaces, LineKind};
use crate::outline::lines::table::EdgeTable;
use crate::outline::settings::Settings;
use crate::raster;
use crate::raster::Frame;
use crate::raster::Renderer;
use crate::scene::View;
use crate::{Camera, Color, Instance, Result, Scene};

/// Depth samples along a pixel's side, as far as the picture's size allows.
const FINENESS: u32 = 2;
const STUB_SAMPLES: f64 = 2.5;

/// The paths of one kind of line, in pixels.
pub struct Strokes {
    pub name: &'static str,
    pub is_hidden: bool,
    pub paths: Vec<Polyline>,
}

struct LinePiece {
    kind: LineKind,
    is_hidden: bool,
    ends: [DVec2; 2],
}

pub fn find(
    scene: &Scene,
    tables: &[EdgeTable],
    renderer: &mut Renderer,
    settings: &Settings,
    camera: &Camera,
    size: UVec2,
) -> Result<Vec<Strokes>> {
    crate::picture::check_size(size)?;
    let is_small = u64::from(size.max_element() * FINENESS) <= limits::PICTURE_SIDE.most / 2;
    let fineness = if is_small { FINENESS } else { 1 };
    let mut frame = Frame::new(size * fineness, 1)?;
    let cheapest = raster::Settings {
        shading: raster::Shading::Id,
        // Either side of a two-sided face hides the same.
        repair: crate::Repair::Off,
        ..Default::default()
    };
    renderer.draw(&cheapest, camera, Color::BLACK, &mut frame)?;
    let visibility = VisibilityTest {
        frame: &frame,
        view: View::new(camera, scene.bounds(), frame.size())?,
    };

    let pieces: Vec<LinePiece> = scene
        .instances
        .par_iter()
        .flat_map(|instance| {
            pieces_of(
                scene,
                instance,
                &tables[instance.mesh],
                settings,
                &visibility,
            )
        })
        .filter(|piece| settings.hidden || !piece.is_hidden)
        .collect();

    // Hidden lines come first, so that the others are drawn over them.
    let groups = [true, false].map(|is_hidden| LineKind::ALL.map(|kind| (kind, is_hidden)));
    let chained = groups
        .as_flattened()
        .par_iter()
        .map(|&((kind, name), is_hidden)| {
            let own = pieces
                .iter()
                .filter(|piece| piece.kind == kind && piece.is_hidden == is_hidden);
            let segments = own.map(|piece| piece.ends.map(|end| end / f64::from(fineness)));
            Strokes {
                name,
                is_hidden,
                paths: chain::into_paths(segments),
            }
        });
    Ok(chained
        .filter(|strokes| !strokes.paths.is_empty())
        .collect())
}

/// The edges of one instance that are lines, cut where their visibility changes.
fn pieces_of<'a>(
    scene: &'a Scene,
    instance: &Instance,
    table: &'a EdgeTable,
    settings: &Settings,
    visibility: &'a VisibilityTest,
) -> impl ParallelIterator<Item = LinePiece> + use<'a> {
    let mesh = scene.mesh_of(instance);
    let view = &visibility.view;
    let view_from_mesh = view.view_from_world * DMat4::from(instance.world_from_mesh);
    let linear = DMat3::from_mat4(view_from_mesh);
    let wanted = settings.kinds();
    let least_smooth_cosine = f64::from(settings.least_smooth_cosine());
    table.records.par_iter().flat_map_iter(move |record| {
        let [from, to, first, second] = record
            .vertices()
            .map(|vertex| table.exact_position(mesh, vertex));
        let start = view_from_mesh.transform_point3(from);
        let sides = [to, first, second].map(|point| linear * (point - from));
        let faces = EdgeFaces::new(start, sides, view.is_perspective);
        let Some(kind) = faces.kind(record.fixed_kind(), wanted, least_smooth_cosine) else {
            return Vec::new();
        };
        let in_clip_space =
            |end| view.clip_from_view * view_from_mesh.transform_point3(end).extend(1.0);
        visibility.cut(kind, [from, to].map(in_clip_space), faces.valley_depth())
    })
}

struct VisibilityTest<'a> {
    frame: &'a Frame,
    view: View,
}

impl VisibilityTest<'_> {
    /// The opposite of `is_seen` in `outline/line.frag`, which says why.
    fn is_hidden(&self, pixel: DVec2, depth: f64, valley_depth: f64) -> bool {
        let view = &self.view;
        let corner = (pixel - 0.5).floor().as_ivec2();
        let at = |x, y| {
            view.depth_at(
                self.frame
                    .distance_at(corner + IVec2::new(x, y))
                    .min(view.far),
            )
        };
        let farthest = at(0, 0).min(at(1, 0)).min(at(0, 1)).min(at(1, 1));
        let own = view.distance_at(depth);
        let pixel_width = if view.is_perspective { own } else { 1.0 } / view.pixels_per_unit();

        let mut deepest = view.distance_at(farthest);
        if valley_depth > 0.0 {
            let falling = at(-1, -1) + at(2, 2) - at(0, 0) - at(1, 1);
            let rising = at(-1, 2) + at(2, -1) - at(0, 1) - at(1, 0);
            let bend = falling.max(rising).min(farthest).max(0.0);
            deepest = view
                .distance_at(farthest - bend)
                .min(deepest + valley_depth * pixel_width);
        }
        own > deepest + 0.1 * pixel_width + 1e-6 * own.abs()
    }

    /// The parts of an edge that are in the picture.
    fn cut(&self, kind: LineKind, [from, to]: [DVec4; 2], valley_depth: f64) -> Vec<LinePiece> {
        let Some(shares) = View::clip_segment([from, to], 1.0) else {
            return Vec::new();
        };
        // Pixels and depths are both linear along the picture of an edge.
        let [from, to] = shares
            .map(|share| {
                if share == 1.0 {
                    to
                } else {
                    from.lerp(to, share)
                }
            })
            .map(|end| self.view.pixel_of(end).extend(end.z / end.w));
        let at = |share: f64| {
            if share == 1.0 {
                to
            } else {
                from.lerp(to, share)
            }
        };
        let is_hidden =
            |share: f64| self.is_hidden(at(share).truncate(), at(share).z, valley_depth);

        let steps = from.truncate().distance(to.truncate()).ceil().max(1.0);
        let mut pieces = vec![LinePiece {
            kind,
            is_hidden: is_hidden(0.5 / steps),
            ends: [from.truncate(), to.truncate()],
        }];
        for step in 1..steps as u32 {
            let mut before = (f64::from(step) - 0.5) / steps;
            let mut after = (f64::from(step) + 0.5) / steps;
            let last = pieces.len() - 1;
            let now = is_hidden(after);
            if now != pieces[last].is_hidden {
                for _ in 0..4 {
                    let middle = f64::midpoint(before, after);
                    if is_hidden(middle) == now {
                        after = middle;
                    } else {
                        before = middle;
                    }
                }
                pieces[last].ends[1] = at(after).truncate();
                pieces.push(LinePiece {
                    kind,
                    is_hidden: now,
                    ends: [at(after).truncate(), to.truncate()],
                });
            }
        }
        absorb_stubs(&mut pieces);
        pieces
    }
}

/// Where an edge meets others, the samples around its end are theirs, and the stub is misjudged.
fn absorb_stubs(pieces: &mut Vec<LinePiece>) {
    let is_stub = |piece: &LinePiece| piece.ends[0].distance(piece.ends[1]) < STUB_SAMPLES;
    if let [first, second, ..] = pieces.as_mut_slice()
        && is_stub(first)
        && !is_stub(second)
    {
        second.ends[0] = first.ends[0];
        pieces.remove(0);
    }
    if let [.., before, last] = pieces.as_mut_slice()
        && is_stub(last)
        && !is_stub(before)
    {
        before.ends[1] = last.ends[1];
        pieces.pop();
    }
}
