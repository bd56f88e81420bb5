//! A hierarchy of bounding boxes, halved along its longest side at each level (Kay and Kajiya, "Ray
//! Tracing Complex Scenes", 1986). It finds what lies near a point or a segment, however unevenly
//! things are spread.

use glam::{DVec3, Vec3Swizzles};

use crate::Bounds;

const ITEMS_A_LEAF: usize = 8;

/// Below this, handing work to another thread costs more than it saves.
const LEAST_TO_SHARE: usize = 1 << 12;

pub struct BoxTree {
    bounds: Bounds,
    content: BoxContent,
}

enum BoxContent {
    Items(Vec<u32>),
    Halves(Box<[BoxTree; 2]>),
}

impl BoxTree {
    pub fn new(items: impl Iterator<Item = u32>, bounds_of: impl Fn(u32) -> Bounds + Sync) -> Self {
        let mut placed: Vec<(u32, DVec3)> =
            items.map(|item| (item, bounds_of(item).centre())).collect();
        Self::around(&mut placed, &bounds_of)
    }

    /// Each item comes with its centre.
    fn around(items: &mut [(u32, DVec3)], bounds_of: &(impl Fn(u32) -> Bounds + Sync)) -> Self {
        let count = items.len();
        if count <= ITEMS_A_LEAF {
            let items: Vec<u32> = items.iter().map(|&(item, _)| item).collect();
            let boxes = items.iter().map(|&item| bounds_of(item));
            return Self {
                bounds: boxes.fold(Bounds::default(), Bounds::union),
                content: BoxContent::Items(items),
            };
        }
        let spread = Bounds::around(items.iter().map(|&(_, centre)| centre));
        let axis = spread.size().max_position();
        items.select_nth_unstable_by(count / 2, |(_, a), (_, b)| a[axis].total_cmp(&b[axis]));
        let (low, high) = items.split_at_mut(count / 2);
        let (low, high) = if count < LEAST_TO_SHARE {
            (Self::around(low, bounds_of), Self::around(high, bounds_of))
        } else {
            rayon::join(
                || Self::around(low, bounds_of),
                || Self::around(high, bounds_of),
            )
        };
        Self {
            bounds: low.bounds.union(high.bounds),
            content: BoxContent::Halves(Box::new([low, high])),
        }
    }

    /// Visits every item whose box is within `reach` of the point, and some others.
    pub fn near_point(&self, point: DVec3, reach: f64, mut visit: impl FnMut(u32)) {
        let is_near = |bounds: Bounds| {
            point.cmpge(bounds.low - reach).all() && point.cmple(bounds.high + reach).all()
        };
        self.search(&is_near, &mut visit);
    }

    /// The same for a segment.
    pub fn near_segment(&self, [from, to]: [DVec3; 2], reach: f64, mut visit: impl FnMut(u32)) {
        let middle = from.midpoint(to);
        let half = (to - from) / 2.0;
        let span = half.abs();
        // If they are apart, it shows along an axis, or square to both an axis and the segment.
        let is_near = |bounds: Bounds| {
            let room = bounds.size() / 2.0 + reach;
            let offset = middle - bounds.centre();
            let room_across = room.yzx() * span.zxy() + room.zxy() * span.yzx();
            offset.abs().cmple(room + span).all()
                && offset.cross(half).abs().cmple(room_across).all()
        };
        self.search(&is_near, &mut visit);
    }

    /// Visits the items of every leaf whose box passes the test, as do the boxes around it.
    pub fn search(&self, is_near: &impl Fn(Bounds) -> bool, visit: &mut impl FnMut(u32)) {
        self.search_leaves(is_near, &mut |items| {
            for &item in items {
                visit(item);
            }
        });
    }

    /// The same, with all the items of a leaf at a time.
    pub fn search_leaves<'a>(
        &'a self,
        is_near: &impl Fn(Bounds) -> bool,
        visit: &mut impl FnMut(&'a [u32]),
    ) {
        if !is_near(self.bounds) {
            return;
        }
        match &self.content {
            BoxContent::Items(items) => visit(items),
            BoxContent::Halves(halves) => {
                for half in halves.iter() {
                    half.search_leaves(is_near, visit);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties::{check, many, point};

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
