//! Surface voxelization: finding the cells that triangles touch, on the CPU or the GPU.

pub mod cpu;
pub mod gpu;
pub mod holes;
pub mod lattice;
pub mod polygon;
pub mod slabs;
