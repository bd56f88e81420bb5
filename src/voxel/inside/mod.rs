//! The cells whose centres are inside the mesh.

pub mod crossings;
pub mod fill;
pub mod owners;
