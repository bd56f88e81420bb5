//! The nearest triangle to points that lie anywhere. Eight points descend a box tree together, as the lanes of one SIMD
//! vector, and a box is opened if any of them might find a nearer triangle in it. That is fast if the eight lie close
//! together, so callers take their points in Morton order.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, u32x8};
use glam::{DVec3, Vec3, Vec3A};
use rayon::prelude::*;

use super::triangle::{FlatTriangle, Vectors};
use crate::base::{morton, work};
use crate::mesh::search::BoxTree;
use crate::{Progress, Result};

pub const LANES: usize = 8;

pub struct NearestSearch {
    /// The tree's nodes. The first is the root, and two siblings stand side by side.
    nodes: Vec<Node>,
    /// The triangles in the order of the leaves, each with its index in the list that was given.
    triangles: Vec<(FlatTriangle, u32)>,
    level: Level,
}

#[derive(Clone, Copy, Default)]
struct Node {
    low: Vec3,
    high: Vec3,
    /// The index of a leaf's first triangle, or of an inner node's first child.
    first: u32,
    /// The number of a leaf's triangles. An inner node has none.
    count: u32,
}

#[derive(Clone, Copy)]
pub struct Nearest {
    pub triangle: u32,
    /// The vector from the triangle's nearest point to the query point.
    pub offset: Vec3,
}

impl NearestSearch {
    /// `triangles` must not be empty. They are kept in single precision, so lengths should be in cells.
    pub fn new(triangles: &[[DVec3; 3]]) -> Self {
        let tree = BoxTree::of_triangles(triangles.len(), |triangle| triangles[triangle as usize]);
        let mut nodes = vec![Node::default()];
        let mut order = Vec::with_capacity(triangles.len());
        flatten(&tree, 0, &mut nodes, &mut order);
        let prepared = |triangle: u32| (FlatTriangle::new(triangles[triangle as usize]), triangle);
        Self {
            nodes,
            triangles: order.into_par_iter().map(prepared).collect(),
            level: Level::new(),
        }
    }

    /// Calls `finish` with the index of each point and its nearest triangle, on all threads. The results are in the
    /// points' order.
    pub fn map_nearest<T: Send>(
        &self,
        points: &[Vec3],
        progress: &Progress,
        finish: impl Fn(usize, Nearest) -> T + Sync,
    ) -> Result<Vec<T>> {
        // The grid for sorting covers only the triangles' surroundings, so that a stray point does not coarsen it.
        let Node { low, high, .. } = self.nodes[0];
        let size = (high - low).max_element();
        let scale = morton::CELLS as f32 / (3.0 * size);
        let key_of = |(index, point): (usize, &Vec3)| {
            morton::key(((point - low + size) * scale).as_uvec3(), index as u32)
        };
        let order = morton::sorted(points.par_iter().enumerate().map(key_of).collect());

        progress.begin("measuring distances", points.len());
        let of_task = |keys: &[u64]| {
            progress.advance(keys.len())?;
            let mut results = Vec::with_capacity(keys.len());
            for packet in keys.chunks(LANES) {
                let indices = packet.iter().map(|&key| key as u32 as usize);
                let found = self.nearest(indices.clone().map(|index| points[index]));
                results.extend(
                    indices
                        .zip(found)
                        .map(|(index, nearest)| finish(index, nearest)),
                );
            }
            Ok(results)
        };
        let by_task: Vec<Vec<T>> = order
            .par_chunks(64 * LANES)
            .map(of_task)
            .collect::<Result<_>>()?;
        let mut results: Vec<Option<T>> = points.iter().map(|_| None).collect();
        for (key, result) in order.into_iter().zip(by_task.into_iter().flatten()) {
            results[key as u32 as usize] = Some(result);
        }
        Ok(results
            .into_iter()
            .map(|result| result.expect("each point has one key"))
            .collect())
    }

    /// The nearest triangle to each of one to eight points. The lanes beyond them repeat the last.
    pub fn nearest(&self, points: impl IntoIterator<Item = Vec3>) -> [Nearest; LANES] {
        let mut points = points.into_iter();
        let mut lanes = [Vec3::ZERO; LANES];
        let mut last = Vec3::ZERO;
        for lane in &mut lanes {
            last = points.next().unwrap_or(last);
            *lane = last;
        }
        dispatch!(self.level, simd => self.nearest_in_lanes(simd, lanes))
    }

    #[inline(always)]
    fn nearest_in_lanes<S: Simd>(&self, simd: S, lanes: [Vec3; LANES]) -> [Nearest; LANES] {
        let points = Vectors {
            x: f32x8::load_array(simd, lanes.map(|point| point.x)),
            y: f32x8::load_array(simd, lanes.map(|point| point.y)),
            z: f32x8::load_array(simd, lanes.map(|point| point.z)),
        };
        let middle = Vec3A::from(lanes.iter().sum::<Vec3>() / LANES as f32);
        let mut least = f32x8::splat(simd, f32::INFINITY);
        let mut winners = u32x8::splat(simd, 0);
        let mut shortest = points;
        let mut pending = Vec::with_capacity(64);
        pending.push(0);
        while let Some(index) = pending.pop() {
            work::count(1);
            let node: Node = self.nodes[index];
            if node.squared_distances(points).simd_lt(least).to_bitmask() == 0 {
                continue;
            }
            let first = node.first as usize;
            if node.count == 0 {
                // The nearer child goes on the stack last, and so is opened first.
                let is_second_nearer =
                    self.nodes[first + 1].remoteness(middle) < self.nodes[first].remoteness(middle);
                let nearer = usize::from(is_second_nearer);
                pending.push(first + 1 - nearer);
                pending.push(first + nearer);
                continue;
            }
            for (triangle, number) in &self.triangles[first..][..node.count as usize] {
                let offsets = triangle.offsets_to(points);
                let is_nearer = offsets.squared_lengths.simd_lt(least);
                least = least.min(offsets.squared_lengths);
                winners = is_nearer.select(u32x8::splat(simd, *number), winners);
                shortest = Vectors {
                    x: is_nearer.select(offsets.vectors.x, shortest.x),
                    y: is_nearer.select(offsets.vectors.y, shortest.y),
                    z: is_nearer.select(offsets.vectors.z, shortest.z),
                };
            }
        }
        std::array::from_fn(|lane| Nearest {
            triangle: winners[lane],
            offset: Vec3::new(shortest.x[lane], shortest.y[lane], shortest.z[lane]),
        })
    }
}

impl Node {
    #[inline(always)]
    fn squared_distances<S: Simd>(&self, points: Vectors<S>) -> f32x8<S> {
        let x = points.x - points.x.max(self.low.x).min(self.high.x);
        let y = points.y - points.y.max(self.low.y).min(self.high.y);
        let z = points.z - points.z.max(self.low.z).min(self.high.z);
        x * x + y * y + z * z
    }

    /// The squared distance from the box to a point.
    #[inline(always)]
    fn remoteness(&self, point: Vec3A) -> f32 {
        point.distance_squared(point.max(self.low.into()).min(self.high.into()))
    }
}

/// Copies a tree into `nodes`, with its root at `place`, and lists its leaves' items in `order`.
fn flatten(tree: &BoxTree, place: usize, nodes: &mut Vec<Node>, order: &mut Vec<u32>) {
    let mut node = Node {
        low: tree.bounds().low.as_vec3(),
        high: tree.bounds().high.as_vec3(),
        first: order.len() as u32,
        count: tree.items().len() as u32,
    };
    order.extend(tree.items());
    if let Some([low, high]) = tree.children() {
        let first = nodes.len();
        node.first = first as u32;
        nodes.extend([Node::default(); 2]);
        flatten(low, first, nodes, order);
        flatten(high, first + 1, nodes, order);
    }
    nodes[place] = node;
}
