//! What the lines of a scene are, for pictures and for paths alike.

mod crossing;
pub mod edges;
pub mod faces;
mod holes;
mod intersections;
mod scene_lines;
pub mod segment;
pub mod stretches;
pub mod table;

pub use self::scene_lines::{MeshLines, SceneLines};
