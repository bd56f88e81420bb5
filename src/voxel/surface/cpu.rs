//! The exact surface on the CPU (Schwarz and Seidel, "Fast Parallel Surface and Solid Voxelization on
//! GPUs", 2010). A triangle touches a cell of its box if its plane does, and if its shadow along
//! each axis touches the cell's. Each of those tests is a linear function of the cell, and eight
//! cells of a row are tested at once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x8, i64x8};
use glam::{I64Vec3, IVec2, IVec3, Vec3Swizzles};
use rayon::prelude::*;

use super::lattice::{self, CELL, TrianglePiece};
use crate::base::bits::low_bits;
use crate::base::progress::Progress;
use crate::voxel::grid::Grid;
use crate::{Result, Scene};

const LANES: i32 = 8;

pub fn add_surface(scene: &Scene, grid: &mut Grid, progress: &Progress) -> Result<()> {
    let layout = grid.layout;
    let level = Level::new();
    let batches = lattice::pieces(scene, &layout);
    let x_ranges = |pieces: &Vec<TrianglePiece>| {
        pieces
            .iter()
            .map(|piece| piece.cells().map(|cell| cell.x as i16))
            .collect()
    };
    let ranges: Vec<Vec<[i16; 2]>> = batches.par_iter().map(x_ranges).collect();

    // Each thread has a slab to itself, so its bits need no atomics.
    let thickness = (layout.dims.x as usize).div_ceil(6 * rayon::current_num_threads());
    let slabs = grid
        .words
        .par_chunks_mut(thickness * layout.words_a_slice())
        .with_max_len(1);
    progress.begin("voxelizing", slabs.len());
    slabs.enumerate().try_for_each(|(index, words)| {
        let low = IVec3::X * (index * thickness) as i32;
        let last = (layout.dims.as_ivec3() - 1)
            .with_x(low.x + (words.len() / layout.words_a_slice()) as i32 - 1);
        let words_a_row = layout.words_a_row();
        let rows = layout.dims.y as i32;
        let mut set = |first: IVec3, cells: u8| {
            let row = &mut words[((first.x - low.x) * rows + first.y) as usize * words_a_row..]
                [..words_a_row];
            let word = first.z as usize / 64;
            let shifted = u128::from(cells) << (first.z % 64);
            row[word] |= shifted as u64;
            row[(word + 1).min(words_a_row - 1)] |= (shifted >> 64) as u64;
        };
        dispatch!(level, simd => {
            for (pieces, ranges) in batches.iter().zip(&ranges) {
                for (piece, &[from, to]) in pieces.iter().zip(ranges) {
                    if i32::from(from) <= last.x && i32::from(to) >= low.x {
                        touched_cells(simd, piece, [low, last], &mut set);
                    }
                }
            }
        });
        progress.step()
    })
}

/// Not negative where a shadow of the cell reaches the inner side of one edge of the triangle's.
#[derive(Clone, Copy)]
struct EdgeTest {
    at_first: i32,
    steps: IVec2,
}

impl EdgeTest {
    /// The corners count from the first cell's low corner.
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
    fn of_shadow([a, b, c]: [IVec2; 3], area: i32) -> [Self; 3] {
        let winding = if area < 0 { -1 } else { 1 };
        [
            Self::new(a, b, winding),
            Self::new(b, c, winding),
            Self::new(c, a, winding),
        ]
    }
}

/// Calls `found` with a cell and a bit for each of the eight from it along z, for all the cells from
/// `region[0]` to `region[1]` that the piece might touch.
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
    let [a, b, c] = [
        piece.corners[0] - origin,
        piece.corners[1] - origin,
        piece.corners[2] - origin,
    ];
    let normal = (b - a).cross(c - a);
    let along_z = EdgeTest::of_shadow([a.xy(), b.xy(), c.xy()], normal.z);
    let along_x = EdgeTest::of_shadow([a.yz(), b.yz(), c.yz()], normal.x);
    let along_y = EdgeTest::of_shadow([a.xz(), b.xz(), c.xz()], -normal.y);

    // The plane passes through a cell where this is from 0 to `thickness`.
    let steps = normal.as_i64vec3() * i64::from(CELL);
    let above = (steps.max(I64Vec3::ZERO).element_sum() - 1).max(0);
    let below = (steps.min(I64Vec3::ZERO).element_sum() + 1).min(0);
    let plane_at_first = above - normal.as_i64vec3().dot(a.as_i64vec3());
    let thickness = above - below;

    let mut z = 0;
    while z < counts.z {
        let zs = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + z;
        let in_box = low_bits((counts.z - z).min(LANES) as usize);
        let planes = (i64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + i64::from(z)) * steps.z
            + plane_at_first;
        let [p, q, r] = along_x;
        let [s, t, u] = along_y;
        let by_y = [
            zs * p.steps.y + p.at_first,
            zs * q.steps.y + q.at_first,
            zs * r.steps.y + r.at_first,
        ];
        let by_x = [
            zs * s.steps.y + s.at_first,
            zs * t.steps.y + t.at_first,
            zs * u.steps.y + u.at_first,
        ];
        for x in 0..counts.x {
            let for_x =
                (by_x[0] + x * s.steps.x) | (by_x[1] + x * t.steps.x) | (by_x[2] + x * u.steps.x);
            let mut plane = planes + i64::from(x) * steps.x;
            let mut at_p = by_y[0];
            let mut at_q = by_y[1];
            let mut at_r = by_y[2];
            for y in 0..counts.y {
                let [e, f, g] = along_z;
                let at = IVec2::new(x, y);
                let for_row = (e.at_first + e.steps.dot(at))
                    | (f.at_first + f.steps.dot(at))
                    | (g.at_first + g.steps.dot(at));
                let in_shadows = (for_x | at_p | at_q | at_r | for_row)
                    .simd_ge(0)
                    .to_bitmask();
                let in_plane = (plane.simd_ge(0) & plane.simd_le(thickness)).to_bitmask();
                found(
                    low + IVec3::new(x, y, z),
                    (in_shadows & in_plane & in_box) as u8,
                );
                at_p += p.steps.x;
                at_q += q.steps.x;
                at_r += r.steps.x;
                plane += steps.y;
            }
        }
        z += LANES;
    }
}
