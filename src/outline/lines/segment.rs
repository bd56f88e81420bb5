//! A line segment in 3D, with a bound on its rounding error.

use glam::DVec3;

#[derive(Clone, Copy)]
pub struct Segment {
    pub ends: [DVec3; 2],
    /// The farthest that rounding may have moved the ends, in their own units.
    pub slack: f64,
}

impl Segment {
    /// The sub-segment between two parameters, where 0 is the start and 1 the end.
    pub fn part(self, interval: [f64; 2]) -> Self {
        let [from, to] = self.ends;
        Self {
            ends: interval.map(|share| from.lerp(to, share)),
            ..self
        }
    }
}
