//! Vertex positions and normals of the smooth surface. On rough parts the normals are smoothed to remove the noise.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::neighbours::Neighbours;
use super::roughness::Parts;
use crate::Mesh;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::area_normal;
use crate::mesh::topology::points_of;

/// Noise is about as wide as a triangle on any mesh, so averaging over this many rings of neighbours evens it out.
const SMOOTHING_ROUNDS: u32 = 3;
/// How far a rough part's vertices are moved along their normals, in multiples of the local mean height of its bumps.
const LIFT: f32 = 1.5;

/// A vertex of the smooth surface, in the mesh's local space.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Point {
    /// On a rough part the position is lifted above the bumps, which would otherwise hide pieces of the smooth curves.
    pub position: Vec3,
    /// The outward unit normal.
    pub normal: Vec3,
}

pub struct SmoothSurface {
    /// A point for each of the mesh's vertices.
    pub points: Vec<Point>,
}

impl SmoothSurface {
    pub fn new(mesh: &Mesh, adjacency: &Adjacency, parts: &Parts) -> Self {
        let space = mesh.local_space();
        let positions: Vec<Vec3> = mesh
            .positions
            .par_iter()
            .map(|&position| space.point(position))
            .collect();
        let neighbours = Neighbours::new(adjacency, positions.len());

        let sums = outward_sums(&positions, &adjacency.triangles, parts);
        let smoothed_sums = neighbours.averaged(sums.clone(), SMOOTHING_ROUNDS);
        let normal_at = |vertex: usize| {
            let sums = if parts.is_rough_at(vertex as u32) {
                &smoothed_sums
            } else {
                &sums
            };
            sums[vertex].normalize_or(Vec3::Z)
        };
        let bump_height_at = |vertex: usize| {
            let around = neighbours.of(vertex);
            if !parts.is_rough_at(vertex as u32) || around.is_empty() {
                return 0.0;
            }
            let normal = normal_at(vertex);
            let height = |&other: &u32| {
                normal
                    .dot(positions[other as usize] - positions[vertex])
                    .abs()
            };
            around.iter().map(height).sum::<f32>() / around.len() as f32
        };
        let heights = (0..positions.len())
            .into_par_iter()
            .map(bump_height_at)
            .collect();
        let heights = neighbours.averaged(heights, 1);

        let point_at = |vertex: usize| {
            let normal = normal_at(vertex);
            Point {
                position: positions[vertex] + LIFT * heights[vertex] * normal,
                normal,
            }
        };
        Self {
            points: (0..positions.len()).into_par_iter().map(point_at).collect(),
        }
    }
}

/// Sums over a part's faces, which tell whether it is inside out.
#[derive(Clone, Copy, Default)]
struct Totals {
    volume: f64,
    area: f64,
    /// The sum of the area-weighted normals, which is zero for a closed part.
    normal: DVec3,
}

/// For each vertex, the area-weighted sum of its faces' normals. The sums are flipped on parts that are nearly closed
/// and inside out.
fn outward_sums(positions: &[Vec3], faces: &[[u32; 3]], parts: &Parts) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; positions.len()];
    let mut by_part = vec![Totals::default(); parts.is_rough.len()];
    for &face in faces {
        let corners = points_of(positions, face);
        let normal = area_normal(corners);
        for vertex in face {
            sums[vertex as usize] += normal.as_vec3();
        }
        let totals = &mut by_part[parts.of_vertex[face[0] as usize] as usize];
        totals.volume += normal.dot(corners[0]);
        totals.area += normal.length();
        totals.normal += normal;
    }
    for (sum, &part) in sums.iter_mut().zip(&parts.of_vertex) {
        let totals = by_part[part as usize];
        let is_nearly_closed = totals.normal.length() < 0.1 * totals.area;
        if is_nearly_closed && totals.volume < 0.0 {
            *sum = -*sum;
        }
    }
    sums
}
