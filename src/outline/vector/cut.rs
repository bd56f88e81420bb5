//! The lines of a view as straight pieces in the drawing, each wholly visible or wholly hidden.

use rayon::prelude::*;

use super::occlusion::Occluders;
use super::piece::Piece;
use super::sheet::Sheet;
use super::sources::{self, Line};
use crate::outline::lines::SceneLines;
use crate::outline::lines::segment::Segment;
use crate::outline::lines::stretches::Stretches;
use crate::outline::settings::Settings;

/// A line that shows or hides for less than this share of the tolerance does so by rounding.
const SLIVER: f64 = 0.1;

pub fn pieces(lines: &SceneLines, settings: &Settings, sheet: &Sheet) -> Vec<Piece> {
    let view = &sheet.view;
    let cutter = Cutter {
        occluders: Occluders::new(lines, view),
        settings,
        sheet,
    };
    let all = sources::lines_in_view(lines, &cutter.occluders.instances, settings, view);
    all.par_iter()
        .flat_map_iter(|line| cutter.cut(line))
        .collect()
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
