//! Box trees for triangles whose own boxes overlap in crowds, as those of long slivers, fans and closely nested shells
//! do. An ordinary tree would make every search among them linear, and so a search of each against all quadratic.
//!
//! Here a triangle is a point with nine coordinates, those of its corners, and the tree is a k-d tree of such points
//! (Bentley, "Multidimensional Binary Search Trees Used for Associative Searching", 1975). The triangles of one node
//! then lie side by side, and its [`CornerBoxes`] hold them tightly.

use std::cell::Cell;

use glam::DVec3;
use rayon::prelude::*;

use super::box_tree::{BoxTree, ITEMS_PER_LEAF, LEAST_TO_SHARE};
use super::corner_boxes::CornerBoxes;
use crate::Bounds;
use crate::mesh::weld;

/// A tree is crowded if a search around a triangle visits over this many others, on average. On scans, sculptures and
/// game models that is under 200. The choice changes no result, only the speed.
const MOST_VISITS: usize = 400;

/// A corner that more triangles than this share is the tip of a fan.
const MOST_AROUND_VERTEX: u32 = 24;

/// Below this depth nodes are split at their median, and not their middle, so that no input makes a tree deep.
const MOST_UNEVEN_LEVELS: u32 = 48;

#[derive(Clone, Copy)]
struct Item {
    triangle: u32,
    /// The corners, from a fan's tip or else from the sharpest, so that like triangles have like coordinates.
    corners: [DVec3; 3],
    is_in_fan: bool,
}

impl BoxTree {
    /// The tree that suits `count` triangles: an ordinary one, unless that would be crowded.
    pub fn of_triangles(count: usize, corners_of: impl Fn(u32) -> [DVec3; 3] + Sync) -> Self {
        let ordinary = Self::new(0..count as u32, |triangle| {
            Bounds::around(corners_of(triangle))
        });
        ordinary.tightened(count, corners_of).unwrap_or(ordinary)
    }

    /// Like [`Self::of_triangles`], for line segments.
    pub fn of_segments(count: usize, ends_of: impl Fn(u32) -> [DVec3; 2] + Sync) -> Self {
        Self::of_triangles(count, |segment| {
            let [from, to] = ends_of(segment);
            [from, to, to]
        })
    }

    /// A tree with corner boxes to use in place of this ordinary one of `count` triangles, if this is crowded.
    pub(super) fn tightened(
        &self,
        count: usize,
        corners_of: impl Fn(u32) -> [DVec3; 3] + Sync,
    ) -> Option<Self> {
        if !self.is_crowded(count, &corners_of) {
            return None;
        }
        let mut items = items(count, &corners_of);
        Some(build(&mut items, 0))
    }

    /// Judges by a sample of √n triangles. A crowd of k costs k² pairs, so any that matters has over 20 √n members, and
    /// about 20 of them are in the sample.
    fn is_crowded(&self, count: usize, corners_of: &impl Fn(u32) -> [DVec3; 3]) -> bool {
        // The golden ratio spreads the sample evenly, and falls in step with no pattern in the file.
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let samples = count.isqrt();
        let visits = Cell::new(0);
        let is_too_many = || visits.get() > MOST_VISITS * samples;
        for sample in 0..samples {
            let triangle = (sample as f64 * GOLDEN).fract() * count as f64;
            let own = Bounds::around(corners_of(triangle as u32));
            let is_near = |bounds: Bounds| bounds.overlaps(own) && !is_too_many();
            self.search(&is_near, &mut |_| visits.set(visits.get() + 1));
        }
        is_too_many()
    }
}

fn items(count: usize, corners_of: &(impl Fn(u32) -> [DVec3; 3] + Sync)) -> Vec<Item> {
    let position_of = |corner: u32| corners_of(corner / 3)[corner as usize % 3];
    let vertices = weld::first_equal(3 * count, |corner| {
        bytemuck::cast::<_, [u32; 6]>(position_of(corner) + 0.0)
    });
    let mut valences = vec![0u32; vertices.len()];
    for &vertex in &vertices {
        valences[vertex as usize] += 1;
    }

    let item = |(triangle, vertices): (usize, &[u32; 3])| {
        let corners = corners_of(triangle as u32);
        let opposite_side =
            |corner: usize| corners[(corner + 1) % 3].distance_squared(corners[(corner + 2) % 3]);
        let valence = |corner: usize| valences[vertices[corner] as usize];
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| opposite_side(a).total_cmp(&opposite_side(b)));
        let busiest = (0..3)
            .max_by_key(|&place| valence(order[place]))
            .unwrap_or(0);
        let is_in_fan = valence(order[busiest]) > MOST_AROUND_VERTEX;
        if is_in_fan {
            order[..=busiest].rotate_right(1);
        }
        Item {
            triangle: triangle as u32,
            corners: order.map(|corner| corners[corner]),
            is_in_fan,
        }
    };
    vertices
        .as_chunks()
        .0
        .par_iter()
        .enumerate()
        .map(item)
        .collect()
}

fn build(items: &mut [Item], depth: u32) -> BoxTree {
    let mut boxes = CornerBoxes::default();
    let mut in_fans = 0;
    for item in &*items {
        boxes = boxes.union(CornerBoxes::of_triangle(item.corners));
        in_fans += usize::from(item.is_in_fan);
    }
    if items.len() <= ITEMS_PER_LEAF {
        return BoxTree::leaf(items.iter().map(|item| item.triangle), boxes.bounds())
            .with_corner_boxes(boxes);
    }

    // Each fan gets a subtree of its own, since its parts can be told apart only where they share their tip.
    let low_count = if in_fans == 0 {
        split(items, &boxes.0, depth)
    } else if in_fans < items.len() {
        partition(items, |item| item.is_in_fan)
    } else if boxes.0[0].size() != DVec3::ZERO {
        split(items, &boxes.0[..1], depth)
    } else {
        split(items, &boxes.0, depth)
    };
    let is_worth_sharing = items.len() >= LEAST_TO_SHARE;
    let (low, high) = items.split_at_mut(low_count);
    let (low, high) = if is_worth_sharing {
        rayon::join(|| build(low, depth + 1), || build(high, depth + 1))
    } else {
        (build(low, depth + 1), build(high, depth + 1))
    };
    BoxTree::of_halves(low, high).with_corner_boxes(boxes)
}

/// Splits the items across the longest side of any of `boxes`, and returns the size of the first part.
fn split(items: &mut [Item], boxes: &[Bounds], depth: u32) -> usize {
    let mut corner = 0;
    for other in 1..boxes.len() {
        if boxes[other].size().max_element() > boxes[corner].size().max_element() {
            corner = other;
        }
    }
    let axis = boxes[corner].size().max_position();
    let place = |item: &Item| item.corners[corner][axis];
    if depth < MOST_UNEVEN_LEVELS {
        let middle = boxes[corner].centre()[axis];
        let low_count = partition(items, |item| place(item) < middle);
        if (1..items.len()).contains(&low_count) {
            return low_count;
        }
    }
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
    half
}

/// Moves the items that pass to the front, and returns their number.
fn partition(items: &mut [Item], passes: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    for index in 0..items.len() {
        if passes(&items[index]) {
            items.swap(count, index);
            count += 1;
        }
    }
    count
}
