//! A mesh as patches that cannot crack.
//!
//! The curve of an edge depends only on its two ends and on one *edge normal* at each. Those are
//! worked out once for each welded edge and given to both of its faces, so seams and split normals
//! cannot pull the faces apart. On a smooth edge they are the vertex normals. On a crease they make
//! the curve leave the vertex along the line in which the two sides' tangent planes meet, so a
//! cylinder's rim becomes round and its cap stays flat. At a corner they are zero: the edge is straight.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::Mesh;
use crate::gpu::Attribute;
use crate::mesh::adjacency::{Adjacency, Edge, is_collapsed};
use crate::mesh::normals::{Smoothing, least_smooth_cosine};
use crate::mesh::{next_corner, weld};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct PatchCorner {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: Vec3,
    /// The edge normals here of the edges to the next corner and to the previous one.
    pub edge_normals: [Vec3; 2],
}

impl PatchCorner {
    pub const LAYOUT: [Attribute; 6] = [
        Attribute::Floats(3),
        Attribute::Floats(3),
        Attribute::Floats(2),
        Attribute::Floats(3),
        Attribute::Floats(3),
        Attribute::Floats(3),
    ];
}

pub struct Patches {
    pub corners: Vec<[PatchCorner; 3]>,
    /// The patches that share a material.
    pub parts: Vec<(Range<u32>, Option<u32>)>,
}

impl Patches {
    /// Triangles that repeat another, or have a vertex twice, are left out.
    pub fn new(mesh: &Mesh, crease: f32) -> Self {
        let adjacency = Adjacency::new(mesh);
        let Smoothing { fans, mut normals } = Smoothing::new(mesh, &adjacency, crease);
        prefer_given_normals(mesh, &fans, &mut normals, crease);

        let space = mesh.local_space();
        let corner = |(&vertex, normal): (&u32, Vec3)| {
            let given = mesh.vertex(space, vertex);
            PatchCorner {
                position: given.position,
                normal,
                uv: given.uv,
                color: given.color,
                edge_normals: [Vec3::ZERO; 2],
            }
        };
        let mut corners: Vec<PatchCorner> = mesh
            .triangles
            .as_flattened()
            .par_iter()
            .zip(normals)
            .map(corner)
            .collect();
        for edge in adjacency
            .edges
            .iter()
            .filter(|edge| edge.distinct_faces <= 2)
        {
            set_edge_normals(edge, &adjacency, &fans, &mut corners, crease);
        }

        let firsts = weld::first_equal(adjacency.triangles.len(), |triangle| {
            let mut vertices = adjacency.triangles[triangle as usize];
            vertices.sort_unstable();
            vertices
        });
        let mut patches = Self {
            corners: Vec::new(),
            parts: Vec::new(),
        };
        for (triangles, material) in mesh.parts() {
            let start = patches.corners.len() as u32;
            let kept = triangles.filter(|&triangle| {
                firsts[triangle as usize] == triangle
                    && !is_collapsed(adjacency.triangles[triangle as usize])
            });
            patches
                .corners
                .extend(kept.map(|triangle| corners.as_chunks().0[triangle as usize]));
            patches
                .parts
                .push((start..patches.corners.len() as u32, material));
        }
        patches
    }
}

/// A fan takes the file's normal if all its corners have the same, and that is no rounding-off of a
/// crease.
fn prefer_given_normals(mesh: &Mesh, fans: &[u32], normals: &mut [Vec3], crease: f32) {
    if mesh.normals.is_empty() {
        return;
    }
    let given = |corner: usize| {
        mesh.normals[mesh.triangles.as_flattened()[corner] as usize].normalize_or_zero()
    };
    let mut is_disputed = vec![false; fans.len()];
    for (corner, &fan) in fans.iter().enumerate() {
        is_disputed[fan as usize] |= !given(corner).abs_diff_eq(given(fan as usize), 1e-3);
    }
    let least_cosine = least_smooth_cosine(crease / 2.0).max(0.5);
    for (normal, &fan) in normals.iter_mut().zip(fans) {
        if !is_disputed[fan as usize] && given(fan as usize).dot(*normal) >= least_cosine {
            *normal = given(fan as usize);
        }
    }
}

fn set_edge_normals(
    edge: &Edge,
    adjacency: &Adjacency,
    fans: &[u32],
    corners: &mut [PatchCorner],
    crease: f32,
) {
    let [left, right] = edge.sides;
    // Each face's corner at either end of the edge, and which of its two edges this is.
    let ends_of = |side: u32| [(side as usize, 0), (next_corner(side) as usize, 1)];
    let on_left = ends_of(left);
    let mut on_right = ends_of(right);
    if adjacency.vertex(left) != adjacency.vertex(right) {
        on_right.reverse();
    }
    let chord =
        (corners[on_left[1].0].position - corners[on_left[0].0].position).normalize_or_zero();
    for ((left, left_edge), (right, right_edge)) in on_left.into_iter().zip(on_right) {
        let normal = corners[left].normal;
        let other = corners[right].normal;
        let edge_normal = if fans[left] == fans[right] || normal.dot(other) > 0.999 {
            normal
        } else {
            // A crease that would have to swerve to follow the two sides has come to a corner.
            let tangent = normal.cross(other).try_normalize().filter(|tangent| {
                tangent.dot(chord).abs() >= least_smooth_cosine(crease / 2.0 + 1.0)
            });
            tangent
                .map(|tangent| chord.reject_from_normalized(tangent))
                .filter(|off| off.length() > 1e-4)
                .map_or(Vec3::ZERO, Vec3::normalize)
        };
        corners[left].edge_normals[left_edge] = edge_normal;
        corners[right].edge_normals[right_edge] = edge_normal;
    }
}
