//! The depth pyramid of one tile (Greene, Kass and Miller, "Hierarchical Z-Buffer Visibility", 1993). Each cell holds
//! the farthest key under it, or a stale one, which is farther and so still safe.
//!
//! The pyramid is updated lazily: drawing does not touch it. A test that the cells cannot decide goes down to the
//! pixels, and updates the cells above those on its way, so only cells that are queried cost anything.

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use crate::base::bits::low_bits;
use crate::raster::setup::screen::{EMPTY, Key, Rect};
use crate::raster::tiling::tile::{LANES, TILE, Tile};

/// The side of a block, the finest cell, in pixels.
const BLOCK: usize = LANES;
const BLOCKS: usize = TILE / BLOCK;
/// The levels have cells of 8, 16, 32 and 64 pixels a side.
const LEVELS: usize = 4;

pub struct Pyramid {
    /// The farthest key of each cell, indexed by level, row and column. Coarser levels use only the top left corner of
    /// their array.
    farthest: [[[Key; BLOCKS]; BLOCKS]; LEVELS],
}

impl Default for Pyramid {
    fn default() -> Self {
        Self {
            farthest: [[[EMPTY; BLOCKS]; BLOCKS]; LEVELS],
        }
    }
}

impl Pyramid {
    /// Whether every pixel of `rect` already holds a key below `least`.
    #[inline(always)]
    pub fn hides<S: Simd>(&mut self, simd: S, tile: &Tile, rect: Rect, least: Key) -> bool {
        let rect = rect.relative_to(tile.rect.low);
        let left = block_of(rect.low.x);
        let top = block_of(rect.low.y);
        let right = block_of(rect.high.x - 1);
        let bottom = block_of(rect.high.y - 1);

        // The finest level at which 2×2 cells cover the rectangle.
        let extent = (right - left).max(bottom - top);
        let level = (extent.next_power_of_two().ilog2() as usize).min(LEVELS - 1);
        let upper = &self.farthest[level][top >> level];
        let lower = &self.farthest[level][bottom >> level];
        let farthest_above = upper[left >> level].max(upper[right >> level]);
        let farthest_below = lower[left >> level].max(lower[right >> level]);
        if farthest_above.max(farthest_below) < least {
            return true;
        }
        for row in top..bottom + 1 {
            for column in left..right + 1 {
                if self.farthest[0][row][column] >= least
                    && !self.pixels_hide(simd, tile, rect, least, [column, row])
                {
                    return false;
                }
            }
        }
        true
    }

    /// Whether every pixel of `rect` within one block holds a key below `least`. If the whole block does, its cell is
    /// updated. `rect` is relative to the tile.
    #[inline(always)]
    fn pixels_hide<S: Simd>(
        &mut self,
        simd: S,
        tile: &Tile,
        rect: Rect,
        least: Key,
        [column, row]: [usize; 2],
    ) -> bool {
        // `open` has a bit for each pixel of the block, row by row, set if its key is not below `least`.
        let mut open = 0;
        let mut farthest = i64x8::splat(simd, 0);
        for y in 0..BLOCK {
            let keys = i64x8::load_array_ref(simd, tile.group(column, row * BLOCK + y));
            open |= keys.simd_ge(least).to_bitmask() << (BLOCK * y);
            farthest = farthest.max(keys);
        }
        if open == 0 {
            self.lower(column, row, farthest.reduce_max());
            return true;
        }
        let left = lines_before(rect.low.x, column);
        let right = lines_before(rect.high.x, column);
        let top = lines_before(rect.low.y, row);
        let bottom = lines_before(rect.high.y, row);
        let columns = low_bits(right) & !low_bits(left);
        let rows = low_bits(BLOCK * bottom) & !low_bits(BLOCK * top);
        let columns_of_every_row = columns * 0x0101_0101_0101_0101;
        open & rows & columns_of_every_row == 0
    }

    /// Sets a block's farthest key, and updates the cells above it.
    #[inline(always)]
    fn lower(&mut self, column: usize, row: usize, key: Key) {
        self.farthest[0][row][column] = key;
        for level in 1..LEVELS {
            let x = column >> level;
            let y = row >> level;
            let finer = &self.farthest[level - 1];
            self.farthest[level][y][x] = finer[2 * y][2 * x]
                .max(finer[2 * y][2 * x + 1])
                .max(finer[2 * y + 1][2 * x])
                .max(finer[2 * y + 1][2 * x + 1]);
        }
    }
}

#[inline(always)]
fn block_of(pixel: i32) -> usize {
    pixel as usize % TILE / BLOCK
}

/// How many of a block's rows, or of its columns, come before this pixel.
#[inline(always)]
fn lines_before(pixel: i32, block: usize) -> usize {
    let start = (block * BLOCK) as i32;
    (pixel - start).clamp(0, BLOCK as i32) as usize
}
