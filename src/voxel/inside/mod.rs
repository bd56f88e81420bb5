//! The cells whose centres are inside the mesh.

pub mod crossings;
pub mod fill;
mod membranes;
pub mod owners;
mod rim_tree;
mod vote;
