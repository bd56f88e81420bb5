//! The file formats of a drawing.

mod dxf;
mod svg;
