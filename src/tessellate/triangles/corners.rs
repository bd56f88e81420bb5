//! Computes the corners of patches, with normals that keep the tessellated surface free of cracks.
//!
//! The curve of an edge depends only on its two ends and on one *edge normal* at each. Those are
//! worked out once for each welded edge and given to both of its faces, so seams and split normals
//! cannot pull the faces apart. On a smooth edge they are the vertex normals. On a crease they make
//! the curve leave the vertex along the line in which the two sides' tangent planes meet, so a
//! cylinder's rim becomes round and its cap stays flat. At a corner they are zero: the edge is straight.
//!
//! A patch is its triangle plus a blend of its three edges' bulges. No edge of a plane bulges out of that plane, so no
//! plane moves. And no edge bulges beyond its facets' allowance, so no point of a PN patch moves by over 4/3 of that.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::gpu::Attribute;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::normals::{DEFAULT_CREASE, Smoothing, least_smooth_cosine};
use crate::mesh::regions::Regions;
use crate::mesh::topology::{Run, Topology, points_of};
use crate::mesh::{area_normal, next_corner};
use crate::{Mesh, Repair};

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
/// `crease` is the crease angle in degrees, if one is given.
pub fn shaped_corners(mesh: &Mesh, repair: Repair, crease: Option<f32>) -> Vec<PatchCorner> {
    let topology = mesh.topology(repair);
    let adjacency = &topology.adjacency;
    let with_crease = crease.map(|degrees| Regions::with_crease(mesh, repair, degrees));
    let regions = with_crease.as_ref().unwrap_or_else(|| mesh.regions(repair));
    let crease = crease.unwrap_or(DEFAULT_CREASE);

    let given = given_normals(mesh, topology);
    let mut smoothing = Smoothing::new(mesh, adjacency, regions, &given);
    let follows_file = lone_sheets(adjacency, regions, &given);
    prefer_given_normals(&given, &follows_file, &mut smoothing, crease);

    let space = mesh.local_space();
    let corner = |(&vertex, normal): (&u32, Vec3)| PatchCorner {
        position: space.point(mesh.positions[vertex as usize]),
        normal,
        ..PatchCorner::default()
    };
    let vertices = topology.faces().as_flattened().par_iter();
    let mut corners: Vec<PatchCorner> = vertices.zip(smoothing.normals).map(corner).collect();
    for edge in adjacency
        .edges
        .iter()
        .filter(|edge| edge.distinct_faces <= 2)
    {
        let mut freedom = Freedom {
            planes: 0,
            allowance: f32::INFINITY,
            crease,
        };
        if follows_file.get(edge.sides[0] as usize / 3) != Some(&true) {
            let planes = edge.sides.iter().filter_map(|&side| regions.plane_at(side));
            freedom.planes = planes.count();
            freedom.allowance = regions.allowance_of(edge);
        }
        if freedom.planes < 2 {
            set_edge_normals(edge, adjacency, &smoothing.fans, freedom, &mut corners);
        }
    }
    corners
}

/// What limits the curve of one edge.
#[derive(Clone, Copy)]
struct Freedom {
    /// How many of the edge's two faces belong to planes, which the curve must not leave.
    planes: usize,
    /// The farthest that the curve may bulge, in local space.
    allowance: f32,
    /// The crease angle, in degrees.
    crease: f32,
}

/// For each face, whether its facet touches no other. Only the file's normals can say how such a sheet curves, so the
/// list is empty if the file has none.
fn lone_sheets(adjacency: &Adjacency, regions: &Regions, given: &[Vec3]) -> Vec<bool> {
    if given.is_empty() {
        return Vec::new();
    }
    let facets = &regions.facets;
    let mut is_lone = vec![true; facets.all.len()];
    for edge in &adjacency.edges {
        let [left, right] = edge.sides.map(|side| facets.index_at(side));
        if left != right {
            is_lone[left] = false;
            is_lone[right] = false;
        }
    }
    facets
        .of_face
        .iter()
        .map(|&facet| is_lone[facet as usize])
        .collect()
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
fn prefer_given_normals(
    given: &[Vec3],
    is_lone_sheet: &[bool],
    smoothing: &mut Smoothing,
    crease: f32,
) {
    if given.is_empty() {
        return;
    }
    let mut is_disputed = vec![false; given.len()];
    for (own, &fan) in given.iter().zip(&smoothing.fans) {
        is_disputed[fan as usize] |= !own.abs_diff_eq(given[fan as usize], 1e-3);
    }
    let least_cosine = least_smooth_cosine(crease / 2.0).max(0.5);
    for (normal, &fan) in smoothing.normals.iter_mut().zip(&smoothing.fans) {
        let fan = fan as usize;
        let is_free = !smoothing.is_led[fan] || is_lone_sheet[fan / 3];
        if is_free && !is_disputed[fan] && given[fan].dot(*normal) >= least_cosine {
            *normal = given[fan];
        }
    }
}

fn set_edge_normals(
    edge: &Edge,
    adjacency: &Adjacency,
    fans: &[u32],
    freedom: Freedom,
    corners: &mut [PatchCorner],
) {
    let [left, right] = edge.sides;
    // A face's corner at either end of the edge, each with this edge's index in its `edge_normals`.
    let ends_of = |side: u32| [(side as usize, 0), (next_corner(side) as usize, 1)];
    let on_left = ends_of(left);
    let mut on_right = ends_of(right);
    if adjacency.vertex(left) != adjacency.vertex(right) {
        on_right.reverse();
    }
    let run = corners[on_left[1].0].position - corners[on_left[0].0].position;
    for ((left, left_edge), (right, right_edge)) in on_left.into_iter().zip(on_right) {
        let normals = [left, right].map(|corner| corners[corner].normal);
        let is_smooth = fans[left] == fans[right] || normals[0].dot(normals[1]) > 0.999;
        let edge_normal = if !is_smooth {
            normal_along_crease(normals, run.normalize_or_zero(), freedom.crease)
        } else if freedom.planes == 0 {
            normals[0]
        } else {
            Vec3::ZERO
        };
        // A curve bulges by a quarter of the height of its far end over its tangent.
        if run.dot(edge_normal).abs() / 4.0 <= freedom.allowance {
            corners[left].edge_normals[left_edge] = edge_normal;
            corners[right].edge_normals[right_edge] = edge_normal;
        }
    }
}

/// The edge normal that makes a crease leave its vertex along the line in which the two sides' tangent planes meet. If
/// that line is far from the unit `chord`, the crease has a corner here, and the edge normal is zero.
fn normal_along_crease([left, right]: [Vec3; 2], chord: Vec3, crease: f32) -> Vec3 {
    let tangent = left.cross(right).normalize_or_zero();
    let off = chord - tangent * tangent.dot(chord);
    let has_corner =
        tangent.dot(chord).abs() < least_smooth_cosine(crease / 2.0 + 1.0).max(f32::MIN_POSITIVE);
    if has_corner || off.length() <= 1e-4 {
        return Vec3::ZERO;
    }
    off.normalize()
}
