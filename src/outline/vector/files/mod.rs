//! The file formats of a drawing.

pub mod arcs;
mod dxf;
mod pdf;
mod svg;
