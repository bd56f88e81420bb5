//! An octree of one mesh's triangles.

use std::ops::Range;

use crate::{Bounds, Mesh};

const MOST_DEPTH: u32 = 20;

pub struct Octree {
    /// The nodes, with the root first.
    pub nodes: Vec<Node>,
    /// The mesh's triangle indices, ordered so that those of each node are contiguous.
    triangles: Vec<u32>,
    /// A node with more triangles than this is split.
    pub leaf_size: u32,
}

pub struct Node {
    /// The bounding box of the node's triangles, in the mesh's local space.
    pub bounds: Bounds,
    pub children: Vec<usize>,
    triangles: Range<usize>,
}

impl Octree {
    pub fn new(mesh: &Mesh, leaf_size: u32) -> Self {
        let space = mesh.local_space();
        let bounds_of = |triangle| {
            Bounds::around(
                mesh.corners(triangle)
                    .map(|corner| space.point(corner).as_dvec3()),
            )
        };
        let boxes: Vec<Bounds> = (0..mesh.triangles.len()).map(bounds_of).collect();
        let mut tree = Self {
            nodes: Vec::new(),
            triangles: Vec::new(),
            leaf_size,
        };
        tree.add_node((0..boxes.len() as u32).collect(), &boxes, 0);
        tree
    }

    pub fn triangles_of(&self, node: usize) -> &[u32] {
        &self.triangles[self.nodes[node].triangles.clone()]
    }

    /// Adds the subtree of `triangles`, and returns the index of its root. Each triangle goes to the octant that holds
    /// the centre of its bounding box.
    fn add_node(&mut self, triangles: Vec<u32>, boxes: &[Bounds], depth: u32) -> usize {
        let own_boxes = triangles.iter().map(|&triangle| boxes[triangle as usize]);
        let bounds = own_boxes.clone().reduce(Bounds::union).unwrap_or_default();
        let middle = Bounds::around(own_boxes.map(Bounds::centre)).centre();
        let first = self.triangles.len();
        let index = self.nodes.len();
        self.nodes.push(Node {
            bounds,
            children: Vec::new(),
            triangles: first..first + triangles.len(),
        });
        if triangles.len() <= self.leaf_size as usize || depth == MOST_DEPTH {
            self.triangles.extend(triangles);
            return index;
        }

        let mut octants: [Vec<u32>; 8] = Default::default();
        for triangle in triangles {
            let octant = boxes[triangle as usize].centre().cmpgt(middle).bitmask();
            octants[octant as usize].push(triangle);
        }
        for octant in octants {
            if !octant.is_empty() {
                let child = self.add_node(octant, boxes, depth + 1);
                self.nodes[index].children.push(child);
            }
        }
        index
    }
}
