//! The cells whose centres are inside the mesh.

pub mod body;
pub mod crossings;
pub mod fill;
mod membranes;
pub mod owners;
pub mod rim_tree;
mod vote;
