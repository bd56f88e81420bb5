//! Decoding a glTF file's bytes into typed objects and arrays of numbers.

pub mod accessor;
mod container;
pub mod document;
pub mod draco;
mod meshopt;
pub mod schema;
