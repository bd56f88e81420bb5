//! Finding a scene's lines. Both the GPU's pictures and the vector drawings start from these.

pub mod edges;
pub mod faces;
mod holes;
mod intersections;
pub mod intervals;
mod mesh_lines;
mod scene_lines;
pub mod segment;
mod shallow;
pub mod smooth;
pub mod table;

pub use self::mesh_lines::MeshLines;
pub use self::scene_lines::SceneLines;
