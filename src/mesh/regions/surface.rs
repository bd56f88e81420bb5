//! A mesh's faces as the search for regions reads them: scaled to a size near 1, and linked across their edges.

use glam::DVec3;

use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::topology::{Component, Components, Topology, points_of};
use crate::{Mesh, Repair};

const NO_EDGE: u32 = u32::MAX;

pub struct Surface<'a> {
    mesh: &'a Mesh,
    topology: &'a Topology,
    pub adjacency: &'a Adjacency,
    /// For each half-edge, the index of its edge, if [`Self::is_joint`] holds for that.
    joints: Vec<u32>,
    scale: f64,
    components: &'a Components,
}

impl<'a> Surface<'a> {
    pub fn new(mesh: &'a Mesh, repair: Repair) -> Self {
        let topology = mesh.topology(repair);
        let adjacency = &topology.adjacency;
        let scale = f64::from(mesh.local_space().scale);
        let mut surface = Self {
            mesh,
            topology,
            adjacency,
            joints: vec![NO_EDGE; 3 * adjacency.triangles.len()],
            scale,
            components: mesh.components(repair),
        };
        for (index, edge) in (0..).zip(&adjacency.edges) {
            if surface.is_joint(edge) {
                for side in edge.sides {
                    surface.joints[side as usize] = index;
                }
            }
        }
        surface
    }

    /// Whether the surface can run on across an edge: it has two faces, and they are wound alike.
    pub fn is_joint(&self, edge: &Edge) -> bool {
        edge.distinct_faces == 2 && self.adjacency.is_consistently_oriented(edge)
    }

    pub fn face_count(&self) -> usize {
        self.adjacency.triangles.len()
    }

    #[inline]
    pub fn corners(&self, face: u32) -> [DVec3; 3] {
        let vertices = self.adjacency.triangles[face as usize];
        points_of(&self.mesh.positions, vertices).map(|point| point * self.scale)
    }

    /// The vector from one end of an edge to the other.
    pub fn run_of(&self, edge: &Edge) -> DVec3 {
        let [from, to] = points_of(&self.mesh.positions, self.adjacency.ends(edge.sides[0]));
        (to - from) * self.scale
    }

    /// The index of a half-edge's edge, if that is a joint.
    #[inline]
    pub fn joint_of(&self, side: u32) -> Option<usize> {
        let index = self.joints[side as usize];
        (index != NO_EDGE).then_some(index as usize)
    }

    /// The other half-edge of a joint.
    #[inline]
    pub fn across(&self, side: u32) -> Option<u32> {
        let [left, right] = self.adjacency.edges[self.joint_of(side)?].sides;
        Some(if side == left { right } else { left })
    }

    /// Whether an edge is only the diagonal along which one of the file's polygons was split.
    pub fn is_diagonal(&self, edge: usize) -> bool {
        let [left, right] = self.adjacency.edges[edge]
            .sides
            .map(|side| self.topology.source(side / 3).triangle);
        self.mesh.polygons.are_of_one_polygon(left, right)
    }

    /// The number of connected components, which are called *parts* here.
    pub fn part_count(&self) -> usize {
        self.components.all.len()
    }

    #[inline]
    pub fn part_of(&self, face: u32) -> usize {
        self.components.of_vertex[self.adjacency.vertex(3 * face) as usize] as usize
    }

    #[inline]
    pub fn part_of_edge(&self, edge: usize) -> usize {
        self.part_of(self.adjacency.edges[edge].sides[0] / 3)
    }

    /// A part's diagonal and rounding error, in local space.
    #[inline]
    pub fn size_of(&self, part: usize) -> Component {
        let Component { diagonal, slack } = self.components.all[part];
        Component {
            diagonal: self.scale * diagonal,
            slack: self.scale * slack,
        }
    }
}
