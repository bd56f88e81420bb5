//! Voxelization: turning a mesh into a grid of its surface, its inside, both, or [distances](distance_field) from it.
//! The same grid gives [one closed solid](remesh), and a simulation's [`labels`], [`fractions`] and
//! [`surface_particles`].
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
mod simulation;
mod solid;
mod surface;
mod viewer;
mod visible;
mod warnings;
pub(crate) mod write;

pub use self::build::{voxelize, voxelize_with_progress};
pub use self::distance::field::DistanceField;
pub use self::distance::measure::{distance_field, distance_field_with_progress};
pub use self::grid::Grid;
pub use self::settings::{
    Anchor, Axis, Coloring, DistanceSettings, Fill, Method, RemeshSettings, Settings, Shape,
    ViewSettings,
};
pub use self::simulation::cell_array::CellArray;
pub use self::simulation::fractions::{fractions, fractions_with_progress};
pub use self::simulation::labels::{labels, labels_with_progress};
pub use self::simulation::mass::{mass_properties, mass_properties_with_progress};
pub use self::simulation::moments::MassProperties;
pub use self::simulation::particles::{
    SurfaceParticles, surface_particles, surface_particles_with_progress,
};
pub use self::simulation::queries::{PointDistance, SignedDistance};
pub use self::solid::remesh::{remesh, remesh_with_progress};
pub use self::surface::gpu::GpuVoxelizer;
pub use self::viewer::{Stats, Viewer};

// For `formats/`.
pub(crate) use self::distance::{field::check_dense_size, write as distance_files};

// For `compare/`.
pub(crate) use self::viewer::{CORRECT_COLOR, EXTRA_COLOR, MISSING_COLOR};

// For `tools/`.
#[cfg(feature = "app")]
pub(crate) use self::{
    colors::AXIS_COLORS,
    distance::slice,
    layout::GridLayout,
    original::probe,
    solid::remesh::{RemeshFigures, remeshed},
    solid::viewer::{CUT_COLOR, SolidViewer},
    surface::gpu::EXACT_STAGES,
};

#[cfg(test)]
mod tests;
