//! Cuts through a scene's solid, and its shadow: closed loops in a plane, and the scene that a cut leaves.

mod chains;
pub mod clipped;
pub mod plane;
pub mod profile;
pub mod region;
pub mod section;
pub mod slices;
