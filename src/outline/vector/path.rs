//! The paths of a drawing.

use glam::DVec2;

use super::piece::Grade;

/// A polyline that a pen draws without being lifted.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// At least two points, in sheet units. A closed path does not repeat its first point.
    pub(super) points: Vec<DVec2>,
    pub(super) is_closed: bool,
    /// The grade of the most trusted piece in the path.
    pub(super) grade: Grade,
}

impl Path {
    /// At least two points. A closed path does not repeat its first.
    pub fn points(&self) -> &[DVec2] {
        &self.points
    }

    /// Whether the path goes on from its last point to its first.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub(super) fn exact(points: Vec<DVec2>, is_closed: bool) -> Self {
        Self {
            points,
            is_closed,
            grade: Grade::Exact,
        }
    }

    pub(super) fn first(&self) -> DVec2 {
        self.points[0]
    }

    /// The point where the pen is lifted, which for a closed path is the first.
    pub(super) fn last(&self) -> DVec2 {
        if self.is_closed {
            self.first()
        } else {
            self.points[self.points.len() - 1]
        }
    }

    /// The ends of each straight piece, in order. A closed path's last piece leads back to its first point.
    pub(crate) fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let closing = self
            .is_closed
            .then(|| [self.points[self.points.len() - 1], self.first()]);
        self.points
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .chain(closing)
    }

    pub(super) fn length(&self) -> f64 {
        self.segments().map(|[from, to]| from.distance(to)).sum()
    }

    /// The longer side of the path's bounding box.
    pub(super) fn extent(&self) -> f64 {
        let low = self.points.iter().copied().fold(DVec2::MAX, DVec2::min);
        let high = self.points.iter().copied().fold(DVec2::MIN, DVec2::max);
        (high - low).max_element()
    }
}
