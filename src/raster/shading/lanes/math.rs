//! Vectors and functions for sixteen pixels at once. They use no fused multiply-add and no approximate instruction, so
//! every instruction set gives the same bits.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x16};
use glam::Vec3;

pub const LANES: usize = 16;
/// How many numbers a lane has in its row of attributes, before the rows are transposed.
pub const COLUMNS: usize = 8;

/// A direction or a colour in each lane.
#[derive(Clone, Copy)]
pub struct Vec3x16<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub z: f32x16<S>,
}

impl<S: Simd> Vec3x16<S> {
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn new(x: f32x16<S>, y: f32x16<S>, z: f32x16<S>) -> Self {
        Self { x, y, z }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self::new(
            f32x16::splat(simd, value.x),
            f32x16::splat(simd, value.y),
            f32x16::splat(simd, value.z),
        )
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn times(self, other: Self) -> Self {
        Self::new(self.x * other.x, self.y * other.y, self.z * other.z)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn scaled(self, factor: f32x16<S>) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn lerp(self, other: Self, share: f32x16<S>) -> Self {
        let change = Self::new(other.x - self.x, other.y - self.y, other.z - self.z);
        self.plus(change.scaled(share))
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// Selects `self` in the lanes where `is_kept`, and `other` in the rest.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn or(self, is_kept: mask32x16<S>, other: Self) -> Self {
        Self::new(
            is_kept.select(self.x, other.x),
            is_kept.select(self.y, other.y),
            is_kept.select(self.z, other.z),
        )
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn normalize_or_zero(self) -> Self {
        let simd = self.x.simd;
        let scale = f32x16::splat(simd, 1.0) / self.dot(self).sqrt();
        let has_length = scale.is_finite() & scale.simd_gt(0.0);
        self.scaled(scale)
            .or(has_length, Self::splat(simd, Vec3::ZERO))
    }

    /// Decodes sRGB to linear RGB, as [`crate::picture::srgb::to_linear`] does.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn to_linear(self) -> Self {
        Self::new(to_linear(self.x), to_linear(self.y), to_linear(self.z))
    }

    /// Encodes linear RGB as sRGB, as [`crate::picture::srgb::from_linear`] does.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn to_srgb(self) -> Self {
        Self::new(to_srgb(self.x), to_srgb(self.y), to_srgb(self.z))
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn to_linear<S: Simd>(encoded: f32x16<S>) -> f32x16<S> {
    let curved = power((encoded + 0.055) * (1.0 / 1.055), 2.4);
    encoded
        .simd_le(0.040_45)
        .select(encoded * (1.0 / 12.92), curved)
}

#[cfg_attr(not(unoptimized), inline(always))]
fn to_srgb<S: Simd>(linear: f32x16<S>) -> f32x16<S> {
    let curved = power(linear, 1.0 / 2.4) * 1.055 - 0.055;
    linear.simd_le(0.003_130_8).select(linear * 12.92, curved)
}

/// The base-2 logarithm of a number that is not negative. The number is split into 2ⁿ times a rest near 1, whose
/// logarithm is the series of 2·artanh((rest − 1) / (rest + 1)).
#[cfg_attr(not(unoptimized), inline(always))]
pub fn log2<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    let bits: i32x16<S> = value.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let rest: f32x16<S> = (bits - (exponent << 23)).bitcast();
    let ratio = (rest - 1.0) / (rest + 1.0);
    let square = ratio * ratio;
    let series = ((square * (1.0 / 7.0) + 0.2) * square + 1.0 / 3.0) * square + 1.0;
    exponent.to_float::<f32x16<S>>() + ratio * series * (2.0 / LN_2)
}

/// `base` to the power of `exponent`, for a base that is not negative. The integer part of the result's base-2
/// logarithm becomes the float's exponent, and the rest goes through the Taylor series of eˣ.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn power<S: Simd>(base: f32x16<S>, exponent: f32) -> f32x16<S> {
    // The logarithm is clamped because much smaller results would be subnormal, and slow.
    let logarithm = (log2(base) * exponent).max(-60.0).min(60.0);
    let whole = logarithm.round_ties_even();
    let x = (logarithm - whole) * LN_2;
    let series =
        ((((x * (1.0 / 120.0) + 1.0 / 24.0) * x + 1.0 / 6.0) * x + 0.5) * x + 1.0) * x + 1.0;
    let scale: f32x16<S> = ((whole.to_int::<i32x16<S>>() + 127) << 23).bitcast();
    series * scale
}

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
