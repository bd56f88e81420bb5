//! The voxel report's program, step for step: the rasterizer turns triangles into fragments, and each
//! fragment marks the cell that it lies in. Its shaders are in `glsl/voxel/original/`.
//!
//! Read `cameras`, then `count`; `probe` is for the inspectors.
//! The world is measured in cells from the grid's low corner, so that
//! single precision holds for a model of any size and at any place.

mod cameras;
pub mod count;
#[cfg(feature = "app")]
pub mod probe;
