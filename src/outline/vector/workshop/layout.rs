//! The scale of a sheet, and where its views go. Lengths are in millimetres on paper.
//!
//! ```text
//!   first angle                         third angle
//!   ┌─────────────────────────┐         ┌─────────────────────────┐
//!   │ front   left    section │         │ top     iso     section │
//!   │ top     iso             │         │ front   right           │
//!   │             ┌───────────┤         │             ┌───────────┤
//!   └─────────────┴───────────┘         └─────────────┴───────────┘
//! ```

use glam::{DVec2, dvec2};

use crate::outline::settings::{Paper, SheetAngle};

/// The distance of the frame from the paper's edges.
pub const BORDER: f64 = 10.0;
pub const TITLE_HEIGHT: f64 = 16.0;

/// The room at a view's left and below it, for a size or a caption.
const FOR_SIZES: f64 = 17.0;
/// The room on its other two sides.
const CLEARANCE: f64 = 6.0;
/// The least that the isometric view gets.
const LEAST_ISO: f64 = 30.0;

impl Paper {
    pub(super) fn size(self) -> DVec2 {
        match self {
            Self::A4 => dvec2(297.0, 210.0),
            Self::A3 => dvec2(420.0, 297.0),
            Self::A2 => dvec2(594.0, 420.0),
            Self::Letter => dvec2(279.4, 215.9),
        }
    }

    /// The size of the part that views may take.
    pub(super) fn room(self) -> DVec2 {
        self.size() - 2.0 * BORDER - DVec2::Y * TITLE_HEIGHT
    }

    /// The most height that the list of diameters beside a view may have.
    pub(super) fn room_for_notes(self) -> f64 {
        self.room().y / 2.0 - FOR_SIZES - CLEARANCE
    }
}

/// A scale of ISO 5455: 1, 2 or 5 times a power of ten. It counts those from 1:1.
#[derive(Clone, Copy, PartialEq)]
pub struct Scale(i32);

impl Scale {
    /// The largest scale that passes a test, among those up to `most`.
    fn largest(most: f64, fits: impl Fn(f64) -> bool) -> Self {
        const LEAST: i32 = -900;
        let first = (3.0 * most.log10())
            .ceil()
            .clamp(f64::from(LEAST), f64::from(-LEAST)) as i32
            + 1;
        let passes = |scale: &Self| scale.factor() <= most && fits(scale.factor());
        (LEAST..=first)
            .rev()
            .map(Self)
            .find(passes)
            .unwrap_or(Self(LEAST))
    }

    pub fn factor(self) -> f64 {
        [1.0, 2.0, 5.0][self.0.rem_euclid(3) as usize] * 10f64.powi(self.0.div_euclid(3))
    }
}

impl std::fmt::Display for Scale {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 >= 0 {
            write!(f, "{:.0}:1", self.factor())
        } else {
            write!(f, "1:{:.0}", 1.0 / self.factor())
        }
    }
}

/// What one view needs.
#[derive(Clone, Copy, Default)]
pub struct Need {
    /// The model's extent in the view, at 1:1.
    pub extent: DVec2,
    /// The size of the list of diameters at its right.
    pub notes: DVec2,
}

impl Need {
    fn size(self, factor: f64) -> DVec2 {
        let own = self.extent * factor;
        dvec2(own.x + self.notes.x, own.y.max(self.notes.y)) + FOR_SIZES + CLEARANCE
    }
}

pub struct Needs {
    pub front: Need,
    pub top: Need,
    pub side: Need,
    pub iso: Need,
    pub section: Option<Need>,
}

/// The scales, and the middle of each view.
pub struct Layout {
    pub scale: Scale,
    /// The isometric view takes what the others leave, and so may have a smaller scale.
    pub iso_scale: Scale,
    pub front: DVec2,
    pub top: DVec2,
    pub side: DVec2,
    pub iso: DVec2,
    pub section: DVec2,
}

impl Needs {
    /// The least widths of the three columns, and the least heights of the front view's row and the top view's.
    fn grid(&self, factor: f64) -> ([f64; 3], [f64; 2]) {
        let [front, top, side] = [self.front, self.top, self.side].map(|need| need.size(factor));
        let iso = LEAST_ISO + FOR_SIZES;
        let section = self.section.map_or(0.0, |need| need.size(factor).x);
        (
            [front.x.max(top.x), side.x.max(iso), section],
            [front.y.max(side.y), top.y.max(iso)],
        )
    }

    pub fn layout(&self, paper: Paper, angle: SheetAngle) -> Layout {
        let room = paper.room();
        let spare_at = |factor: f64| {
            let (columns, rows) = self.grid(factor);
            room - dvec2(columns.iter().sum(), rows.iter().sum())
        };
        let fits = |factor: f64| {
            spare_at(factor).min_element() >= 0.0
                && self
                    .section
                    .is_none_or(|need| need.size(factor).y <= room.y)
        };
        let longest = self.front.extent.max(self.top.extent).max_element();
        let scale = Scale::largest(room.x / longest, fits);
        let factor = scale.factor();

        let (mut columns, mut rows) = self.grid(factor);
        let spare = spare_at(factor);
        // A section that is no taller than the front view stands beside it, and leaves its column to the isometric
        // view.
        let is_section_in_row = self
            .section
            .is_some_and(|need| need.size(factor).y <= rows[0]);
        let borrowed = if is_section_in_row { columns[2] } else { 0.0 };
        let iso_cell = dvec2(columns[1] + borrowed, rows[1] - FOR_SIZES) - CLEARANCE;
        let iso_scale = Scale::largest(factor, |factor| {
            (self.iso.extent * factor).cmple(iso_cell + spare).all()
        });
        let for_iso = (self.iso.extent * iso_scale.factor() - iso_cell).max(DVec2::ZERO);
        columns[1] += for_iso.x;
        rows[1] += for_iso.y;
        // What is still spare goes evenly between the views and around them.
        let gap = (spare - for_iso) / dvec2(if self.section.is_some() { 4.0 } else { 3.0 }, 3.0);
        let lefts = [
            gap.x,
            columns[0] + 2.0 * gap.x,
            columns[0] + columns[1] + 3.0 * gap.x,
        ]
        .map(|left| BORDER + left);
        let tops = match angle {
            SheetAngle::First => [gap.y, rows[0] + 2.0 * gap.y],
            SheetAngle::Third => [rows[1] + 2.0 * gap.y, gap.y],
        };
        let [front_y, top_y] =
            [0, 1].map(|row| BORDER + tops[row] + (rows[row] - FOR_SIZES + CLEARANCE) / 2.0);
        let x_in =
            |column: usize, need: Need| lefts[column] + FOR_SIZES + need.extent.x * factor / 2.0;
        let section_y = if is_section_in_row {
            front_y
        } else {
            BORDER + (room.y - FOR_SIZES + CLEARANCE) / 2.0
        };
        Layout {
            scale,
            iso_scale,
            front: dvec2(x_in(0, self.front), front_y),
            top: dvec2(x_in(0, self.top), top_y),
            side: dvec2(
                x_in(1, self.side) + (columns[1] - self.side.size(factor).x) / 2.0,
                front_y,
            ),
            iso: dvec2(lefts[1] + (columns[1] + borrowed) / 2.0, top_y),
            section: dvec2(x_in(2, self.section.unwrap_or_default()), section_y),
        }
    }
}
