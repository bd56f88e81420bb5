//! Arithmetic that is written once, for one number or for sixteen at a time. A formula over [`Lanes`] serves the plain
//! code that shades one point, and the SIMD code that shades a frame.
//!
//! Nothing here uses a fused multiply-add or an approximate instruction, so every instruction set gives the same bits.

mod vector;
mod wide;

use std::ops::{Add, BitAnd, Div, Mul, Neg, Sub};

pub use self::vector::Vector3;
pub use self::wide::log2;

/// The number of lanes of the widest [`Lanes`].
pub const LANES: usize = 16;

/// A number in each of one or more lanes.
pub trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    /// A truth value in each lane.
    type Mask: Copy + BitAnd<Output = Self::Mask>;

    const COUNT: usize;

    /// The first `COUNT` of `numbers`, one in each lane. `self` only says which instruction set to use.
    fn with_numbers(self, numbers: [f32; LANES]) -> Self;
    /// The lanes' numbers, in the first `COUNT` places.
    fn numbers(self) -> [f32; LANES];
    /// The same, rounded towards zero.
    fn integers(self) -> [i32; LANES];

    /// `value` in every lane. `self` only says which instruction set to use.
    fn constant(self, value: f32) -> Self;

    fn greater(self, other: Self) -> Self;
    fn lesser(self, other: Self) -> Self;
    fn square_root(self) -> Self;
    fn magnitude(self) -> Self;
    fn rounded_down(self) -> Self;

    /// `self`, which must not be negative, to the power of `exponent`.
    fn power(self, exponent: f32) -> Self;

    fn is_below(self, limit: f32) -> Self::Mask;
    fn is_above(self, limit: f32) -> Self::Mask;
    fn equals(self, value: f32) -> Self::Mask;
    fn all(mask: Self::Mask) -> bool;
    fn any(mask: Self::Mask) -> bool;

    /// `self` in the lanes where `is_kept`, and `other` in the rest.
    fn or(self, is_kept: Self::Mask, other: Self) -> Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn at_least(self, least: f32) -> Self {
        self.greater(self.constant(least))
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn at_most(self, most: f32) -> Self {
        self.lesser(self.constant(most))
    }

    /// `self` clamped to a range. A NaN becomes `least`, on every instruction set.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn within(self, least: f32, most: f32) -> Self {
        self.or(self.is_above(least), self.constant(least))
            .at_most(most)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn one_minus(self) -> Self {
        -self + 1.0
    }

    /// Each lane's entry of `table`. `self` holds the indices, which single precision counts exactly up to 2²⁴.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn look_up(self, table: &[f32]) -> Self {
        self.gathered(table, self.integers())
    }

    /// The entries of `table` at `indices`. `self` only says which instruction set to use.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn gathered(self, table: &[f32], indices: [i32; LANES]) -> Self {
        let mut entries = [0.0; LANES];
        for lane in 0..Self::COUNT {
            entries[lane] = table[indices[lane] as usize];
        }
        self.with_numbers(entries)
    }
}

impl Lanes for f32 {
    type Mask = bool;

    const COUNT: usize = 1;

    #[inline(always)]
    fn with_numbers(self, numbers: [f32; LANES]) -> Self {
        numbers[0]
    }

    #[inline(always)]
    fn numbers(self) -> [f32; LANES] {
        [self; LANES]
    }

    #[inline(always)]
    fn integers(self) -> [i32; LANES] {
        [self as i32; LANES]
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn rounded_down(self) -> Self {
        self.floor()
    }

    #[inline(always)]
    fn any(mask: bool) -> bool {
        mask
    }

    #[inline(always)]
    fn constant(self, value: f32) -> Self {
        value
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        self.min(other)
    }

    #[inline(always)]
    fn square_root(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn power(self, exponent: f32) -> Self {
        self.powf(exponent)
    }

    #[inline(always)]
    fn is_below(self, limit: f32) -> bool {
        self < limit
    }

    #[inline(always)]
    fn is_above(self, limit: f32) -> bool {
        self > limit
    }

    #[inline(always)]
    fn equals(self, value: f32) -> bool {
        self == value
    }

    #[inline(always)]
    fn all(mask: bool) -> bool {
        mask
    }

    #[inline(always)]
    fn or(self, is_kept: bool, other: Self) -> Self {
        if is_kept { self } else { other }
    }
}
