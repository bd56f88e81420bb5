//! The barycentric coordinates (*weights*) of sixteen pixels on their triangles, and the vertex attributes interpolated
//! there. `../ray.rs` is the scalar version.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};
use glam::{Vec2, Vec3};

use super::Vec3x16;
use super::setup::{PAIR, Row, Setup, Varying};
use super::transpose::transposed;
use crate::base::lanes::LANES;
use crate::raster::lighting::Whereabouts;
use crate::raster::shading::ray::PixelRays;
use crate::scene::material::TangentFrame;

/// Texture coordinates, and their derivatives: the change in (u, v) to the next pixel across, and to the next one down.
#[derive(Clone, Copy)]
pub struct TexCoords<S: Simd> {
    pub uv: [f32x16<S>; 2],
    pub steps: [[f32x16<S>; 2]; 2],
}

/// The interpolated attributes at sixteen pixels. Directions are in view space.
pub struct Surface<S: Simd> {
    pub whereabouts: Whereabouts<f32x16<S>>,
    pub paint_color: Vec3x16<S>,
    pub vertex_color: Option<Vec3x16<S>>,
    /// The first and the second set of texture coordinates.
    pub tex_coords: [TexCoords<S>; 2],
}

/// The planes that give the weights: the second corner's is `of_b` over `facing`, and the third corner's is `of_c` over
/// `facing`.
struct Planes<S: Simd> {
    facing: Vec3x16<S>,
    of_b: Vec3x16<S>,
    of_c: Vec3x16<S>,
}

impl<S: Simd> Planes<S> {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn weights_at(&self, sideways: Vec3x16<S>) -> [f32x16<S>; 2] {
        let scale = sideways.z / self.facing.dot(sideways);
        [
            self.of_b.dot(sideways) * scale,
            self.of_c.dot(sideways) * scale,
        ]
    }

    /// The weights at the ray offset `sideways`, minus the weights `here`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn step_to(&self, sideways: Vec3x16<S>, here: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
        let [b, c] = self.weights_at(sideways);
        [b - here[0], c - here[1]]
    }
}

/// Clamps weights to the triangle. Snapping lets a triangle cover a pixel centre that is just outside it.
#[cfg_attr(not(unoptimized), inline(always))]
fn clamped_to_triangle<S: Simd>(simd: S, [b, c]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
    let zero = f32x16::splat(simd, 0.0);
    let are_numbers = b.is_finite() & c.is_finite();
    let b = are_numbers.select(b, zero).max(zero);
    let c = are_numbers.select(c, zero).max(zero);
    let scale = f32x16::splat(simd, 1.0) / (b + c).max(1.0);
    [b * scale, c * scale]
}

/// Which vertex attributes a paint needs interpolated, besides the normal and the tangent.
#[derive(Clone, Copy)]
pub struct Needs {
    pub first_uv: bool,
    pub second_uv: bool,
    pub vertex_color: bool,
    pub position: bool,
}

/// A [`Row`] for each lane, transposed into its two vectors and its pair.
struct Rows<S: Simd> {
    first: Vec3x16<S>,
    second: Vec3x16<S>,
    pair: [f32x16<S>; 2],
}

impl<S: Simd> Rows<S> {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn new(by_lane: &[f32x8<S>; LANES]) -> Self {
        let columns = transposed(by_lane);
        Self {
            first: Vec3x16::new(columns[0], columns[1], columns[2]),
            second: Vec3x16::new(columns[3], columns[4], columns[5]),
            pair: [columns[PAIR], columns[PAIR + 1]],
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn constant<S: Simd>(simd: S, by_lane: [&Row; LANES]) -> Rows<S> {
    let mut rows = [f32x8::splat(simd, 0.0); LANES];
    for lane in 0..LANES {
        rows[lane] = f32x8::load_array_ref(simd, by_lane[lane]);
    }
    Rows::new(&rows)
}

/// Interpolates each lane's attributes with the weights of its second and third corners. A lane's whole row is blended
/// at once, which leaves one set of rows to transpose instead of three.
#[cfg_attr(not(unoptimized), inline(always))]
fn interpolated<S: Simd>(simd: S, values: &[&Varying; LANES], [b, c]: [f32x16<S>; 2]) -> Rows<S> {
    let mut rows = [f32x8::splat(simd, 0.0); LANES];
    for (lane, values) in values.iter().enumerate() {
        let towards_b = f32x8::load_array_ref(simd, &values.to_b) * b[lane];
        let towards_c = f32x8::load_array_ref(simd, &values.to_c) * c[lane];
        rows[lane] = f32x8::load_array_ref(simd, &values.at_a) + towards_b + towards_c;
    }
    Rows::new(&rows)
}

/// The change in one column of the attributes to the next pixel across and to the next one down, given the changes in
/// the weights.
#[cfg_attr(not(unoptimized), inline(always))]
fn derivatives<S: Simd>(
    simd: S,
    values: &[&Varying; LANES],
    column: usize,
    [across, down]: [[f32x16<S>; 2]; 2],
) -> [f32x16<S>; 2] {
    let to_b = f32x16::from_fn(simd, |lane| values[lane].to_b[column]);
    let to_c = f32x16::from_fn(simd, |lane| values[lane].to_c[column]);
    [
        to_b * across[0] + to_c * across[1],
        to_b * down[0] + to_c * down[1],
    ]
}

impl<S: Simd> TexCoords<S> {
    /// Adds the derivatives to `uv`, which is the interpolated pair of `values`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn new(
        simd: S,
        values: &[&Varying; LANES],
        uv: [f32x16<S>; 2],
        steps_of_weights: [[f32x16<S>; 2]; 2],
    ) -> Self {
        let u = derivatives(simd, values, PAIR, steps_of_weights);
        let v = derivatives(simd, values, PAIR + 1, steps_of_weights);
        Self {
            uv,
            steps: [[u[0], v[0]], [u[1], v[1]]],
        }
    }
}

impl<S: Simd> Surface<S> {
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn new(
        simd: S,
        rays: &PixelRays,
        [x, y]: [f32x16<S>; 2],
        setups: &[&Setup; LANES],
        needs: Needs,
    ) -> Self {
        let of_weights = constant(simd, setups.map(|setup| &setup.weights));
        let facing_and_color = constant(simd, setups.map(|setup| &setup.facing_and_color));
        let planes = Planes {
            facing: facing_and_color.first,
            of_b: of_weights.first,
            of_c: of_weights.second,
        };
        let [handedness, mirror] = of_weights.pair;
        let one = f32x16::splat(simd, 1.0);
        let pixel = Vec2::new(1.0, -1.0) / rays.focal_lengths;
        let corner = 0.5 - rays.principal_point;
        let mut sideways = Vec3x16::new((x + corner.x) * pixel.x, (y + corner.y) * pixel.y, one);
        let mut across = Vec3x16 {
            x: sideways.x + pixel.x,
            ..sideways
        };
        let mut down = Vec3x16 {
            y: sideways.y + pixel.y,
            ..sideways
        };
        if let Some(lens) = &rays.lens {
            [sideways.x, sideways.y] = rays.slopes_through(lens, x, y);
            [across.x, across.y] = rays.slopes_through(lens, x + 1.0, y);
            [down.x, down.y] = rays.slopes_through(lens, x, y + 1.0);
            // Beside a pixel without a ray, textures are not filtered.
            across = across.or(across.x.simd_eq(across.x), sideways);
            down = down.or(down.x.simd_eq(down.x), sideways);
        }

        let weights = planes.weights_at(sideways);
        let inside = clamped_to_triangle(simd, weights);
        let mut steps = [[one; 2]; 2];
        if needs.first_uv || needs.second_uv {
            steps = [
                planes.step_to(across, weights),
                planes.step_to(down, weights),
            ];
        }
        let mut tex_coords = [TexCoords {
            uv: [one; 2],
            steps,
        }; 2];
        let usual = setups.map(|setup| &setup.usual);
        let here = interpolated(simd, &usual, inside);
        if needs.first_uv {
            tex_coords[0] = TexCoords::new(simd, &usual, here.pair, steps);
        }
        let mut vertex_color = None;
        let mut position = sideways;
        if needs.vertex_color || needs.second_uv || needs.position {
            let extra = setups.map(|setup| &setup.extra);
            let here = interpolated(simd, &extra, inside);
            vertex_color = needs.vertex_color.then_some(here.first);
            position = here.second;
            if needs.second_uv {
                tex_coords[1] = TexCoords::new(simd, &extra, here.pair, steps);
            }
        }
        let to_eye = if rays.is_perspective {
            Vec3x16::new(-sideways.x, -sideways.y, one).normalize_or_zero()
        } else {
            sideways.constant(Vec3::Z)
        };
        let facing = one.copysign(planes.facing.dot(sideways));
        let mut face_normal = to_eye;
        if needs.position {
            let to_b = constant(simd, setups.map(|setup| &setup.extra.to_b)).second;
            let to_c = constant(simd, setups.map(|setup| &setup.extra.to_c)).second;
            face_normal = to_b.cross(to_c).normalize_or_zero().scaled(facing);
        }
        Self {
            whereabouts: Whereabouts {
                frame: TangentFrame {
                    normal: here.first,
                    tangent: here.second,
                    handedness,
                    side: facing * mirror,
                },
                to_eye,
                flat_brightness: facing_and_color.pair[0],
                position,
                face_normal,
            },
            paint_color: facing_and_color.second,
            vertex_color,
            tex_coords,
        }
    }
}
