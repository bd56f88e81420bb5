//! Maps the vertices of repaired faces back onto the file's triangles, to look up their vertex attributes.

use std::ops::{Add, Mul};

use glam::Vec3;

use super::face::{Run, points_of};
use super::surface::Topology;
use crate::Mesh;
use crate::mesh::search::nearest_point;

/// A point on one of the file's triangles, in barycentric coordinates.
#[derive(Clone, Copy)]
pub struct FilePoint {
    /// The triangle's vertex indices before welding. `weights` holds the barycentric coordinate for each.
    vertices: [u32; 3],
    weights: Vec3,
}

impl FilePoint {
    /// Interpolates a vertex attribute at this point. Returns `None` if `by_vertex` is empty: the mesh lacks the
    /// attribute.
    pub fn blend<T: Copy + Mul<f32, Output = T> + Add<Output = T>>(
        self,
        by_vertex: &[T],
    ) -> Option<T> {
        if by_vertex.is_empty() {
            return None;
        }
        let [a, b, c] = self.vertices.map(|vertex| by_vertex[vertex as usize]);
        Some(a * self.weights.x + b * self.weights.y + c * self.weights.z)
    }
}

impl Topology {
    /// Locates a face's vertex on `side`, the file's triangles that the face's front or back comes from. The result is
    /// a corner of one of them, unless the vertex was a T-junction; then it is their closest point.
    pub fn file_point(&self, mesh: &Mesh, side: Run, vertex: u32) -> FilePoint {
        let triangles = &mesh.triangles[side.range()];
        for &own in triangles.as_flattened() {
            if self.joined[own as usize] == vertex {
                return FilePoint {
                    vertices: [own; 3],
                    weights: Vec3::X,
                };
            }
        }
        let position = mesh.positions[vertex as usize].as_dvec3();
        let mut nearest = FilePoint {
            vertices: triangles[0],
            weights: Vec3::X,
        };
        let mut least_distance = f64::INFINITY;
        for &vertices in triangles {
            let (weights, distance) = nearest_point(points_of(&mesh.positions, vertices), position);
            if distance < least_distance {
                least_distance = distance;
                nearest = FilePoint {
                    vertices,
                    weights: weights.as_vec3(),
                };
            }
        }
        nearest
    }
}
