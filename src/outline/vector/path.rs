//! What a pen draws without being lifted.

use glam::DVec2;

use super::piece::Grade;

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// At least two. A closed path does not repeat its first.
    pub points: Vec<DVec2>,
    pub is_closed: bool,
    /// That of its best piece.
    pub grade: Grade,
}

impl Path {
    #[cfg(test)]
    pub fn exact(points: Vec<DVec2>, is_closed: bool) -> Self {
        Self {
            points,
            is_closed,
            grade: Grade::Exact,
        }
    }

    pub fn first(&self) -> DVec2 {
        self.points[0]
    }

    /// Where the pen is lifted.
    pub fn last(&self) -> DVec2 {
        if self.is_closed {
            self.first()
        } else {
            self.points[self.points.len() - 1]
        }
    }

    /// The longer side of the box around it.
    pub fn extent(&self) -> f64 {
        let low = self.points.iter().copied().fold(DVec2::MAX, DVec2::min);
        let high = self.points.iter().copied().fold(DVec2::MIN, DVec2::max);
        (high - low).max_element()
    }
}
