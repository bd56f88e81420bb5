//! The scanline z-buffer (Myers, "An Efficient Visible Surface Program", 1975). Row by row, the span
//! between each pair of active edges is tested against that one row of depths.

use fearless_simd::prelude::*;
use fearless_simd::{i64x8, mask64x8};

use super::span::{Span, TileEdgeTable};
use crate::base::bits::low_bits;
use crate::raster::tiling::tile::{LANES, Tile, ramp};

#[inline(always)]
pub fn draw<S: Simd>(simd: S, edges: &mut TileEdgeTable, spans: &mut Vec<Span>, tile: &mut Tile) {
    for row in 0..tile.rect.size().y as usize {
        for span in edges.next_row(row, spans) {
            tile.is_touched = true;
            let left = usize::from(span.left);
            let right = usize::from(span.right);
            let covered = low_bits(right - left) << left;
            let mut keys = ramp(simd, span.key_at(left / LANES * LANES), span.key_step);
            // Two groups at a time hold nearly any short span, which spares a mispredicted branch.
            for pair in (left / LANES..right.div_ceil(LANES)).step_by(2) {
                for group in [pair, pair + 1] {
                    let stored = tile.group_mut(group, row);
                    let old = i64x8::load_array_ref(simd, stored);
                    let lanes = covered.unbounded_shr((group * LANES) as u32) & 0xFF;
                    let is_covered = mask64x8::from_bitmask(simd, lanes);
                    is_covered.select(keys.min(old), old).store_array(stored);
                    keys += span.key_step.wrapping_mul(LANES as i64);
                }
            }
        }
    }
}
