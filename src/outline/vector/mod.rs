//! Lines as paths, without OpenGL.

mod chain;
mod occlusion;
mod order;
mod overlaps;
mod path;
mod pieces;
mod simplify;
pub mod strokes;
pub mod svg;
