//! Lines as pixels, on the GPU: a file for each method that has passes of its own.

pub mod depth_edges;
mod gather;
mod ink;
pub mod lines;
pub mod passes;
mod sets;
