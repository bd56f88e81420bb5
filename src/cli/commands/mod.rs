//! The commands that are no technique, a file for each.

pub mod bench;
pub mod check;
pub mod compare;
pub mod completions;
pub mod info;
pub mod shaders;
mod table;
