//! A bounding volume for triangles that lie side by side: a box around their first corners, one around their second
//! corners and one around their third. Every triangle lies within the convex hull of the three boxes.
//!
//! One box around a bundle of slivers is mostly empty. This hull is as thin as the bundle, whichever way that is turned,
//! and the same goes for a stack of large triangles. For a fan, the first box is a point.

use glam::{DAffine3, DVec3};

use super::gjk::misses_origin;
use crate::Bounds;

#[derive(Clone, Copy, Debug, Default)]
pub struct CornerBoxes(pub [Bounds; 3]);

impl CornerBoxes {
    pub fn of_triangle(corners: [DVec3; 3]) -> Self {
        Self(corners.map(|corner| Bounds::around([corner])))
    }

    pub fn union(self, other: Self) -> Self {
        Self([0, 1, 2].map(|corner| self.0[corner].union(other.0[corner])))
    }

    /// The one box around all three.
    pub fn bounds(&self) -> Bounds {
        let [a, b, c] = self.0;
        a.union(b).union(c)
    }

    /// How unlike the triangles are: the greatest sum of any box's sides.
    #[inline]
    pub fn spread(&self) -> f64 {
        DVec3::from(self.0.map(|bounds| bounds.size().element_sum())).max_element()
    }

    pub fn transformed(&self, transform: &DAffine3) -> Self {
        Self(self.0.map(|bounds| bounds.transformed(transform)))
    }

    /// Whether the two hulls are certainly more than `margin` apart along some axis.
    pub fn is_apart_from(&self, other: &Self, margin: f64) -> bool {
        are_apart(&self.0, &other.0, margin)
    }

    /// Like [`Self::is_apart_from`], but two parts of one fan count as apart if they meet only at its tip.
    pub fn is_apart_but_for_tip(&self, other: &Self, margin: f64) -> bool {
        let tip = self.0[0];
        if tip.low != tip.high || other.0[0] != tip {
            return self.is_apart_from(other, margin);
        }
        // Both hulls are pyramids with one apex. If they share a ray from it, the base that this ray reaches first
        // meets the other pyramid.
        are_apart(&self.0[1..], &other.0, margin) && are_apart(&self.0, &other.0[1..], margin)
    }
}

#[inline(always)]
fn are_apart(first: &[Bounds], second: &[Bounds], margin: f64) -> bool {
    let support = |direction: DVec3| {
        let difference = farthest_point(first, direction) - farthest_point(second, -direction);
        difference + margin * direction.signum()
    };
    misses_origin(support, second[1].low - first[1].low + margin)
}

/// The point of some boxes that lies farthest in a direction.
#[inline(always)]
fn farthest_point(boxes: &[Bounds], direction: DVec3) -> DVec3 {
    let is_rising = direction.cmpgt(DVec3::ZERO);
    let mut farthest = DVec3::select(is_rising, boxes[0].high, boxes[0].low);
    for bounds in &boxes[1..] {
        let corner = DVec3::select(is_rising, bounds.high, bounds.low);
        if (corner - farthest).dot(direction) > 0.0 {
            farthest = corner;
        }
    }
    farthest
}

#[cfg(test)]
mod tests {
    use proptest::array::uniform3;

    use super::*;
    use crate::mesh::search::line_hit;
    use crate::testing::properties::{check, point};

    fn has_edge_through(edges_of: [DVec3; 3], triangle: [DVec3; 3]) -> bool {
        (0..3).any(|corner| {
            let from = edges_of[corner];
            let hit = line_hit(triangle, from, edges_of[(corner + 1) % 3] - from);
            hit.is_some_and(|(_, share)| (0.0..=1.0).contains(&share))
        })
    }

    #[test]
    fn two_triangles_are_apart_exactly_if_no_edge_of_either_passes_through_the_other() {
        let mut meeting = 0;
        check(
            2000,
            (uniform3(point(1.0)), uniform3(point(1.0))),
            |(one, other)| {
                let do_meet = has_edge_through(one, other) || has_edge_through(other, one);
                let [one, other] = [one, other].map(CornerBoxes::of_triangle);
                assert_eq!(one.is_apart_from(&other, 0.0), !do_meet);
                meeting += usize::from(do_meet);
            },
        );
        assert!((200..1800).contains(&meeting));
    }

    #[test]
    fn two_triangles_with_one_tip_are_apart_unless_a_far_edge_passes_through_the_other() {
        let mut meeting = 0;
        check(
            2000,
            (uniform3(point(1.0)), point(1.0), point(1.0)),
            |([tip, a, b], c, d)| {
                let pierces = |from: DVec3, to: DVec3, triangle| {
                    line_hit(triangle, from, to - from)
                        .is_some_and(|(_, share)| (0.0..=1.0).contains(&share))
                };
                let do_meet = pierces(a, b, [tip, c, d]) || pierces(c, d, [tip, a, b]);
                let [one, other] = [[tip, a, b], [tip, c, d]].map(CornerBoxes::of_triangle);
                assert_eq!(one.is_apart_but_for_tip(&other, 0.0), !do_meet);
                meeting += usize::from(do_meet);
            },
        );
        assert!((100..1800).contains(&meeting));
    }
}
