//! The mesh as its file has it: its polygons, its creases and its vertices' numbers. The techniques work on triangles,
//! and on vertices that are split and merged by their attributes, so these are kept beside those.

mod creases;
mod file_vertices;
mod polygons;
mod triangulate;

pub use self::creases::Creases;
pub use self::file_vertices::FileVertices;
pub use self::polygons::Polygons;
pub use self::triangulate::split;
