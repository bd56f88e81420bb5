//! Which triangles meet at each edge, with vertices welded by position.
//!
//! Sorting the half-edges (`side` in the code) by their lower vertex brings those of each edge together in linear time.
//! The tests compare the result with the outline report's search, in `outline/original/search.rs`.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{next_corner, previous_corner};
use crate::base::sort::{bits_for, sort_by_bits, split_by_sizes};

/// The number of half-edges that a thread matches at a time: few enough for their triangles to stay in its cache.
const CHUNK_SIZE: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub struct Edge {
    /// The half-edges of the first two distinct faces on this edge. A boundary edge has the same half-edge twice.
    pub sides: [u32; 2],
    pub faces: u16,
    /// The number of faces on this edge, not counting duplicates of a triangle, and capped at three.
    pub distinct_faces: u8,
    /// Whether all the half-edges run in the same direction. It is only known if `distinct_faces` is below three.
    pub is_one_way: bool,
}

impl Edge {
    /// Whether the surface ends here, and has no other side to turn back into. The rim of a two-sided face is not open.
    pub fn is_open(&self) -> bool {
        self.distinct_faces == 1 && self.is_one_way
    }

    /// Whether the edge is non-manifold, or belongs to a duplicated face.
    pub fn is_crowded(&self) -> bool {
        self.faces > u16::from(self.distinct_faces.min(2))
    }

    /// For each end of the edge, the two faces' corners at that vertex. The faces must be consistently oriented.
    pub fn corners_at_ends(&self) -> [[u32; 2]; 2] {
        let [left, right] = self.sides;
        [[left, next_corner(right)], [next_corner(left), right]]
    }
}

#[derive(Debug, Default)]
pub struct Adjacency {
    /// The mesh's triangles, welded.
    pub triangles: Vec<[u32; 3]>,
    /// Each undirected edge once. A triangle with a repeated vertex contributes no edges.
    pub edges: Vec<Edge>,
}

pub fn is_collapsed([a, b, c]: [u32; 3]) -> bool {
    a == b || b == c || c == a
}

impl Adjacency {
    #[cfg(test)]
    pub fn new(mesh: &super::Mesh) -> Self {
        Self::of_welded(mesh.welded_triangles(), mesh.positions.len())
    }

    pub fn of_welded(triangles: Vec<[u32; 3]>, vertex_count: usize) -> Self {
        let keys = sides_by_lower_vertex(&triangles, vertex_count);
        let mut adjacency = Self {
            triangles,
            edges: Vec::new(),
        };
        let edges: Vec<Vec<Edge>> = chunks(&keys)
            .into_par_iter()
            .map(|chunk| adjacency.edges_of_chunk(chunk))
            .collect();
        adjacency.edges = concat_in_parallel(&edges);
        adjacency
    }

    fn edges_of_chunk(&self, by_lower: &[u64]) -> Vec<Edge> {
        // The keys are already grouped by lower vertex, so the higher vertex replaces it in each key. This is a
        // separate pass so that the cache misses on many triangles can overlap.
        let with_higher_vertex = |&key: &u64| {
            let [from, to] = self.ends(side_of(key));
            side_key(from.max(to), side_of(key))
        };
        let mut by_higher: Vec<u64> = by_lower.iter().map(with_higher_vertex).collect();

        let same_vertex = |a: &u64, b: &u64| vertex_of(*a) == vertex_of(*b);
        let sides_at_each_vertex = by_lower.chunk_by(same_vertex).map(<[u64]>::len);
        let mut edges = Vec::with_capacity(by_lower.len() / 2 + 64);
        for around_vertex in split_by_sizes(&mut by_higher, sides_at_each_vertex) {
            around_vertex.sort_unstable();
            for on_edge in around_vertex.chunk_by(same_vertex) {
                let sides = on_edge.iter().map(|&key| side_of(key));
                edges.push(self.edge(sides));
            }
        }
        edges
    }

    /// Builds an edge from all its half-edges, which must be in ascending order.
    #[inline]
    pub fn edge(&self, mut sides: impl ExactSizeIterator<Item = u32>) -> Edge {
        let faces = u16::try_from(sides.len()).unwrap_or(u16::MAX);
        let first = sides.next().expect("an edge has a side");
        let mut edge = Edge {
            sides: [first; 2],
            faces,
            distinct_faces: 1,
            is_one_way: true,
        };
        for side in sides {
            edge.is_one_way &= self.vertex(side) == self.vertex(first);
            let is_repeat = edge
                .sides
                .iter()
                .any(|&known| self.apex(known) == self.apex(side));
            if !is_repeat {
                edge.distinct_faces += 1;
                if edge.distinct_faces == 3 {
                    break;
                }
                edge.sides[1] = side;
            }
        }
        edge
    }

    #[inline]
    pub fn vertex(&self, corner: u32) -> u32 {
        self.triangles.as_flattened()[corner as usize]
    }

    /// A half-edge's start and end vertices.
    #[inline]
    pub fn ends(&self, side: u32) -> [u32; 2] {
        [self.vertex(side), self.vertex(next_corner(side))]
    }

    /// The vertex opposite a half-edge in its triangle.
    #[inline]
    pub fn apex(&self, side: u32) -> u32 {
        self.vertex(previous_corner(side))
    }

    /// Whether an edge's first two faces are consistently oriented, that is, run along it in opposite directions. False
    /// for a boundary edge.
    #[inline]
    pub fn is_consistently_oriented(&self, edge: &Edge) -> bool {
        self.vertex(edge.sides[0]) != self.vertex(edge.sides[1])
    }

    /// One half-edge of each boundary edge: an edge with one face, or with only duplicates of one face.
    pub fn open_sides(&self) -> impl Iterator<Item = u32> {
        let open = self.edges.iter().filter(|edge| edge.distinct_faces == 1);
        open.map(|edge| edge.sides[0])
    }

    /// For each non-manifold edge (one with more than two faces), all its half-edges.
    pub fn non_manifold_edges(&self) -> Vec<Vec<u32>> {
        self.all_sides_of(|edge| edge.faces > 2)
    }

    /// For each edge whose `sides` do not list all its faces, all its half-edges.
    pub fn sides_of_crowded_edges(&self) -> Vec<Vec<u32>> {
        self.all_sides_of(|edge| edge.is_crowded())
    }

    fn all_sides_of(&self, is_wanted: impl Fn(&&Edge) -> bool + Send + Sync) -> Vec<Vec<u32>> {
        let key_of = |side: u32| {
            let [from, to] = self.ends(side);
            [from.min(to), from.max(to)]
        };
        let wanted: Vec<&Edge> = self.edges.par_iter().filter(is_wanted).collect();
        if wanted.is_empty() {
            return Vec::new();
        }
        let keys = wanted.iter().map(|edge| key_of(edge.sides[0]));
        let numbers: HashMap<[u32; 2], usize> = keys.zip(0..).collect();
        let mut sides = vec![Vec::new(); wanted.len()];
        for side in 0..3 * self.triangles.len() as u32 {
            if let Some(&number) = numbers.get(&key_of(side)) {
                sides[number].push(side);
            }
        }
        sides
    }

    /// Whether any edge is non-manifold or belongs to a duplicated face.
    pub fn has_non_manifold_edge_or_duplicate(&self) -> bool {
        self.edges.par_iter().any(Edge::is_crowded)
    }

    pub fn has_mixed_winding(&self) -> bool {
        self.edges
            .par_iter()
            .any(|edge| edge.faces == 2 && !self.is_consistently_oriented(edge))
    }

    pub fn has_boundary(&self) -> bool {
        self.edges.par_iter().any(|edge| edge.distinct_faces == 1)
    }

    pub fn count_edges(&self, with_faces: impl Fn(u16) -> bool + Sync) -> usize {
        self.edges
            .par_iter()
            .filter(|edge| with_faces(edge.faces))
            .count()
    }
}

/// Concatenates the lists in parallel. Most of the time goes in touching fresh memory, which all threads can do at
/// once.
fn concat_in_parallel(lists: &[Vec<Edge>]) -> Vec<Edge> {
    let mut all: Vec<Edge> = bytemuck::zeroed_vec(lists.iter().map(Vec::len).sum());
    let places = split_by_sizes(&mut all, lists.iter().map(Vec::len));
    places
        .into_par_iter()
        .zip(lists)
        .for_each(|(place, list)| place.copy_from_slice(list));
    all
}

/// Packs a vertex and a half-edge into a key that sorts by vertex, and then by half-edge.
#[inline]
fn side_key(vertex: u32, side: u32) -> u64 {
    (u64::from(vertex) << 32) | u64::from(side)
}

#[inline]
fn vertex_of(key: u64) -> u32 {
    (key >> 32) as u32
}

#[inline]
fn side_of(key: u64) -> u32 {
    key as u32
}

/// The sorted keys of all half-edges, except those of collapsed triangles.
fn sides_by_lower_vertex(triangles: &[[u32; 3]], vertex_count: usize) -> Vec<u64> {
    // Collapsed triangles are filed under a vertex past the last, and then cut off.
    let past_last = vertex_count as u32;
    let keys_of = |(triangle, &[a, b, c]): (usize, &[u32; 3])| {
        let lower = if is_collapsed([a, b, c]) {
            [past_last; 3]
        } else {
            [a.min(b), b.min(c), c.min(a)]
        };
        [0, 1, 2].map(|k| side_key(lower[k], (3 * triangle + k) as u32))
    };
    let keys: Vec<[u64; 3]> = triangles.par_iter().enumerate().map(keys_of).collect();
    let mut keys = sort_by_bits(keys.into_flattened(), 32..32 + bits_for(vertex_count + 1));
    let kept = keys.partition_point(|&key| vertex_of(key) < past_last);
    keys.truncate(kept);
    keys
}

/// Cuts sorted keys into chunks of about [`CHUNK_SIZE`]. The keys of one vertex always stay in one chunk.
fn chunks(mut keys: &[u64]) -> Vec<&[u64]> {
    let mut chunks = Vec::new();
    while let Some(&last) = keys.get(CHUNK_SIZE).or(keys.last()) {
        let length = keys.partition_point(|&key| vertex_of(key) <= vertex_of(last));
        chunks.push(&keys[..length]);
        keys = &keys[length..];
    }
    chunks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::shapes;

    #[test]
    fn a_cube_of_separate_triangles_is_closed() {
        let mut cube = shapes::cube();
        cube.separate_corners();
        let adjacency = Adjacency::new(&cube);
        assert_eq!(adjacency.edges.len(), 18);
        assert_eq!(adjacency.count_edges(|faces| faces == 2), 18);
    }
}
