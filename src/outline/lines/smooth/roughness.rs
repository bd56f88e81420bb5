//! Telling the noisy, scanned parts of a mesh from the modelled ones.
//!
//! The angles around a vertex add up to less than a full turn on a dome, and to more on a saddle: the *angle defect*
//! has the sign of the Gaussian curvature. On a model, domes and saddles are whole regions. Noise makes them alternate
//! from one vertex to the next.

use std::f64::consts::TAU;

use glam::Vec3;
use rayon::prelude::*;

use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::topology::points_of;
use crate::mesh::triangle_normal;
use crate::{Mesh, Repair};

/// A part with fewer edges than this is never taken for a scan, however its domes and saddles alternate.
const FEWEST_EDGES: u32 = 3000;
/// At least this fraction of a rough part's edges joins a dome to a saddle. Scans have 0.35 to 0.45.
const LEAST_ALTERNATING: f64 = 0.25;
/// At most this fraction of a rough part's edges lies between coplanar faces. CAD parts and triangulated polygons have
/// 0.25 to 0.75.
const MOST_FLAT: f64 = 0.15;
/// Angle defects below this many radians are rounding error.
const LEAST_DEFECT: f64 = 1e-4;
/// Faces whose normals differ by less than this many radians count as coplanar.
const LEAST_BEND: f32 = 1e-3;

/// The connected components of a mesh, here called *parts*.
pub struct Parts {
    /// For each vertex, the index of its part.
    pub of_vertex: Vec<u32>,
    /// For each part, whether it is as noisy as a scan.
    pub is_rough: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct EdgeCounts {
    all: u32,
    flat: u32,
    alternating: u32,
    wound_unlike: u32,
}

impl EdgeCounts {
    fn may_be_rough(&self) -> bool {
        // Normals cannot be smoothed across faces of opposite winding.
        let is_consistently_oriented = self.wound_unlike <= self.all / 100;
        self.all >= FEWEST_EDGES
            && f64::from(self.flat) <= MOST_FLAT * f64::from(self.all)
            && is_consistently_oriented
    }

    fn is_rough(&self) -> bool {
        self.may_be_rough()
            && f64::from(self.alternating) >= LEAST_ALTERNATING * f64::from(self.all)
    }
}

impl Parts {
    pub fn new(mesh: &Mesh, repair: Repair) -> Self {
        let adjacency = &mesh.topology(repair).adjacency;
        let (components, is_flat) =
            rayon::join(|| mesh.components(repair), || flat_edges(mesh, adjacency));
        let of_vertex = components.of_vertex.clone();
        let mut counts = vec![EdgeCounts::default(); components.all.len()];
        let part_of = |edge: &Edge| of_vertex[adjacency.vertex(edge.sides[0]) as usize] as usize;
        for (edge, is_flat) in adjacency.edges.iter().zip(is_flat) {
            let counts = &mut counts[part_of(edge)];
            counts.all += 1;
            counts.flat += u32::from(is_flat);
            counts.wound_unlike +=
                u32::from(edge.faces == 2 && !adjacency.is_consistently_oriented(edge));
        }

        if counts.iter().any(EdgeCounts::may_be_rough) {
            let defects = angle_defects(mesh, &adjacency.triangles);
            for edge in &adjacency.edges {
                let [a, b] = adjacency
                    .ends(edge.sides[0])
                    .map(|end| defects[end as usize]);
                let alternates = a.min(b) < -LEAST_DEFECT && a.max(b) > LEAST_DEFECT;
                counts[part_of(edge)].alternating += u32::from(alternates);
            }
        }
        Self {
            of_vertex,
            is_rough: counts.iter().map(EdgeCounts::is_rough).collect(),
        }
    }

    #[inline]
    pub fn is_rough_at(&self, vertex: u32) -> bool {
        self.is_rough[self.of_vertex[vertex as usize] as usize]
    }
}

fn flat_edges(mesh: &Mesh, adjacency: &Adjacency) -> Vec<bool> {
    let normal_of = |&face: &[u32; 3]| triangle_normal(points_of(&mesh.positions, face)).as_vec3();
    let normals: Vec<Vec3> = adjacency.triangles.par_iter().map(normal_of).collect();
    let is_flat = |edge: &Edge| {
        let [left, right] = edge.sides.map(|side| normals[side as usize / 3]);
        edge.distinct_faces == 2 && left.cross(right).length() < LEAST_BEND
    };
    adjacency.edges.par_iter().map(is_flat).collect()
}

/// For each vertex, by how many radians the angles around it fall short of a full turn.
fn angle_defects(mesh: &Mesh, faces: &[[u32; 3]]) -> Vec<f64> {
    let angles_of = |&face: &[u32; 3]| {
        let [a, b, c] = points_of(&mesh.positions, face);
        let double_area = (b - a).cross(c - a).length();
        let at_a = double_area.atan2((b - a).dot(c - a));
        let at_b = double_area.atan2((c - b).dot(a - b));
        [at_a, at_b, TAU / 2.0 - at_a - at_b]
    };
    let angles: Vec<[f64; 3]> = faces.par_iter().map(angles_of).collect();
    let mut defects = vec![TAU; mesh.positions.len()];
    for (&vertex, angle) in faces.as_flattened().iter().zip(angles.as_flattened()) {
        defects[vertex as usize] -= angle;
    }
    defects
}
