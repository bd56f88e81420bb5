//! The cells that triangles touch, on either device.

pub mod cpu;
pub mod gpu;
pub mod holes;
pub mod lattice;
mod polygon;
pub mod slabs;
