//! The readers and writers of meshes and scenes. No reader trusts a count: each is checked against the
//! limits and against the bytes that are there before anything is allocated.

mod checks;
pub mod collada;
mod colors;
mod corners;
mod exported;
mod faults;
pub mod gltf;
pub mod obj;
pub mod off;
pub mod ply;
pub mod scene_file;
mod seams;
pub mod stl;
pub mod three_mf;

pub use self::checks::Opened;

#[cfg(test)]
mod tests;
