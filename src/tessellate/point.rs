//! The vertices that tessellation makes, on the CPU or the GPU, and the pieces of mesh that they form.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use crate::Mesh;
use crate::gpu::Attribute;
use crate::mesh::{VertexExtras, weld};

/// A vertex in local space. Its colour is in the space in which colours are mixed.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: Vec3,
    /// The [`VertexExtras`], as a vector.
    pub extras: Vec3,
}

/// What a vertex without [`VertexExtras`] has in their place.
pub const NO_EXTRAS: Vec3 = Vec3::Z;

impl Point {
    pub const LAYOUT: [Attribute; 5] = [
        Attribute::Floats(3),
        Attribute::Floats(3),
        Attribute::Floats(2),
        Attribute::Floats(3),
        Attribute::Floats(3),
    ];

    /// A vertex of a mesh that has normals.
    pub fn of_vertex(mesh: &Mesh, vertex: u32) -> Self {
        let vertex = vertex as usize;
        Self {
            position: mesh.positions[vertex],
            normal: mesh.normals[vertex],
            uv: mesh.uvs.get(vertex).copied().unwrap_or_default(),
            color: mesh.colors.get(vertex).copied().unwrap_or(Vec3::ONE),
            extras: mesh
                .extras_to_mix()
                .get(vertex)
                .copied()
                .unwrap_or(NO_EXTRAS),
        }
    }
}

pub fn mesh_of_triangles(points: &[Point], triangles: Vec<[u32; 3]>) -> Mesh {
    let mut mesh = Mesh {
        triangles,
        ..Mesh::default()
    };
    for point in points {
        mesh.positions.push(point.position);
        mesh.normals.push(point.normal);
        mesh.uvs.push(point.uv);
        mesh.colors.push(point.color);
    }
    if points.iter().any(|point| point.extras != NO_EXTRAS) {
        mesh.extras = points
            .iter()
            .map(|point| VertexExtras::from_vec3(point.extras))
            .collect();
    }
    mesh
}

/// Like [`mesh_of_triangles`] for quad patches: the two halves of each cell of a patch's grid become a quad. `places`
/// has each point's u and v, and the number of its patch.
pub fn mesh_of_cells(points: &[Point], places: &[Vec3], triangles: &[[u32; 3]]) -> Mesh {
    let firsts = weld::first_equal_points(places);
    let mut mesh = mesh_of_triangles(points, Vec::new());
    // The third corner of each half, by the diagonal as that half runs along it.
    let mut halves = HashMap::new();
    let triangles = triangles
        .iter()
        .map(|triangle| triangle.map(|point| firsts[point as usize]));
    for triangle in triangles.clone() {
        halves.extend(as_half_of_cell(triangle, places).map(|[apex, from, to]| ([from, to], apex)));
    }
    for triangle in triangles {
        let halves = as_half_of_cell(triangle, places)
            .and_then(|own| Some((own, *halves.get(&[own[2], own[1]])?)));
        match halves {
            Some(([apex, from, to], other_apex)) if from < to => {
                mesh.polygons.add_fan(mesh.triangles.len(), 4);
                mesh.triangles
                    .extend([[to, apex, from], [to, from, other_apex]]);
            }
            Some(_) => {}
            None => mesh.triangles.push(triangle),
        }
    }
    mesh.drop_unused_vertices();
    mesh
}

/// The triangle from its right angle on, if its other two sides run along u and v. `quad_wire.geom` has the same rule.
fn as_half_of_cell([a, b, c]: [u32; 3], places: &[Vec3]) -> Option<[u32; 3]> {
    let is_slanted = |from: u32, to: u32| {
        (places[from as usize] - places[to as usize])
            .truncate()
            .abs()
            .min_element()
            > 1e-3
    };
    let turns = [[a, b, c], [b, c, a], [c, a, b]];
    turns
        .into_iter()
        .find(|&[apex, from, to]| !is_slanted(apex, from) && !is_slanted(apex, to))
}
