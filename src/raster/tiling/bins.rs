//! Binning: listing for each tile the instances, or the clusters, that can reach it.

use fearless_simd::{Level, Simd, dispatch};
use glam::IVec2;
use rayon::prelude::*;

use super::ledger::Ledger;
use super::tile::TILE;
use crate::base::bits::set_bits;
use crate::base::prefetch::prefetch;
use crate::raster::hierarchy::cluster::Cluster;
use crate::raster::hierarchy::footprint::Footprints;
use crate::raster::hierarchy::tree::{Child, Tree};
use crate::raster::setup::batch::{Batch, Painter};
use crate::raster::setup::screen::{Projector, Rect, Screen};

/// An instance as the tuned algorithms see it: the index of its mesh, and its ledger.
pub struct TreeInstance {
    pub mesh: usize,
    pub ledger: Ledger,
    /// How many nodes, and how many clusters, the instances before this one have. Adding these numbers an instance's
    /// nodes and clusters across the whole scene.
    pub nodes_before: usize,
    pub clusters_before: usize,
}

/// Everything that the threads share while they draw a frame.
#[derive(Clone, Copy)]
pub struct ProjectedScene<'a> {
    pub screen: &'a Screen,
    pub trees: &'a [Tree],
    pub instances: &'a [TreeInstance],
    pub projectors: &'a [Projector],
}

/// An entry in a tile's bin: a cluster of an instance or, for the octree algorithm, an instance's root node.
#[derive(Clone, Copy, Default)]
pub struct BinEntry {
    pub instance: u32,
    /// The index of the cluster or the root in the instance's tree.
    pub index: u32,
    /// An upper bound on the entry's nearness, for sorting a bin from near to far. The octree's lists of visible
    /// clusters leave it at 0.
    pub nearness: f32,
}

impl<'a> ProjectedScene<'a> {
    #[inline(always)]
    pub fn tree_of(&self, instance: u32) -> &'a Tree {
        &self.trees[self.instances[instance as usize].mesh]
    }

    #[inline(always)]
    pub fn footprints<S: Simd>(
        &self,
        simd: S,
        instance: u32,
        node: u32,
        region: Rect,
    ) -> Footprints {
        let boxes = &self.tree_of(instance).nodes[node as usize].boxes;
        let projector = &self.projectors[instance as usize];
        boxes.footprints(simd, self.screen, projector, region)
    }

    /// The footprints of a node's boxes on the whole picture, for callers outside SIMD code.
    #[inline(always)]
    fn footprints_on_screen(&self, level: Level, instance: u32, node: u32) -> Footprints {
        let region = self.screen.rect();
        dispatch!(level, simd => self.footprints(simd, instance, node, region))
    }

    #[inline(always)]
    pub fn draw_clusters<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch,
        items: &[BinEntry],
        region: Rect,
        painter: &mut impl Painter<S>,
    ) {
        for (position, &item) in items.iter().enumerate() {
            if let Some(next) = items.get(position + 2) {
                prefetch::<Cluster>(&self.tree_of(next.instance).clusters[next.index as usize]);
                let ledger = &self.instances[next.instance as usize].ledger;
                ledger.prefetch_cluster(next.index);
            }
            self.draw_cluster(simd, batch, item, region, painter);
        }
    }

    #[inline(always)]
    pub fn draw_cluster<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch,
        item: BinEntry,
        region: Rect,
        painter: &mut impl Painter<S>,
    ) {
        let tree = self.tree_of(item.instance);
        let projector = &self.projectors[item.instance as usize];
        let cluster = &tree.clusters[item.index as usize];
        let fates = batch.draw(simd, self.screen, projector, cluster, region, painter);
        let ledger = &self.instances[item.instance as usize].ledger;
        ledger.note_cluster(tree, item.index, fates);
    }
}

pub fn sort_near_first(items: &mut [BinEntry]) {
    items.sort_unstable_by(|a, b| b.nearness.total_cmp(&a.nearness));
}

#[derive(Default)]
pub struct Bins {
    /// The entries that each parallel task found, with their rectangles of pixels, before they are binned.
    found: Vec<Vec<(BinEntry, Rect)>>,
    pub by_tile: Vec<Vec<BinEntry>>,
}

impl Bins {
    pub fn fill_with_roots(&mut self, level: Level, projected: ProjectedScene) {
        self.fill(projected, projected.instances.len(), |instance, found| {
            find_root(level, projected, instance as u32, found);
        });
    }

    /// Bins every cluster that may cover a pixel centre. The tree serves only to hold the clusters' boxes: no subtree
    /// is skipped.
    pub fn fill_with_clusters(&mut self, level: Level, projected: ProjectedScene) {
        let nodes = match projected.instances.last() {
            Some(last) => last.nodes_before + projected.trees[last.mesh].nodes.len(),
            None => 0,
        };
        self.fill(projected, nodes, |node, found| {
            find_clusters(level, projected, node, found);
        });
    }

    /// Calls `find` in parallel with each number below `count`, and adds the entries that it finds to the bins of the
    /// tiles that they reach.
    fn fill(
        &mut self,
        projected: ProjectedScene,
        count: usize,
        find: impl Fn(usize, &mut Vec<(BinEntry, Rect)>) + Sync,
    ) {
        const TASK_SIZE: usize = 512;
        self.found.resize_with(count.div_ceil(TASK_SIZE), Vec::new);
        self.found
            .par_iter_mut()
            .enumerate()
            .for_each(|(task, found)| {
                found.clear();
                for index in task * TASK_SIZE..count.min((task + 1) * TASK_SIZE) {
                    find(index, found);
                }
            });

        let tiles = tile_counts(projected.screen.rect().high);
        self.by_tile
            .resize_with(tiles.element_product() as usize, Vec::new);
        for entries in &mut self.by_tile {
            entries.clear();
        }
        for (item, rect) in self.found.iter().flatten() {
            let first = rect.low / TILE as i32;
            let end = tile_counts(rect.high);
            for y in first.y..end.y {
                for x in first.x..end.x {
                    self.by_tile[(y * tiles.x + x) as usize].push(*item);
                }
            }
        }
    }
}

/// Adds the instance's root to `found`, with a rectangle and a nearness that bound all of it that may show.
#[inline(always)]
fn find_root(
    level: Level,
    projected: ProjectedScene,
    instance: u32,
    found: &mut Vec<(BinEntry, Rect)>,
) {
    let tree = projected.tree_of(instance);
    let root = tree.root();
    let footprints = projected.footprints_on_screen(level, instance, root);
    let ledger = &projected.instances[instance as usize].ledger;
    ledger.note_children(tree, root, footprints.between_pixels, 0);

    let mut children = set_bits(footprints.sampled);
    let Some(first) = children.next() else {
        return;
    };
    let mut nearness = footprints.nearness[first];
    let mut whole = footprints.rect(first);
    for child_index in children {
        let part = footprints.rect(child_index);
        nearness = nearness.max(footprints.nearness[child_index]);
        whole.low = whole.low.min(part.low);
        whole.high = whole.high.max(part.high);
    }
    let entry = BinEntry {
        instance,
        index: root,
        nearness,
    };
    found.push((entry, whole));
}

/// Adds to `found` the clusters directly under a node that may show. `scene_node` numbers the nodes of all instances in
/// turn.
#[inline(always)]
fn find_clusters(
    level: Level,
    projected: ProjectedScene,
    scene_node: usize,
    found: &mut Vec<(BinEntry, Rect)>,
) {
    let has_begun = |placed: &TreeInstance| placed.nodes_before <= scene_node;
    let instance = (projected.instances.partition_point(has_begun) - 1) as u32;
    let placed = &projected.instances[instance as usize];
    let tree = projected.tree_of(instance);
    let node = (scene_node - placed.nodes_before) as u32;
    let footprints = projected.footprints_on_screen(level, instance, node);
    for child_index in set_bits(footprints.sampled | footprints.between_pixels) {
        let Child::Cluster(index) = tree.nodes[node as usize].children[child_index] else {
            continue;
        };
        let is_sampled = (footprints.sampled >> child_index) & 1 == 1;
        if is_sampled {
            let entry = BinEntry {
                instance,
                index,
                nearness: footprints.nearness[child_index],
            };
            found.push((entry, footprints.rect(child_index)));
        } else {
            placed.ledger.note_children(tree, node, 1 << child_index, 0);
        }
    }
}

/// How many columns and rows of tiles cover `size` pixels.
#[inline]
pub fn tile_counts(size: IVec2) -> IVec2 {
    (size + (TILE as i32 - 1)) / TILE as i32
}
