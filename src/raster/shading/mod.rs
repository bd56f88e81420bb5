//! Shading: the colour of each pixel, given its nearest triangle.

pub mod coloring;
pub mod flat;
pub mod lanes;
pub mod ray;
pub mod shade;
pub mod smooth;
