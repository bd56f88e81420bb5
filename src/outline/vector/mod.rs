//! Lines as paths, without OpenGL.

pub mod chain;
pub mod strokes;
pub mod svg;
