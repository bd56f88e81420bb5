//! Subdivision surfaces, with the rules of Pixar's OpenSubdiv.
//!
//! A *cage* is a coarse mesh of polygons. One *round* splits each of its faces and moves its vertices to averages of
//! their neighbours. The rounds converge to the *limit surface*. docs/subdivision.md says in which order to read the
//! files.

mod cage;
mod catmull_clark;
mod connectivity;
mod limit;
mod loop_scheme;
pub mod patches;
mod reading;
mod scheme;
mod sharpness;
mod splits;
mod stencils;
mod uniform;

pub use self::reading::{CageOptions, ControlMesh};
pub use self::uniform::{Refined, Rules};

#[cfg(test)]
mod tests;
