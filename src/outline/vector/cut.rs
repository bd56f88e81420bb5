//! The lines of a view as straight pieces in the drawing, each wholly visible or wholly hidden.

use glam::DVec3;
use rayon::prelude::*;

use super::occlusion::Occluders;
use super::piece::Piece;
use super::sheet::Sheet;
use super::sources::{self, Jump, Line};
use super::{cut_lines, shading};
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::lines::intervals::Intervals;
use crate::outline::lines::segment::Segment;
use crate::outline::settings::Settings;
use crate::{Progress, Result};

/// A visible or hidden interval that is shorter than this fraction of the tolerance is taken for rounding error.
const SLIVER: f64 = 0.1;

pub fn pieces(
    lines: &SceneLines,
    settings: &Settings,
    sheet: &Sheet,
    progress: &Progress,
) -> Result<Vec<Piece>> {
    const LINES_A_STEP: usize = 256;
    let view = &sheet.view;
    let cutter = Cutter {
        occluders: Occluders::new(lines, view),
        settings,
        sheet,
    };
    let mut all = sources::lines_in_view(lines, &cutter.occluders.instances, settings, sheet);
    if let Some(section) = &lines.section {
        cut_lines::drop_cut_edges(&mut all, section, view);
        all.extend(cut_lines::of_section(section, &lines.scene, sheet));
    }
    if sheet.is_clipped {
        all.extend(cut_lines::of_clip_planes(&lines.scene, &sheet.view));
    }
    if settings.hatching {
        all.extend(shading::strokes(lines, sheet));
    }
    progress.begin("removing hidden lines", all.len());
    let cut_some = |lines: &[Line]| -> Result<Vec<Piece>> {
        progress.advance(lines.len())?;
        Ok(lines.iter().flat_map(|line| cutter.cut(line)).collect())
    };
    let by_step: Vec<Vec<Piece>> = all
        .par_chunks(LINES_A_STEP)
        .map(cut_some)
        .collect::<Result<_>>()?;
    Ok(by_step.concat())
}

struct Cutter<'a> {
    occluders: Occluders<'a>,
    settings: &'a Settings,
    sheet: &'a Sheet,
}

impl Cutter<'_> {
    fn cut(&self, line: &Line) -> Vec<Piece> {
        let Some(in_view) = self.sheet.interval_in_view(line.segment.ends) else {
            return Vec::new();
        };
        let segment = line.segment.part(in_view);
        let in_drawing = |segment: Segment| segment.ends.map(|end| self.sheet.place(end));
        let [from, to] = in_drawing(segment);
        let shortest = SLIVER * self.settings.tolerance_in_effect() / from.distance(to);
        let (visible, hidden) =
            self.visible_and_hidden(segment, line.jump, shortest.min(0.01) / 4.0);

        let mut pieces = Vec::new();
        let mut add = |intervals: &Intervals, is_hidden: bool| {
            for interval in intervals.without_slivers(shortest).iter() {
                pieces.push(Piece {
                    kind: line.kind,
                    grade: line.grade,
                    is_hidden,
                    ends: in_drawing(segment.part(interval)),
                });
            }
        };
        add(&visible, false);
        // These only shade the surface that is seen.
        let is_shading = matches!(
            line.kind,
            LineKind::SuggestiveContour | LineKind::Tangent | LineKind::Hatching
        );
        if self.settings.hidden && !is_shading {
            add(&hidden, true);
        }
        pieces
    }

    /// The intervals of a segment that are drawn as visible, and those that are drawn as hidden.
    /// `precision` is a fraction of the segment.
    fn visible_and_hidden(
        &self,
        segment: Segment,
        jump: Jump,
        precision: f64,
    ) -> (Intervals, Intervals) {
        let hidden_at = |depth: f64| {
            self.occluders
                .hidden_intervals(self.pushed_back(segment, depth), precision)
        };
        match jump {
            Jump::Any => {
                let hidden = self.occluders.hidden_intervals(segment, precision);
                (hidden.complement(), hidden)
            }
            Jump::AtLeast(depth) => (hidden_at(depth).complement(), Intervals::default()),
            Jump::AtMost(depth) => {
                let hidden = self.occluders.hidden_intervals(segment, precision);
                if hidden.is_whole() {
                    return (Intervals::default(), hidden);
                }
                (hidden.complement().intersection(&hidden_at(depth)), hidden)
            }
        }
    }

    /// Moves a segment `depth` farther from the eye without moving it in the drawing. Where it is still visible, the
    /// depth jump behind it is at least `depth`.
    fn pushed_back(&self, segment: Segment, depth: f64) -> Segment {
        let [from, to] = segment.ends;
        let ends = if self.sheet.view.is_perspective {
            segment
                .ends
                .map(|end| end * (1.0 - depth / from.midpoint(to).z))
        } else {
            segment.ends.map(|end| end - depth * DVec3::Z)
        };
        Segment { ends, ..segment }
    }
}
