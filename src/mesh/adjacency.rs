//! Which triangles meet at each edge, with vertices welded by position.
//!
//! Sorting the triangles' sides by their lower vertex brings those of one edge together in linear
//! time. The outline report's search of every face against every other stands beside it.

use rayon::prelude::*;

use super::{Mesh, next_corner, previous_corner};
use crate::Result;
use crate::base::progress::Progress;
use crate::base::sort::{bits_for, sort_by_bits, split_by_sizes};

/// Sides that a thread matches at a time, whose triangles then stay in its cache.
const STRETCH: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// The first two sides that lie on the edge; the same one twice if no other face does.
    pub sides: [u32; 2],
    pub faces: u16,
    /// The faces without repeats of one triangle, counted up to three.
    pub distinct_faces: u16,
}

pub struct Adjacency {
    /// The mesh's triangles, welded.
    pub triangles: Vec<[u32; 3]>,
    /// A triangle with a repeated vertex has no edges.
    pub edges: Vec<Edge>,
}

pub fn is_collapsed([a, b, c]: [u32; 3]) -> bool {
    a == b || b == c || c == a
}

impl Adjacency {
    pub fn new(mesh: &Mesh) -> Self {
        Self::of_welded(mesh.welded_triangles(), mesh.positions.len())
    }

    pub fn of_welded(triangles: Vec<[u32; 3]>, vertex_count: usize) -> Self {
        let keys: Vec<[u64; 3]> = (triangles.par_iter().enumerate())
            .map(|(triangle, &[a, b, c])| {
                // Collapsed triangles are filed under a vertex past the last.
                let lower = if is_collapsed([a, b, c]) {
                    [vertex_count as u32; 3]
                } else {
                    [a.min(b), b.min(c), c.min(a)]
                };
                [0, 1, 2].map(|k| (u64::from(lower[k]) << 32) | (3 * triangle + k) as u64)
            })
            .collect();
        let mut keys = sort_by_bits(keys.into_flattened(), 32..32 + bits_for(vertex_count + 1));
        keys.truncate(keys.partition_point(|key| key >> 32 < vertex_count as u64));

        let mut adjacency = Self {
            triangles,
            edges: Vec::new(),
        };
        // The lower vertex has done its work. The higher one takes its place in each key, in a pass of
        // its own, where the processor can wait for many triangles at once.
        let same_vertex = |a: &u64, b: &u64| a >> 32 == b >> 32;
        let stretch_of = |keys: &[u64]| {
            let side_of = |&key: &u64| {
                let side = key as u32;
                let [from, to] = adjacency.ends(key as u32);
                (u64::from(from.max(to)) << 32) | u64::from(side)
            };
            let mut sides: Vec<u64> = keys.iter().map(side_of).collect();
            let mut edges = Vec::with_capacity(keys.len() / 2 + 64);
            for around_vertex in
                split_by_sizes(&mut sides, keys.chunk_by(same_vertex).map(<[u64]>::len))
            {
                around_vertex.sort_unstable();
                edges.extend(
                    around_vertex
                        .chunk_by(same_vertex)
                        .map(|on_edge| adjacency.edge(on_edge.iter().map(|&key| key as u32))),
                );
            }
            edges
        };
        let mut rest = keys.as_slice();
        let stretches = std::iter::from_fn(|| {
            let last = *rest.get(STRETCH).or(rest.last())?;
            rest.split_off(..rest.partition_point(|key| key >> 32 <= last >> 32))
        });
        let edges: Vec<Vec<Edge>> = stretches
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(stretch_of)
            .collect();
        adjacency.edges = edges.concat();
        adjacency
    }

    /// The same edges, in another order, by comparing each face with every other: O(n²).
    pub fn pairwise(mesh: &Mesh, progress: &Progress) -> Result<Self> {
        let mut adjacency = Self {
            triangles: mesh.welded_triangles(),
            edges: Vec::new(),
        };
        let sides_of = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)];
        progress.begin("matching faces", adjacency.triangles.len());
        let edges_of_face = |(face, &triangle): (usize, &[u32; 3])| {
            progress.step()?;
            let mut matches = [Vec::new(), Vec::new(), Vec::new()];
            for (other_face, &other) in adjacency.triangles.iter().enumerate() {
                for (found, (a, b)) in matches.iter_mut().zip(sides_of(triangle)) {
                    for (k, other_side) in sides_of(other).into_iter().enumerate() {
                        if (other_side == (a, b) || other_side == (b, a)) && !is_collapsed(other) {
                            found.push((3 * other_face + k) as u32);
                        }
                    }
                }
            }
            // An edge is reported by the first face that has it.
            let own = matches
                .into_iter()
                .filter(|sides| sides.first().is_some_and(|&side| side as usize / 3 == face));
            Ok(own
                .map(|sides| adjacency.edge(sides.into_iter()))
                .collect::<Vec<_>>())
        };
        let by_face: Result<Vec<_>> = adjacency
            .triangles
            .par_iter()
            .enumerate()
            .map(edges_of_face)
            .collect();
        adjacency.edges = by_face?.concat();
        Ok(adjacency)
    }

    #[inline]
    fn edge(&self, mut sides: impl ExactSizeIterator<Item = u32>) -> Edge {
        let faces = u16::try_from(sides.len()).unwrap_or(u16::MAX);
        let first = sides.next().expect("an edge has a side");
        let mut edge = Edge {
            sides: [first; 2],
            faces,
            distinct_faces: 1,
        };
        for side in sides {
            if edge
                .sides
                .iter()
                .all(|&known| self.apex(known) != self.apex(side))
            {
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

    #[inline]
    pub fn ends(&self, side: u32) -> [u32; 2] {
        [self.vertex(side), self.vertex(next_corner(side))]
    }

    /// The triangle's vertex that is not on this side.
    #[inline]
    pub fn apex(&self, side: u32) -> u32 {
        self.vertex(previous_corner(side))
    }

    pub fn count_edges(&self, with_faces: impl Fn(u16) -> bool + Sync) -> usize {
        self.edges
            .par_iter()
            .filter(|edge| with_faces(edge.faces))
            .count()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::array::uniform3;
    use proptest::collection::vec;

    use super::*;
    use crate::mesh::shapes;
    use crate::testing::properties::{check, many, point};

    #[test]
    fn a_cube_of_separate_triangles_is_closed() {
        let mut cube = shapes::cube();
        cube.separate_corners();
        let adjacency = Adjacency::new(&cube);
        assert_eq!(
            (
                adjacency.edges.len(),
                adjacency.count_edges(|faces| faces == 2)
            ),
            (18, 18)
        );
    }

    #[test]
    fn sorting_finds_what_the_pairwise_search_finds() {
        let triangles = many(uniform3(0..40u32), 600);
        let positions = vec(point(1.0), 40);
        let mut face_counts = BTreeSet::new();
        check(4, (triangles, positions), |(triangles, positions)| {
            let positions = positions.iter().map(|point| point.as_vec3()).collect();
            let mesh = Mesh::new(positions, triangles).unwrap();
            let pairwise = Adjacency::pairwise(&mesh, &Progress::default()).unwrap();
            let mut fast = Adjacency::new(&mesh).edges;
            fast.sort();
            assert_eq!(fast, pairwise.edges);
            face_counts.extend(fast.iter().map(|edge| edge.distinct_faces));
        });
        assert_eq!(face_counts, BTreeSet::from([1, 2, 3]));
    }
}
