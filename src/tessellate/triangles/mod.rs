//! Curved triangles: each triangle of a mesh is a patch, which its corners and their normals bend.

pub mod clusters;
pub mod corners;
pub mod patches;
pub mod surfaces;
