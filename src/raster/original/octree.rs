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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlacedNode {
    pub instance: usize,
    pub node: usize,
}

/// What the walk has done with a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visit {
    /// The leaf showed in the last frame, and is drawn before the walk.
    DrawnAhead,
    /// The node is skipped with all that it holds.
    Culled(Fate),
    /// The node's children now wait for their turn.
    Opened,
    Drawn,
    /// The leaf was drawn ahead, so nothing is left to do.
    AlreadyDrawn,
}

pub trait Watcher {
    fn testing(&mut self, _footprint: Rect, _least_key: Key, _pyramid: &Pyramid) {}
    fn node_done(
        &mut self,
        _node: PlacedNode,
        _visit: Visit,
        _fates: &[Option<Fate>],
        _pyramid: &Pyramid,
    ) {
    }
}

impl Watcher for () {}

/// Writes the key of each pixel to `picture`, and the fate of each triangle to `fates`. `trees` has an octree for each
/// mesh. `shown` holds the leaves that showed in the last frame, and is left with this frame's.
pub fn draw(
    input: Input,
    trees: &[Octree],
    shown: &mut Vec<PlacedNode>,
    fates: &mut [Option<Fate>],
    picture: &mut [Key],
    watcher: &mut impl Watcher,
) {
    let mut walk = Walk {
        input,
        trees,
        fates,
        pyramid: Pyramid::empty(input.screen.rect().size()),
        waiting: BTreeMap::new(),
        drawn: Vec::new(),
        watcher,
    };
    for &leaf in shown.iter() {
        walk.draw_leaf(leaf);
        walk.report(leaf, Visit::DrawnAhead);
    }
    walk.visit_near_to_far(&HashSet::from_iter(shown.drain(..)));
    picture.copy_from_slice(walk.pyramid.pixels());
    *shown = walk.leaves_that_show();
}

struct Walk<'a, W> {
    input: Input<'a>,
    trees: &'a [Octree],
    fates: &'a mut [Option<Fate>],
    pyramid: Pyramid,
    /// A priority queue of the nodes still to be visited, ordered by the least key that they can have, with their
    /// rectangles on the picture.
    waiting: BTreeMap<(Key, PlacedNode), Rect>,
    /// The leaves, in the order in which they were drawn.
    drawn: Vec<PlacedNode>,
    watcher: &'a mut W,
}

impl<'a, W: Watcher> Walk<'a, W> {
    fn visit_near_to_far(&mut self, already_drawn: &HashSet<PlacedNode>) {
        for instance in 0..self.input.projectors.len() {
            self.add_to_waiting(PlacedNode { instance, node: 0 });
        }
        while let Some(((key, placed), rect)) = self.waiting.pop_first() {
            self.watcher.testing(rect, key, &self.pyramid);
            if self.pyramid.hides(rect, key) {
                self.skip(placed, Fate::Occluded);
                continue;
            }
            let children = &self.tree_of(placed).nodes[placed.node].children;
            if !children.is_empty() {
                self.report(placed, Visit::Opened);
                for &node in children {
                    self.add_to_waiting(PlacedNode { node, ..placed });
                }
            } else if already_drawn.contains(&placed) {
                self.report(placed, Visit::AlreadyDrawn);
            } else {
                self.draw_leaf(placed);
                self.report(placed, Visit::Drawn);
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
            self.fates[triangle] = self.fates[triangle].max(Some(fate));
        }
        self.report(placed, Visit::Culled(fate));
    }

    fn report(&mut self, placed: PlacedNode, visit: Visit) {
        self.watcher
            .node_done(placed, visit, self.fates, &self.pyramid);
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

    fn scene_triangles_of(&self, placed: PlacedNode) -> impl Iterator<Item = usize> + use<'a, W> {
        let first = self.input.projectors[placed.instance].first_triangle;
        let in_mesh = self.tree_of(placed).triangles_of(placed.node).iter();
        in_mesh.map(move |triangle| (first + triangle) as usize)
    }
}
