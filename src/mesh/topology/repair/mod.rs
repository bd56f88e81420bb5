//! The steps that mend a surface, in the order in which they are taken.

pub mod slivers;

pub mod join;

pub mod twins;

pub mod stitch;

pub mod winding;
