//! Sixteen lanes, in SIMD.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::{LANES, Lanes};

impl<S: Simd> Lanes for f32x16<S> {
    type Mask = mask32x16<S>;

    const COUNT: usize = LANES;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn with_numbers(self, numbers: [f32; LANES]) -> Self {
        Self::load_array(self.simd, numbers)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn numbers(self) -> [f32; LANES] {
        self.to_array()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn integers(self) -> [i32; LANES] {
        self.to_int::<i32x16<S>>().to_array()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn rounded_down(self) -> Self {
        self.floor()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn constant(self, value: f32) -> Self {
        Self::splat(self.simd, value)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn greater(self, other: Self) -> Self {
        self.max(other)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn lesser(self, other: Self) -> Self {
        self.min(other)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn square_root(self) -> Self {
        self.sqrt()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn power(self, exponent: f32) -> Self {
        power(self, exponent)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn is_below(self, limit: f32) -> Self::Mask {
        self.simd_lt(limit)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn is_above(self, limit: f32) -> Self::Mask {
        self.simd_gt(limit)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn equals(self, value: f32) -> Self::Mask {
        self.simd_eq(value)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn all(mask: Self::Mask) -> bool {
        mask.all_true()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn or(self, is_kept: Self::Mask, other: Self) -> Self {
        is_kept.select(self, other)
    }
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
fn power<S: Simd>(base: f32x16<S>, exponent: f32) -> f32x16<S> {
    // The logarithm is clamped because much smaller results would be subnormal, and slow.
    let logarithm = (log2(base) * exponent).max(-60.0).min(60.0);
    let whole = logarithm.round_ties_even();
    let x = (logarithm - whole) * LN_2;
    let series =
        ((((x * (1.0 / 120.0) + 1.0 / 24.0) * x + 1.0 / 6.0) * x + 0.5) * x + 1.0) * x + 1.0;
    let scale: f32x16<S> = ((whole.to_int::<i32x16<S>>() + 127) << 23).bitcast();
    series * scale
}
