//! Turns a row of numbers for each lane into a vector of lanes for each number.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

use crate::base::lanes::LANES;

/// How many numbers a lane has in its row of attributes, before the rows are transposed.
pub const COLUMNS: usize = 8;

/// Transposes sixteen rows of eight numbers, a row for each lane, into eight vectors of sixteen lanes.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn transposed<S: Simd>(rows: &[f32x8<S>; LANES]) -> [f32x16<S>; COLUMNS] {
    let (squares, _) = rows.as_chunks();
    let first = transposed_square(&squares[0]);
    let second = transposed_square(&squares[1]);
    let mut columns = [first[0].combine(second[0]); COLUMNS];
    for column in 1..COLUMNS {
        columns[column] = first[column].combine(second[column]);
    }
    columns
}

/// Transposes an 8×8 matrix. Processors shuffle fastest within groups of four lanes. So the matrix is cut into four 4×4
/// blocks, two of them swap places, and then each is transposed where it is.
#[cfg_attr(not(unoptimized), inline(always))]
fn transposed_square<S: Simd>(rows: &[f32x8<S>; COLUMNS]) -> [f32x8<S>; COLUMNS] {
    let mut lefts = [rows[0]; 4];
    let mut rights = [rows[0]; 4];
    for row in 0..4 {
        let (upper_left, upper_right) = rows[row].split();
        let (lower_left, lower_right) = rows[row + 4].split();
        lefts[row] = upper_left.combine(lower_left);
        rights[row] = upper_right.combine(lower_right);
    }
    let [a, b, c, d] = shuffled(shuffled(lefts));
    let [e, f, g, h] = shuffled(shuffled(rights));
    [a, b, c, d, e, f, g, h]
}

/// A perfect shuffle of each 4×4 block, which moves one bit of an element's row index into its column index. Two of
/// them transpose the block.
#[cfg_attr(not(unoptimized), inline(always))]
fn shuffled<S: Simd>(rows: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let [a, b] = interleaved_in_fours(rows[0], rows[2]);
    let [c, d] = interleaved_in_fours(rows[1], rows[3]);
    [a, b, c, d]
}

#[cfg_attr(not(unoptimized), inline(always))]
fn interleaved_in_fours<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> [f32x8<S>; 2] {
    [
        f32x8::load_array(a.simd, [a[0], b[0], a[1], b[1], a[4], b[4], a[5], b[5]]),
        f32x8::load_array(a.simd, [a[2], b[2], a[3], b[3], a[6], b[6], a[7], b[7]]),
    ]
}
