//! The barycentric coordinates (*weights*) of a pixel on its triangle. The ray through the pixel is intersected with
//! the triangle in view space (Möller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection", 1997), so the
//! weights are perspective-correct and do not depend on clipping.

use std::sync::Arc;

use glam::{Affine3A, UVec2, Vec2, Vec3, Vec3A};

use crate::base::lanes::{LANES, Lanes, Vector3};
use crate::raster::lens::LensRays;
use crate::scene::View;
use crate::scene::paint::SurfaceSample;

/// A ray in view space.
#[derive(Clone, Copy)]
pub struct Ray {
    origin: Vec3A,
    pub direction: Vec3A,
}

/// The rays through the pixels of a view.
#[derive(Clone, Default)]
pub struct PixelRays {
    pub principal_point: Vec2,
    pub focal_lengths: Vec2,
    pub is_perspective: bool,
    /// The rays of a view with a lens, which take the place of a pinhole's.
    pub lens: Option<Arc<LensRays>>,
    /// How many of the lens's rays lie along a pixel's side. The middle one stands for the pixel.
    rays_per_side: u32,
}

impl PixelRays {
    pub fn new(view: &View, lens: Option<Arc<LensRays>>) -> Self {
        Self {
            principal_point: view.principal_point().as_vec2(),
            focal_lengths: view.focal_lengths().as_vec2(),
            is_perspective: view.is_perspective,
            lens,
            rays_per_side: 1,
        }
    }

    /// The rays of a picture that keeps the middle one of each square of `factor` × `factor` pixels.
    pub fn thinned(self, factor: u32) -> Self {
        let middle = (factor / 2) as f32 + 0.5;
        Self {
            principal_point: (self.principal_point - middle) / factor as f32 + 0.5,
            focal_lengths: self.focal_lengths / factor as f32,
            rays_per_side: factor,
            ..self
        }
    }

    /// How far to the right and up a lens's ray runs at a depth of 1, for the pixel that holds a place.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn slopes_through<L: Lanes>(&self, lens: &LensRays, x: L, y: L) -> [L; 2] {
        let [right, up] = self.look_up_slopes(lens, x.numbers(), y.numbers());
        [x.with_numbers(right), x.with_numbers(up)]
    }

    /// It is not inlined, so that frames without a lens do not carry it in their loops.
    #[inline(never)]
    fn look_up_slopes(
        &self,
        lens: &LensRays,
        x: [f32; LANES],
        y: [f32; LANES],
    ) -> [[f32; LANES]; 2] {
        let mut slopes = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            let pixel = Vec2::new(x[lane], y[lane]).as_uvec2().min(lens.size);
            let ray = lens.at(pixel * self.rays_per_side + self.rays_per_side / 2);
            [slopes[0][lane], slopes[1][lane]] = ray.to_array();
        }
        slopes
    }

    /// [`Self::place_of`] through a lens, lane by lane.
    #[inline(never)]
    fn places_through(
        &self,
        lens: &LensRays,
        right: [f32; LANES],
        down: [f32; LANES],
    ) -> [[f32; LANES]; 2] {
        let middle = (self.rays_per_side / 2) as f32 + 0.5;
        let mut places = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            let place = lens
                .optics
                .place_of(Vec2::new(right[lane], down[lane]).as_dvec2());
            let place =
                (place.unwrap_or_default().as_vec2() - middle) / self.rays_per_side as f32 + 0.5;
            [places[0][lane], places[1][lane]] = place.to_array();
        }
        places
    }

    /// The homogeneous coordinate w of points at this depth.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn w_at<L: Lanes>(&self, depth: L) -> L {
        if self.is_perspective {
            depth
        } else {
            depth.constant(1.0)
        }
    }

    /// The point in view space at a place in the picture, in pixels, and at a depth.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn point_at<L: Lanes>(&self, x: L, y: L, depth: L) -> Vector3<L> {
        if let Some(lens) = &self.lens {
            let [right, up] = self.slopes_through(lens, x, y);
            return Vector3::new(right * depth, up * depth, -depth);
        }
        let w = self.w_at(depth);
        let right = (x - self.principal_point.x) * (1.0 / self.focal_lengths.x);
        let up = (y - self.principal_point.y) * (-1.0 / self.focal_lengths.y);
        Vector3::new(right * w, up * w, -depth)
    }

    /// The place in the picture of a point in view space.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn place_of<L: Lanes>(&self, point: Vector3<L>) -> [L; 2] {
        let w = self.w_at(-point.z);
        if let Some(lens) = &self.lens {
            let [x, y] =
                self.places_through(lens, (point.x / w).numbers(), (-point.y / w).numbers());
            return [w.with_numbers(x), w.with_numbers(y)];
        }
        [
            point.x / w * self.focal_lengths.x + self.principal_point.x,
            point.y / w * -self.focal_lengths.y + self.principal_point.y,
        ]
    }

    /// The height in view space of a pixel at this depth.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn pixel_width_at<L: Lanes>(&self, depth: L) -> L {
        self.w_at(depth) * (1.0 / self.focal_lengths.y)
    }

    #[inline]
    pub fn through(&self, pixel: UVec2) -> Ray {
        let offset = (pixel.as_vec2() + 0.5 - self.principal_point) / self.focal_lengths;
        let sideways = match &self.lens {
            Some(lens) => lens.at(pixel).extend(0.0).into(),
            None => Vec3A::new(offset.x, -offset.y, 0.0),
        };
        if self.is_perspective {
            Ray {
                origin: Vec3A::ZERO,
                direction: sideways - Vec3A::Z,
            }
        } else {
            Ray {
                origin: sideways,
                direction: -Vec3A::Z,
            }
        }
    }
}

/// A triangle in view space: its first corner, and the edge vectors from there to the other two.
#[derive(Clone, Copy)]
pub struct TriangleInView {
    pub a: Vec3A,
    pub to_b: Vec3A,
    pub to_c: Vec3A,
}

impl TriangleInView {
    /// Transforms a triangle's corners from local space.
    #[inline]
    pub fn new(view_from_local: &Affine3A, [a, b, c]: [Vec3; 3]) -> Self {
        Self {
            a: view_from_local.transform_point3a(a.into()),
            to_b: view_from_local.matrix3 * Vec3A::from(b - a),
            to_c: view_from_local.matrix3 * Vec3A::from(c - a),
        }
    }

    /// The determinant of the intersection, which is positive if the corners run counter-clockwise as the ray sees
    /// them.
    #[inline]
    pub fn facing(&self, ray: Ray) -> f32 {
        self.to_b.dot(ray.direction.cross(self.to_c))
    }

    /// The weights of the second and third corners where the ray meets the triangle's plane, not clamped.
    #[inline]
    fn weights_in_plane(&self, ray: Ray) -> Vec2 {
        let from_a = ray.origin - self.a;
        let of_b = from_a.dot(ray.direction.cross(self.to_c));
        let of_c = ray.direction.dot(from_a.cross(self.to_b));
        Vec2::new(of_b, of_c) / self.facing(ray)
    }

    /// The coefficients of three linear functions of a ray's sideways offset (x, y): [`Self::facing`], and its products
    /// with the weights of the second and of the third corner. Each vector holds the slope in x, the slope in y, and
    /// the value straight ahead.
    #[inline]
    pub fn planes(&self, rays: &PixelRays) -> [Vec3A; 3] {
        let Self { a, to_b, to_c } = *self;
        if rays.is_perspective {
            let ahead = Vec3A::new(1.0, 1.0, -1.0);
            return [
                to_c.cross(to_b) * ahead,
                a.cross(to_c) * ahead,
                to_b.cross(a) * ahead,
            ];
        }
        let of_b = to_c.cross(Vec3A::Z);
        let of_c = Vec3A::Z.cross(to_b);
        [
            Vec3A::Z * to_b.dot(of_b),
            of_b.with_z(-a.dot(of_b)),
            of_c.with_z(-a.dot(of_c)),
        ]
    }

    /// The weights of the three corners where the ray meets the triangle. Snapping lets a triangle cover a pixel centre
    /// that is just outside it, so the point is clamped to the triangle.
    #[inline]
    pub fn weights(&self, ray: Ray) -> Vec3 {
        let weights = self.weights_in_plane(ray);
        if !weights.is_finite() {
            return Vec3::X;
        }
        let weights = weights.max(Vec2::ZERO);
        let weights = weights / weights.element_sum().max(1.0);
        Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y)
    }

    /// The weights at a pixel, with their differences to the next pixels across and down, which choose the mipmap
    /// level.
    #[inline]
    pub fn spot(&self, rays: &PixelRays, pixel: UVec2) -> SurfaceSample {
        let ray = rays.through(pixel);
        let here = self.weights_in_plane(ray);
        let step = |offset| {
            let change = self.weights_in_plane(rays.through(pixel + offset)) - here;
            Vec3::new(-change.x - change.y, change.x, change.y)
        };
        SurfaceSample {
            weights: self.weights(ray),
            steps: [step(UVec2::X), step(UVec2::Y)],
        }
    }
}
