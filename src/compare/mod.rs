//! Comparing two results of one kind: pictures, depth maps, indices, normals, voxels, distances or meshes. Where they
//! disagree, the usual mistakes are tried as explanations.
//!
//! ```
//! use rastrum::compare::{Input, Kind, Pair, Settings};
//! use rastrum::{Scene, voxel};
//!
//! let scene = Scene::load("sample:pawn.obj")?;
//! let mut settings = voxel::Settings::default();
//! let surface = Input::from_grid("the surface", &voxel::voxelize(&scene, &settings)?)?;
//! settings.fill = voxel::Fill::Solid;
//! let solid = Input::from_grid("the solid", &voxel::voxelize(&scene, &settings)?)?;
//!
//! let comparison = Pair::new(&surface, &solid, &Settings::default())?.compare();
//! assert_eq!((comparison.kind, comparison.missing), (Kind::Voxels, Some(0)));
//! println!("{comparison}");
//! # Ok::<(), rastrum::Error>(())
//! ```

mod comparison;
mod input;
mod lattices;
mod mistakes;
mod pair;
mod pictures;
mod rules;
mod settings;
mod surfaces;

pub use self::comparison::{Comparison, Explanation};
pub use self::input::Input;
pub use self::pair::Pair;
pub use self::pictures::Pictures;
pub use self::settings::{Kind, Settings};

// For `tools/` and `app/`.
#[cfg(feature = "app")]
pub(crate) use self::pictures::{SlicePlace, heat_legend};
#[cfg(feature = "app")]
pub(crate) use self::rules::voxels::cells_on;
