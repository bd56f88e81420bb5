//! From the nearest triangle at each pixel to its colour.

pub mod flat;
pub mod lanes;
pub mod ray;
pub mod shade;
pub mod smooth;
