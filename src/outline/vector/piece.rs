//! A straight piece of a line in a drawing.

use glam::DVec2;

use crate::outline::lines::edges::LineKind;

/// How far a line is to be trusted, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Exact,
    /// A scan's silhouette with a deep jump. It is there for certain, but in many bits.
    Rough,
    /// It may be a speck.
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
