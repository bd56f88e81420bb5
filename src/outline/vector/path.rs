//! A polyline that a pen draws without being lifted.

use glam::DVec2;

use super::piece::Grade;

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// At least two points, in sheet units. A closed path does not repeat its first point.
    pub points: Vec<DVec2>,
    pub is_closed: bool,
    /// The grade of the most trusted piece in the path.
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

    /// The point where the pen is lifted, which for a closed path is the first.
    pub fn last(&self) -> DVec2 {
        if self.is_closed {
            self.first()
        } else {
            self.points[self.points.len() - 1]
        }
    }

    /// The ends of each straight piece, in order. A closed path's last piece leads back to its first point.
    pub fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let closing = self
            .is_closed
            .then(|| [self.points[self.points.len() - 1], self.first()]);
        self.points
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .chain(closing)
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|[from, to]| from.distance(to)).sum()
    }

    /// The longer side of the path's bounding box.
    pub fn extent(&self) -> f64 {
        let low = self.points.iter().copied().fold(DVec2::MAX, DVec2::min);
        let high = self.points.iter().copied().fold(DVec2::MIN, DVec2::max);
        (high - low).max_element()
    }
}
