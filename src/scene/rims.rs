//! The rims of the holes in a scene's solids.
//!
//! The rims are the half-edges that remain when each has cancelled one that runs the other way between the same two
//! points. As many of those leave each point as arrive there, so they always form closed loops.

use glam::DVec3;
use rayon::prelude::*;

use super::solids::{InstanceSolid, Solids};

/// The bits of a point's coordinates, by which equal points are found.
type PointKey = [u64; 3];

impl Solids<'_> {
    /// The points of each rim in world coordinates, in the direction in which its faces run along it. A surface without
    /// any boundary edge has none, however its faces are wound.
    pub fn rims(&self) -> Vec<Vec<DVec3>> {
        let sides = self
            .instances()
            .flat_map_iter(|solid| unpaired_sides(&solid));
        loops_of(without_opposites(sides.collect()))
    }
}

/// The half-edges of one instance, except for the many that plainly cancel each other.
fn unpaired_sides(solid: &InstanceSolid) -> Vec<[PointKey; 2]> {
    let adjacency = solid.adjacency();
    if !solid.has_absent_parts && !adjacency.has_boundary() {
        return Vec::new();
    }
    let ends_of = |side: u32| {
        let [from, to] = adjacency.ends(side);
        let role = solid.role_of(side / 3)?;
        Some(if role.is_reversed {
            [to, from]
        } else {
            [from, to]
        })
    };
    let edges = adjacency.edges.par_iter();
    let mut sides: Vec<u32> = edges
        .flat_map_iter(|edge| {
            let [left, right] = edge.sides;
            let count = match edge.faces {
                1 => 1,
                2 if edge.distinct_faces == 2
                    && ends_of(left) != ends_of(right).map(|[from, to]| [to, from]) =>
                {
                    2
                }
                _ => 0,
            };
            edge.sides.into_iter().take(count)
        })
        .collect();
    sides.extend(adjacency.sides_of_crowded_edges().into_iter().flatten());

    // Adding zero turns -0 into 0, so that equal points have equal bits.
    let key_of = |vertex: u32| (solid.in_world(vertex) + 0.0).to_array().map(f64::to_bits);
    let directed = sides.into_iter().filter_map(ends_of);
    directed.map(|ends| ends.map(key_of)).collect()
}

/// Cancels opposite half-edges, and sorts the rest by their start.
fn without_opposites(mut sides: Vec<[PointKey; 2]>) -> Vec<[PointKey; 2]> {
    let edge_of = |&[from, to]: &[PointKey; 2]| [from.min(to), from.max(to)];
    sides.retain(|[from, to]| from != to);
    sides.par_sort_unstable_by_key(edge_of);
    let mut remaining = Vec::new();
    for on_edge in sides.chunk_by(|a, b| edge_of(a) == edge_of(b)) {
        let [low, high] = edge_of(&on_edge[0]);
        let rising = on_edge.iter().filter(|[from, _]| *from == low).count();
        let falling = on_edge.len() - rising;
        let side = if rising > falling {
            [low, high]
        } else {
            [high, low]
        };
        remaining.extend(std::iter::repeat_n(side, rising.abs_diff(falling)));
    }
    remaining.par_sort_unstable();
    remaining
}

/// Follows half-edges, which are sorted by their start, from each to the next until it is back where it began.
fn loops_of(sides: Vec<[PointKey; 2]>) -> Vec<Vec<DVec3>> {
    // For the first half-edge from each point, how many from that point have been followed.
    let mut followed = vec![0; sides.len()];
    let mut leave = |point: PointKey| {
        let first = sides.partition_point(|side| side[0] < point);
        let count = followed.get_mut(first)?;
        let [_, to] = *sides.get(first + *count).filter(|side| side[0] == point)?;
        *count += 1;
        Some(to)
    };
    let mut loops = Vec::new();
    for &[start, _] in &sides {
        let mut points = Vec::new();
        let mut here = start;
        while let Some(next) = leave(here) {
            points.push(DVec3::from(here.map(f64::from_bits)));
            here = next;
            if here == start {
                break;
            }
        }
        if !points.is_empty() {
            loops.push(points);
        }
    }
    loops
}
