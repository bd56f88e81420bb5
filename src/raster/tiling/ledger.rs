//! What became of each triangle. Tiles decide on their own, and a triangle may lie in several, so
//! each notes its verdicts here. A triangle then counts once, by the furthest that it got anywhere.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use crate::base::bits::low_bits;
use crate::base::prefetch::prefetch;
use crate::raster::culled::{Culled, Fate};
use crate::raster::hierarchy::tree::{Child, ChildSlot, Tree};

/// For each fate, a bit for each of a cluster's triangles.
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

/// The fates that are written down. What has none was outside.
const NOTED: [Fate; 4] = [
    Fate::BetweenPixels,
    Fate::BackFacing,
    Fate::Occluded,
    Fate::Drawn,
];

/// Where a node's word has its byte of bits, one for each place.
const OPENED: u32 = 0;
const BETWEEN_PIXELS: u32 = 8;
const OCCLUDED: u32 = 16;

/// The ledger of one instance.
pub struct Ledger {
    nodes: Vec<AtomicU32>,
    clusters: Vec<[AtomicU64; NOTED.len()]>,
}

/// A verdict, as [`Ledger::settle`] reports them.
#[cfg_attr(
    not(feature = "app"),
    expect(dead_code, reason = "only the inspectors ask which cluster")
)]
pub enum Verdict {
    /// A node or cluster that no tile looked into.
    Whole(ChildSlot, Fate),
    /// Some of a cluster's triangles.
    Triangles(u32, u64, Fate),
}

impl Ledger {
    pub fn new(tree: &Tree) -> Self {
        Self {
            nodes: bytemuck::zeroed_vec(tree.nodes.len()),
            clusters: bytemuck::zeroed_vec(tree.clusters.len()),
        }
    }

    /// Returns whether any bit is new.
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

    /// The masks have a bit for each of the node's places.
    #[inline(always)]
    pub fn note_places(&self, tree: &Tree, node: u32, between_pixels: u64, occluded: u64) {
        let bits = ((between_pixels as u32) << BETWEEN_PIXELS) | ((occluded as u32) << OCCLUDED);
        if self.mark(node, bits) {
            self.open(tree, tree.nodes[node as usize].parent);
        }
    }

    #[inline(always)]
    pub fn note_cluster(&self, tree: &Tree, cluster: u32, fates: Fates) {
        for (word, fate) in self.clusters[cluster as usize].iter().zip(NOTED) {
            if fates.0[fate as usize] != 0 {
                word.fetch_or(fates.0[fate as usize], Relaxed);
            }
        }
        self.open(tree, Some(tree.cluster_parents[cluster as usize]));
    }

    #[inline(always)]
    pub fn prefetch_cluster(&self, cluster: u32) {
        prefetch(&self.clusters[cluster as usize]);
    }

    /// Leaves a trail from the root, so that settling visits only what has notes.
    #[inline(always)]
    fn open(&self, tree: &Tree, mut slot: Option<ChildSlot>) {
        while let Some(ChildSlot { node, place }) = slot
            && self.mark(node, 1 << (OPENED + u32::from(place)))
        {
            slot = tree.nodes[node as usize].parent;
        }
    }

    /// Reports every triangle once, and wipes the ledger for the next frame.
    pub fn settle(&mut self, tree: &Tree, report: &mut impl FnMut(Verdict)) {
        self.settle_node(tree, tree.root(), Fate::Outside, report);
    }

    /// From the best fate to the worst, so that each triangle is reported under its best.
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
        for place in 0..node.boxes.count {
            let has = |byte: u32| (marks >> (byte + u32::from(place))) & 1 == 1;
            let own = if has(OCCLUDED) {
                Fate::Occluded
            } else if has(BETWEEN_PIXELS) {
                Fate::BetweenPixels
            } else {
                Fate::Outside
            };
            let fate = own.max(inherited);
            if !has(OPENED) {
                report(Verdict::Whole(ChildSlot { node: index, place }, fate));
                continue;
            }
            match node.children[usize::from(place)] {
                Child::Node(child) => self.settle_node(tree, child, fate, report),
                Child::Cluster(cluster) => {
                    let triangle_count = node.triangle_counts[usize::from(place)];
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
                culled.count(fate, node.triangle_counts[usize::from(slot.place)]);
            }
            Self::Triangles(_, triangles, fate) => culled.count(fate, triangles.count_ones()),
        }
    }
}
