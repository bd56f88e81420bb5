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

    /// `value` in every lane. `self` only says which instruction set to use.
    fn constant(self, value: f32) -> Self;

    fn greater(self, other: Self) -> Self;
    fn lesser(self, other: Self) -> Self;
    fn square_root(self) -> Self;

    /// `self`, which must not be negative, to the power of `exponent`.
    fn power(self, exponent: f32) -> Self;

    fn is_below(self, limit: f32) -> Self::Mask;
    fn is_above(self, limit: f32) -> Self::Mask;
    fn equals(self, value: f32) -> Self::Mask;
    fn all(mask: Self::Mask) -> bool;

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
}

impl Lanes for f32 {
    type Mask = bool;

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
