//! The mesh as its file has it: its polygons, and its vertices' numbers. The techniques work on triangles, and on
//! vertices that are split and merged by their attributes, so both are kept beside those.

mod file_vertices;
mod polygons;
mod triangulate;

pub use self::file_vertices::FileVertices;
pub use self::polygons::Polygons;
pub use self::triangulate::split;
