//! Morton's order of the cells of a grid. A cell's code has the bits of its three coordinates in turn, so each half,
//! quarter and eighth of the grid is one run of codes.

use glam::UVec3;

use super::sort::sort_by_bits;

pub const BITS: u32 = 30;
/// Along each axis.
pub const CELLS: u32 = 1 << (BITS / 3);

/// Each coordinate with two zeros between each bit and the next, to make room for the other two axes.
static SPREAD: [u32; CELLS as usize] = {
    let mut table = [0; CELLS as usize];
    let mut coordinate = 1;
    while coordinate < table.len() {
        table[coordinate] = (table[coordinate / 2] << 3) | (coordinate as u32 & 1);
        coordinate += 1;
    }
    table
};

/// The cell's code in the high half, and the item in the low one.
#[inline]
pub fn key(cell: UVec3, item: u32) -> u64 {
    let [x, y, z] = cell
        .to_array()
        .map(|coordinate| SPREAD[coordinate.min(CELLS - 1) as usize]);
    let code = x | (y << 1) | (z << 2);
    (u64::from(code) << 32) | u64::from(item)
}

pub fn sorted(mut keys: Vec<u64>) -> Vec<u64> {
    // The radix sort's counters would cost more than a few keys do.
    if keys.len() < 1000 {
        keys.sort_by_key(|key| key >> 32);
        return keys;
    }
    sort_by_bits(keys, 32..32 + BITS)
}
