//! Finds each cell's nearest triangle. The grid is split recursively into eighths, like an octree, and each cube passes
//! on to its eighths only the *candidates*: the triangles that might be the nearest somewhere in them. A cube of 2x2x2
//! cells has few left, and measures them all. The eight eighths, or the eight cells, are the lanes of one SIMD vector.
//!
//! A triangle is dropped only if that is proved safe. Let the cube's cells have their centres at c + δ, with δ up to h
//! along each axis. Let q be the surface's nearest point to c, and t a triangle's. Any point t + e of that triangle
//! is at least |c − t|² + |e|² from c, in squared distance, because a triangle is convex. So
//!
//! ```text
//! |c + δ − (t + e)|² − |c + δ − q|²  ≥  |c − t|² − |c − q|²  −  2h·‖t − q‖₁  −  Σ (2h·|eᵢ| − eᵢ²)
//!                                       how much farther it     what a step      what its other points can gain:
//!                                       is from the middle      δ can gain       h² an axis at most
//! ```
//!
//! If the right side is above zero, q is nearer than the triangle for every cell.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use glam::{UVec3, Vec3};
use rayon::prelude::*;

use super::field::BLOCK_SIDE;
use super::triangle::{FlatTriangle, Offsets, Vectors};
use crate::{Progress, Result};

/// Cubes of at least this many cells a side process their eighths in parallel.
const LEAST_PARALLEL_SIDE: u32 = 32;
/// The number of candidates whose offsets are cached between the two passes over them. The rest are computed again.
const MOST_CACHED_OFFSETS: usize = 2048;

#[derive(Clone, Copy)]
pub struct Cube {
    pub low: UVec3,
    /// The cube's side in cells, a power of two.
    side: u32,
}

impl Cube {
    /// The eighth that a lane stands for, as 0 or 1 along each axis.
    #[inline]
    pub fn corner(lane: u32) -> UVec3 {
        UVec3::new(lane >> 2, (lane >> 1) & 1, lane & 1)
    }

    #[inline]
    fn eighth(self, lane: u32) -> Self {
        let side = self.side / 2;
        Self {
            low: self.low + Self::corner(lane) * side,
            side,
        }
    }
}

/// A nearest-triangle search over one grid. Lengths are in cells, and positions are relative to the grid's centre.
pub struct Search<'a> {
    pub triangles: &'a [FlatTriangle],
    pub dims: UVec3,
    /// The distance in cells beyond which triangles are ignored. It may be infinite.
    pub band: f32,
    pub level: Level,
    pub progress: &'a Progress,
}

impl Search<'_> {
    /// Calls `visit` with each block that has candidates, and with their indices. The results are in no particular
    /// order.
    pub fn map_blocks<T: Send>(
        &self,
        stage: &'static str,
        visit: impl Fn(Cube, &[u32]) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let whole = Cube {
            low: UVec3::ZERO,
            side: self
                .dims
                .max_element()
                .next_power_of_two()
                .max(2 * BLOCK_SIDE),
        };
        self.progress.begin(stage, self.cells_in(whole));
        let all: Vec<u32> = (0..self.triangles.len() as u32).collect();
        self.descend(whole, &all, &visit)
    }

    fn descend<T: Send>(
        &self,
        cube: Cube,
        candidates: &[u32],
        visit: &(impl Fn(Cube, &[u32]) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        if candidates.is_empty() {
            self.progress.advance(self.cells_in(cube))?;
            return Ok(Vec::new());
        }
        if cube.side == BLOCK_SIDE {
            self.progress.advance(self.cells_in(cube))?;
            return Ok(vec![visit(cube, candidates)?]);
        }
        let marks = self.mark(cube, candidates);
        let of_eighth = |lane: u32| {
            let eighth = cube.eighth(lane);
            let mut own = Vec::new();
            if self.cells_in(eighth) > 0 {
                keep_marked(candidates, &marks, lane, &mut own);
            }
            self.descend(eighth, &own, visit)
        };
        let found: Result<Vec<Vec<T>>> = if cube.side >= LEAST_PARALLEL_SIDE {
            (0..8).into_par_iter().map(of_eighth).collect()
        } else {
            (0..8).map(of_eighth).collect()
        };
        Ok(found?.into_iter().flatten().collect())
    }

    /// Measures the distances in a cube. For each 2x2x2 cube in it that has candidates, `found` gets the low cell and
    /// the eight distances, ordered by x, then y, then z.
    pub fn measure(&self, cube: Cube, candidates: &[u32], found: &mut impl FnMut(UVec3, [f32; 8])) {
        if cube.side == 2 {
            let distances =
                dispatch!(self.level, simd => self.least_distances(simd, cube, candidates));
            return found(cube.low, distances);
        }
        let marks = self.mark(cube, candidates);
        let mut own = Vec::new();
        for lane in 0..8 {
            let eighth = cube.eighth(lane);
            keep_marked(candidates, &marks, lane, &mut own);
            if !own.is_empty() && eighth.low.cmplt(self.dims).all() {
                self.measure(eighth, &own, found);
            }
        }
    }

    /// The number of a cube's cells that lie within the grid.
    fn cells_in(&self, cube: Cube) -> usize {
        let counts = self
            .dims
            .saturating_sub(cube.low)
            .min(UVec3::splat(cube.side));
        counts.as_usizevec3().element_product()
    }

    /// For each candidate, a bit mask of the eighths in which it might still be the nearest.
    fn mark(&self, cube: Cube, candidates: &[u32]) -> Vec<u8> {
        dispatch!(self.level, simd => self.mark_in_lanes(simd, cube, candidates))
    }

    #[inline(always)]
    fn mark_in_lanes<S: Simd>(&self, simd: S, cube: Cube, candidates: &[u32]) -> Vec<u8> {
        let middles = self.middles_of_eighths(simd, cube);
        let mut cached_offsets = Vec::with_capacity(candidates.len().min(MOST_CACHED_OFFSETS));
        let mut shortest = Offsets {
            vectors: middles,
            squared_lengths: f32x8::splat(simd, f32::INFINITY),
        };
        for &candidate in candidates {
            let offsets = self.triangles[candidate as usize].offsets_to(middles);
            shortest = shorter(shortest, offsets);
            if cached_offsets.len() < MOST_CACHED_OFFSETS {
                cached_offsets.push(offsets);
            }
        }

        // This is h in the proof at the top of the file.
        let reach = (cube.side / 2 - 1) as f32 / 2.0;
        let band = self.band + 3f32.sqrt() * reach;
        let squared_band = band * band;
        let mut marks = vec![0; candidates.len()];
        for (index, (&candidate, mark)) in candidates.iter().zip(&mut marks).enumerate() {
            let triangle = &self.triangles[candidate as usize];
            let offsets = match cached_offsets.get(index) {
                Some(&offsets) => offsets,
                None => triangle.offsets_to(middles),
            };
            let apart = (offsets.vectors.x - shortest.vectors.x).abs()
                + (offsets.vectors.y - shortest.vectors.y).abs()
                + (offsets.vectors.z - shortest.vectors.z).abs();
            let extent = triangle.size.min(reach);
            let gain = apart * (2.0 * reach) + 3.0 * extent * (2.0 * reach - extent);
            let most = (shortest.squared_lengths + gain).min(squared_band);
            *mark = offsets.squared_lengths.simd_le(most).to_bitmask() as u8;
        }
        marks
    }

    #[inline(always)]
    fn least_distances<S: Simd>(&self, simd: S, cube: Cube, candidates: &[u32]) -> [f32; 8] {
        let centres = self.middles_of_eighths(simd, cube);
        let mut least = f32x8::splat(simd, f32::INFINITY);
        for &candidate in candidates {
            let offsets = self.triangles[candidate as usize].offsets_to(centres);
            least = least.min(offsets.squared_lengths);
        }
        least.sqrt().into()
    }

    #[inline(always)]
    fn middles_of_eighths<S: Simd>(&self, simd: S, cube: Cube) -> Vectors<S> {
        let step = (cube.side / 2) as f32;
        let first = cube.low.as_vec3() + Vec3::splat(step / 2.0) - self.dims.as_vec3() / 2.0;
        Vectors {
            x: f32x8::load_array(simd, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]) * step + first.x,
            y: f32x8::load_array(simd, [0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0]) * step + first.y,
            z: f32x8::load_array(simd, [0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0]) * step + first.z,
        }
    }
}

#[inline(always)]
fn shorter<S: Simd>(first: Offsets<S>, second: Offsets<S>) -> Offsets<S> {
    let is_second = second.squared_lengths.simd_lt(first.squared_lengths);
    Offsets {
        vectors: Vectors {
            x: is_second.select(second.vectors.x, first.vectors.x),
            y: is_second.select(second.vectors.y, first.vectors.y),
            z: is_second.select(second.vectors.z, first.vectors.z),
        },
        squared_lengths: first.squared_lengths.min(second.squared_lengths),
    }
}

/// Replaces `kept` with the candidates whose mark has the bit `lane`. It writes every candidate and advances only past
/// the marked ones, since a branch would be mispredicted too often.
fn keep_marked(candidates: &[u32], marks: &[u8], lane: u32, kept: &mut Vec<u32>) {
    kept.resize(candidates.len(), 0);
    let mut count = 0;
    for (&candidate, &mark) in candidates.iter().zip(marks) {
        kept[count] = candidate;
        count += usize::from((mark >> lane) & 1);
    }
    kept.truncate(count);
}
