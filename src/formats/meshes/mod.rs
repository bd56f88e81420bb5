//! Reading OBJ, PLY, STL, OFF and glTF. No reader trusts a count: each is checked against the
//! limits and against the bytes that are there before anything is allocated.

mod checks;
mod colors;
mod faults;
mod gltf;
pub mod obj;
pub mod off;
mod ply;
pub mod scene_file;
pub mod stl;

#[cfg(test)]
mod tests;
