//! The ledger records each triangle's fate, for the counts of what was culled. Tiles decide independently, and a
//! triangle may lie in several, so each tile notes its verdicts here. A triangle then counts once, under the greatest
//! fate that any tile gave it.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use crate::base::bits::low_bits;
use crate::base::prefetch::prefetch;
use crate::raster::culled::{Culled, Fate};
use crate::raster::hierarchy::tree::{Child, ChildSlot, Tree};

/// The fates of a cluster's triangles in one tile: for each `Fate`, a mask with a bit for each triangle.
#[derive(Clone, Copy)]
pub struct Fates([u64; 5]);

impl Fates {
    #[inline(always)]
    pub fn between_pixels(triangles: u64) -> Self {
        Self([0, triangles, 0, 0, 0])
    }

    #[inline(always)]
    pub fn note(&mut self, triangle: usize, fate: Fate) {
        self.0[fate as usize] |= 1 << triangle;
    }

    #[inline(always)]
    pub fn note_drawn(&mut self, triangles: u64) {
        self.0[Fate::Drawn as usize] |= triangles;
    }
}

/// The fates that the ledger records. A triangle with none of them was outside.
const NOTED: [Fate; 4] = [
    Fate::BetweenPixels,
    Fate::BackFacing,
    Fate::Occluded,
    Fate::Drawn,
];

/// The bit offsets of a node's three child masks, of eight bits each. A child is `OPENED` if something under it has
/// notes.
const OPENED: u32 = 0;
const BETWEEN_PIXELS: u32 = 8;
const OCCLUDED: u32 = 16;

/// The ledger of one instance.
pub struct Ledger {
    nodes: Vec<AtomicU32>,
    clusters: Vec<[AtomicU64; NOTED.len()]>,
}

/// The fate of a group of triangles, as [`Ledger::settle`] reports it.
#[cfg_attr(
    not(feature = "app"),
    expect(dead_code, reason = "only the inspectors ask which cluster")
)]
pub enum Verdict {
    /// The fate of a whole node or cluster that no tile looked into.
    Whole(ChildSlot, Fate),
    /// The index of a cluster, a mask of some of its triangles, and their fate.
    Triangles(u32, u64, Fate),
}

impl Ledger {
    pub fn new(tree: &Tree) -> Self {
        Self {
            nodes: bytemuck::zeroed_vec(tree.nodes.len()),
            clusters: bytemuck::zeroed_vec(tree.clusters.len()),
        }
    }

    /// Sets bits in a node's word, and returns whether any of them is new.
    #[inline(always)]
    fn mark(&self, node: u32, bits: u32) -> bool {
        let word = &self.nodes[node as usize];
        // Most bits are set already, and reading leaves the cache line shared between the cores.
        if bits & !word.load(Relaxed) == 0 {
            return false;
        }
        let before = word.fetch_or(bits, Relaxed);
        bits & !before != 0
    }

    /// Notes which of a node's children a tile culled whole. The masks have a bit for each child.
    #[inline(always)]
    pub fn note_children(&self, tree: &Tree, node: u32, between_pixels: u64, occluded: u64) {
        let bits = ((between_pixels as u32) << BETWEEN_PIXELS) | ((occluded as u32) << OCCLUDED);
        if self.mark(node, bits) {
            self.open_path_to_root(tree, tree.nodes[node as usize].parent);
        }
    }

    #[inline(always)]
    pub fn note_cluster(&self, tree: &Tree, cluster: u32, fates: Fates) {
        for (word, fate) in self.clusters[cluster as usize].iter().zip(NOTED) {
            if fates.0[fate as usize] != 0 {
                word.fetch_or(fates.0[fate as usize], Relaxed);
            }
        }
        self.open_path_to_root(tree, Some(tree.cluster_parents[cluster as usize]));
    }

    #[inline(always)]
    pub fn prefetch_cluster(&self, cluster: u32) {
        prefetch(&self.clusters[cluster as usize]);
    }

    /// Marks each child on the path from `slot` up to the root as `OPENED`, so that `settle` visits only subtrees that
    /// have notes.
    #[inline(always)]
    fn open_path_to_root(&self, tree: &Tree, mut slot: Option<ChildSlot>) {
        while let Some(ChildSlot { node, child_index }) = slot
            && self.mark(node, 1 << (OPENED + u32::from(child_index)))
        {
            slot = tree.nodes[node as usize].parent;
        }
    }

    /// Reports every triangle once, and clears the ledger for the next frame.
    pub fn settle(&mut self, tree: &Tree, report: &mut impl FnMut(Verdict)) {
        self.settle_node(tree, tree.root(), Fate::Outside, report);
    }

    /// Reports a cluster's triangles from the greatest fate to the least, so that each is reported under its greatest.
    /// Those without a note get `inherited`.
    #[inline]
    fn settle_cluster(
        &mut self,
        cluster: u32,
        triangle_count: u32,
        inherited: Fate,
        report: &mut impl FnMut(Verdict),
    ) {
        let mut unsettled = low_bits(triangle_count as usize);
        for (word, fate) in self.clusters[cluster as usize].iter_mut().zip(NOTED).rev() {
            let triangles = std::mem::take(word.get_mut()) & unsettled;
            report(Verdict::Triangles(cluster, triangles, fate));
            unsettled &= !triangles;
        }
        report(Verdict::Triangles(cluster, unsettled, inherited));
    }

    fn settle_node(
        &mut self,
        tree: &Tree,
        index: u32,
        inherited: Fate,
        report: &mut impl FnMut(Verdict),
    ) {
        let node = &tree.nodes[index as usize];
        let marks = std::mem::take(self.nodes[index as usize].get_mut());
        for child_index in 0..node.boxes.count {
            let has = |byte: u32| (marks >> (byte + u32::from(child_index))) & 1 == 1;
            let own = if has(OCCLUDED) {
                Fate::Occluded
            } else if has(BETWEEN_PIXELS) {
                Fate::BetweenPixels
            } else {
                Fate::Outside
            };
            let fate = own.max(inherited);
            if !has(OPENED) {
                report(Verdict::Whole(
                    ChildSlot {
                        node: index,
                        child_index,
                    },
                    fate,
                ));
                continue;
            }
            match node.children[usize::from(child_index)] {
                Child::Node(child) => self.settle_node(tree, child, fate, report),
                Child::Cluster(cluster) => {
                    let triangle_count = node.triangle_counts[usize::from(child_index)];
                    self.settle_cluster(cluster, triangle_count, fate, report);
                }
            }
        }
    }
}

impl Verdict {
    #[inline]
    pub fn count_into(&self, tree: &Tree, culled: &mut Culled) {
        match *self {
            Self::Whole(slot, fate) => {
                let node = &tree.nodes[slot.node as usize];
                culled.count(fate, node.triangle_counts[usize::from(slot.child_index)]);
            }
            Self::Triangles(_, triangles, fate) => culled.count(fate, triangles.count_ones()),
        }
    }
}
