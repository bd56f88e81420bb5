//! The thin slice of space between a segment and the eye. Only what reaches into it can hide the segment.

use glam::{DAffine3, DMat3, DVec3, DVec4};

use crate::Bounds;
use crate::scene::View;

/// A point has four *heights*, which are linear in it: beside the segment, past its start, short of its end, and in
/// front of it. In the beam the first is within the margin of zero, and the others are not below it by more than that.
pub struct Beam {
    /// How the heights change with x, y and z, and what they are at the origin.
    slopes: [DVec4; 3],
    at_origin: DVec4,
    margin: f64,
}

impl Beam {
    /// In view space. `across` is square to the segment and to the way to the eye.
    pub fn new([from, to]: [DVec3; 2], across: DVec3, margin: f64, view: &View) -> Self {
        let normals = [
            across,
            view.way_to_eye(from).cross(across),
            across.cross(view.way_to_eye(to)),
            across.cross(to - from),
        ];
        let normals = normals.map(DVec3::normalize_or_zero);
        let points = [from, from, to, from];
        Self {
            slopes: [0, 1, 2].map(|axis| DVec4::from(normals.map(|normal| normal[axis]))),
            at_origin: -DVec4::from([0, 1, 2, 3].map(|plane| normals[plane].dot(points[plane]))),
            margin,
        }
    }

    /// The points that this transform takes into the beam.
    pub fn before(&self, transform: &DAffine3) -> Self {
        let DMat3 {
            x_axis,
            y_axis,
            z_axis,
        } = transform.matrix3;
        Self {
            slopes: [x_axis, y_axis, z_axis].map(|axis| self.rise(axis)),
            at_origin: self.heights(transform.translation),
            margin: self.margin,
        }
    }

    /// It errs only towards true.
    #[inline]
    pub fn meets(&self, bounds: Bounds) -> bool {
        let [x, y, z] = self.slopes;
        let half = bounds.size() / 2.0;
        let middle = self.heights(bounds.centre());
        let reach = x.abs() * half.x + y.abs() * half.y + z.abs() * half.z;
        self.meets_range(middle.x - reach.x, middle + reach)
    }

    #[inline]
    pub fn meets_triangle(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let [a, b, c] = [self.heights(a), self.heights(b), self.heights(c)];
        self.meets_range(a.min(b).min(c).x, a.max(b).max(c))
    }

    #[inline]
    fn meets_range(&self, least_beside: f64, greatest: DVec4) -> bool {
        (least_beside <= self.margin) & (greatest.min_element() >= -self.margin)
    }

    #[inline]
    fn rise(&self, step: DVec3) -> DVec4 {
        let [x, y, z] = self.slopes;
        x * step.x + y * step.y + z * step.z
    }

    #[inline]
    fn heights(&self, point: DVec3) -> DVec4 {
        self.at_origin + self.rise(point)
    }
}
