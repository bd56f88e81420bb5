//! Helpers for using a `u64` as a bit set.

/// The indices of the bits that are set, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(lowest)
        },
    )
}

/// A mask of the lowest `count` bits, for a count up to 64.
#[inline(always)]
pub fn low_bits(count: usize) -> u64 {
    ((1u128 << count) - 1) as u64
}
