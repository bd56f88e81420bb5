//! The lines of a view as straight pieces in the drawing, each wholly visible or wholly hidden.

use rayon::prelude::*;

use super::occlusion::{Occluders, Segment};
use super::piece::Piece;
use super::sheet::Sheet;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::{EdgeFaces, LineKind};
use crate::outline::lines::faces::Placed;
use crate::outline::lines::stretches::Stretches;
use crate::outline::settings::Settings;
use crate::scene::View;

/// A line that shows or hides for less than this share of the tolerance does so by rounding.
const SLIVER: f64 = 0.1;

/// In view space.
struct Line {
    kind: LineKind,
    segment: Segment,
}

pub fn pieces(lines: &SceneLines, settings: &Settings, sheet: &Sheet) -> Vec<Piece> {
    let view = &sheet.view;
    let cutter = Cutter {
        occluders: Occluders::new(lines, view),
        settings,
        sheet,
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
    sheet: &'a Sheet,
}

impl Cutter<'_> {
    fn cut(&self, line: &Line) -> Vec<Piece> {
        let Some(in_view) = self.sheet.stretch_in_view(line.segment.ends) else {
            return Vec::new();
        };
        let segment = line.segment.part(in_view);
        let in_drawing = |segment: Segment| segment.ends.map(|end| self.sheet.place(end));
        let [from, to] = in_drawing(segment);
        let shortest = SLIVER * self.settings.tolerance_in_effect() / from.distance(to);
        let hidden = self
            .occluders
            .hidden_stretches(segment)
            .without_slivers(shortest);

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
