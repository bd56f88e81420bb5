//! Ambient occlusion from the picture's depths (Bavoil, Sainz and Dimitrov, "Image-Space Horizon-Based Ambient
//! Occlusion", 2008). `lighting/horizons.frag` and `lighting/occlusion.glsl` do the same.
//!
//! Each pixel looks along four directions for its *horizon*: the highest that anything rises over its tangent plane. A
//! horizon at the angle θ hides the share sin²θ of the light that a matte surface gets from there. Nothing rises over a
//! plane or a convex surface, so those are not darkened, except where a face is too narrow for the depths to tell its
//! normal. The reach is a share of the picture, and so fits any model at any zoom.
//!
//! The pixels of each 4×4 block look in different directions. Shading averages such a block, of the pixels that lie in
//! its own plane.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use glam::{UVec2, Vec2};
use rayon::prelude::*;

use crate::base::lanes::{LANES, Lanes, Vector3};
use crate::raster::frame::Frame;
use crate::raster::setup::screen::{EMPTY, Screen};
use crate::raster::shading::ray::PixelRays;
use crate::raster::tiling::tile::TILE;

const DIRECTIONS: usize = 4;
const STEPS: usize = 6;
/// How far a pixel looks, as a share of the picture's shorter side.
const REACH: f32 = 0.12;
/// What is this many times as far away as the reach, in space, no longer occludes.
const FADING: f32 = 3.0;
/// A horizon whose squared sine is less is not counted, so that the facets of a smooth hollow do not show.
const LOWEST_HORIZON: f32 = 0.015;
/// How far from a point's plane a pixel may be and still count for it, in widths of a pixel.
const PLANE_TOLERANCE: f32 = 2.0;
/// The depth of a pixel that shows nothing.
const NOTHING: f32 = 1e9;
/// The order in which the pixels of a block turn their directions (Bayer's matrix).
const TURNS: [usize; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

/// Each pixel's depth in view space, and the share of the surrounding light that reaches it. With several samples in a
/// pixel, it has those of one.
#[derive(Default)]
pub struct OcclusionMap {
    size: UVec2,
    rays: PixelRays,
    depths: Vec<f32>,
    exposures: Vec<f32>,
}

/// The steps to take from sixteen pixels of a row: along x and along y, in whole pixels.
type Offsets = [[[[f32; LANES]; 2]; STEPS]; DIRECTIONS];

impl OcclusionMap {
    /// Replaces the map with that of a frame whose keys are drawn.
    pub fn update(&mut self, level: Level, screen: &Screen, rays: &PixelRays, frame: &Frame) {
        self.read_depths(screen, rays, frame);
        let width = self.size.x as usize;
        let reach = REACH * self.size.min_element() as f32;
        let offsets = [0, 1, 2, 3].map(|row| offsets_of_row(row, reach));
        let mut exposures = std::mem::take(&mut self.exposures);
        exposures.resize(self.depths.len(), 1.0);
        let rows = exposures
            .par_chunks_mut(width)
            .zip(self.depths.par_chunks(width));
        rows.enumerate().with_max_len(4).for_each(|(y, (exposures, depths))| {
            for (batch, (exposures, depths)) in exposures.chunks_mut(LANES).zip(depths.chunks(LANES)).enumerate() {
                if depths.iter().any(|&depth| depth < NOTHING) {
                    let first = Vec2::new((batch * LANES) as f32, y as f32);
                    let found = dispatch!(level, simd => self.exposures_from(simd, first, &offsets[y % 4], reach));
                    exposures.copy_from_slice(&found[..exposures.len()]);
                }
            }
        });
        self.exposures = exposures;
    }

    fn read_depths(&mut self, screen: &Screen, rays: &PixelRays, frame: &Frame) {
        self.size = frame.size();
        let factor = (screen.view.size.x / self.size.x) as usize;
        let middle = factor / 2;
        self.rays = rays.clone().thinned(factor as u32);
        let columns = (screen.view.size.x as usize).div_ceil(TILE);
        self.depths
            .resize(self.size.element_product() as usize, NOTHING);
        let rows = self.depths.par_chunks_mut(self.size.x as usize).enumerate();
        rows.for_each(|(row, depths)| {
            let y = factor * row + middle;
            for (column, depth) in depths.iter_mut().enumerate() {
                let x = factor * column + middle;
                let tile = &frame.tiles[y / TILE * columns + x / TILE];
                let key = if tile.is_touched {
                    tile.row(y)[x % TILE]
                } else {
                    EMPTY
                };
                *depth = if key == EMPTY {
                    NOTHING
                } else {
                    screen.distance_of(key) as f32
                };
            }
        });
    }

    /// The index of a pixel, or of the nearest one in the picture; and whether it is in the picture.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn index_of<L: Lanes>(&self, x: L, y: L) -> ([i32; LANES], L::Mask) {
        let last = (self.size - 1).as_vec2();
        let column = x.within(0.0, last.x);
        let row = y.within(0.0, last.y);
        let mut indices = column.integers();
        for (index, row) in indices.iter_mut().zip(row.integers()) {
            *index += row * self.size.x as i32;
        }
        (indices, (column - x).equals(0.0) & (row - y).equals(0.0))
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn depth_at<L: Lanes>(&self, x: L, y: L) -> L {
        let (indices, is_in_picture) = self.index_of(x, y);
        x.gathered(&self.depths, indices)
            .or(is_in_picture, x.constant(NOTHING))
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn point_at<L: Lanes>(&self, x: L, y: L) -> Vector3<L> {
        self.point_at_depth(x, y, self.depth_at(x, y))
    }

    /// A pixel without a ray counts as showing nothing, straight ahead.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn point_at_depth<L: Lanes>(&self, x: L, y: L, depth: L) -> Vector3<L> {
        let point = self.rays.point_at(x + 0.5, y + 0.5, depth);
        if self.rays.lens.is_none() {
            return point;
        }
        let zero = x.constant(0.0);
        point.or(
            point.x.is_below(f32::INFINITY),
            Vector3::new(zero, zero, -depth),
        )
    }

    /// The surface's change from a pixel to the next along `axis`. It is taken from the side on which the surface goes
    /// on straighter, and so not across an edge.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn tangent<L: Lanes>(&self, x: L, y: L, here: Vector3<L>, axis: Vec2) -> Vector3<L> {
        let next = self.point_at(x + axis.x, y + axis.y);
        let previous = self.point_at(x - axis.x, y - axis.y);
        let after_next = self.depth_at(x + 2.0 * axis.x, y + 2.0 * axis.y);
        let before_previous = self.depth_at(x - 2.0 * axis.x, y - 2.0 * axis.y);
        let bend_ahead = (next.z * 2.0 + after_next - here.z).magnitude();
        let bend_behind = (previous.z * 2.0 + before_previous - here.z).magnitude();
        (next - here).or((bend_ahead - bend_behind).is_below(0.0), here - previous)
    }

    /// The exposures of sixteen pixels in a row.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn exposures_from<S: Simd>(
        &self,
        simd: S,
        first: Vec2,
        offsets: &Offsets,
        reach: f32,
    ) -> [f32; LANES] {
        let x = f32x16::from_fn(simd, |lane| lane as f32) + first.x;
        let y = x.constant(first.y);
        let here = self.point_at(x, y);
        let normal = self
            .tangent(x, y, here, Vec2::Y)
            .cross(self.tangent(x, y, here, Vec2::X))
            .normalize_or_zero();
        let range = self.rays.pixel_width_at(-here.z) * (FADING * reach);
        let per_squared_range = x.constant(1.0) / (range * range);

        let mut hidden = x.constant(0.0);
        for steps in offsets {
            let mut horizon = x.constant(0.0);
            for &[across, down] in steps {
                let to_there =
                    self.point_at(x + x.with_numbers(across), y + y.with_numbers(down)) - here;
                let rise = normal.dot(to_there).at_least(0.0);
                let squared_distance = to_there.dot(to_there).at_least(1e-30);
                let squared_sine = rise * rise / squared_distance;
                let nearness = (squared_distance * per_squared_range)
                    .one_minus()
                    .at_least(0.0);
                horizon = horizon.greater((squared_sine - LOWEST_HORIZON) * nearness);
            }
            hidden += horizon;
        }
        (hidden * (1.0 / DIRECTIONS as f32))
            .one_minus()
            .within(0.0, 1.0)
            .numbers()
    }

    /// The share of the surrounding light that reaches a point in view space. `face_normal` is its triangle's.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn exposure_at<L: Lanes>(&self, position: Vector3<L>, face_normal: Vector3<L>) -> L {
        let [x, y] = self.rays.place_of(position);
        let left = x.rounded_down() - 1.0;
        let top = y.rounded_down() - 1.0;
        let per_tolerance =
            x.constant(1.0) / (self.rays.pixel_width_at(-position.z) * PLANE_TOLERANCE);
        // A point that no pixel lies in a plane with, such as one of glass, is not occluded.
        let mut weights = x.constant(1e-3);
        let mut sum = weights;
        for index in 0..16 {
            let x = left + (index % 4) as f32;
            let y = top + (index / 4) as f32;
            let (indices, is_in_picture) = self.index_of(x, y);
            let there = self.point_at_depth(x, y, x.gathered(&self.depths, indices));
            let is_counted = is_in_picture & there.z.is_above(-NOTHING);
            let off_plane = face_normal.dot(there - position).magnitude() * per_tolerance;
            let weight = off_plane
                .one_minus()
                .within(0.0, 1.0)
                .or(is_counted, x.constant(0.0));
            weights = weights + weight;
            sum = sum + weight * x.gathered(&self.exposures, indices);
        }
        sum / weights
    }
}

/// The steps grow longer with their distance, since what is near matters most.
fn offsets_of_row(row: usize, reach: f32) -> Offsets {
    let mut offsets = [[[[0.0; LANES]; 2]; STEPS]; DIRECTIONS];
    for lane in 0..LANES {
        let turn = TURNS[4 * row + lane % 4];
        for (direction, steps) in offsets.iter_mut().enumerate() {
            let along =
                Vec2::from_angle((direction as f32 + (turn as f32 + 0.5) / 16.0) * FRAC_PI_2);
            let start = ((7 * turn + 4 * direction) % 16) as f32 / 16.0;
            for (step, [across, down]) in steps.iter_mut().enumerate() {
                let share = (step as f32 + start) / STEPS as f32;
                let offset = (along * (1.5 + reach * share * share) + 0.5).floor();
                across[lane] = offset.x;
                down[lane] = offset.y;
            }
        }
    }
    offsets
}
