//! What the lines of a scene are, for pictures and for paths alike.

pub mod edges;
pub mod faces;
mod holes;
mod intersections;
mod mesh_lines;
mod scene_lines;
pub mod segment;
pub mod smooth;
pub mod stretches;
pub mod table;

pub use self::mesh_lines::MeshLines;
pub use self::scene_lines::SceneLines;
