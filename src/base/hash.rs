//! The mixing step of Steele, Lea and Flood's SplitMix64, 2014.

/// Hashes `value`, so that each of its bits affects all bits of the result.
#[inline]
pub fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}
