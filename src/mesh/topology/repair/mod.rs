//! The steps of mesh repair.

pub mod cracks;
mod join;
mod slivers;
mod stitch;
pub mod twins;
pub mod winding;
