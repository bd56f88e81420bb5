//! Morton order (the Z-order curve) of the cells of a 3D grid. A cell's code interleaves the bits of its three
//! coordinates, so each half, quarter and eighth of the grid is one contiguous range of codes.

use glam::UVec3;

use super::sort::sort_by_bits;

/// The number of bits in a Morton code.
pub const BITS: u32 = 30;
/// The number of cells along each axis of the grid.
pub const CELLS: u32 = 1 << (BITS / 3);

/// For each coordinate, its bits with two zeros inserted between neighbours, to make room for the other two axes.
static SPREAD: [u32; CELLS as usize] = {
    let mut table = [0; CELLS as usize];
    let mut coordinate = 1;
    while coordinate < table.len() {
        table[coordinate] = (table[coordinate / 2] << 3) | (coordinate as u32 & 1);
        coordinate += 1;
    }
    table
};

/// A sort key with the cell's Morton code in the high 32 bits and `item` in the low 32.
#[inline]
pub fn key(cell: UVec3, item: u32) -> u64 {
    let [x, y, z] = cell
        .to_array()
        .map(|coordinate| SPREAD[coordinate.min(CELLS - 1) as usize]);
    let code = x | (y << 1) | (z << 2);
    (u64::from(code) << 32) | u64::from(item)
}

pub fn sorted(mut keys: Vec<u64>) -> Vec<u64> {
    // For a few keys, the radix sort's histograms cost more than a comparison sort does.
    if keys.len() < 1000 {
        keys.sort_by_key(|key| key >> 32);
        return keys;
    }
    sort_by_bits(keys, 32..32 + BITS)
}
