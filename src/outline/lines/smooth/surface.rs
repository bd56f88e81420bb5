//! A normal for each vertex that noise does not sway.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::neighbours::Neighbours;
use super::roughness::Parts;
use crate::Mesh;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::area_normal;
use crate::mesh::topology::points_of;

/// Noise is about as wide as a triangle, whatever the mesh, so this many rings of neighbours even it out.
const SMOOTHING_ROUNDS: u32 = 3;
/// In multiples of the bumps' mean height.
const LIFT: f32 = 1.5;

/// In the mesh's local space.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Point {
    /// On a rough part it is lifted above the bumps, which would otherwise hide its lines by turns.
    pub position: Vec3,
    /// Outward, and of length 1.
    pub normal: Vec3,
}

pub struct SmoothSurface {
    /// One for each vertex.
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

/// What tells whether a part is inside out.
#[derive(Clone, Copy, Default)]
struct Totals {
    volume: f64,
    area: f64,
    /// It is zero if the part is closed.
    normal: DVec3,
}

/// For each vertex, the sum of its faces' normals, each as long as its face is large.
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
