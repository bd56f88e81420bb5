//! Picture files, by way of the `image` crate.

pub mod read;
pub mod write;
