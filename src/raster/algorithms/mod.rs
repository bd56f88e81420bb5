//! The five ways to find the nearest triangle at each pixel. `zbuffer` is the one to read first.

pub mod hzb;
pub mod interval;
pub mod octree;
pub mod pyramid;
pub mod scanline;
pub mod scratch;
pub mod span;
pub mod zbuffer;
