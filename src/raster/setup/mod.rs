//! From vertices to triangles on the picture, in the number formats that every algorithm shares.

pub mod batch;
pub mod clip;
pub mod screen;
pub mod triangle;
