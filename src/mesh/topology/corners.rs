//! From the faces back to the file's triangles, for what those have besides their shape.

use std::ops::{Add, Mul};

use glam::Vec3;

use super::face::{Run, points_of};
use super::surface::Topology;
use crate::Mesh;
use crate::mesh::nearest::nearest_point;

/// A point of one of the file's triangles.
#[derive(Clone, Copy)]
pub struct FilePoint {
    /// That triangle's own vertices, and their weights.
    vertices: [u32; 3],
    weights: Vec3,
}

impl FilePoint {
    /// `None` if the mesh has no such attribute.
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
    /// Where a face's vertex lies on the triangles that one of its sides comes from. It is one of their
    /// corners, unless it was a T-junction.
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
