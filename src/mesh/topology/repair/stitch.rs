//! Stitching T-junctions: a face whose open edge runs past a vertex of its neighbours is split there.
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

/// Besides the widest gap, a vertex may be off the edge by no more than this share of the edge's length.
const LENGTH_SHARE: f64 = 1.0 / 100.0;

/// The same for the face's height above the edge, so that a narrow face is not sewn to its own far side.
/// A vertex that has open edges to both ends closes a crack, and is let off.
const HEIGHT_SHARE: f64 = 1.0 / 8.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Stitches {
    /// Only where a vertex has open edges to both ends of the side.
    Sure,
    All,
}

/// A vertex that lies on an open side.
struct Junction {
    vertex: u32,
    side: u32,
    /// From the side's start, and from its line.
    along: f64,
    off: f64,
    /// How many of the side's ends the vertex has no open edge to.
    loose_ends: usize,
}

struct JunctionSearch<'a> {
    positions: &'a [Vec3],
    adjacency: &'a Adjacency,
    gap: f64,
    vertices: OpenVertices,
    /// Each edge's ends and whether it is open, sorted.
    edges: Vec<([u32; 2], bool)>,
}

/// `adjacency` is that of `faces`. Returns the number of junctions.
pub fn stitch(
    positions: &[Vec3],
    adjacency: &Adjacency,
    gap: f64,
    stitches: Stitches,
    faces: &mut Vec<Face>,
) -> usize {
    let sides: Vec<u32> = adjacency.open_sides().collect();
    if sides.is_empty() {
        return 0;
    }
    let entry = |edge: &Edge| {
        (
            in_order(adjacency.ends(edge.sides[0])),
            edge.distinct_faces == 1,
        )
    };
    let mut edges: Vec<_> = adjacency.edges.par_iter().map(entry).collect();
    edges.par_sort_unstable();
    let search = JunctionSearch {
        positions,
        adjacency,
        gap,
        vertices: OpenVertices::new(positions, adjacency),
        edges,
    };
    let mut found: Vec<Junction> = sides
        .par_iter()
        .flat_map_iter(|&side| search.on_side(side))
        .collect();
    found.retain(|junction| stitches == Stitches::All || junction.loose_ends == 0);
    if found.is_empty() {
        return 0;
    }

    // Beside a narrow face, a vertex is near several sides. It belongs to one.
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
    found.len()
}

fn in_order([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl JunctionSearch<'_> {
    fn on_side(&self, side: u32) -> Vec<Junction> {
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
                // One that is mostly beside an end, and not along from it, is that end's neighbour.
                let is_between = along > off && length - along > off;
                if off > reach || !is_between || corners.contains(&vertex) {
                    return;
                }
                let has_edge = |end: u32, is_open: bool| {
                    self.edges
                        .binary_search(&(in_order([end, vertex]), is_open))
                        .is_ok()
                };
                // The split would give that edge a third face.
                if ends.iter().any(|&end| has_edge(end, false)) {
                    return;
                }
                let loose_ends = ends.iter().filter(|&&end| !has_edge(end, true)).count();
                if loose_ends == 0 || off <= HEIGHT_SHARE * height {
                    found.push(Junction {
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

/// Cuts from the middle vertex on a side to the opposite corner, until no side has any.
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
