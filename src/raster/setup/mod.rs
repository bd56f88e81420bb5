//! Triangle setup: projecting, clipping and snapping, into the number formats that every algorithm shares.

pub mod batch;
pub mod clip;
pub mod lanes;
pub mod screen;
mod small;
pub mod triangle;
