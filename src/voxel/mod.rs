//! Turning a mesh into a grid of cells: its surface, its inside, or both.
//!
//! ```
//! use rastrum::voxel::{self, Fill, Settings};
//! use rastrum::Scene;
//!
//! let scene = Scene::load("sample:knot.obj")?;
//! let mut settings = Settings::default();
//! settings.grid = 64;
//! settings.fill = Fill::Inside;
//! let grid = voxel::voxelize(&scene, &settings)?;
//! let particles: Vec<_> = grid.cells().map(|cell| grid.centre(cell)).collect();
//! assert_eq!(particles.len() as u64, grid.filled());
//! # Ok::<(), rastrum::Error>(())
//! ```

mod build;
mod colors;
mod grid;
mod inside;
mod layout;
mod measure;
mod settings;
mod surface;
pub(crate) mod tool;
mod viewer;
mod write;

pub use self::build::{voxelize, voxelize_with_progress};
pub use self::grid::Grid;
pub use self::settings::{Anchor, Axis, Fill, Method, Settings};
pub use self::surface::gpu::GpuVoxelizer;

#[cfg(test)]
mod tests;
