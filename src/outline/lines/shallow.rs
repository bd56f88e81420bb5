//! *Shallow creases*: the real edges of a part that bend by less than the crease angle, such as where a ramp begins.
//! And *tangents*, which do not bend at all.

use std::collections::HashMap;

use super::edges::EdgeRecord;
use super::smooth::Parts;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::regions::{EdgeShape, Regions};
use crate::{Mesh, Repair};

/// The records of the mesh's shallow creases. `parts` says which parts are scans, if those are to have none.
pub fn shallow_creases(
    mesh: &Mesh,
    repair: Repair,
    least_smooth_cosine: f32,
    parts: Option<&Parts>,
) -> Vec<EdgeRecord> {
    let adjacency = &mesh.topology(repair).adjacency;
    let is_modelled = |vertex: u32| parts.is_none_or(|parts| !parts.is_rough_at(vertex));
    if !adjacency.triangles.iter().any(|face| is_modelled(face[0])) {
        return Vec::new();
    }
    let regions = mesh.regions(repair);
    let mut lines_at_vertex = vec![0u32; mesh.positions.len()];
    let mut shallow = Vec::new();
    for (edge, &shape) in adjacency.edges.iter().zip(&regions.edges) {
        let [left, right] = edge.sides.map(|side| regions.facets.at(side).normal);
        // The margin leaves no gap between these lines and the usual creases, which go by the faces' own normals.
        let is_shallow = left.dot(right) >= least_smooth_cosine - 1e-4;
        if is_shallow && shape != EdgeShape::Sharp {
            continue;
        }
        let ends = adjacency.ends(edge.sides[0]);
        for end in ends {
            lines_at_vertex[end as usize] += 1;
        }
        let has_two_faces = edge.distinct_faces == 2 && adjacency.is_consistently_oriented(edge);
        if is_shallow && has_two_faces && is_modelled(ends[0]) {
            shallow.push(*edge);
        }
    }

    let kept = without_loose_ends(shallow, adjacency, regions, lines_at_vertex);
    kept.iter().map(|edge| record_of(adjacency, edge)).collect()
}

/// The records of the edges at which a curved region leaves a plane without a crease. `parts` is as for shallow
/// creases.
pub fn tangents(mesh: &Mesh, repair: Repair, parts: Option<&Parts>) -> Vec<EdgeRecord> {
    let adjacency = &mesh.topology(repair).adjacency;
    let regions = mesh.regions(repair);
    let mut records = Vec::new();
    for (edge, &shape) in adjacency.edges.iter().zip(&regions.edges) {
        let EdgeShape::Tangent { leader } = shape else {
            continue;
        };
        let side = edge.sides[usize::from(leader)];
        if regions.plane_at(side).is_some()
            && parts.is_none_or(|parts| !parts.is_rough_at(adjacency.vertex(side)))
        {
            records.push(record_of(adjacency, edge));
        }
    }
    records
}

fn record_of(adjacency: &Adjacency, edge: &Edge) -> EdgeRecord {
    let [from, to] = adjacency.ends(edge.sides[0]);
    let [left, right] = edge.sides.map(|side| adjacency.apex(side));
    EdgeRecord::new([from, to, left, right], None)
}

/// Removes the lines that end in the middle of a curved region, where they only follow its triangles. A line between
/// two planes always stays. `lines_at_vertex` counts all the lines that meet at each vertex.
fn without_loose_ends(
    edges: Vec<Edge>,
    adjacency: &Adjacency,
    regions: &Regions,
    mut lines_at_vertex: Vec<u32>,
) -> Vec<Edge> {
    let mut doubtful_at_vertex: HashMap<u32, Vec<usize>> = HashMap::new();
    let mut pending = Vec::new();
    for (index, edge) in edges.iter().enumerate() {
        if edge
            .sides
            .iter()
            .any(|&side| regions.plane_at(side).is_none())
        {
            pending.push(index);
            for end in adjacency.ends(edge.sides[0]) {
                doubtful_at_vertex.entry(end).or_default().push(index);
            }
        }
    }
    let mut is_kept = vec![true; edges.len()];
    while let Some(index) = pending.pop() {
        let ends = adjacency.ends(edges[index].sides[0]);
        if is_kept[index] && ends.iter().any(|&end| lines_at_vertex[end as usize] == 1) {
            is_kept[index] = false;
            for end in ends {
                lines_at_vertex[end as usize] -= 1;
                if lines_at_vertex[end as usize] == 1 {
                    pending.extend(&doubtful_at_vertex[&end]);
                }
            }
        }
    }
    let flagged = edges.into_iter().zip(is_kept);
    flagged
        .filter_map(|(edge, is_kept)| is_kept.then_some(edge))
        .collect()
}
