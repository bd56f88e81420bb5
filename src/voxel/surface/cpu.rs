//! Exact surface voxelization on the CPU (Schwarz and Seidel, "Fast Parallel Surface and Solid Voxelization on GPUs",
//! 2010). A triangle overlaps a cell within its bounding box if its plane does, and if its projection along each axis
//! overlaps the cell's. Each of those tests is a linear function of the cell's coordinates, and eight cells of a row
//! are tested at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x8, i64x8};
use glam::{I64Vec3, IVec2, IVec3, Vec3Swizzles};
use rayon::prelude::*;

use super::lattice::{self, CELL, TrianglePiece};
use crate::base::bits::low_bits;
use crate::base::progress::Progress;
use crate::base::work;
use crate::voxel::grid::Grid;
use crate::voxel::layout::GridLayout;
use crate::{Result, Scene};

const LANES: i32 = 8;

/// Up to this many rows, testing each is quicker than working out which may be touched.
const LEAST_ROWS_TO_SKIP: i32 = 8;

pub fn add_surface(scene: &Scene, grid: &mut Grid, progress: &Progress) -> Result<()> {
    let layout = grid.layout;
    let level = Level::new();
    // Each thread has a slab to itself, so its bits need no atomics.
    let thickness = (layout.dims.x as usize).div_ceil(6 * rayon::current_num_threads());
    let rounds = lattice::rounds(scene);
    progress.begin(
        "voxelizing",
        rounds.len() * (layout.dims.x as usize).div_ceil(thickness),
    );
    for round in rounds {
        let batches = lattice::pieces(scene, round, &layout);
        let ranges: Vec<Vec<[i16; 2]>> =
            batches.par_iter().map(|pieces| x_ranges(pieces)).collect();
        let slabs = grid
            .words
            .par_chunks_mut(thickness * layout.words_a_slice());
        slabs
            .with_max_len(1)
            .enumerate()
            .try_for_each(|(index, words)| {
                let mut slab = CellSlab::new(&layout, index * thickness, words);
                dispatch!(level, simd => slab.add_pieces(simd, &batches, &ranges));
                progress.step()
            })?;
    }
    Ok(())
}

/// The first and the last x that each piece reaches. They are stored compactly, since every slab reads them all.
fn x_ranges(pieces: &[TrianglePiece]) -> Vec<[i16; 2]> {
    let range = |piece: &TrianglePiece| piece.cells().map(|cell| cell.x as i16);
    pieces.iter().map(range).collect()
}

/// Whole slices of a grid, from the cell `low` to the cell `last`.
struct CellSlab<'a> {
    words: &'a mut [u64],
    low: IVec3,
    last: IVec3,
    rows: i32,
    words_a_row: usize,
}

impl<'a> CellSlab<'a> {
    #[inline(always)]
    fn new(layout: &GridLayout, first_slice: usize, words: &'a mut [u64]) -> Self {
        let slices = words.len() / layout.words_a_slice();
        let last_slice = (first_slice + slices - 1) as i32;
        Self {
            words,
            low: IVec3::X * first_slice as i32,
            last: (layout.dims.as_ivec3() - 1).with_x(last_slice),
            rows: layout.dims.y as i32,
            words_a_row: layout.words_a_row(),
        }
    }

    #[inline(always)]
    fn add_pieces<S: Simd>(
        &mut self,
        simd: S,
        batches: &[Vec<TrianglePiece>],
        x_ranges: &[Vec<[i16; 2]>],
    ) {
        let Self { low, last, .. } = *self;
        for (pieces, ranges) in batches.iter().zip(x_ranges) {
            for (piece, &[from, to]) in pieces.iter().zip(ranges) {
                if i32::from(from) <= last.x && i32::from(to) >= low.x {
                    touched_cells(simd, piece, [low, last], &mut |first, cells| {
                        self.set(first, cells);
                    });
                }
            }
        }
    }

    /// Fills cells. `cells` has a bit for each of the eight cells along z from `first`, which may span two words.
    #[inline(always)]
    fn set(&mut self, first: IVec3, cells: u8) {
        let row_index = ((first.x - self.low.x) * self.rows + first.y) as usize;
        let row = &mut self.words[row_index * self.words_a_row..][..self.words_a_row];
        let word = first.z as usize / 64;
        let next_word = (word + 1).min(self.words_a_row - 1);
        let shifted = u128::from(cells) << (first.z % 64);
        row[word] |= shifted as u64;
        row[next_word] |= (shifted >> 64) as u64;
    }
}

/// An edge function of a triangle that is projected along an axis. It is not negative where the projected cell reaches
/// the inner side of the edge.
#[derive(Clone, Copy)]
struct EdgeTest {
    /// The value at the first cell.
    at_first: i32,
    /// The change in the value from one cell to the next, along each of the two axes.
    steps: IVec2,
}

impl EdgeTest {
    /// Sets up the test for one edge. `from` and `to` are in lattice steps from the first cell's low corner, and
    /// `winding` is 1 for a counter-clockwise triangle and -1 for a clockwise one.
    #[inline(always)]
    fn new(from: IVec2, to: IVec2, winding: i32) -> Self {
        let inward = (to - from).perp() * winding;
        // The cell's high sides are not part of it.
        let furthest = (CELL * inward.max(IVec2::ZERO).element_sum() - 1).max(0);
        Self {
            at_first: furthest - inward.dot(from),
            steps: inward * CELL,
        }
    }

    #[inline(always)]
    fn at(self, cell: IVec2) -> i32 {
        self.at_first + self.steps.dot(cell)
    }

    /// The values at eight cells, for a projection whose second axis is z. The cells are at `zs` along z, and at 0
    /// along the other axis.
    #[inline(always)]
    fn at_lanes<S: Simd>(self, zs: i32x8<S>) -> i32x8<S> {
        zs * self.steps.y + self.at_first
    }

    #[inline(always)]
    fn of_projection([a, b, c]: [IVec2; 3], area: i32) -> [Self; 3] {
        let winding = if area < 0 { -1 } else { 1 };
        [
            Self::new(a, b, winding),
            Self::new(b, c, winding),
            Self::new(c, a, winding),
        ]
    }
}

/// Finds the cells from `region[0]` to `region[1]`, inclusive, that a piece overlaps. `found` gets a cell and a bit
/// mask of the eight cells along z from it. The mask may be zero.
#[inline(always)]
pub fn touched_cells<S: Simd>(
    simd: S,
    piece: &TrianglePiece,
    region: [IVec3; 2],
    found: &mut impl FnMut(IVec3, u8),
) {
    let [low, last] = piece.cells();
    let low = low.max(region[0]);
    let last = last.min(region[1]);
    if low.cmpgt(last).any() {
        return;
    }
    let counts = last - low + 1;
    let origin = low * CELL;
    let a = piece.corners[0] - origin;
    let b = piece.corners[1] - origin;
    let c = piece.corners[2] - origin;
    let normal = (b - a).cross(c - a);
    // The three edge functions of each projection, named by the plane that it lies in.
    let [xy0, xy1, xy2] = EdgeTest::of_projection([a.xy(), b.xy(), c.xy()], normal.z);
    let [yz0, yz1, yz2] = EdgeTest::of_projection([a.yz(), b.yz(), c.yz()], normal.x);
    let [xz0, xz1, xz2] = EdgeTest::of_projection([a.xz(), b.xz(), c.xz()], -normal.y);

    // The triangle's plane passes through the cells at which its plane function is from 0 to `thickness`.
    let steps = normal.as_i64vec3() * i64::from(CELL);
    let above = (steps.max(I64Vec3::ZERO).element_sum() - 1).max(0);
    let below = (steps.min(I64Vec3::ZERO).element_sum() + 1).min(0);
    let plane_at_first = above - normal.as_i64vec3().dot(a.as_i64vec3());
    let thickness = above - below;

    let mut z = 0;
    while z < counts.z {
        let zs = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + z;
        let in_box = low_bits((counts.z - z).min(LANES) as usize);
        let wide_zs = i64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + i64::from(z);
        let planes = wide_zs * steps.z + plane_at_first;
        let first_yz = [yz0.at_lanes(zs), yz1.at_lanes(zs), yz2.at_lanes(zs)];
        let first_xz = [xz0.at_lanes(zs), xz1.at_lanes(zs), xz2.at_lanes(zs)];
        for x in 0..counts.x {
            // Tests are joined by `|`, which gives a negative number if any of them is negative.
            let in_xz = (first_xz[0] + x * xz0.steps.x)
                | (first_xz[1] + x * xz1.steps.x)
                | (first_xz[2] + x * xz2.steps.x);
            let mut plane = planes + i64::from(x) * steps.x;
            let [mut at_yz0, mut at_yz1, mut at_yz2] = first_yz;
            let mut ys = 0..counts.y;
            // A large piece that is thin or slanted touches few of the cells in its box.
            if counts.y > LEAST_ROWS_TO_SKIP {
                if in_xz.simd_lt(0).all_true() {
                    continue;
                }
                for edge in [xy0, xy1, xy2] {
                    keep_not_negative(
                        &mut ys,
                        edge.at(IVec2::new(x, 0)).into(),
                        edge.steps.y.into(),
                    );
                }
                keep_not_negative(&mut ys, plane.reduce_max(), steps.y);
                keep_not_negative(&mut ys, thickness - plane.reduce_min(), -steps.y);
                at_yz0 += ys.start * yz0.steps.x;
                at_yz1 += ys.start * yz1.steps.x;
                at_yz2 += ys.start * yz2.steps.x;
                plane += i64::from(ys.start) * steps.y;
            }
            work::count(ys.len());
            for y in ys {
                let row = IVec2::new(x, y);
                let in_xy = xy0.at(row) | xy1.at(row) | xy2.at(row);
                let in_all = in_xz | at_yz0 | at_yz1 | at_yz2 | in_xy;
                let in_projections = in_all.simd_ge(0).to_bitmask();
                let in_plane = (plane.simd_ge(0) & plane.simd_le(thickness)).to_bitmask();
                let touched = (in_projections & in_plane & in_box) as u8;
                found(low + IVec3::new(x, y, z), touched);
                at_yz0 += yz0.steps.x;
                at_yz1 += yz1.steps.x;
                at_yz2 += yz2.steps.x;
                plane += steps.y;
            }
        }
        z += LANES;
    }
}

/// Narrows `rows` to those at which `at_zero + step * row` is not negative.
#[inline(always)]
fn keep_not_negative(rows: &mut Range<i32>, at_zero: i64, step: i64) {
    let within = |row: i64| row.clamp(rows.start.into(), rows.end.into()) as i32;
    if step > 0 {
        rows.start = within(-at_zero.div_euclid(step));
    } else if step < 0 {
        rows.end = within(at_zero.div_euclid(-step) + 1);
    } else if at_zero < 0 {
        rows.end = rows.start;
    }
}
