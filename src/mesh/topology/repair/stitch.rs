//! Stitching T-junctions: a face whose boundary edge runs past a vertex of its neighbours is split at that vertex.
//!
//! ```text
//!       ╱╲             ╱│╲
//!     ╱    ╲         ╱  │  ╲
//!    ●──○───●   →   ●───●───●
//!     ╲ │ ╱          ╲  │  ╱
//! ```

use std::collections::HashMap;

use glam::Vec3;
use rayon::prelude::*;

use super::join::OpenVertices;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::area_normal;
use crate::mesh::topology::face::{Face, points_of};
use crate::{Progress, Result};

/// The farthest that a junction may be from an edge, as a fraction of the edge's length. The widest gap limits the
/// distance too.
const LENGTH_SHARE: f64 = 1.0 / 100.0;

/// The farthest that a junction may be from an edge, as a fraction of the face's height above that edge, so that a
/// narrow face is not stitched to its own far side. A vertex with boundary edges to both ends of the edge closes a
/// crack, and is exempt.
const HEIGHT_SHARE: f64 = 1.0 / 8.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Stitches {
    /// Only the certain junctions: vertices that have boundary edges to both ends of the half-edge.
    Sure,
    All,
}

/// A T-junction: a vertex that lies on the boundary half-edge `side`.
struct TJunction {
    vertex: u32,
    side: u32,
    /// The vertex's distance along the half-edge, from its start.
    along: f64,
    /// The vertex's distance from the half-edge's line.
    off: f64,
    /// The number of the half-edge's ends (0 to 2) to which the vertex has no boundary edge.
    loose_ends: usize,
}

struct TJunctionSearch<'a> {
    positions: &'a [Vec3],
    adjacency: &'a Adjacency,
    gap: f64,
    vertices: OpenVertices,
    /// Each edge's two vertices and whether it is a boundary edge, sorted for binary search.
    edges: Vec<([u32; 2], bool)>,
}

/// Splits `faces` at their T-junctions, and returns the number of junctions. `adjacency` must be that of `faces`.
pub fn stitch(
    positions: &[Vec3],
    adjacency: &Adjacency,
    gap: f64,
    stitches: Stitches,
    faces: &mut Vec<Face>,
    progress: &Progress,
) -> Result<usize> {
    let sides: Vec<u32> = adjacency.open_sides().collect();
    if sides.is_empty() {
        return Ok(0);
    }
    let entry = |edge: &Edge| {
        (
            in_order(adjacency.ends(edge.sides[0])),
            edge.distinct_faces == 1,
        )
    };
    let mut edges: Vec<_> = adjacency.edges.par_iter().map(entry).collect();
    edges.par_sort_unstable();
    let search = TJunctionSearch {
        positions,
        adjacency,
        gap,
        vertices: OpenVertices::new(positions, adjacency),
        edges,
    };
    let mut found: Vec<TJunction> = sides
        .par_iter()
        .filter(|_| progress.check().is_ok())
        .flat_map_iter(|&side| search.on_side(side))
        .collect();
    progress.check()?;
    found.retain(|junction| stitches == Stitches::All || junction.loose_ends == 0);
    if found.is_empty() {
        return Ok(0);
    }

    // Beside a narrow face, a vertex is near several half-edges. Only its best match is kept.
    found.par_sort_by(|a, b| {
        (a.vertex, a.loose_ends)
            .cmp(&(b.vertex, b.loose_ends))
            .then(a.off.total_cmp(&b.off))
    });
    found.dedup_by_key(|junction| junction.vertex);
    found.par_sort_by(|a, b| a.along.total_cmp(&b.along));
    let mut junctions: HashMap<u32, Vec<u32>> = HashMap::new();
    for junction in &found {
        junctions
            .entry(junction.side)
            .or_default()
            .push(junction.vertex);
    }

    let on_side = |side: u32| junctions.get(&side).map_or(&[][..], Vec::as_slice);
    let mut stitched = Vec::with_capacity(faces.len());
    for (index, face) in (0u32..).zip(faces.iter()) {
        let on_sides = [0, 1, 2].map(|k| on_side(3 * index + k));
        split(face.vertices, on_sides, &mut |vertices| {
            stitched.push(Face { vertices, ..*face });
        });
    }
    *faces = stitched;
    Ok(found.len())
}

fn in_order([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl TJunctionSearch<'_> {
    fn on_side(&self, side: u32) -> Vec<TJunction> {
        let ends = self.adjacency.ends(side);
        let corners = [ends[0], ends[1], self.adjacency.apex(side)];
        let [from, to, apex] = points_of(self.positions, corners);
        let length = from.distance(to);
        let height = area_normal([from, to, apex]).length() / length;
        let reach = self.gap.min(LENGTH_SHARE * length);
        let direction = (to - from) / length;

        let mut found = Vec::new();
        self.vertices
            .tree
            .near_segment([from, to], reach, |vertex| {
                let offset = self.positions[vertex as usize].as_dvec3() - from;
                let along = offset.dot(direction);
                let off = offset.cross(direction).length();
                // A vertex that is offset from an end more sideways than along the edge is that end's neighbour, and
                // not a junction.
                let is_between = along > off && length - along > off;
                if off > reach || !is_between || corners.contains(&vertex) {
                    return;
                }
                let has_edge = |end: u32, is_open: bool| {
                    self.edges
                        .binary_search(&(in_order([end, vertex]), is_open))
                        .is_ok()
                };
                // If the vertex already has an interior edge to either end, the split would give that edge a third
                // face.
                if ends.iter().any(|&end| has_edge(end, false)) {
                    return;
                }
                let loose_ends = ends.iter().filter(|&&end| !has_edge(end, true)).count();
                if loose_ends == 0 || off <= HEIGHT_SHARE * height {
                    found.push(TJunction {
                        vertex,
                        side,
                        along,
                        off,
                        loose_ends,
                    });
                }
            });
        found
    }
}

/// Splits a triangle at the junctions on its three sides, and passes the pieces to `add`. Each step cuts from a side's
/// middle junction to the opposite corner.
fn split([a, b, c]: [u32; 3], [on_ab, on_bc, on_ca]: [&[u32]; 3], add: &mut impl FnMut([u32; 3])) {
    if !on_ab.is_empty() {
        let half = on_ab.len() / 2;
        let middle = on_ab[half];
        split([a, middle, c], [&on_ab[..half], &[], on_ca], add);
        split([middle, b, c], [&on_ab[half + 1..], on_bc, &[]], add);
    } else if on_bc.is_empty() && on_ca.is_empty() {
        add([a, b, c]);
    } else {
        split([b, c, a], [on_bc, on_ca, on_ab], add);
    }
}
