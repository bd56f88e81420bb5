//! A mesh's octree: its nodes, their boxes, and the clusters of triangles at its leaves.

pub mod cluster;
pub mod footprint;
pub mod tree;
