//! Tessellates bicubic patches on the CPU, as `patch.tesc` and `bspline.tese` in `glsl/tessellate/subdivision/` do.

use glam::{DMat4, Vec2, Vec3};

use super::bspline::{slopes, weights};
use super::{BicubicPatches, CORNERS, Curve, CurveUse, Patch, PatchKind};
use crate::tessellate::levels::Levels;
use crate::tessellate::point::Point;

const DOMAIN_CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];

/// The number of segments on each side's first curve, and on its second or else 0.
pub type SideSegments = [[u32; 2]; 4];

impl Curve {
    /// The level that a whole edge of the cage would get in the curve's place.
    pub fn level_of_edge(&self, levels: &Levels, view_from_local: DMat4) -> f64 {
        let [from, to] =
            [0, 3].map(|end| view_from_local.transform_point3(self.points[end].as_dvec3()));
        levels.level_within(
            from.midpoint(to),
            0.0,
            from.distance(to) / f64::from(self.share),
        )
    }

    /// The curve's share of the segments of an edge at this level.
    pub fn segments_at(&self, level: f64) -> u32 {
        if self.is_undivided {
            return 1;
        }
        (f64::from(self.share) * level).ceil() as u32
    }

    pub fn segments(&self, levels: &Levels, view_from_local: DMat4) -> u32 {
        self.segments_at(self.level_of_edge(levels, view_from_local))
    }

    fn point(&self, step: u32, steps: u32) -> Vec3 {
        let [a, b, c, d] = self.points;
        let t = step as f32 / steps as f32;
        let s = 1.0 - t;
        s * s * s * a + 3.0 * s * t * (s * b + t * c) + t * t * t * d
    }
}

impl BicubicPatches {
    /// `segments_of` gives a curve's number of segments.
    pub fn side_segments(
        &self,
        patch: &Patch,
        segments_of: impl Fn(&Curve) -> u32,
    ) -> SideSegments {
        let of_use = |used: CurveUse| segments_of(&self.curves[used.curve as usize]);
        patch
            .sides
            .map(|(first, second)| [of_use(first), second.map_or(0, of_use)])
    }

    /// The point that the tessellator's vertex at `place` becomes.
    pub fn point(&self, patch: &Patch, segments: SideSegments, place: Vec2) -> Point {
        let (side, along) = match place.to_array() {
            [u, 0.0] => (0, u),
            [1.0, v] => (1, v),
            [u, 1.0] => (2, 1.0 - u),
            [0.0, v] => (3, 1.0 - v),
            _ => return patch.point(place),
        };
        let [first_steps, second_steps] = segments[side];
        let step = (along * (first_steps + second_steps) as f32).round() as u32;
        let (used, step, steps, [start, length]) = match patch.sides[side] {
            (whole, None) => (whole, step, first_steps, [0.0, 1.0]),
            (first, Some(_)) if step <= first_steps => (first, step, first_steps, [0.0, 0.5]),
            (_, Some(second)) => (second, step - first_steps, second_steps, [0.5, 0.5]),
        };
        let along = start + length * step as f32 / steps as f32;
        let own_step = if used.is_reversed { steps - step } else { step };
        Point {
            position: self.curves[used.curve as usize].point(own_step, steps),
            ..patch.point(DOMAIN_CORNERS[side].lerp(DOMAIN_CORNERS[(side + 1) % 4], along))
        }
    }
}

impl Patch {
    fn point(&self, place: Vec2) -> Point {
        if self.kind == PatchKind::Irregular {
            return self.control_points[CORNERS[0] + place.x as usize + 4 * place.y as usize];
        }
        let [across, up] = place.to_array().map(weights);
        let [across_slopes, up_slopes] = place.to_array().map(slopes);
        // The extras are summed as offsets, so that those which are the same everywhere stay exactly so.
        let origin = self.control_points[CORNERS[0]];
        let mut point = Point {
            extras: origin.extras,
            ..Point::default()
        };
        let [mut along_u, mut along_v] = [Vec3::ZERO; 2];
        for (index, control) in self.control_points.iter().enumerate() {
            let [column, row] = [index % 4, index / 4];
            let weight = across[column] * up[row];
            point.position += weight * control.position;
            point.uv += weight * control.uv;
            point.color += weight * control.color;
            point.extras += weight * (control.extras - origin.extras);
            let offset = control.position - origin.position;
            along_u += across_slopes[column] * up[row] * offset;
            along_v += across[column] * up_slopes[row] * offset;
        }
        point.normal = along_u.cross(along_v).normalize_or_zero();
        point
    }
}
