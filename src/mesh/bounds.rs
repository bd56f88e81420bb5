//! Axis-aligned bounding boxes.

use glam::{BVec3, DAffine3, DVec3, DVec4, Vec3Swizzles};

/// An axis-aligned bounding box, given by its minimum and maximum corners. The default is empty.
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

    /// The distance from the box to `point`, which is zero for a point inside.
    pub(crate) fn distance_to(self, point: DVec3) -> f64 {
        point.distance(point.max(self.low).min(self.high))
    }

    /// Whether a segment comes within `reach` of the box along each axis.
    #[inline]
    pub(crate) fn is_near_segment(self, [from, to]: [DVec3; 2], reach: f64) -> bool {
        let half = (to - from) / 2.0;
        let span = half.abs();
        let room = self.size() / 2.0 + reach;
        let offset = from.midpoint(to) - self.centre();
        // Separating-axis test: the candidates are the box's three axes, and their cross products with the segment.
        let room_across = room.yzx() * span.zxy() + room.zxy() * span.yzx();
        offset.abs().cmple(room + span).all() && offset.cross(half).abs().cmple(room_across).all()
    }

    /// The least `t` from 0 up at which the ray `origin + t * direction` is in the box, or `None` if it misses the box
    /// (the slab test of Kay and Kajiya, 1986).
    pub(crate) fn entered_by(self, origin: DVec3, direction: DVec3) -> Option<f64> {
        let mut entry = 0.0f64;
        let mut exit = f64::INFINITY;
        for axis in 0..3 {
            let to_low = self.low[axis] - origin[axis];
            let to_high = self.high[axis] - origin[axis];
            if direction[axis] != 0.0 {
                let [a, b] = [to_low, to_high].map(|offset| offset / direction[axis]);
                entry = entry.max(a.min(b));
                exit = exit.min(a.max(b));
            } else if to_low > 0.0 || to_high < 0.0 {
                return None;
            }
        }
        (entry <= exit).then_some(entry)
    }

    /// Whether the plane `ax + by + cz + d = 0` passes through the box or touches it.
    pub(crate) fn meets_plane(self, plane: DVec4) -> bool {
        let reach = plane.truncate().abs().dot(self.size()) / 2.0;
        plane.dot(self.centre().extend(1.0)).abs() <= reach
    }

    /// The axis-aligned box that encloses this box after `transform`.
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

    /// The box's extent along each axis.
    pub fn size(self) -> DVec3 {
        self.high - self.low
    }

    /// The box's eight corners. Bit 0 of a corner's index picks the high x, bit 1 the high y and bit 2 the high z.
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
