//! A straight piece of a line in a drawing.

use glam::DVec2;

use crate::outline::lines::edges::LineKind;

/// How sure it is that a line is not scan noise, from the most sure to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Exact,
    /// A scan's silhouette at a deep jump or on a true crease. It is real, but comes in many fragments.
    Rough,
    /// A line that may be noise. It is dropped as a speck if its path is small.
    Weak,
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub grade: Grade,
    pub kind: LineKind,
    pub is_hidden: bool,
    pub ends: [DVec2; 2],
}

impl Piece {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}
