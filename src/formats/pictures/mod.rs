//! Picture files, by way of the `image` crate.

mod read;
pub mod write;
