//! The commands other than the four techniques, one in each file.

pub mod bench;
pub mod check;
pub mod compare;
pub mod completions;
pub mod info;
pub mod shaders;
mod starter;
mod table;
