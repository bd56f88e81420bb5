//! A half-edge table, for walking over a surface (Campagna, Kobbelt and Seidel, "Directed Edges", 1998). The three
//! half-edges of a face are numbered together, so only the twins and the lists around the vertices are stored.

use super::surface::Topology;
use crate::mesh::adjacency::{Adjacency, is_collapsed};
use crate::mesh::{next_corner, previous_corner};

const NO_TWIN: u32 = u32::MAX;

#[derive(Debug)]
pub struct HalfEdgeTable {
    twins: Vec<u32>,
    /// The half-edges that leave vertex `v` are `outgoing[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    outgoing: Vec<u32>,
}

impl HalfEdgeTable {
    pub fn new(topology: &Topology) -> Self {
        let adjacency = &topology.adjacency;
        let twins = find_twins(adjacency);
        let half_edges = || {
            let all = 0..twins.len() as u32;
            all.filter(|half_edge| !is_collapsed(adjacency.triangles[*half_edge as usize / 3]))
        };

        let mut starts = vec![0; topology.joined.len() + 1];
        for half_edge in half_edges() {
            starts[adjacency.vertex(half_edge) as usize + 1] += 1;
        }
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }

        // An open fan has to be entered at its first face. What is left after those are closed fans.
        let open_fans = half_edges().filter(|&half_edge| twins[half_edge as usize] == NO_TWIN);
        let mut outgoing = vec![0; starts[starts.len() - 1] as usize];
        let mut next_free = starts.clone();
        let mut is_listed = vec![false; twins.len()];
        for first in open_fans.chain(half_edges()) {
            let free = &mut next_free[adjacency.vertex(first) as usize];
            let mut half_edge = first;
            while half_edge != NO_TWIN && !is_listed[half_edge as usize] {
                is_listed[half_edge as usize] = true;
                outgoing[*free as usize] = half_edge;
                *free += 1;
                half_edge = twins[previous_corner(half_edge) as usize];
            }
        }
        Self {
            twins,
            starts,
            outgoing,
        }
    }
}

fn find_twins(adjacency: &Adjacency) -> Vec<u32> {
    let mut twins = vec![NO_TWIN; 3 * adjacency.triangles.len()];
    for edge in &adjacency.edges {
        if edge.faces == 2 && adjacency.is_consistently_oriented(edge) {
            let [left, right] = edge.sides;
            twins[left as usize] = right;
            twins[right as usize] = left;
        }
    }
    twins
}

/// The connectivity of a mesh's surface, from [`Mesh::half_edges`](crate::Mesh::half_edges).
///
/// The half-edge `3 * face + k` runs from vertex `k` of that face to the next one. Vertices are indices into
/// [`Mesh::positions`](crate::Mesh::positions), and of several vertices at one place the faces use only one.
#[derive(Clone, Copy, Debug)]
pub struct HalfEdges<'a> {
    pub(super) topology: &'a Topology,
    pub(super) table: &'a HalfEdgeTable,
}

impl<'a> HalfEdges<'a> {
    /// The surface's triangles. They are the mesh's own, in order, unless repair has split or dropped some.
    pub fn faces(self) -> &'a [[u32; 3]] {
        self.topology.faces()
    }

    /// The index of the mesh's triangle that a face was made from, or `None` if there is no such face.
    pub fn triangle_of(self, face: u32) -> Option<u32> {
        let exists = (face as usize) < self.faces().len();
        exists.then(|| self.topology.source(face).triangle)
    }

    /// The half-edge that runs the other way along the same edge. There is none on a boundary, on an edge with more
    /// than two faces, or between two faces that are wound against each other.
    pub fn twin(self, half_edge: u32) -> Option<u32> {
        let twin = *self.table.twins.get(half_edge as usize)?;
        (twin != NO_TWIN).then_some(twin)
    }

    /// The half-edges that leave a vertex, counter-clockwise when seen from the front. On a boundary the list starts
    /// with the half-edge that has no twin. Where several fans of faces meet at the vertex, one fan follows another.
    pub fn outgoing(self, vertex: u32) -> &'a [u32] {
        let Some(&joined) = self.topology.joined.get(vertex as usize) else {
            return &[];
        };
        let start = self.table.starts[joined as usize];
        let end = self.table.starts[joined as usize + 1];
        &self.table.outgoing[start as usize..end as usize]
    }

    /// A vertex's neighbours (its one-ring), in the order of [`Self::outgoing`]. A neighbour that ends two fans is
    /// listed with each.
    pub fn ring(self, vertex: u32) -> Vec<u32> {
        let adjacency = &self.topology.adjacency;
        let mut ring = Vec::new();
        for &half_edge in self.outgoing(vertex) {
            ring.push(adjacency.vertex(next_corner(half_edge)));
            let is_last_of_open_fan = self.twin(previous_corner(half_edge)).is_none();
            if is_last_of_open_fan {
                ring.push(adjacency.apex(half_edge));
            }
        }
        ring
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use glam::{Vec3, vec3};

    use super::*;
    use crate::mesh::shapes;
    use crate::testing::properties::{check, many};
    use crate::{Mesh, Repair};

    /// ```text
    ///   2
    /// 3 0 1
    ///   4
    /// ```
    fn diamond(triangles: &[[u32; 3]]) -> Mesh {
        let positions = vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y];
        Mesh::new(positions, triangles.to_vec()).unwrap()
    }

    #[test]
    fn a_ring_runs_counter_clockwise_whatever_the_order_of_the_faces() {
        let mesh = diamond(&[[0, 1, 2], [4, 0, 3], [2, 3, 0], [0, 4, 1]]);
        let half_edges = mesh.half_edges(Repair::Off);
        assert_eq!(half_edges.ring(0), [1, 2, 3, 4]);
        assert_eq!(half_edges.outgoing(0), [0, 8, 4, 9]);
        assert_eq!(half_edges.ring(1), [2, 0, 4]);
        assert_eq!(half_edges.twin(0), Some(11));
        assert_eq!(half_edges.twin(1), None);
    }

    #[test]
    fn a_ring_on_a_boundary_runs_from_one_end_of_its_fan_to_the_other() {
        let mesh = diamond(&[[0, 2, 3], [0, 3, 4], [0, 1, 2]]);
        assert_eq!(mesh.half_edges(Repair::Off).ring(0), [1, 2, 3, 4]);
    }

    #[test]
    fn a_ring_holds_both_fans_of_a_bow_tie() {
        let mesh = diamond(&[[0, 3, 4], [0, 1, 2]]);
        assert_eq!(mesh.half_edges(Repair::Off).ring(0), [3, 4, 1, 2]);
    }

    #[test]
    fn a_flipped_face_has_twins_only_after_repair() {
        let mesh = diamond(&[[0, 1, 2], [0, 3, 2], [0, 3, 4], [0, 4, 1]]);
        let twins_in = |repair| {
            let half_edges = mesh.half_edges(repair);
            (0..12).filter_map(|side| half_edges.twin(side)).count()
        };
        assert_eq!(twins_in(Repair::Off), 4);
        assert_eq!(twins_in(Repair::On), 8);
    }

    #[test]
    fn separate_triangles_are_walked_as_one_surface() {
        let mut cube = shapes::cube();
        cube.separate_corners();
        let half_edges = cube.half_edges(Repair::On);
        assert!((0..36).all(|half_edge| half_edges.twin(half_edge).is_some()));
        assert!((0..36).all(|vertex| half_edges.ring(vertex).len() >= 3));
    }

    #[test]
    fn a_face_names_its_triangle_when_repair_has_dropped_a_repeat() {
        let mesh = diamond(&[[0, 1, 2], [0, 1, 2], [0, 2, 3]]);
        let half_edges = mesh.half_edges(Repair::On);
        let triangles = [0, 1, 2].map(|face| half_edges.triangle_of(face));
        assert_eq!(triangles, [Some(0), Some(2), None]);
    }

    #[test]
    fn an_index_out_of_range_has_no_neighbours() {
        let mesh = diamond(&[[0, 1, 2]]);
        let half_edges = mesh.half_edges(Repair::On);
        assert_eq!(half_edges.twin(u32::MAX), None);
        assert!(half_edges.ring(4).is_empty() && half_edges.ring(u32::MAX).is_empty());
    }

    #[test]
    fn twins_and_rings_of_any_soup_agree_with_a_search_of_all_faces() {
        check(200, many([0..7u32, 0..7, 0..7], 14), |mut triangles| {
            triangles.push([0, 1, 2]);
            let on_curve = |vertex: u8| {
                let t = f32::from(vertex);
                vec3(t, t * t, t * t * t)
            };
            let mesh = Mesh::new((0..7).map(on_curve).collect(), triangles.clone()).unwrap();
            let half_edges = mesh.half_edges(Repair::Off);
            let corners = triangles.as_flattened();
            let ends = |side: u32| [side, next_corner(side)].map(|at| corners[at as usize]);
            let sides: Vec<u32> = (0..corners.len() as u32)
                .filter(|side| !is_collapsed(triangles[*side as usize / 3]))
                .collect();

            for &side in &sides {
                let [from, to] = ends(side);
                let running = |way| {
                    sides
                        .iter()
                        .copied()
                        .filter(move |&other| ends(other) == way)
                };
                let back: Vec<u32> = running([to, from]).collect();
                let apex = |side: u32| corners[previous_corner(side) as usize];
                let is_pair = running([from, to]).count() == 1 && back.len() == 1;
                let expected = (is_pair && apex(side) != apex(back[0])).then(|| back[0]);
                assert_eq!(half_edges.twin(side), expected);
            }
            for vertex in 0..7 {
                let edges = sides.iter().map(|&side| ends(side));
                let at_vertex = edges.filter(|ends| ends.contains(&vertex));
                let expected: BTreeSet<u32> =
                    at_vertex.flatten().filter(|&end| end != vertex).collect();
                assert_eq!(BTreeSet::from_iter(half_edges.ring(vertex)), expected);
            }
        });
    }
}
