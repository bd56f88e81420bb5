//! Hierarchical z-buffer over an octree (Greene, Kass and Miller, "Hierarchical Z-Buffer
//! Visibility", 1993). A node whose nearest point lies behind everything already drawn in its
//! rectangle is skipped with all that it holds.
//!
//! Each tile first draws the clusters that it saw in the last frame. They are most of what it will
//! see now, so the walk from near to far that follows meets a nearly finished depth buffer.

use fearless_simd::Simd;

use super::hzb::HierarchicalBuffer;
use crate::base::bits::set_bits;
use crate::base::prefetch::prefetch;
use crate::raster::hierarchy::tree::Child;
use crate::raster::setup::batch::Batch;
use crate::raster::setup::screen::{Key, Rect};
use crate::raster::tiling::bins::{BinEntry, ProjectedScene, sort_near_first};
use crate::raster::tiling::tile::Tile;

/// A triangle with no more pixels than this in its bounding box skips the occlusion test. Its cluster has already
/// passed, and drawing it is as fast as testing it.
const UNTESTED_PIXELS: i32 = 64;

/// One thread's working memory for the traversal of a tile.
#[derive(Default)]
pub struct OctreeWalk {
    /// The stack of children still to be visited. Of one node's children, the nearest is on top.
    waiting: Vec<WaitingChild>,
    /// A bit for each cluster of the scene, set if it was drawn into this tile ahead of the traversal.
    drawn: Vec<u64>,
    last_visible: Vec<BinEntry>,
}

/// A node's child that may show in the tile, with the pixels that its box can reach and a lower bound on its keys.
#[derive(Clone, Copy)]
struct WaitingChild {
    parent: u32,
    child_index: usize,
    rect: Rect,
    least: Key,
}

impl OctreeWalk {
    /// Draws one tile. `visible` holds the clusters that passed the occlusion test in the last frame, and is left with
    /// this frame's.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        projected: ProjectedScene,
        batch: &mut Batch,
        roots: &mut [BinEntry],
        visible: &mut Vec<BinEntry>,
        tile: &mut Tile,
    ) {
        let region = tile.rect;
        let mut buffer = HierarchicalBuffer::new(projected.screen, tile, UNTESTED_PIXELS);
        self.last_visible.clear();
        self.last_visible.append(visible);
        self.flip_drawn_bits(projected);
        projected.draw_clusters(simd, batch, &self.last_visible, region, &mut buffer);

        sort_near_first(roots);
        for root in &*roots {
            let instance = root.instance;
            let tree = projected.tree_of(instance);
            let ledger = &projected.instances[instance as usize].ledger;
            self.push_children(simd, projected, instance, root.index, region);
            while let Some(child) = self.waiting.pop() {
                if buffer.hides(simd, child.rect, child.least) {
                    ledger.note_children(tree, child.parent, 0, 1 << child.child_index);
                    continue;
                }
                match tree.nodes[child.parent as usize].children[child.child_index] {
                    Child::Node(node) => {
                        self.push_children(simd, projected, instance, node, region);
                    }
                    Child::Cluster(index) => {
                        let cluster = BinEntry {
                            instance,
                            index,
                            nearness: 0.0,
                        };
                        visible.push(cluster);
                        if !self.is_drawn(projected, cluster) {
                            projected.draw_cluster(simd, batch, cluster, region, &mut buffer);
                        }
                    }
                }
            }
        }
        self.flip_drawn_bits(projected);
    }

    /// Pushes the node's children that may cover a pixel of `region` onto the stack, the nearest on top.
    #[inline(always)]
    fn push_children<S: Simd>(
        &mut self,
        simd: S,
        projected: ProjectedScene,
        instance: u32,
        node: u32,
        region: Rect,
    ) {
        let footprints = projected.footprints(simd, instance, node, region);
        let tree = projected.tree_of(instance);
        let ledger = &projected.instances[instance as usize].ledger;
        ledger.note_children(tree, node, footprints.between_pixels, 0);
        let before = self.waiting.len();
        for child_index in set_bits(footprints.sampled) {
            if let Child::Node(child) = tree.nodes[node as usize].children[child_index] {
                prefetch(&tree.nodes[child as usize]);
            }
            let least = projected.screen.least_key(footprints.nearness[child_index]);
            self.waiting.push(WaitingChild {
                parent: node,
                child_index,
                rect: footprints.rect(child_index),
                least,
            });
        }
        self.waiting[before..].sort_unstable_by_key(|waiting| std::cmp::Reverse(waiting.least));
    }

    /// Toggles the bits of `last_visible` in `drawn`: one call sets them, and the next clears them.
    fn flip_drawn_bits(&mut self, projected: ProjectedScene) {
        for &cluster in &self.last_visible {
            let bit = bit_of(projected, cluster);
            if self.drawn.len() <= bit / 64 {
                self.drawn.resize(bit / 64 + 1, 0);
            }
            self.drawn[bit / 64] ^= 1 << (bit % 64);
        }
    }

    #[inline(always)]
    fn is_drawn(&self, projected: ProjectedScene, cluster: BinEntry) -> bool {
        let bit = bit_of(projected, cluster);
        self.drawn
            .get(bit / 64)
            .is_some_and(|word| (word >> (bit % 64)) & 1 == 1)
    }
}

#[inline(always)]
fn bit_of(projected: ProjectedScene, cluster: BinEntry) -> usize {
    projected.instances[cluster.instance as usize].clusters_before + cluster.index as usize
}
