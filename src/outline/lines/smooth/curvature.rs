//! The curvature tensor and its derivative at each vertex (after Rusinkiewicz, "Estimating Curvatures and Their
//! Derivatives on Triangle Meshes", 2004). Across a face, the normals' rate of change is the curvature, and the
//! curvature's rate of change is its derivative. Each vertex takes the area-weighted mean of the faces around it.

use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec3};
use rayon::prelude::*;

use super::neighbours::Neighbours;
use super::roughness::Parts;
use super::surface::{Point, SmoothSurface};
use crate::Mesh;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::normals::{DEFAULT_CREASE, least_smooth_cosine};
use crate::mesh::topology::points_of;
use crate::mesh::{has_area, triangle_normal};

/// Differentiating amplifies noise, so each derivative is averaged over this many more rings of neighbours.
const SMOOTHING_ROUNDS: u32 = 6;
/// A lower bound on the median curvature, in local space, where the mesh is about 1 across.
const LEAST_MEDIAN_CURVATURE: f32 = 4.0;

/// The curvature at one vertex. The unit of length is the mesh's median radius of curvature, so that one threshold
/// suits any mesh.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Curvature {
    /// The shape operator: it maps a step along the surface to the change in the normal.
    pub shape_operator: Mat3,
    /// The derivatives of the shape operator along x, y and z.
    pub derivatives: [Mat3; 3],
}

pub struct Curvatures {
    /// The faces on which the surface is smooth, as vertex indices.
    pub faces: Vec<[u32; 3]>,
    /// The curvature at each of the mesh's vertices.
    pub at_vertices: Vec<Curvature>,
}

impl Curvatures {
    pub fn new(mesh: &Mesh, adjacency: &Adjacency, parts: &Parts, surface: &SmoothSurface) -> Self {
        let faces = smooth_faces(mesh, adjacency, parts);
        let points = &surface.points;
        let estimator =
            DerivativeEstimator::new(mesh, &faces, Neighbours::new(adjacency, points.len()));

        let shape_operators = estimator.mean_at_vertices(|face, gradients| {
            let changes =
                [0, 1, 2].map(|k| outer_product(points[face[k] as usize].normal, gradients[k]));
            changes[0] + changes[1] + changes[2]
        });
        let shape_operators: Vec<Mat3> = shape_operators
            .par_iter()
            .zip(points)
            .map(symmetric_tangential_part)
            .collect();
        let derivatives = [0, 1, 2].map(|axis| {
            estimator.mean_at_vertices(|face, gradients| {
                let changes =
                    [0, 1, 2].map(|k| shape_operators[face[k] as usize] * gradients[k][axis]);
                changes[0] + changes[1] + changes[2]
            })
        });

        let radius = 1.0 / median_curvature(&shape_operators, &faces);
        let at_vertex = |vertex: usize| Curvature {
            shape_operator: shape_operators[vertex] * radius,
            derivatives: [0, 1, 2].map(|axis| derivatives[axis][vertex] * (radius * radius)),
        };
        Self {
            at_vertices: (0..points.len()).into_par_iter().map(at_vertex).collect(),
            faces,
        }
    }
}

/// The faces that have area and touch no boundary, junction or crease, where a vertex has no single normal. Sharp edges
/// of rough parts do not count as creases.
fn smooth_faces(mesh: &Mesh, adjacency: &Adjacency, parts: &Parts) -> Vec<[u32; 3]> {
    let least_cosine = f64::from(least_smooth_cosine(DEFAULT_CREASE));
    let is_sharp = |edge: &&Edge| {
        let faces = edge
            .sides
            .map(|side| adjacency.triangles[side as usize / 3]);
        let [left, right] = faces.map(|face| triangle_normal(points_of(&mesh.positions, face)));
        edge.distinct_faces != 2
            || (left.dot(right) < least_cosine && !parts.is_rough_at(faces[0][0]))
    };
    let mut is_on_sharp_edge = vec![false; mesh.positions.len()];
    for edge in adjacency
        .edges
        .par_iter()
        .filter(is_sharp)
        .collect::<Vec<_>>()
    {
        for end in adjacency.ends(edge.sides[0]) {
            is_on_sharp_edge[end as usize] = true;
        }
    }
    let is_smooth = |face: &[u32; 3]| {
        face.iter()
            .all(|&vertex| !is_on_sharp_edge[vertex as usize])
            && has_area(points_of(&mesh.positions, *face))
    };
    adjacency
        .triangles
        .par_iter()
        .copied()
        .filter(is_smooth)
        .collect()
}

fn outer_product(column: Vec3, row: Vec3) -> Mat3 {
    Mat3::from_cols(column * row.x, column * row.y, column * row.z)
}

/// The symmetric part of a matrix, projected onto the tangent plane at a point.
fn symmetric_tangential_part((shape_operator, point): (&Mat3, &Point)) -> Mat3 {
    let onto_plane = Mat3::IDENTITY - outer_product(point.normal, point.normal);
    onto_plane * (*shape_operator + shape_operator.transpose()) * onto_plane * 0.5
}

/// The median Frobenius norm of the shape operator, sampled at each face's first vertex. It is never below
/// `LEAST_MEDIAN_CURVATURE`.
fn median_curvature(shape_operators: &[Mat3], faces: &[[u32; 3]]) -> f32 {
    let size_at = |face: &[u32; 3]| {
        let entries = shape_operators[face[0] as usize].to_cols_array();
        entries
            .iter()
            .map(|entry| entry * entry)
            .sum::<f32>()
            .sqrt()
    };
    let mut sizes: Vec<f32> = faces.iter().map(size_at).collect();
    if sizes.is_empty() {
        return LEAST_MEDIAN_CURVATURE;
    }
    let (_, median, _) = sizes.select_nth_unstable_by(faces.len() / 2, f32::total_cmp);
    median.max(LEAST_MEDIAN_CURVATURE)
}

/// Estimates the derivatives of per-vertex values over the surface.
struct DerivativeEstimator<'a> {
    faces: &'a [[u32; 3]],
    /// For each face, the gradients of its three barycentric coordinates, times its area.
    gradients: Vec<[Vec3; 3]>,
    /// For each vertex, the total area of the faces around it, smoothed in the same way as the values.
    areas: Vec<f32>,
    neighbours: Neighbours,
}

impl<'a> DerivativeEstimator<'a> {
    fn new(mesh: &Mesh, faces: &'a [[u32; 3]], neighbours: Neighbours) -> Self {
        let space = mesh.local_space();
        let mut gradients = Vec::new();
        let mut areas = vec![0.0; mesh.positions.len()];
        for face in faces {
            let [a, b, c] = face.map(|vertex| space.point(mesh.positions[vertex as usize]));
            let (normal, double_area) = (b - a).cross(c - a).normalize_and_length();
            gradients.push([c - b, a - c, b - a].map(|opposite| normal.cross(opposite) / 2.0));
            for &vertex in face {
                areas[vertex as usize] += double_area / 2.0;
            }
        }
        Self {
            faces,
            gradients,
            areas: neighbours.averaged(areas, SMOOTHING_ROUNDS),
            neighbours,
        }
    }

    /// The smoothed, area-weighted mean at each vertex of a per-face value. `of_face` is given a face's vertices and
    /// its area-scaled gradients, and returns the value times the area.
    fn mean_at_vertices(&self, of_face: impl Fn([u32; 3], [Vec3; 3]) -> Mat3) -> Vec<Mat3> {
        let mut sums = vec![Mat3::ZERO; self.areas.len()];
        for (&face, &gradients) in self.faces.iter().zip(&self.gradients) {
            let value = of_face(face, gradients);
            for vertex in face {
                sums[vertex as usize] += value;
            }
        }
        let mut means = self.neighbours.averaged(sums, SMOOTHING_ROUNDS);
        for (mean, area) in means.iter_mut().zip(&self.areas) {
            *mean /= area.max(f32::MIN_POSITIVE);
        }
        means
    }
}
