//! Voxelization: turning a mesh into a grid of its surface, its inside, both, or [distances](distance_field) from it.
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

mod bands;
mod build;
mod colors;
mod distance;
mod grid;
mod inside;
mod layout;
mod openness;
mod original;
mod overlay;
pub(crate) mod settings;
mod surface;
mod viewer;
mod warnings;
pub(crate) mod write;

pub use self::build::{voxelize, voxelize_with_progress};
pub use self::distance::field::DistanceField;
pub use self::distance::measure::{distance_field, distance_field_with_progress};
pub use self::grid::Grid;
pub use self::settings::{
    Anchor, Axis, Coloring, DistanceSettings, Fill, Method, Settings, Shape, ViewSettings,
};
pub use self::surface::gpu::GpuVoxelizer;
pub use self::viewer::{Stats, Viewer};

// For `formats/`.
pub(crate) use self::distance::{field::check_dense_size, write as distance_files};

// For `compare/`.
pub(crate) use self::viewer::{CORRECT_COLOR, EXTRA_COLOR, MISSING_COLOR};

// For `tools/`.
#[cfg(feature = "app")]
pub(crate) use self::{
    colors::AXIS_COLORS, distance::slice, layout::GridLayout, original::probe,
    surface::gpu::EXACT_STAGES,
};

#[cfg(test)]
mod tests;
