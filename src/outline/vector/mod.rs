//! Lines as paths, without OpenGL.

mod chain;
mod occlusion;
mod overlaps;
mod pieces;
pub mod strokes;
pub mod svg;
