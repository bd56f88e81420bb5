//! The hierarchical z-buffer over an octree: the report's *complete mode* (Greene, Kass and Miller, "Hierarchical
//! Z-Buffer Visibility", 1993).
//!
//! 1. Once, sort each mesh's triangles into an octree by where they are (`tree.rs`).
//! 2. Draw the leaves that showed in the last frame. Most still do, and they fill the pyramid early.
//! 3. Visit the nodes from near to far. One whose box the pyramid hides is skipped with all that it holds. The
//!    triangles of any other leaf go through the simple mode's test.

use std::collections::{BTreeMap, HashSet};

use super::footprint::footprint;
use super::hzb::draw_unless_hidden;
use super::input::Input;
use super::pyramid::Pyramid;
use super::tree::Octree;
use crate::raster::culled::Fate;
use crate::raster::setup::screen::{EMPTY, Key, Rect};

/// A node of one instance's tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlacedNode {
    pub instance: usize,
    pub node: usize,
}

/// Writes the key of each pixel to `picture`, and the fate of each triangle to `fates`. `trees` has an octree for each
/// mesh. `shown` holds the leaves that showed in the last frame, and is left with this frame's.
pub fn draw(
    input: Input,
    trees: &[Octree],
    shown: &mut Vec<PlacedNode>,
    fates: &mut [Fate],
    picture: &mut [Key],
) {
    let mut walk = Walk {
        input,
        trees,
        fates,
        pyramid: Pyramid::empty(input.screen.rect().size()),
        waiting: BTreeMap::new(),
        drawn: Vec::new(),
    };
    for &leaf in shown.iter() {
        walk.draw_leaf(leaf);
    }
    walk.visit_near_to_far(&HashSet::from_iter(shown.drain(..)));
    picture.copy_from_slice(walk.pyramid.pixels());
    *shown = walk.leaves_that_show();
}

struct Walk<'a> {
    input: Input<'a>,
    trees: &'a [Octree],
    fates: &'a mut [Fate],
    pyramid: Pyramid,
    /// A priority queue of the nodes still to be visited, ordered by the least key that they can have, with their
    /// rectangles on the picture.
    waiting: BTreeMap<(Key, PlacedNode), Rect>,
    /// The leaves, in the order in which they were drawn.
    drawn: Vec<PlacedNode>,
}

impl<'a> Walk<'a> {
    fn visit_near_to_far(&mut self, already_drawn: &HashSet<PlacedNode>) {
        for instance in 0..self.input.projectors.len() {
            self.add_to_waiting(PlacedNode { instance, node: 0 });
        }
        while let Some(((key, placed), rect)) = self.waiting.pop_first() {
            if self.pyramid.hides(rect, key) {
                self.skip(placed, Fate::Occluded);
                continue;
            }
            let children = &self.tree_of(placed).nodes[placed.node].children;
            for &node in children {
                self.add_to_waiting(PlacedNode { node, ..placed });
            }
            if children.is_empty() && !already_drawn.contains(&placed) {
                self.draw_leaf(placed);
            }
        }
    }

    fn add_to_waiting(&mut self, placed: PlacedNode) {
        let bounds = self.tree_of(placed).nodes[placed.node].bounds;
        match footprint(
            bounds,
            &self.input.projectors[placed.instance],
            self.input.screen,
        ) {
            Ok((rect, key)) => _ = self.waiting.insert((key, placed), rect),
            Err(fate) => self.skip(placed, fate),
        }
    }

    fn draw_leaf(&mut self, leaf: PlacedNode) {
        for &triangle in self.tree_of(leaf).triangles_of(leaf.node) {
            self.input
                .set_up(leaf.instance, triangle, self.fates, |triangle| {
                    draw_unless_hidden(triangle, self.input.screen, &mut self.pyramid)
                });
        }
        self.drawn.push(leaf);
    }

    /// Gives `fate` to all the triangles of a culled node. One that was drawn ahead of the traversal keeps its fate if
    /// that is greater.
    fn skip(&mut self, placed: PlacedNode, fate: Fate) {
        for triangle in self.scene_triangles_of(placed) {
            self.fates[triangle] = self.fates[triangle].max(fate);
        }
    }

    fn leaves_that_show(&self) -> Vec<PlacedNode> {
        let mut shows = vec![false; self.fates.len()];
        for &key in self.pyramid.pixels().iter().filter(|&&key| key != EMPTY) {
            shows[self.input.screen.triangle_of(key) as usize] = true;
        }
        let mut leaves = self.drawn.clone();
        leaves.retain(|&leaf| {
            self.scene_triangles_of(leaf)
                .any(|triangle| shows[triangle])
        });
        leaves
    }

    fn tree_of(&self, placed: PlacedNode) -> &'a Octree {
        &self.trees[self.input.scene.instances[placed.instance].mesh]
    }

    fn scene_triangles_of(&self, placed: PlacedNode) -> impl Iterator<Item = usize> + use<'a> {
        let first = self.input.projectors[placed.instance].first_triangle;
        let in_mesh = self.tree_of(placed).triangles_of(placed.node).iter();
        in_mesh.map(move |triangle| (first + triangle) as usize)
    }
}
