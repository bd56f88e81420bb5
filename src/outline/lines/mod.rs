//! What the lines of a scene are, for pictures and for paths alike.

pub mod edges;
mod holes;
pub mod table;
