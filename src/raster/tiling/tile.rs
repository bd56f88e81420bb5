//! A tile: the keys of a square of the picture. One thread draws it from start to finish, so they stay in that core's
//! L1 cache.

use fearless_simd::i64x8;
use fearless_simd::prelude::*;
use glam::{IVec2, UVec2};

use crate::raster::setup::screen::{EMPTY, Key, Rect, Screen};
use crate::raster::setup::triangle::{Plane, Triangle};

/// The side of a tile, in pixels. A `u64` has a bit for each pixel of a row.
pub const TILE: usize = 64;
/// Keys are read and written this many at a time, from columns that are multiples of it.
pub const LANES: usize = 8;

#[repr(C, align(64))]
pub struct Tile {
    keys: [[Key; TILE]; TILE],
    /// The tile's pixels in the picture. At the picture's right and bottom edges they are fewer than the tile has room
    /// for.
    pub rect: Rect,
    /// Whether anything was drawn since the tile was cleared.
    pub is_touched: bool,
}

/// A vector of `start`, `start + step`, `start + 2 * step` and so on.
#[inline(always)]
pub fn ramp<S: Simd>(simd: S, start: i64, step: i64) -> i64x8<S> {
    i64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) * step + start
}

impl Tile {
    pub fn new(rect: Rect) -> Self {
        Self {
            keys: [[EMPTY; TILE]; TILE],
            rect,
            is_touched: false,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if self.is_touched {
            self.keys.as_flattened_mut().fill(EMPTY);
            self.is_touched = false;
        }
    }

    /// The keys of row `y`. Rows and columns count from the tile's top left corner.
    #[inline(always)]
    pub fn row(&self, y: usize) -> &[Key; TILE] {
        &self.keys[y % TILE]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, y: usize) -> &mut [Key; TILE] {
        self.is_touched = true;
        &mut self.keys[y % TILE]
    }

    /// All the tile's keys, row by row.
    #[inline(always)]
    pub fn keys_mut(&mut self) -> &mut [Key] {
        self.is_touched = true;
        self.keys.as_flattened_mut()
    }

    /// The key at a pixel of this tile, given in the picture's coordinates.
    #[inline]
    pub fn key_at(&self, pixel: UVec2) -> Key {
        self.row(pixel.y as usize)[pixel.x as usize % TILE]
    }

    #[inline]
    pub fn set_key(&mut self, pixel: UVec2, key: Key) {
        self.row_mut(pixel.y as usize)[pixel.x as usize % TILE] = key;
    }

    /// The `LANES` keys of row `y` that start at column `LANES * group`.
    #[inline(always)]
    pub fn group(&self, group: usize, y: usize) -> &[Key; LANES] {
        &self.row(y).as_chunks().0[group % (TILE / LANES)]
    }

    #[inline(always)]
    pub fn group_mut(&mut self, group: usize, y: usize) -> &mut [Key; LANES] {
        &mut self.keys[y % TILE].as_chunks_mut().0[group % (TILE / LANES)]
    }

    /// Rasterizes the triangle: each pixel that it covers keeps the lesser of its old key and the triangle's.
    #[inline(always)]
    pub fn draw<S: Simd>(&mut self, simd: S, screen: &Screen, triangle: &Triangle) {
        self.is_touched = true;
        let rect = triangle.rect.relative_to(self.rect.low);
        let [a, b, c] = triangle.edges();
        let keys = triangle.keys(screen);
        let groups = rect.low.x as usize / LANES..(rect.high.x as usize).div_ceil(LANES);
        for group in groups {
            let left = self.rect.low.x + (group * LANES) as i32;
            let start = IVec2::new(left, triangle.rect.low.y);
            let mut at_a = across(simd, &a, start);
            let mut at_b = across(simd, &b, start);
            let mut at_c = across(simd, &c, start);
            let mut own = across(simd, &keys, start);
            for y in rect.low.y as usize..rect.high.y as usize {
                let stored = self.group_mut(group, y);
                let old = i64x8::load_array_ref(simd, stored);
                let is_covered = (at_a | at_b | at_c).simd_ge(0);
                is_covered.select(own.min(old), old).store_array(stored);
                at_a += a.step_y;
                at_b += b.step_y;
                at_c += c.step_y;
                own += keys.step_y;
            }
        }
    }
}

/// The plane's values at eight pixels of a row, from `start` to the right.
#[inline(always)]
fn across<S: Simd>(simd: S, plane: &Plane, start: IVec2) -> i64x8<S> {
    ramp(simd, plane.at(start), plane.step_x)
}
