//! Transfers smooth normals from the repaired surface to the file's triangles, which are the ones that are drawn.

use std::collections::HashMap;

use glam::Vec3;
use rayon::prelude::*;

use super::Smoothing;
use crate::mesh::topology::{Topology, points_of};
use crate::mesh::triangle_normal;
use crate::{Mesh, Repair};

/// Computes a smooth normal for each corner of the mesh's triangles, pointing to the front of its triangle.
pub fn smooth_corner_normals(mesh: &Mesh, repair: Repair) -> Vec<Vec3> {
    let topology = mesh.topology(repair);
    let of_faces = Smoothing::new(mesh, &topology.adjacency, mesh.regions(repair), &[]).normals;
    if topology.is_unchanged() {
        return of_faces;
    }

    let mut normals = vec![Vec3::ZERO; 3 * mesh.triangles.len()];
    for (corner, &vertex) in topology.faces().as_flattened().iter().enumerate() {
        let source = topology.source(corner as u32 / 3);
        let sign = if source.is_flipped { -1.0 } else { 1.0 };
        for (k, own) in mesh.triangles[source.triangle as usize]
            .into_iter()
            .enumerate()
        {
            if topology.joined[own as usize] == vertex {
                normals[3 * source.triangle as usize + k] = sign * of_faces[corner];
            }
        }
    }
    if normals.contains(&Vec3::ZERO) {
        borrow_normals(mesh, topology, &of_faces, &mut normals);
    }
    normals
}

/// Gives each corner of the mesh's triangles its triangle's normal.
pub fn flat_corner_normals(mesh: &Mesh) -> Vec<Vec3> {
    let of_corners = |&triangle: &[u32; 3]| {
        let normal = triangle_normal(points_of(&mesh.positions, triangle));
        [normal.as_vec3().normalize_or(Vec3::Z); 3]
    };
    mesh.triangles
        .par_iter()
        .flat_map_iter(of_corners)
        .collect()
}

/// Fills in the normals of triangles that repair dropped. Each corner takes the smooth normal of the face at its vertex
/// that is closest to parallel to its own triangle.
fn borrow_normals(mesh: &Mesh, topology: &Topology, of_faces: &[Vec3], normals: &mut [Vec3]) {
    let normal_of = |triangle| triangle_normal(points_of(&mesh.positions, triangle)).as_vec3();
    let face_normals: Vec<Vec3> = topology
        .faces()
        .par_iter()
        .map(|&face| normal_of(face))
        .collect();
    let mut corners_at: HashMap<u32, Vec<usize>> = HashMap::new();
    for (corner, &vertex) in topology.faces().as_flattened().iter().enumerate() {
        corners_at.entry(vertex).or_default().push(corner);
    }

    let borrowed = |corner: usize| {
        let triangle = mesh.triangles[corner / 3];
        let own = normal_of(triangle);
        let vertex = topology.joined[triangle[corner % 3] as usize];
        let mut normal = own.normalize_or(Vec3::Z);
        let mut best = 0.0;
        for &other in corners_at.get(&vertex).into_iter().flatten() {
            let likeness = own.dot(face_normals[other / 3]);
            if likeness.abs() > best {
                best = likeness.abs();
                normal = of_faces[other] * likeness.signum();
            }
        }
        normal
    };
    normals
        .par_iter_mut()
        .enumerate()
        .for_each(|(corner, normal)| {
            if *normal == Vec3::ZERO {
                *normal = borrowed(corner);
            }
        });
}

/// Whether the file's normals for a triangle all point behind it, as they do if it is wound the wrong way.
pub fn has_backward_normals(mesh: &Mesh, triangle: [u32; 3]) -> bool {
    let facing = triangle_normal(points_of(&mesh.positions, triangle)).as_vec3();
    let points_back = |vertex: u32| {
        mesh.normals
            .get(vertex as usize)
            .is_some_and(|normal| normal.dot(facing) < 0.0)
    };
    triangle.into_iter().all(points_back)
}
