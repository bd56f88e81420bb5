//! What the lines of a scene are, for pictures and for paths alike.

pub mod edges;
pub mod faces;
mod holes;
mod scene_lines;
pub mod stretches;
pub mod table;

pub use self::scene_lines::SceneLines;
