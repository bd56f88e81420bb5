//! The generic formats that COLLADA and 3MF are stored in.

pub mod archive;
pub mod xml;
