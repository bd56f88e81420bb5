//! Reading OBJ, PLY, STL, OFF and glTF. No reader trusts a count: each is checked against the
//! limits and against the bytes that are there before anything is allocated.

mod any_format;
mod append;
pub mod assembly;
mod colors;
mod faults;
mod format;
mod gltf;
mod obj;
mod off;
mod ply;
mod reader;
mod stl;

pub use self::format::{MeshFormat, identify};
pub use self::reader::Reader;

#[cfg(test)]
mod tests;
