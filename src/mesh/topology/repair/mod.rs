//! The steps that mend a surface.

pub mod cracks;
mod join;
mod slivers;
mod stitch;
pub mod twins;
pub mod winding;
