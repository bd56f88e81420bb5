//! Sizes, centre marks, diameters and the trace of a section, around a sheet's views. Each label stands outside its
//! view, in room that the layout has kept free. Lengths are in millimetres on paper.

use glam::{DVec2, dvec2};

use crate::outline::vector::drawing::{Content, Drawing};
use crate::outline::vector::label::{Label, width_of};
use crate::outline::vector::path::Path;
use crate::scene::positive_part;

pub const TEXT_HEIGHT: f64 = 2.5;
/// The distance from one diameter's label to the next.
pub const NOTE_STEP: f64 = 5.0;
/// The distance of those labels from their view.
pub const NOTE_GAP: f64 = 10.0;

/// The distance of a dimension line from its view.
const SIZE_GAP: f64 = 10.0;
/// How far a thin line runs past what it marks.
const OVERSHOOT: f64 = 1.5;
const ARROW_LENGTH: f64 = 2.5;

/// The rectangle that a view takes on the sheet.
#[derive(Clone, Copy)]
pub struct Area {
    pub low: DVec2,
    pub high: DVec2,
}

/// The bores of one diameter in a view.
pub struct BoreNote {
    pub text: String,
    pub centres: Vec<DVec2>,
    pub radius: f64,
}

/// A length in millimetres as a drawing gives it: to a hundredth, or to three digits if it is under 1.
pub fn length_text(millimetres: f64) -> String {
    let decimals = if (1e-9..1.0).contains(&millimetres) {
        2.0 - millimetres.log10().floor()
    } else {
        2.0
    } as usize;
    format!("{millimetres:.decimals$}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .into()
}

impl Drawing {
    pub(super) fn line(&mut self, content: Content, points: &[DVec2]) {
        self.add(content, false, vec![Path::exact(points.into(), false)]);
    }

    fn arrow_head(&mut self, content: Content, tip: DVec2, direction: DVec2) {
        let base = tip - ARROW_LENGTH * direction;
        let barb = 0.18 * ARROW_LENGTH * direction.perp();
        self.line(content, &[base + barb, tip, base - barb]);
    }

    /// Gives the width of a view, below it.
    pub(super) fn add_width(&mut self, area: Area, millimetres: f64) {
        self.add_size(
            [dvec2(area.low.x, area.high.y), area.high],
            DVec2::Y,
            millimetres,
        );
    }

    /// Gives the height of a view, at its left.
    pub(super) fn add_height(&mut self, area: Area, millimetres: f64) {
        self.add_size(
            [area.low, dvec2(area.low.x, area.high.y)],
            DVec2::NEG_X,
            millimetres,
        );
    }

    fn add_size(&mut self, ends: [DVec2; 2], outward: DVec2, millimetres: f64) {
        let text = length_text(millimetres);
        let length = ends[0].distance(ends[1]);
        let along = outward.perp().abs();
        let [from, to] = ends.map(|end| end + SIZE_GAP * outward);
        for end in ends {
            self.line(
                Content::Dimensions,
                &[
                    end + OVERSHOOT * outward,
                    end + (SIZE_GAP + OVERSHOOT) * outward,
                ],
            );
        }
        // Where the arrows or the number do not fit between the extension lines, they stand outside them.
        let is_roomy = length > width_of(&text, TEXT_HEIGHT).max(2.0 * ARROW_LENGTH) + 2.0;
        let (tails, heading) = if is_roomy {
            (0.0, along)
        } else {
            (1.5 * ARROW_LENGTH, -along)
        };
        self.line(
            Content::Dimensions,
            &[from - tails * along, to + tails * along],
        );
        self.arrow_head(Content::Dimensions, from, -heading);
        self.arrow_head(Content::Dimensions, to, heading);
        let is_upright = outward.x != 0.0;
        let over_line = if is_upright {
            DVec2::NEG_X
        } else {
            DVec2::NEG_Y
        };
        let offset = if is_roomy {
            over_line * (1.0 + TEXT_HEIGHT / 2.0)
        } else {
            outward * (OVERSHOOT + 1.0 + TEXT_HEIGHT / 2.0)
        };
        self.labels.push(Label::centred(
            &text,
            from.midpoint(to) + offset,
            TEXT_HEIGHT,
            is_upright,
        ));
    }

    pub(super) fn add_centre_marks(&mut self, note: &BoreNote) {
        for &centre in &note.centres {
            for arm in DVec2::AXES.map(|axis| axis * (note.radius + OVERSHOOT)) {
                self.line(Content::CentreMarks, &[centre - arm, centre + arm]);
            }
        }
    }

    /// Lists diameters at the right of a view, each with a leader to its nearest bore. The leaders end before the list.
    pub(super) fn add_diameters(&mut self, area: Area, notes: &[BoreNote]) {
        let rightmost = |note: &BoreNote| {
            note.centres
                .iter()
                .copied()
                .max_by(|a, b| a.x.total_cmp(&b.x))
                .unwrap_or(area.high)
        };
        let mut notes: Vec<(&BoreNote, DVec2)> =
            notes.iter().map(|note| (note, rightmost(note))).collect();
        notes.sort_by(|a, b| a.1.y.total_cmp(&b.1.y));
        let height = (area.high.y - area.low.y).max(NOTE_STEP * notes.len() as f64);
        let top = area.low.y.midpoint(area.high.y) - height / 2.0 + NOTE_STEP / 2.0;
        let mut least = top;
        for (index, &(note, centre)) in notes.iter().enumerate() {
            // A leader slants, so that it is not taken for a centre mark.
            let most = top + height - NOTE_STEP * (notes.len() - index) as f64;
            let y = (centre.y - note.radius - NOTE_STEP).min(most).max(least);
            least = y + NOTE_STEP;
            let start = dvec2(area.high.x + NOTE_GAP, y);
            let knee = start - DVec2::X * 3.0;
            let inward = (centre - knee).normalize();
            let tip = centre - note.radius * inward;
            self.line(Content::Dimensions, &[start - DVec2::X, knee, tip]);
            self.arrow_head(Content::Dimensions, tip, inward);
            self.labels
                .push(Label::from_left(&note.text, start, TEXT_HEIGHT));
        }
    }

    pub(super) fn add_caption(&mut self, area: Area, text: &str) {
        let middle = dvec2(area.low.x.midpoint(area.high.x), area.high.y + 6.0);
        self.labels
            .push(Label::centred(text, middle, TEXT_HEIGHT, false));
    }

    /// Marks a section's plane where a view sees it edge-on, through `point`. Arrows show the direction of `sight`.
    pub(super) fn add_cutting_plane(
        &mut self,
        area: Area,
        point: DVec2,
        sight: DVec2,
        letter: &str,
    ) {
        let along = sight.perp();
        let reach = area.low.distance(area.high) + area.low.distance(point);
        let [from, to] = [point - reach * along, point + reach * along];
        let grown = Area {
            low: area.low - OVERSHOOT,
            high: area.high + OVERSHOOT,
        };
        let Some(shares) = grown.part_of([from, to]) else {
            return;
        };
        let ends = shares.map(|share| from.lerp(to, share));
        let outer_ends = [ends[0] - 3.5 * along, ends[1] + 3.5 * along];
        for (end, outer) in ends.into_iter().zip(outer_ends) {
            let tip = outer + 5.0 * sight;
            self.line(Content::CuttingPlane, &[end, outer, tip]);
            self.arrow_head(Content::CuttingPlane, tip, sight);
        }
        for outer in outer_ends {
            let places =
                [8.0, -3.0, 11.0, -6.0, 14.0, -9.0].map(|distance| outer + distance * sight);
            let mut labels = places
                .into_iter()
                .map(|place| Label::centred(letter, place, TEXT_HEIGHT, false));
            let free = labels.find(|label| self.has_room_for(label));
            self.labels.extend(free);
        }
    }

    /// Whether a label would lie clear of all lines and all other labels.
    pub(in crate::outline) fn has_room_for(&self, label: &Label) -> bool {
        const CLEARANCE: f64 = 0.4;
        let [low, high] = label.corners();
        let area = Area {
            low: low - CLEARANCE,
            high: high + CLEARANCE,
        };
        let overlaps = |other: &Label| {
            other.corners()[0].cmple(area.high).all() && other.corners()[1].cmpge(area.low).all()
        };
        let mut segments = self
            .groups
            .iter()
            .flat_map(|group| &group.paths)
            .flat_map(Path::segments);
        !self.labels.iter().any(overlaps) && segments.all(|segment| area.part_of(segment).is_none())
    }
}

impl Area {
    /// The interval of a segment that lies in the rectangle.
    fn part_of(self, ends: [DVec2; 2]) -> Option<[f64; 2]> {
        let [start, end] = ends.map(|point| {
            [
                point.x - self.low.x,
                point.y - self.low.y,
                self.high.x - point.x,
                self.high.y - point.y,
            ]
        });
        positive_part(start, end)
    }
}
