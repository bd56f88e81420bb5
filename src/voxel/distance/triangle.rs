//! The vectors from the closest points on a triangle to eight query points at once. The triangle gets a local frame in
//! which it lies flat, and that leaves a 2D problem (after Jones, "3D Distance from a Point to a Triangle", 1995).
//!
//! ```text
//!            y            The base is the longest edge, so the apex stands above it. A point below the base
//!      left  │  right     is nearest to the base. Any other is nearest to the edge on its side of the apex,
//!           ╱│╲           or lies over the triangle itself.
//!         ╱  │  ╲
//!    ───╱────┴────╲─── x
//!           base
//! ```
//!
//! No corner is stored, only lines and where the edges start and end on them. These are worked out in double
//! precision, so a sliver, or a triangle a million times the grid's size, is as exact near the grid as any other.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use glam::{DVec2, DVec3, Vec2, Vec3};

/// A point or a vector in each of eight lanes.
#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    fn dot(self, other: Vec3) -> f32x8<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }
}

/// The vectors from the closest points on a triangle to eight query points, and their squared lengths.
#[derive(Clone, Copy)]
pub struct Offsets<S: Simd> {
    pub vectors: Vectors<S>,
    pub squared_lengths: f32x8<S>,
}

/// A triangle in its local frame, prepared for closest-point queries.
#[derive(Clone, Copy)]
pub struct FlatTriangle {
    /// The local frame: x runs along the base, y from the base towards the apex, and z is the normal.
    axes: [Vec3; 3],
    plane_z: f32,
    apex_x: f32,
    base: Edge,
    left: Edge,
    right: Edge,
    /// The length of the base.
    pub size: f32,
}

/// An edge in the triangle's plane. Edges run clockwise, so the outside is on the left.
#[derive(Clone, Copy)]
struct Edge {
    direction: Vec2,
    /// How far to the left of the origin the edge's line passes.
    offset: f32,
    /// The coordinate of the edge's start along `direction`.
    start: f32,
    /// The coordinate of the edge's end along `direction`.
    end: f32,
}

impl Edge {
    fn new(start: DVec2, end: DVec2, direction: DVec2) -> Self {
        Self {
            direction: direction.as_vec2(),
            offset: direction.perp_dot(start) as f32,
            start: direction.dot(start) as f32,
            end: direction.dot(end) as f32,
        }
    }
}

impl FlatTriangle {
    /// Prepares a triangle. One without area is treated as a segment or a point.
    pub fn new(mut corners: [DVec3; 3]) -> Self {
        let [a, b, c] = corners;
        let lengths = DVec3::new(a.distance(b), b.distance(c), c.distance(a));
        corners.rotate_left(lengths.max_position());
        let [a, b, apex] = corners;

        let x_axis = (b - a).normalize_or(DVec3::X);
        // A sliver's normal is mostly rounding error. The second cross product is perpendicular to the base, whatever
        // the first one gives.
        let rough_normal = x_axis.cross(apex - a).normalize_or_zero();
        let towards_apex = rough_normal.cross(x_axis);
        let y_axis = if towards_apex.length() > 0.5 {
            towards_apex.normalize()
        } else {
            x_axis.any_orthonormal_vector()
        };
        let z_axis = x_axis.cross(y_axis);

        let base_y = y_axis.dot(a);
        let left = DVec2::new(x_axis.dot(a), base_y);
        let right = DVec2::new(x_axis.dot(b).max(left.x), base_y);
        let top = DVec2::new(
            x_axis.dot(apex).clamp(left.x, right.x),
            y_axis.dot(apex).max(base_y),
        );
        Self {
            axes: [x_axis.as_vec3(), y_axis.as_vec3(), z_axis.as_vec3()],
            plane_z: z_axis.dot(a) as f32,
            apex_x: top.x as f32,
            base: Edge::new(right, left, DVec2::NEG_X),
            left: Edge::new(left, top, (top - left).normalize_or(DVec2::Y)),
            right: Edge::new(top, right, (right - top).normalize_or(DVec2::NEG_Y)),
            size: lengths.max_element() as f32,
        }
    }

    /// The vectors from the closest points on this triangle to `points`. It uses no fused multiply-add, so every
    /// instruction set gives the same bits.
    #[inline(always)]
    pub fn offsets_to<S: Simd>(&self, points: Vectors<S>) -> Offsets<S> {
        let simd = points.x.simd;
        let [x_axis, y_axis, z_axis] = self.axes;
        let x = points.dot(x_axis);
        let y = points.dot(y_axis);
        let height = points.dot(z_axis) - self.plane_z;

        let is_below = y.simd_lt(-self.base.offset);
        let is_left = x.simd_lt(self.apex_x);
        macro_rules! of_nearest_edge {
            ($($field:ident).+) => {{
                let left = f32x8::splat(simd, self.left.$($field).+);
                let right = f32x8::splat(simd, self.right.$($field).+);
                let base = f32x8::splat(simd, self.base.$($field).+);
                is_below.select(base, is_left.select(left, right))
            }};
        }
        let cosine = of_nearest_edge!(direction.x);
        let sine = of_nearest_edge!(direction.y);
        let along = cosine * x + sine * y;
        let past_ends = along
            - along
                .max(of_nearest_edge!(start))
                .min(of_nearest_edge!(end));
        let outside = (cosine * y - sine * x - of_nearest_edge!(offset)).max(0.0);

        let offset_x = cosine * past_ends - sine * outside;
        let offset_y = sine * past_ends + cosine * outside;
        Offsets {
            vectors: Vectors {
                x: offset_x * x_axis.x + offset_y * y_axis.x + height * z_axis.x,
                y: offset_x * x_axis.y + offset_y * y_axis.y + height * z_axis.y,
                z: offset_x * x_axis.z + offset_y * y_axis.z + height * z_axis.z,
            },
            squared_lengths: past_ends * past_ends + outside * outside + height * height,
        }
    }
}
