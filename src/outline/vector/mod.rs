//! Lines as paths, without OpenGL.

mod chain;
mod occlusion;
mod pieces;
pub mod strokes;
pub mod svg;
