//! Closing seams: boundary vertices that nearly coincide are merged.

use std::cell::Cell;

use glam::Vec3;
use rayon::prelude::*;

use crate::base::sets::Sets;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::search::BoxTree;
use crate::mesh::topology::face::points_of;
use crate::{Bounds, Progress, Result};

/// A vertex's search radius is at most this fraction of its shortest edge, so that real detail is preserved.
const REACH_SHARE: f64 = 1.0 / 8.0;

/// The most neighbours that a vertex is paired with. Where very many vertices meet, this many pairs for each are enough
/// to unite them.
const MOST_NEIGHBOURS: usize = 64;

/// The vertices on a surface's boundary edges, and a BVH over them.
pub struct OpenVertices {
    pub list: Vec<u32>,
    pub tree: BoxTree,
}

impl OpenVertices {
    pub fn new(positions: &[Vec3], adjacency: &Adjacency) -> Self {
        let mut list: Vec<u32> = adjacency
            .open_sides()
            .flat_map(|side| adjacency.ends(side))
            .collect();
        list.par_sort_unstable();
        list.dedup();
        let bounds_of = |vertex| Bounds::around(points_of(positions, [vertex]));
        let tree = BoxTree::new(list.iter().copied(), bounds_of);
        Self { list, tree }
    }
}

/// For each vertex, the vertex that replaces it, which for most is itself. `gap` is the widest gap to close, in the
/// mesh's units.
pub fn join_open_vertices(
    positions: &[Vec3],
    adjacency: &Adjacency,
    gap: f64,
    progress: &Progress,
) -> Result<Vec<u32>> {
    let distance = |a: u32, b: u32| {
        let [a, b] = points_of(positions, [a, b]);
        a.distance(b)
    };
    let mut reaches = vec![f64::INFINITY; positions.len()];
    for edge in &adjacency.edges {
        let [from, to] = adjacency.ends(edge.sides[0]);
        let reach = REACH_SHARE * distance(from, to);
        for end in [from, to] {
            reaches[end as usize] = reach.min(reaches[end as usize]);
        }
    }

    let open = OpenVertices::new(positions, adjacency);
    let earlier_neighbours = |&vertex: &u32| {
        let reach = gap.min(reaches[vertex as usize]);
        let mut pairs = Vec::new();
        let around = Bounds::around(points_of(positions, [vertex])).grown(reach);
        let has_enough = Cell::new(false);
        let is_wanted = |bounds: Bounds| bounds.overlaps(around) && !has_enough.get();
        open.tree.search(&is_wanted, &mut |other| {
            let is_near =
                other < vertex && distance(vertex, other) <= reach.min(reaches[other as usize]);
            if is_near && !has_enough.get() {
                pairs.push([vertex, other]);
                has_enough.set(pairs.len() == MOST_NEIGHBOURS);
            }
        });
        pairs
    };
    let mut sets = Sets::new(positions.len());
    for chunk in open.list.chunks(1 << 16) {
        progress.check()?;
        let pairs: Vec<[u32; 2]> = chunk.par_iter().flat_map_iter(earlier_neighbours).collect();
        for [vertex, other] in pairs {
            sets.unite(vertex, other);
        }
    }

    // A long chain of near neighbours could collapse an edge, so a vertex that would move too far stays unmerged.
    let mut joined = sets.into_roots();
    for (vertex, first) in (0..).zip(&mut joined) {
        if distance(vertex, *first) > 2.0 * reaches[vertex as usize] {
            *first = vertex;
        }
    }
    Ok(joined)
}
