//! The voxel report's program.

pub mod count;
