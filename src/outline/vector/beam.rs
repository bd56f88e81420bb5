//! The thin slab of space between a segment and the eye. Only geometry that reaches into it can hide the segment.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4, Vec3Swizzles};

use crate::Bounds;
use crate::base::work;
use crate::mesh::search::{BoxTree, CornerBoxes};
use crate::scene::View;

/// A beam as four planes: the one through the segment and the eye, one through the eye and each end, and one through
/// the segment that faces the eye. A point is in the beam if its signed distance from the first is within `margin` of
/// zero, and the other three distances are at least `-margin`.
#[derive(Clone, Copy)]
pub struct Beam {
    /// The four signed distances are affine: these are their derivatives along x, y and z, and their values at the
    /// origin.
    gradients: [DVec4; 3],
    at_origin: DVec4,
    margin: f64,
    /// Whether plain boxes get the slower test of corner boxes too.
    pub is_careful: bool,
}

/// The order in which a search visits the nodes that reach into the beam.
#[derive(Clone, Copy)]
pub enum Order {
    /// Of two children, the one that gets nearer to the eye goes first, since it is likely to hide more.
    NearFirst,
    /// Of all the nodes that are waiting, and not just of two children, the one that gets nearest goes first.
    NearestOfAll,
    /// These bits decide, one for each level.
    Shuffled(u64),
}

/// A node that a search has yet to visit. Nodes compare by how near to the eye they may get.
struct Waiting<'a> {
    reach: f64,
    node: &'a BoxTree,
}

impl Ord for Waiting<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.reach.total_cmp(&other.reach)
    }
}

impl PartialOrd for Waiting<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting<'_> {}

impl Beam {
    /// The beam of a segment in view space. `across` is perpendicular to the segment and to the direction to the eye.
    pub fn new([from, to]: [DVec3; 2], across: DVec3, margin: f64, view: &View) -> Self {
        let normals = [
            across,
            view.vector_to_eye(from).cross(across),
            across.cross(view.vector_to_eye(to)),
            across.cross(to - from),
        ];
        let normals = normals.map(DVec3::normalize_or_zero);
        let points = [from, from, to, from];
        Self {
            gradients: [0, 1, 2].map(|axis| DVec4::from(normals.map(|normal| normal[axis]))),
            at_origin: -DVec4::from([0, 1, 2, 3].map(|plane| normals[plane].dot(points[plane]))),
            margin,
            is_careful: false,
        }
    }

    /// The same beam in the space that `transform` maps from, so that a mesh can be tested without transforming it.
    pub fn pulled_back(&self, transform: &DAffine3) -> Self {
        let DMat3 {
            x_axis,
            y_axis,
            z_axis,
        } = transform.matrix3;
        Self {
            gradients: [x_axis, y_axis, z_axis].map(|axis| self.change_along(axis)),
            at_origin: self.signed_distances(transform.translation),
            ..*self
        }
    }

    /// If a node of a tree may reach into the beam, returns how near to the eye it may get: its greatest distance in
    /// front of the segment. The test is conservative: it never misses a node that does.
    #[inline(always)]
    fn reach_of(&self, node: &BoxTree) -> Option<f64> {
        let (least_beside, greatest) = self.range_over(node.bounds());
        if !self.meets_range(least_beside, greatest) {
            return None;
        }
        match node.corner_boxes() {
            Some(boxes) => self.reach_of_hull(boxes),
            None if self.is_careful && !self.meets_flat_box(node.bounds()) => None,
            None => Some(greatest.w),
        }
    }

    /// Tests a box as two triangles, whose corners are its four shortest edges.
    #[inline(never)]
    fn meets_flat_box(&self, bounds: Bounds) -> bool {
        let size = bounds.size();
        let shortest = size.min_position();
        let [thickness, across, along] =
            [0, 1, 2].map(|step| size * DVec3::AXES[(shortest + step) % 3]);
        let edge_at = |low: DVec3| Bounds {
            low,
            high: low + thickness,
        };
        let [first, last] = [bounds.low, bounds.low + across + along].map(edge_at);
        let half_at = |side: DVec3| CornerBoxes([first, edge_at(bounds.low + side), last]);
        self.reach_of_hull(&half_at(across)).is_some()
            || self.reach_of_hull(&half_at(along)).is_some()
    }

    /// A long hull may cross each of the beam's planes in another place, and yet miss the beam. So this looks for
    /// weights of the three boxes at which their weighted mean, which is a box too, passes all the tests at once.
    #[inline(never)]
    fn reach_of_hull(&self, boxes: &CornerBoxes) -> Option<f64> {
        let mut conditions = [DVec3::splat(self.margin); 5];
        let mut has_corner_in_beam = false;
        for (corner, &bounds) in boxes.0.iter().enumerate() {
            let (least_beside, greatest) = self.range_over(bounds);
            has_corner_in_beam |= self.meets_range(least_beside, greatest);
            conditions[4][corner] -= least_beside;
            for plane in 0..4 {
                conditions[plane][corner] += greatest[plane];
            }
        }
        let does_meet = has_corner_in_beam || can_hold_at_once(&conditions);
        does_meet.then(|| conditions[3].max_element())
    }

    /// The least signed distance of a box's points from the first plane, and their greatest from all four.
    #[inline(always)]
    fn range_over(&self, bounds: Bounds) -> (f64, DVec4) {
        let [x, y, z] = self.gradients;
        let half = bounds.size() / 2.0;
        let middle = self.signed_distances(bounds.centre());
        let reach = x.abs() * half.x + y.abs() * half.y + z.abs() * half.z;
        (middle.x - reach.x, middle + reach)
    }

    /// Calls `visit` with the items of the leaves that may reach into the beam, until it breaks.
    pub fn search<Reason>(
        &self,
        node: &BoxTree,
        order: Order,
        visit: &mut impl FnMut(u32) -> ControlFlow<Reason>,
    ) -> ControlFlow<Reason> {
        work::count(1);
        let Some([low, high]) = node.children() else {
            return node.items().iter().try_for_each(|&item| visit(item));
        };
        match (self.reach_of(low), self.reach_of(high)) {
            (None, None) => ControlFlow::Continue(()),
            (Some(_), None) => self.search(low, order, visit),
            (None, Some(_)) => self.search(high, order, visit),
            (Some(of_low), Some(of_high)) => {
                let (is_low_first, below) = match order {
                    Order::NearFirst => (of_low >= of_high, order),
                    Order::NearestOfAll => {
                        return self.search_best_first([(of_low, low), (of_high, high)], visit);
                    }
                    Order::Shuffled(coins) => {
                        (coins % 2 == 0, Order::Shuffled(coins.rotate_right(1)))
                    }
                };
                let [first, second] = if is_low_first {
                    [low, high]
                } else {
                    [high, low]
                };
                self.search(first, below, visit)?;
                self.search(second, below, visit)
            }
        }
    }

    /// A descent stays in the child that seemed nearer, even if only its far parts are in the beam. This search leaves it
    /// as soon as that shows.
    fn search_best_first<Reason>(
        &self,
        start: [(f64, &BoxTree); 2],
        visit: &mut impl FnMut(u32) -> ControlFlow<Reason>,
    ) -> ControlFlow<Reason> {
        let mut waiting = BinaryHeap::from(start.map(|(reach, node)| Waiting { reach, node }));
        while let Some(Waiting { node, .. }) = waiting.pop() {
            work::count(1);
            let Some(children) = node.children() else {
                node.items().iter().try_for_each(|&item| visit(item))?;
                continue;
            };
            for node in children {
                waiting.extend(self.reach_of(node).map(|reach| Waiting { reach, node }));
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    pub fn meets_triangle(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let [a, b, c] = [
            self.signed_distances(a),
            self.signed_distances(b),
            self.signed_distances(c),
        ];
        self.meets_range(a.min(b).min(c).x, a.max(b).max(c))
    }

    #[inline]
    fn meets_range(&self, least_beside: f64, greatest: DVec4) -> bool {
        (least_beside <= self.margin) & (greatest.min_element() >= -self.margin)
    }

    #[inline]
    fn change_along(&self, step: DVec3) -> DVec4 {
        let [x, y, z] = self.gradients;
        x * step.x + y * step.y + z * step.z
    }

    #[inline]
    fn signed_distances(&self, point: DVec3) -> DVec4 {
        self.at_origin + self.change_along(point)
    }
}

/// Whether some point of a triangle is not negative in any of five linear functions, each given by its values at the
/// corners. The triangle is cut down by one after another (Sutherland and Hodgman, "Reentrant Polygon Clipping", 1974).
#[inline]
fn can_hold_at_once(functions: &[DVec3; 5]) -> bool {
    if functions
        .iter()
        .any(|function| function.max_element() < 0.0)
    {
        return false;
    }
    // A corner has the weights of the second and the third corner of the triangle.
    let mut first = [DVec2::ZERO; 10];
    let mut second = [DVec2::ZERO; 10];
    first[1] = DVec2::X;
    first[2] = DVec2::Y;
    let (mut polygon, mut clipped) = (&mut first, &mut second);
    let mut count = 3;
    for function in functions {
        if function.min_element() >= 0.0 {
            continue;
        }
        let value_at = |corner: DVec2| function.x + (function.yz() - function.x).dot(corner);
        let mut kept = 0;
        let mut from = polygon[count - 1];
        let mut before = value_at(from);
        for &to in &polygon[..count] {
            // Only rounding can give so many corners.
            if kept + 2 > clipped.len() {
                return true;
            }
            let after = value_at(to);
            if (before < 0.0) != (after < 0.0) {
                clipped[kept] = from.lerp(to, before / (before - after));
                kept += 1;
            }
            if after >= 0.0 {
                clipped[kept] = to;
                kept += 1;
            }
            (from, before) = (to, after);
        }
        if kept == 0 {
            return false;
        }
        count = kept;
        std::mem::swap(&mut polygon, &mut clipped);
    }
    true
}
