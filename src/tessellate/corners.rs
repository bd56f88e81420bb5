//! Computes the corners of patches, with normals that keep the tessellated surface free of cracks.
//!
//! The curve of an edge depends only on its two ends and on one *edge normal* at each. Those are
//! worked out once for each welded edge and given to both of its faces, so seams and split normals
//! cannot pull the faces apart. On a smooth edge they are the vertex normals. On a crease they make
//! the curve leave the vertex along the line in which the two sides' tangent planes meet, so a
//! cylinder's rim becomes round and its cap stays flat. At a corner they are zero: the edge is straight.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::Mesh;
use crate::gpu::Attribute;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::normals::{Smoothing, least_smooth_cosine};
use crate::mesh::topology::{Run, Topology, points_of};
use crate::mesh::{area_normal, next_corner};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct PatchCorner {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: Vec3,
    /// The edge normals at this corner: first for the edge to the next corner, and then for the edge to the previous
    /// one.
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

/// The position, normal and edge normals of each face corner. Texture coordinates and colours are left at zero.
/// `crease` is the crease angle in degrees.
pub fn shaped_corners(mesh: &Mesh, topology: &Topology, crease: f32) -> Vec<PatchCorner> {
    let adjacency = &topology.adjacency;
    let given = given_normals(mesh, topology);
    let mut smoothing = Smoothing::new(mesh, adjacency, &given, crease);
    prefer_given_normals(&given, &mut smoothing, crease);

    let space = mesh.local_space();
    let corner = |(&vertex, normal): (&u32, Vec3)| PatchCorner {
        position: space.point(mesh.positions[vertex as usize]),
        normal,
        ..PatchCorner::default()
    };
    let vertices = topology.faces().as_flattened().par_iter();
    let mut corners: Vec<PatchCorner> = vertices.zip(smoothing.normals).map(corner).collect();
    for edge in &adjacency.edges {
        if edge.distinct_faces <= 2 {
            set_edge_normals(edge, adjacency, &smoothing.fans, &mut corners, crease);
        }
    }
    corners
}

/// The file's normal at each face corner, flipped if need be to the front of its face. The list is empty if the file
/// has no normals.
fn given_normals(mesh: &Mesh, topology: &Topology) -> Vec<Vec3> {
    if mesh.normals.is_empty() {
        return Vec::new();
    }
    let of_face = |(face, &vertices): (usize, &[u32; 3])| {
        let source = Run::single(topology.source(face as u32).triangle);
        let facing = area_normal(points_of(&mesh.positions, vertices));
        vertices.map(|vertex| {
            let point = topology.file_point(mesh, source, vertex);
            let normal = point
                .blend(&mesh.normals)
                .unwrap_or_default()
                .normalize_or_zero();
            if facing.dot(normal.as_dvec3()) < 0.0 {
                -normal
            } else {
                normal
            }
        })
    };
    let by_face: Vec<_> = topology
        .faces()
        .par_iter()
        .enumerate()
        .map(of_face)
        .collect();
    by_face.into_flattened()
}

/// Replaces the computed normal of a smooth fan with the file's, if all the fan's corners have the same one. The file's
/// normal is not used where it would round off a crease or the rim of a flat face.
fn prefer_given_normals(given: &[Vec3], smoothing: &mut Smoothing, crease: f32) {
    if given.is_empty() {
        return;
    }
    let mut is_disputed = vec![false; given.len()];
    for (own, &fan) in given.iter().zip(&smoothing.fans) {
        is_disputed[fan as usize] |= !own.abs_diff_eq(given[fan as usize], 1e-3);
    }
    let least_cosine = least_smooth_cosine(crease / 2.0).max(0.5);
    for (normal, &fan) in smoothing.normals.iter_mut().zip(&smoothing.fans) {
        let given = given[fan as usize];
        let may_use_given = !is_disputed[fan as usize] && !smoothing.led_fans.contains(&fan);
        if may_use_given && given.dot(*normal) >= least_cosine {
            *normal = given;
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
    // A face's corner at either end of the edge, each with this edge's index in its `edge_normals`.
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
            // If the line where the two tangent planes meet is far from the edge's direction, the crease has a corner
            // here, and the edge normal is zero.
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
