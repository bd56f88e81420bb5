//! Picture files, by way of the `image` crate.

mod panorama;
pub mod read;
pub mod write;
