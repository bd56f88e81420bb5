//! Boxes along the axes.

use glam::{BVec3, DAffine3, DVec3};

/// A box along the axes, by its two extreme corners. The default is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub low: DVec3,
    /// The corner with the greatest coordinates.
    pub high: DVec3,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            low: DVec3::INFINITY,
            high: DVec3::NEG_INFINITY,
        }
    }
}

impl Bounds {
    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::default(), |all, point| {
            all.union(Self {
                low: point,
                high: point,
            })
        })
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    #[inline]
    pub(crate) fn grown(self, margin: f64) -> Self {
        Self {
            low: self.low - margin,
            high: self.high + margin,
        }
    }

    #[inline]
    pub(crate) fn overlaps(self, other: Self) -> bool {
        (self.low.cmple(other.high) & other.low.cmple(self.high)).all()
    }

    /// Zero for a point inside.
    pub(crate) fn distance_to(self, point: DVec3) -> f64 {
        point.distance(point.max(self.low).min(self.high))
    }

    /// The box around this one, once it is transformed.
    pub(crate) fn transformed(self, transform: &DAffine3) -> Self {
        let centre = transform.transform_point3(self.centre());
        let reach = transform.matrix3.abs() * self.size() / 2.0;
        Self {
            low: centre - reach,
            high: centre + reach,
        }
    }

    /// The middle of the box.
    pub fn centre(self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    /// The lengths of its sides.
    pub fn size(self) -> DVec3 {
        self.high - self.low
    }

    /// Bit 0 of a corner's index picks the high x, bit 1 the high y and bit 2 the high z.
    pub(crate) fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|index| {
            DVec3::select(
                BVec3::from([1, 2, 4].map(|bit| index & bit != 0)),
                self.high,
                self.low,
            )
        })
    }
}
