//! A straight piece of a line in space.

use glam::DVec3;

#[derive(Clone, Copy)]
pub struct Segment {
    pub ends: [DVec3; 2],
    /// The most that rounding has moved them.
    pub slack: f64,
}

impl Segment {
    pub fn part(self, stretch: [f64; 2]) -> Self {
        let [from, to] = self.ends;
        Self {
            ends: stretch.map(|share| from.lerp(to, share)),
            ..self
        }
    }
}
