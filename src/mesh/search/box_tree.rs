//! A bounding volume hierarchy (BVH) of axis-aligned boxes. Items are sorted by Morton code, and split at one bit of
//! the code after another (Lauterbach and others, "Fast BVH Construction on GPUs", 2009). It finds the items near a
//! point, a segment or a plane, however unevenly they are spread.

use glam::DVec3;
use rayon::prelude::*;

use super::corner_boxes::CornerBoxes;
use crate::Bounds;
use crate::base::{morton, work};

pub(super) const ITEMS_PER_LEAF: usize = 8;

/// With fewer items than this, handing work to another thread costs more than it saves.
pub(super) const LEAST_TO_SHARE: usize = 1 << 12;

#[derive(Debug)]
pub struct BoxTree {
    bounds: Bounds,
    /// A tighter bound, which only the nodes of a tree for [crowded](super::crowded) triangles have.
    corner_boxes: Option<Box<CornerBoxes>>,
    content: BoxContent,
}

#[derive(Debug)]
enum BoxContent {
    Items {
        items: [u32; ITEMS_PER_LEAF],
        count: u8,
    },
    Children(Box<[BoxTree; 2]>),
}

impl BoxTree {
    pub fn new(items: impl Iterator<Item = u32>, bounds_of: impl Fn(u32) -> Bounds + Sync) -> Self {
        Self::of_unsorted(items.map(u64::from).collect(), &bounds_of)
    }

    /// Assigns Morton codes, sorts by them and builds the tree. Each key has its item in its low 32 bits.
    fn of_unsorted(mut keys: Vec<u64>, bounds_of: &(impl Fn(u32) -> Bounds + Sync)) -> Self {
        let centre_of = |key: u64| bounds_of(key as u32).centre();
        let by_chunk = keys
            .par_chunks(LEAST_TO_SHARE)
            .map(|keys| Bounds::around(keys.iter().map(|&key| centre_of(key))));
        let spread = by_chunk.reduce(Bounds::default, Bounds::union);
        let scale = f64::from(morton::CELLS) / spread.size().max_element();
        keys.par_iter_mut()
            .with_min_len(LEAST_TO_SHARE)
            .for_each(|key| {
                *key = morton::key(
                    ((centre_of(*key) - spread.low) * scale).as_uvec3(),
                    *key as u32,
                );
            });
        let keys = morton::sorted(keys);
        if keys.first().map(|key| key >> 32) == keys.last().map(|key| key >> 32) {
            return Self::of_coincident(&keys, bounds_of);
        }
        Self::of_sorted(&keys, bounds_of)
    }

    fn of_sorted(keys: &[u64], bounds_of: &(impl Fn(u32) -> Bounds + Sync)) -> Self {
        if keys.len() <= ITEMS_PER_LEAF {
            return Self::leaf_of_keys(keys, bounds_of);
        }
        let differing_bits = (keys[0] ^ keys[keys.len() - 1]) >> 32;
        if differing_bits == 0 {
            // All these items are in one cell of the Morton grid, so that cell gets a finer grid of its own.
            return Self::of_unsorted(keys.to_vec(), bounds_of);
        }
        let highest = 1 << (32 + differing_bits.ilog2());
        let (low, high) = keys.split_at(keys.partition_point(|key| key & highest == 0));
        let (low, high) = if keys.len() < LEAST_TO_SHARE {
            (
                Self::of_sorted(low, bounds_of),
                Self::of_sorted(high, bounds_of),
            )
        } else {
            rayon::join(
                || Self::of_sorted(low, bounds_of),
                || Self::of_sorted(high, bounds_of),
            )
        };
        Self::of_halves(low, high)
    }

    /// Builds a tree by halving the list, for items whose centres all coincide.
    fn of_coincident(keys: &[u64], bounds_of: &impl Fn(u32) -> Bounds) -> Self {
        if keys.len() <= ITEMS_PER_LEAF {
            return Self::leaf_of_keys(keys, bounds_of);
        }
        let (low, high) = keys.split_at(keys.len() / 2);
        Self::of_halves(
            Self::of_coincident(low, bounds_of),
            Self::of_coincident(high, bounds_of),
        )
    }

    fn leaf_of_keys(keys: &[u64], bounds_of: &impl Fn(u32) -> Bounds) -> Self {
        let items = keys.iter().map(|&key| key as u32);
        let bounds = items
            .clone()
            .map(bounds_of)
            .fold(Bounds::default(), Bounds::union);
        Self::leaf(items, bounds)
    }

    pub(super) fn leaf(own: impl ExactSizeIterator<Item = u32>, bounds: Bounds) -> Self {
        let count = own.len() as u8;
        let mut items = [0; ITEMS_PER_LEAF];
        for (place, item) in items.iter_mut().zip(own) {
            *place = item;
        }
        Self {
            bounds,
            corner_boxes: None,
            content: BoxContent::Items { items, count },
        }
    }

    pub(super) fn of_halves(low: Self, high: Self) -> Self {
        Self {
            bounds: low.bounds.union(high.bounds),
            corner_boxes: None,
            content: BoxContent::Children(Box::new([low, high])),
        }
    }

    pub(super) fn with_corner_boxes(mut self, boxes: CornerBoxes) -> Self {
        self.corner_boxes = Some(Box::new(boxes));
        self
    }

    #[inline]
    pub fn corner_boxes(&self) -> Option<&CornerBoxes> {
        self.corner_boxes.as_deref()
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The node's two children, or `None` for a leaf.
    #[inline]
    pub fn children(&self) -> Option<&[Self; 2]> {
        match &self.content {
            BoxContent::Items { .. } => None,
            BoxContent::Children(children) => Some(children),
        }
    }

    /// A leaf's items. An inner node has none.
    #[inline]
    pub fn items(&self) -> &[u32] {
        match &self.content {
            BoxContent::Items { items, count } => &items[..usize::from(*count)],
            BoxContent::Children(_) => &[],
        }
    }

    /// Visits every item whose box is within `reach` of `point`. It may visit other items too.
    pub fn near_point(&self, point: DVec3, reach: f64, mut visit: impl FnMut(u32)) {
        let is_near = |bounds: Bounds| {
            point.cmpge(bounds.low - reach).all() && point.cmple(bounds.high + reach).all()
        };
        self.search(&is_near, &mut visit);
    }

    /// Visits every item whose box is within `reach` of a segment. It may visit other items too.
    pub fn near_segment(&self, ends: [DVec3; 2], reach: f64, mut visit: impl FnMut(u32)) {
        let is_apart = |boxes: &CornerBoxes| {
            boxes.is_apart_from(
                &CornerBoxes::of_triangle([ends[0], ends[1], ends[1]]),
                reach,
            )
        };
        let is_near = |node: &Self| {
            node.bounds.is_near_segment(ends, reach) && !node.corner_boxes().is_some_and(is_apart)
        };
        self.search_nodes(&is_near, &mut visit);
    }

    /// Visits every triangle that is within `reach` of the triangle `corners`. It may visit others too.
    pub fn near_triangle(&self, corners: [DVec3; 3], reach: f64, mut visit: impl FnMut(u32)) {
        let own = CornerBoxes::of_triangle(corners);
        let around = own.bounds().grown(reach);
        let is_near = |node: &Self| {
            node.bounds.overlaps(around)
                && node
                    .corner_boxes()
                    .is_none_or(|boxes| !boxes.is_apart_from(&own, reach))
        };
        self.search_nodes(&is_near, &mut visit);
    }

    /// Visits the items of every leaf whose box passes `is_near`, and whose ancestors' boxes all do.
    pub fn search(&self, is_near: &impl Fn(Bounds) -> bool, visit: &mut impl FnMut(u32)) {
        self.search_nodes(&|node| is_near(node.bounds), visit);
    }

    fn search_nodes(&self, is_near: &impl Fn(&Self) -> bool, visit: &mut impl FnMut(u32)) {
        work::count(1);
        if !is_near(self) {
            return;
        }
        for &item in self.items() {
            visit(item);
        }
        if let Some([low, high]) = self.children() {
            low.search_nodes(is_near, visit);
            high.search_nodes(is_near, visit);
        }
    }

    /// A branch-and-bound search for the item with the least distance, by any measure. `distance_to` gives a lower
    /// bound for all that is in a box, or `None` to skip the box. `visit` is given an item and the least distance so
    /// far, and returns the new least. Only boxes within that distance are opened, the nearer child first.
    pub fn search_nearest(
        &self,
        mut least: f64,
        distance_to: &impl Fn(Bounds) -> Option<f64>,
        visit: &mut impl FnMut(u32, f64) -> f64,
    ) -> f64 {
        work::count(1);
        for &item in self.items() {
            least = visit(item, least);
        }
        let Some(children) = self.children() else {
            return least;
        };
        let distances = children.each_ref().map(|child| distance_to(child.bounds));
        let order = if distances[0] <= distances[1] {
            [0, 1]
        } else {
            [1, 0]
        };
        for child in order {
            if distances[child].is_some_and(|distance| distance <= least) {
                least = children[child].search_nearest(least, distance_to, visit);
            }
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties::{check, many, point};

    #[test]
    fn items_at_one_point_and_at_very_different_scales_are_all_found() {
        let place = |item: u32| {
            DVec3::splat(if item < 50 {
                0.0
            } else {
                0.5f64.powi(item as i32 / 10)
            })
        };
        let tree = BoxTree::new(0..3000, |item| Bounds::around([place(item)]));
        for item in (0..3000).step_by(7) {
            let mut found = Vec::new();
            tree.near_point(place(item), 0.0, |item| found.push(item));
            assert!(found.contains(&item) && found.len() <= 60);
        }
    }

    #[test]
    fn a_search_misses_nothing_that_trying_every_point_finds() {
        let mut found_in_all = 0;
        check(
            32,
            (many(point(1.0), 400), point(1.0), point(1.0)),
            |(points, from, to)| {
                let tree = BoxTree::new(0..points.len() as u32, |item| {
                    Bounds::around([points[item as usize]])
                });
                let mut near_start = Vec::new();
                let mut near_segment = Vec::new();
                tree.near_point(from, 0.3, |item| near_start.push(item));
                tree.near_segment([from, to], 0.3, |item| near_segment.push(item));
                for (item, point) in (0..).zip(&points) {
                    assert!(point.distance(from) > 0.3 || near_start.contains(&item));
                    let is_near =
                        |step: u32| from.lerp(to, f64::from(step) / 50.0).distance(*point) < 0.3;
                    if (0..=50).any(is_near) {
                        assert!(near_segment.contains(&item));
                        found_in_all += 1;
                    }
                }
            },
        );
        assert!(found_in_all > 100);
    }
}
