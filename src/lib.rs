//! A rasterization workbench: it outlines, tessellates, voxelizes and renders triangle meshes.
//!
//! Load a [`Scene`], choose a [`Camera`], and hand both to a technique. Each module starts with an
//! example.
//!
//! | Module | Makes | Needs OpenGL 4.5 |
//! |---|---|---|
//! | [`raster`] | pictures, depth maps and triangle indices | no |
//! | [`voxel`] | voxel grids, particles and distance fields | only for its GPU methods |
//! | [`outline`] | line drawings | for pictures, not for SVG or DXF |
//! | [`tessellate`] | curved, refined meshes | yes |
//!
//! [`compare`] sets their results beside other programs', and [`named`] makes any of their settings from the command
//! line's flags. [`shaders`] runs your own GLSL in any of them.
//!
//! Space is right-handed with y up and counter-clockwise front faces. Pictures and arrays start at
//! the top row. With `default-features = false` the window and the command line are left out.

// From the bottom layer up. A module imports only from those before it in this list.
mod base;

mod picture;

mod mesh;

mod settings;

mod scene;

mod gpu;

pub mod raster;

pub mod outline;
pub mod tessellate;
pub mod voxel;

mod formats;

pub mod compare;
pub mod named;
pub mod shaders;

#[cfg(test)]
mod testing;

#[cfg(feature = "app")]
mod tools;

#[cfg(feature = "app")]
mod app;

#[cfg(feature = "app")]
mod cli;

pub use glam;

pub use crate::base::error::{Error, Result};
pub use crate::base::progress::Progress;
/// For `src/main.rs` alone; no part of the library's interface.
#[cfg(feature = "app")]
#[doc(hidden)]
pub use crate::cli::{Allocator as __Allocator, main as __main};
pub use crate::formats::{CameraFile, CameraSpace, Film, NamedCamera};
pub use crate::gpu::{Gpu, Target};
pub use crate::mesh::topology::{HalfEdges, Repair, Repairs};
pub use crate::mesh::{Bounds, Material, Mesh};
pub use crate::picture::{Color, Difference, HeightMap, Picture};
pub use crate::scene::{
    Camera, CameraSettings, Environment, Extrinsics, Info, Instance, Intrinsics, Lens, Lights,
    Projection, Scene, SurfacePoint, Up, Viewpoint,
};

/// The manual's program is compiled and run with the tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
