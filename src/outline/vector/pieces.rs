//! The lines of a view as straight pieces in the drawing, each wholly visible or wholly hidden.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::occlusion::{Occluders, Segment};
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::{EdgeFaces, LineKind};
use crate::outline::lines::faces::Placed;
use crate::outline::lines::stretches::Stretches;
use crate::outline::settings::Settings;
use crate::scene::View;

/// In pixels. A line that shows or hides for less than this does so by rounding.
const SLIVER: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct Piece {
    pub kind: LineKind,
    pub is_hidden: bool,
    pub ends: [DVec2; 2],
}

impl Piece {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

/// In view space.
struct Line {
    kind: LineKind,
    segment: Segment,
}

pub fn find(lines: &SceneLines, settings: &Settings, view: &View) -> Vec<Piece> {
    let cutter = Cutter {
        occluders: Occluders::new(lines, view),
        settings,
        view,
    };
    let instances = cutter.occluders.instances.par_iter();
    let all: Vec<Line> = instances
        .flat_map(|placed| edges_of(lines, placed, settings, view))
        .collect();
    all.par_iter()
        .flat_map_iter(|line| cutter.cut(line))
        .collect()
}

/// The edges of one instance that are lines.
fn edges_of<'a>(
    lines: &'a SceneLines,
    placed: &'a Placed,
    settings: &Settings,
    view: &'a View,
) -> impl ParallelIterator<Item = Line> + use<'a> {
    let mesh = &lines.scene.meshes[placed.mesh];
    let table = &lines.meshes[placed.mesh].table;
    let wanted = settings.kinds();
    let least_smooth_cosine = f64::from(settings.least_smooth_cosine());
    table.records.par_iter().filter_map(move |record| {
        let [from, to, first, second] =
            record.vertices().map(|vertex| table.position(mesh, vertex));
        let start = placed.transform.transform_point3(from);
        let sides = [to, first, second].map(|point| placed.transform.matrix3 * (point - from));
        let faces = EdgeFaces::new(start, sides, view.is_perspective);
        Some(Line {
            kind: faces.kind(record.fixed_kind(), wanted, least_smooth_cosine)?,
            segment: Segment::placed([from, to], placed),
        })
    })
}

struct Cutter<'a> {
    occluders: Occluders<'a>,
    settings: &'a Settings,
    view: &'a View,
}

impl Cutter<'_> {
    fn cut(&self, line: &Line) -> Vec<Piece> {
        let in_clip_space = |point: DVec3| self.view.clip_from_view * point.extend(1.0);
        let Some(in_picture) = View::clip_segment(line.segment.ends.map(in_clip_space), 1.0) else {
            return Vec::new();
        };
        let segment = line.segment.part(in_picture);
        let in_drawing = |segment: Segment| {
            segment
                .ends
                .map(|end| self.view.pixel_of(in_clip_space(end)))
        };
        let [from, to] = in_drawing(segment);
        let hidden = self
            .occluders
            .hidden_stretches(segment)
            .without_slivers(SLIVER / from.distance(to));

        let mut pieces = Vec::new();
        let mut add = |stretches: &Stretches, is_hidden: bool| {
            for stretch in stretches.iter() {
                pieces.push(Piece {
                    kind: line.kind,
                    is_hidden,
                    ends: in_drawing(segment.part(stretch)),
                });
            }
        };
        add(&hidden.rest(), false);
        if self.settings.hidden {
            add(&hidden, true);
        }
        pieces
    }
}
