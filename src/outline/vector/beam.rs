//! The thin slab of space between a segment and the eye. Only geometry that reaches into it can hide the segment.

use glam::{DAffine3, DMat3, DVec3, DVec4};

use crate::Bounds;
use crate::scene::View;

/// A beam as four planes: the one through the segment and the eye, one through the eye and each end, and one through
/// the segment that faces the eye. A point is in the beam if its signed distance from the first is within `margin` of
/// zero, and the other three distances are at least `-margin`.
pub struct Beam {
    /// The four signed distances are affine: these are their derivatives along x, y and z, and their values at the
    /// origin.
    gradients: [DVec4; 3],
    at_origin: DVec4,
    margin: f64,
}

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
            margin: self.margin,
        }
    }

    /// Whether a box may reach into the beam. The test is conservative: it never misses a box that does.
    #[inline]
    pub fn meets(&self, bounds: Bounds) -> bool {
        let [x, y, z] = self.gradients;
        let half = bounds.size() / 2.0;
        let middle = self.signed_distances(bounds.centre());
        let reach = x.abs() * half.x + y.abs() * half.y + z.abs() * half.z;
        self.meets_range(middle.x - reach.x, middle + reach)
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
