//! Telling true creases from noise on a rough part. One edge is not evidence enough, so each sharp edge is classified
//! with the whole connected chain that it belongs to.

use std::collections::HashMap;

use rayon::prelude::*;

use super::surface::Point;
use crate::base::sets::Sets;
use crate::mesh::topology::points_of;
use crate::mesh::triangle_normal;
use crate::outline::lines::edges::EdgeRecord;
use crate::{Bounds, Mesh};

/// A chain is a true crease if it spans this fraction of the mesh's diagonal, or lies mostly between flat faces.
const SHORTEST_CHAIN: f64 = 0.04;
/// A ridge that is only as wide as the noise is gone once the normals are smoothed. Across a true crease, the smoothed
/// normals still differ by this fraction of the crease angle.
const LEAST_SMOOTHED_BEND: f64 = 0.5;
/// An edge is flat if its faces' normals differ by less than this many radians. No scanner makes faces so flat.
const FLAT: f64 = 2e-4;

#[derive(Default)]
struct Chain {
    bounds: Bounds,
    edges: usize,
    /// The number of edges with a flat edge at both ends, which shows that they were modelled and not scanned.
    designed_edges: usize,
}

/// Returns those of `edges` that are true creases. Both lists hold indices into `records`. `degrees` is the crease
/// angle.
pub fn true_creases(
    mesh: &Mesh,
    records: &[EdgeRecord],
    edges: &[u32],
    points: &[Point],
    degrees: f32,
) -> Vec<u32> {
    let least_bend = f64::from(degrees).to_radians();
    let vertices_of = |edge: u32| records[edge as usize].vertices();
    let bend_of = |&edge: &u32| {
        let [from, to, left, right] = points_of(&mesh.positions, vertices_of(edge));
        let normals = [[from, to, left], [to, from, right]].map(triangle_normal);
        normals[0]
            .cross(normals[1])
            .length()
            .atan2(normals[0].dot(normals[1]))
    };
    let bends: Vec<f64> = edges.par_iter().map(bend_of).collect();

    let mut is_on_flat = vec![false; points.len()];
    for (&edge, &bend) in edges.iter().zip(&bends) {
        if bend < FLAT {
            let [from, to, ..] = vertices_of(edge);
            is_on_flat[from as usize] = true;
            is_on_flat[to as usize] = true;
        }
    }
    let is_designed = |edge: u32| {
        vertices_of(edge)[..2]
            .iter()
            .all(|&end| is_on_flat[end as usize])
    };
    let outlasts_smoothing = |edge: u32| {
        let [_, _, left, right] = vertices_of(edge).map(|vertex| points[vertex as usize].normal);
        f64::from(left.angle_between(right)) > LEAST_SMOOTHED_BEND * least_bend
    };

    let mut sharp = Vec::new();
    let mut sets = Sets::new(points.len());
    for (&edge, &bend) in edges.iter().zip(&bends) {
        if bend > least_bend && (outlasts_smoothing(edge) || is_designed(edge)) {
            let [from, to, ..] = vertices_of(edge);
            sets.unite(from, to);
            sharp.push(edge);
        }
    }
    let firsts = sets.into_roots();
    let chain_of = |edge: u32| firsts[vertices_of(edge)[0] as usize];

    let mut chains: HashMap<u32, Chain> = HashMap::new();
    for &edge in &sharp {
        let [from, to, ..] = points_of(&mesh.positions, vertices_of(edge));
        let chain = chains.entry(chain_of(edge)).or_default();
        chain.bounds = chain.bounds.union(Bounds::around([from, to]));
        chain.edges += 1;
        chain.designed_edges += usize::from(is_designed(edge));
    }
    let shortest = SHORTEST_CHAIN * mesh.bounds.size().length();
    sharp.retain(|&edge| {
        let chain = &chains[&chain_of(edge)];
        chain.bounds.size().length() >= shortest || 2 * chain.designed_edges > chain.edges
    });
    sharp
}
