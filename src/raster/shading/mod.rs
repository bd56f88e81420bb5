//! From the nearest triangle at each pixel to its colour.

pub mod flat;
pub mod shade;
pub mod smooth;
