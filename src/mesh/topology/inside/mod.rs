//! The solids and cavities that a repaired surface encloses.

pub mod enclosure;
pub mod nesting;
mod parts;
mod shells;
