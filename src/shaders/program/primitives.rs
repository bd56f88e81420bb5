//! A mesh's triangles as the kind of primitive that a program asks for.

use std::collections::HashSet;
use std::ops::Range;

use crate::gpu::Primitive;
use crate::mesh::previous_corner;
use crate::{Mesh, Repair};

/// The indices of all primitives, and for each of the mesh's parts its range of those.
pub struct Indices {
    pub all: Vec<u32>,
    pub parts: Vec<Range<u32>>,
}

/// `triangles` are the mesh's, in its order, but with the indices of the vertices that are uploaded.
pub fn indices_of(mesh: &Mesh, triangles: &[[u32; 3]], primitive: Primitive) -> Indices {
    let mut quads = Vec::new();
    if primitive.vertices() == 4 {
        quads = quads_by_triangle(mesh, triangles);
    }
    let mut all = Vec::new();
    let mut parts = Vec::new();
    for (part, _) in mesh.parts() {
        let first = all.len() as u32;
        let range = part.start as usize..part.end as usize;
        match primitive {
            Primitive::Triangles | Primitive::Patches => {
                all.extend_from_slice(triangles[range].as_flattened());
            }
            Primitive::Points => all.extend(points_of(&triangles[range])),
            Primitive::Lines => all.extend(edges_of(&triangles[range])),
            Primitive::TrianglesWithAdjacency => all.extend(with_adjacency(mesh, triangles, part)),
            Primitive::QuadPatches | Primitive::LinesWithAdjacency => {
                all.extend(quads[range].iter().flatten().flatten());
            }
            Primitive::BicubicPatches => {
                unreachable!("a user's patches have three or four vertices")
            }
        }
        parts.push(first..all.len() as u32);
    }
    Indices { all, parts }
}

fn points_of(triangles: &[[u32; 3]]) -> Vec<u32> {
    let mut seen = HashSet::new();
    triangles
        .iter()
        .flatten()
        .copied()
        .filter(|&vertex| seen.insert(vertex))
        .collect()
}

fn edges_of(triangles: &[[u32; 3]]) -> Vec<u32> {
    let mut seen = HashSet::new();
    let mut ends = Vec::new();
    for &[a, b, c] in triangles {
        for [from, to] in [[a, b], [b, c], [c, a]] {
            if seen.insert([from.min(to), from.max(to)]) {
                ends.extend([from, to]);
            }
        }
    }
    ends
}

/// Each corner, followed by the far corner of the triangle beyond the next edge. Where there is none, the triangle's own
/// far corner stands in, as if the surface folded back: a silhouette shader then outlines the boundary.
fn with_adjacency(mesh: &Mesh, triangles: &[[u32; 3]], part: Range<u32>) -> Vec<u32> {
    let half_edges = mesh.half_edges(Repair::Off);
    let corners = triangles.as_flattened();
    let mut indices = Vec::new();
    for half_edge in 3 * part.start..3 * part.end {
        let beyond = half_edges.twin(half_edge).unwrap_or(half_edge);
        indices.extend([
            corners[half_edge as usize],
            corners[previous_corner(beyond) as usize],
        ]);
    }
    indices
}

/// For each triangle, the quad that starts with it. A quad of the file has its corners in their order around it, and
/// its second triangle starts none. Any other triangle is a quad with its last corner twice.
fn quads_by_triangle(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec<Option<[u32; 4]>> {
    let mut quads: Vec<_> = triangles
        .iter()
        .map(|&[a, b, c]| Some([a, b, c, c]))
        .collect();
    let mut first = 0;
    for ring in mesh.polygons.rings(triangles) {
        if let [a, b, c, d] = ring[..] {
            quads[first] = Some([a, b, c, d]);
            quads[first + 1] = None;
        }
        first += ring.len() - 2;
    }
    quads
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    #[test]
    fn two_triangles_give_each_kind_of_primitive() {
        // 3 --- 2
        // |  /  |
        // 0 --- 1
        let corners = vec![Vec3::ZERO, Vec3::X, Vec3::X + Vec3::Y, Vec3::Y];
        let mesh = Mesh::new(corners, vec![[0, 1, 2], [0, 2, 3]]).unwrap();
        let indices = |primitive| indices_of(&mesh, &mesh.triangles, primitive).all;
        assert_eq!(indices(Primitive::Points), [0, 1, 2, 3]);
        assert_eq!(indices(Primitive::Lines), [0, 1, 1, 2, 2, 0, 2, 3, 3, 0]);
        assert_eq!(
            indices(Primitive::TrianglesWithAdjacency),
            [0, 2, 1, 0, 2, 3, 0, 1, 2, 0, 3, 2]
        );
        assert_eq!(indices(Primitive::QuadPatches), [0, 1, 2, 2, 0, 2, 3, 3]);
    }
}
