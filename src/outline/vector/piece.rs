//! A straight piece of a line in a drawing.

use glam::DVec2;

use crate::outline::lines::edges::LineKind;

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
