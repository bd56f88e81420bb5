//! Where sixteen pixels lie on their triangles, and what the corners' values come to there. `../ray.rs` is the same
//! for one.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use glam::{Vec2, Vec3};

use super::math::{LANES, Triples, transposed};
use super::setup::Setup;
use crate::raster::shading::ray::PixelRays;

/// A point of a texture, and the steps to where the next pixels across and down are on it.
#[derive(Clone, Copy)]
pub struct Place<S: Simd> {
    pub uv: [f32x16<S>; 2],
    pub steps: [[f32x16<S>; 2]; 2],
}

pub struct Surface<S: Simd> {
    /// These two are not of length 1.
    pub normal: Triples<S>,
    pub tangent: Triples<S>,
    pub handedness: f32x16<S>,
    /// -1 where the back of the triangle is seen, and otherwise 1.
    pub side: f32x16<S>,
    pub to_eye: Triples<S>,
    pub paint_color: Triples<S>,
    pub vertex_color: Triples<S>,
    /// In the first and the second set of texture coordinates.
    pub places: [Place<S>; 2],
}

/// The weights of the second and the third corner are two planes, each divided by a third.
struct Planes<S: Simd> {
    facing: Triples<S>,
    of_b: Triples<S>,
    of_c: Triples<S>,
}

impl<S: Simd> Planes<S> {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn weights_at(&self, sideways: Triples<S>) -> [f32x16<S>; 2] {
        let scale = sideways.z / self.facing.dot(sideways);
        [
            self.of_b.dot(sideways) * scale,
            self.of_c.dot(sideways) * scale,
        ]
    }

    /// By how much the weights at another place differ from those `here`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn step_to(&self, sideways: Triples<S>, here: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
        let [b, c] = self.weights_at(sideways);
        [b - here[0], c - here[1]]
    }
}

/// Snapping lets a triangle cover a pixel centre that is just outside it.
#[cfg_attr(not(unoptimized), inline(always))]
fn brought_inside<S: Simd>(simd: S, [b, c]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
    let zero = f32x16::splat(simd, 0.0);
    let are_numbers = b.is_finite() & c.is_finite();
    let b = are_numbers.select(b, zero).max(zero);
    let c = are_numbers.select(c, zero).max(zero);
    let scale = f32x16::splat(simd, 1.0) / (b + c).max(1.0);
    [b * scale, c * scale]
}

/// Each lane's whole row is blended at once, which leaves one square to transpose instead of three.
#[cfg_attr(not(unoptimized), inline(always))]
fn interpolated<S: Simd>(
    simd: S,
    setups: &[&Setup; LANES],
    [b, c]: [f32x16<S>; 2],
) -> [f32x16<S>; LANES] {
    let mut rows = [f32x16::splat(simd, 0.0); LANES];
    for (lane, setup) in setups.iter().enumerate() {
        let towards_b = f32x16::load_array_ref(simd, &setup.to_b) * b[lane];
        let towards_c = f32x16::load_array_ref(simd, &setup.to_c) * c[lane];
        rows[lane] = f32x16::load_array_ref(simd, &setup.at_a) + towards_b + towards_c;
    }
    transposed(rows)
}

/// How one column changes over each of two steps of the weights.
#[cfg_attr(not(unoptimized), inline(always))]
fn changes<S: Simd>(
    simd: S,
    setups: &[&Setup; LANES],
    column: usize,
    [across, down]: [[f32x16<S>; 2]; 2],
) -> [f32x16<S>; 2] {
    let to_b = f32x16::from_fn(simd, |lane| setups[lane].to_b[column]);
    let to_c = f32x16::from_fn(simd, |lane| setups[lane].to_c[column]);
    [
        to_b * across[0] + to_c * across[1],
        to_b * down[0] + to_c * down[1],
    ]
}

impl<S: Simd> Surface<S> {
    /// The numbers of the columns are those of [`Setup`]. `sets` says which of the two sets of texture coordinates are used.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn new(
        simd: S,
        rays: &PixelRays,
        [x, y]: [f32x16<S>; 2],
        setups: &[&Setup; LANES],
        sets: [bool; 2],
    ) -> Self {
        let mut rows = [f32x16::splat(simd, 0.0); LANES];
        for (row, setup) in rows.iter_mut().zip(setups) {
            *row = f32x16::load_array_ref(simd, &setup.whole);
        }
        let whole = transposed(rows);
        let planes = Planes {
            facing: Triples::new(whole[0], whole[1], whole[2]),
            of_b: Triples::new(whole[3], whole[4], whole[5]),
            of_c: Triples::new(whole[6], whole[7], whole[8]),
        };
        let one = f32x16::splat(simd, 1.0);
        let pixel = Vec2::new(1.0, -1.0) / rays.focal_lengths;
        let corner = 0.5 - rays.principal_point;
        let sideways = Triples::new((x + corner.x) * pixel.x, (y + corner.y) * pixel.y, one);
        let across = Triples {
            x: sideways.x + pixel.x,
            ..sideways
        };
        let down = Triples {
            y: sideways.y + pixel.y,
            ..sideways
        };

        let weights = planes.weights_at(sideways);
        let here = interpolated(simd, setups, brought_inside(simd, weights));
        let mut places = [Place {
            uv: [one; 2],
            steps: [[one; 2]; 2],
        }; 2];
        for (set, column) in [(0, 9), (1, 11)] {
            if sets[set] {
                let steps = [
                    planes.step_to(across, weights),
                    planes.step_to(down, weights),
                ];
                let u = changes(simd, setups, column, steps);
                let v = changes(simd, setups, column + 1, steps);
                places[set] = Place {
                    uv: [here[column], here[column + 1]],
                    steps: [[u[0], v[0]], [u[1], v[1]]],
                };
            }
        }
        let to_eye = if rays.is_perspective {
            Triples::new(-sideways.x, -sideways.y, one).normalize_or_zero()
        } else {
            Triples::splat(simd, Vec3::Z)
        };
        Self {
            normal: Triples::new(here[0], here[1], here[2]),
            tangent: Triples::new(here[3], here[4], here[5]),
            handedness: whole[12],
            side: one.copysign(planes.facing.dot(sideways) * whole[13]),
            to_eye,
            paint_color: Triples::new(whole[9], whole[10], whole[11]),
            vertex_color: Triples::new(here[6], here[7], here[8]),
            places,
        }
    }
}
