//! The octree of a mesh. Sorting the triangles by the Morton codes of their centres makes each octant's triangles
//! contiguous (Lauterbach and others, "Fast BVH Construction on GPUs", 2009). A triangle belongs to the octant of its
//! centre, and each node's box is fitted to what it holds.

use std::borrow::Cow;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::cluster::{CAPACITY, Cluster, ClusterSource, ClusterTriangle};
use super::footprint::Boxes;
use crate::Mesh;
use crate::base::morton;

/// An octant with no more triangles than this is cut into clusters, which fills them better than
/// further octants would.
const LEAF_TRIANGLES: usize = 8 * CAPACITY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Child {
    Node(u32),
    Cluster(u32),
}

/// Where a child hangs in the tree: its parent node, and its index among that node's up to eight children.
#[derive(Clone, Copy, Debug)]
pub struct ChildSlot {
    pub node: u32,
    pub child_index: u8,
}

pub struct Node {
    pub boxes: Boxes,
    pub children: [Child; 8],
    pub triangle_counts: [u32; 8],
    pub parent: Option<ChildSlot>,
}

#[derive(Default)]
pub struct Tree {
    /// The nodes, with children before their parents, so that the root is last.
    pub nodes: Vec<Node>,
    #[expect(
        clippy::vec_box,
        reason = "threads build them apart, and only pointers are then joined"
    )]
    pub clusters: Vec<Box<Cluster>>,
    pub cluster_parents: Vec<ChildSlot>,
}

/// A subtree as the threads build it, before its nodes are numbered.
struct Branch {
    bounds: [Vec3; 2],
    triangles: u32,
    content: BranchContent,
}

enum BranchContent {
    Branches(Vec<Branch>),
    Cluster(Box<Cluster>),
}

impl Tree {
    pub fn new(mesh: &Mesh) -> Self {
        let shares_vertices = mesh.positions.len() < mesh.triangles.len() * 3 / 4;
        let triangles = if shares_vertices {
            Cow::Borrowed(&mesh.triangles)
        } else {
            Cow::Owned(mesh.welded_triangles())
        };
        let source = ClusterSource {
            mesh,
            space: mesh.local_space(),
            triangles: &triangles,
        };
        let bounds = [mesh.bounds.low, mesh.bounds.high]
            .map(|corner| source.space.point((corner - mesh.origin).as_vec3()));
        let indices = (0..triangles.len() as u32).into_par_iter();
        let root = octant(&source, &morton_order(&source, indices, bounds));
        // The root is a node even if one cluster holds the whole mesh.
        let branches = match root.content {
            BranchContent::Branches(branches) => branches,
            BranchContent::Cluster(_) => vec![root],
        };
        let mut tree = Self::default();
        tree.add_node(branches);
        tree
    }

    pub fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    fn add_node(&mut self, branches: Vec<Branch>) -> u32 {
        let boxes = Boxes::new(branches.iter().map(|branch| branch.bounds));
        let mut node = Node {
            boxes,
            children: [Child::Node(0); 8],
            triangle_counts: [0; 8],
            parent: None,
        };
        for (child_index, branch) in branches.into_iter().enumerate() {
            node.triangle_counts[child_index] = branch.triangles;
            node.children[child_index] = match branch.content {
                BranchContent::Branches(branches) => Child::Node(self.add_node(branches)),
                BranchContent::Cluster(cluster) => {
                    self.clusters.push(cluster);
                    self.cluster_parents.push(ChildSlot {
                        node: 0,
                        child_index: 0,
                    });
                    Child::Cluster(self.clusters.len() as u32 - 1)
                }
            };
        }
        let index = self.nodes.len() as u32;
        for (child_index, &child) in (0..boxes.count).zip(&node.children) {
            let slot = ChildSlot {
                node: index,
                child_index,
            };
            match child {
                Child::Node(child) => self.nodes[child as usize].parent = Some(slot),
                Child::Cluster(child) => self.cluster_parents[child as usize] = slot,
            }
        }
        self.nodes.push(node);
        index
    }
}

#[inline]
fn member(source: &ClusterSource, index: u32) -> ClusterTriangle {
    let vertices = source.triangles[index as usize];
    let [a, b, c] = vertices;
    let centre = (source.point(a) + source.point(b) + source.point(c)) / 3.0;
    ClusterTriangle {
        index,
        vertices,
        centre,
    }
}

/// Sorted keys for the triangles: the Morton code of the centre in the high 32 bits, and the index in the low 32.
/// Octants are cubes, whatever the shape of the bounds.
fn morton_order(
    source: &ClusterSource,
    triangles: impl IndexedParallelIterator<Item = u32>,
    [low, high]: [Vec3; 2],
) -> Vec<u64> {
    let scale = morton::CELLS as f32 / (high - low).max_element();
    let keyed = triangles.map(|index| {
        let in_cells = (member(source, index).centre - low) * scale;
        morton::key(in_cells.as_uvec3(), index)
    });
    morton::sorted(keyed.collect())
}

fn bounds_of(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    let mut low = Vec3A::INFINITY;
    let mut high = Vec3A::NEG_INFINITY;
    for point in points.map(Vec3A::from) {
        low = low.min(point);
        high = high.max(point);
    }
    [low.into(), high.into()]
}

/// Builds the subtree of the triangles with these sorted Morton keys.
fn octant(source: &ClusterSource, keys: &[u64]) -> Branch {
    let members = keys.iter().map(|&key| member(source, key as u32));
    if keys.len() <= LEAF_TRIANGLES {
        let mut members: Vec<ClusterTriangle> = members.collect();
        let mut clusters = Vec::new();
        cut_into_clusters(source, &mut members, &mut clusters);
        return join(clusters);
    }
    let parts = if differing_bits(keys) != 0 {
        split_into_octants(keys)
    } else {
        // All the codes are equal, as with fine detail in a large scene. New ones are made within these triangles' own
        // bounds.
        let indices = keys.par_iter().map(|&key| key as u32);
        let bounds = bounds_of(members.map(|member| member.centre));
        let finer = morton_order(source, indices, bounds);
        if differing_bits(&finer) != 0 {
            return octant(source, &finer);
        }
        // All the centres are one point, so any eight parts will do.
        keys.chunks(keys.len().div_ceil(8)).collect()
    };
    let branches = parts.into_par_iter().map(|part| octant(source, part));
    join(branches.collect())
}

/// The bits in which the first and the last Morton code differ. The codes between them agree above the highest such
/// bit.
fn differing_bits(keys: &[u64]) -> u64 {
    (keys[0] ^ keys[keys.len() - 1]) >> 32
}

/// Splits sorted keys into octants, at the coarsest level where their codes differ. Each level has three bits.
fn split_into_octants(mut keys: &[u64]) -> Vec<&[u64]> {
    let level = differing_bits(keys).ilog2() / 3;
    let octant_of = |key: u64| key >> (32 + 3 * level);
    let mut octants = Vec::new();
    while let Some(&first) = keys.first() {
        let length = keys.partition_point(|&key| octant_of(key) == octant_of(first));
        octants.push(&keys[..length]);
        keys = &keys[length..];
    }
    octants
}

/// Splits the triangles in two across their longest extent, recursively, until each part fits a cluster.
fn cut_into_clusters(
    source: &ClusterSource,
    members: &mut [ClusterTriangle],
    clusters: &mut Vec<Branch>,
) {
    if members.len() <= CAPACITY
        && let Some(cluster) = Cluster::new(source, members)
    {
        clusters.push(Branch {
            bounds: cluster.bounds(),
            triangles: members.len() as u32,
            content: BranchContent::Cluster(cluster),
        });
        return;
    }
    let [low, high] = bounds_of(members.iter().map(|member| member.centre));
    let axis = (high - low).max_position();
    let parts = members.len().div_ceil(CAPACITY).max(2);
    let middle = members.len() * (parts / 2) / parts;
    members.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (first, second) = members.split_at_mut(middle);
    cut_into_clusters(source, first, clusters);
    cut_into_clusters(source, second, clusters);
}

/// Puts branches under one parent, with further nodes between if there are more than eight.
fn join(mut branches: Vec<Branch>) -> Branch {
    if branches.len() == 1 {
        return branches.remove(0);
    }
    if branches.len() > 8 {
        let second = branches.split_off(branches.len() / 2);
        branches = vec![join(branches), join(second)];
    }
    Branch {
        bounds: bounds_of(branches.iter().flat_map(|branch| branch.bounds)),
        triangles: branches.iter().map(|branch| branch.triangles).sum(),
        content: BranchContent::Branches(branches),
    }
}
