//! Lines as paths, without OpenGL.

pub mod chain;
pub mod line_art;
pub mod svg;
