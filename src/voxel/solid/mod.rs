//! From any mesh to one closed solid.

pub mod boundary;
mod collision;
mod contour;
mod hollow;
pub mod lattice;
mod losses;
mod offset;
pub mod remesh;
mod shell;
mod signs;
mod simplify;
pub mod skin;
#[cfg(feature = "app")]
pub mod viewer;
