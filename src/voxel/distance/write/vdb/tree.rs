//! Builds OpenVDB's tree from a distance field (Museth, "VDB: High-Resolution Sparse Volumes with Dynamic Topology",
//! 2013). A leaf has 8³ cells, a lower node 16³ leaves, and an upper node 32³ lower nodes. The cells in the band are
//! *active*. Every other cell, and every *tile* that stands for a whole child, is only inside or outside.

use glam::UVec3;
use rayon::prelude::*;

use crate::base::hash::mix;
use crate::voxel::distance::field::{BLOCK_SIDE, Contents, DistanceField};

const LEAVES_A_SIDE: u32 = 16;
const LOWER_NODES_A_SIDE: u32 = 32;
const LOWER_CELLS: u32 = BLOCK_SIDE * LEAVES_A_SIDE;
const UPPER_CELLS: u32 = LOWER_CELLS * LOWER_NODES_A_SIDE;

/// A bit for each child slot of a node, or each cell of a leaf, ordered by x, then y, then z.
#[derive(Clone)]
pub struct Mask(pub Vec<u8>);

pub struct Leaf {
    low: UVec3,
    pub active: Mask,
    pub outside: Mask,
    /// A hash of the leaf's active values.
    pub hash: u64,
}

pub struct Node<Child> {
    pub low: UVec3,
    pub has_child: Mask,
    pub outside: Mask,
    pub children: Vec<Child>,
}

pub type UpperNode = Node<Node<Leaf>>;

enum Entry<Child> {
    Outside,
    Inside,
    Child(Child),
}

pub struct Band<'a> {
    pub field: &'a DistanceField,
    /// How far the band reaches to either side of the surface, in the mesh's units.
    pub width: f32,
}

impl Mask {
    fn empty(side: u32) -> Self {
        Self(vec![0; side.pow(3) as usize / 8])
    }

    fn set(&mut self, slot: usize) {
        self.0[slot / 8] |= 1 << (slot % 8);
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|byte| byte.count_ones() as usize).sum()
    }
}

fn offset_of(slot: u32, side: u32) -> UVec3 {
    UVec3::new(slot / (side * side), slot / side % side, slot % side)
}

impl<Child: Send> Node<Child> {
    /// Builds a node of `side` slots a side, each `child_cells` cells wide. `entry_at` gives the tile or the child that
    /// starts at a cell.
    fn new(
        low: UVec3,
        side: u32,
        child_cells: u32,
        entry_at: impl Fn(UVec3) -> Entry<Child> + Sync,
    ) -> Self {
        let slots = (0..side.pow(3)).into_par_iter();
        let entries: Vec<_> = slots
            .map(|slot| entry_at(low + offset_of(slot, side) * child_cells))
            .collect();
        let mut node = Self {
            low,
            has_child: Mask::empty(side),
            outside: Mask::empty(side),
            children: Vec::new(),
        };
        for (slot, entry) in entries.into_iter().enumerate() {
            match entry {
                Entry::Inside => {}
                Entry::Outside => node.outside.set(slot),
                Entry::Child(child) => {
                    node.has_child.set(slot);
                    node.children.push(child);
                }
            }
        }
        node
    }
}

/// Turns a child into a tile if it is empty and has only one sign. `contents` counts its own children or active cells,
/// and `outside` its outside tiles or cells.
fn entry_of<Child>(child: Child, contents: usize, outside: usize, side: u32) -> Entry<Child> {
    if contents == 0 && outside == 0 {
        Entry::Inside
    } else if outside == side.pow(3) as usize {
        Entry::Outside
    } else {
        Entry::Child(child)
    }
}

impl Band<'_> {
    pub fn upper_nodes(&self) -> Vec<UpperNode> {
        let side = self.field.dims().max_element().div_ceil(UPPER_CELLS);
        let mut nodes = Vec::new();
        for slot in 0..side.pow(3) {
            let low = offset_of(slot, side) * UPPER_CELLS;
            if self.is_in_grid(low) {
                nodes.push(Node::new(low, LOWER_NODES_A_SIDE, LOWER_CELLS, |low| {
                    self.lower_node(low)
                }));
            }
        }
        nodes
    }

    pub fn active_values(&self, leaf: &Leaf) -> Vec<f32> {
        self.values_from(leaf.low)
            .filter(|value| value.abs() < self.width)
            .collect()
    }

    fn is_in_grid(&self, cell: UVec3) -> bool {
        cell.cmplt(self.field.dims()).all()
    }

    fn lower_node(&self, low: UVec3) -> Entry<Node<Leaf>> {
        if !self.is_in_grid(low) {
            return Entry::Outside;
        }
        let node = Node::new(low, LEAVES_A_SIDE, BLOCK_SIDE, |low| self.leaf(low));
        let leaves = node.children.len();
        let outside = node.outside.count();
        entry_of(node, leaves, outside, LEAVES_A_SIDE)
    }

    fn leaf(&self, low: UVec3) -> Entry<Leaf> {
        if !self.is_in_grid(low) {
            return Entry::Outside;
        }
        if let Contents::Uniform(value) = self.field.contents(low) {
            if value > 0.0 {
                return Entry::Outside;
            }
            if self.is_in_grid(low + BLOCK_SIDE - 1) {
                return Entry::Inside;
            }
        }
        let mut leaf = Leaf {
            low,
            active: Mask::empty(BLOCK_SIDE),
            outside: Mask::empty(BLOCK_SIDE),
            hash: 0,
        };
        for (slot, value) in self.values_from(low).enumerate() {
            if value.abs() < self.width {
                leaf.active.set(slot);
                leaf.hash = mix(leaf.hash ^ u64::from(value.to_bits()));
            } else if value > 0.0 {
                leaf.outside.set(slot);
            }
        }
        let active = leaf.active.count();
        let outside = leaf.outside.count();
        entry_of(leaf, active, outside, BLOCK_SIDE)
    }

    /// The values of the leaf that starts at the cell `low`. Cells beyond the grid count as outside.
    fn values_from(&self, low: UVec3) -> impl Iterator<Item = f32> {
        let contents = self.field.contents(low);
        (0..BLOCK_SIDE.pow(3)).map(move |slot| {
            let offset = offset_of(slot, BLOCK_SIDE);
            if self.is_in_grid(low + offset) {
                contents.at(offset)
            } else {
                self.width
            }
        })
    }
}
