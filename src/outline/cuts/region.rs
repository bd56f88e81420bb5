//! A part of a plane, given by the loops around it. The unions and offsets are those of the crate `i_overlay`, which
//! works in integers, at a billionth of the region's size.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use crate::Bounds;
use crate::mesh::search::BoxTree;
use crate::outline::vector::simplify::{distance_to_segment, needed_points};

/// The corners of a closed polygon. The first is not repeated.
pub type Loop = Vec<[f64; 2]>;

#[derive(Clone, Debug, Default)]
pub struct Region {
    /// The connected pieces. Each has its outer loop first, counter-clockwise, and then its holes, clockwise. No loops
    /// cross.
    pub pieces: Vec<Vec<Loop>>,
}

impl Region {
    /// All that the loops wind around. What is on average thinner than `slack` is rounding, and is left out or filled.
    pub fn within(loops: &[Loop], slack: f64) -> Self {
        if loops.is_empty() {
            return Self::default();
        }
        let is_wide = |ring: &Loop| 2.0 * area_of(ring).abs() > slack * length_of(ring);
        let mut pieces = loops.simplify_shape(FillRule::NonZero);
        pieces.retain(|piece| is_wide(&piece[0]));
        for piece in &mut pieces {
            piece.retain(is_wide);
        }
        Self { pieces }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn loops(&self) -> impl Iterator<Item = &Loop> + Clone {
        self.pieces.iter().flatten()
    }

    pub fn area(&self) -> f64 {
        self.loops().map(area_of).sum()
    }

    /// The region's box, at z = 0.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(
            self.loops()
                .flatten()
                .map(|&point| DVec2::from(point).extend(0.0)),
        )
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combined(other, OverlayRule::Intersect)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combined(other, OverlayRule::Difference)
    }

    fn combined(&self, other: &Self, rule: OverlayRule) -> Self {
        Self {
            pieces: self.pieces.overlay(&other.pieces, rule, FillRule::NonZero),
        }
    }

    /// The region with each loop moved outward. Corners stay corners, but one that is sharper than 30° is cut short.
    pub fn grown(&self, distance: f64) -> Self {
        if distance == 0.0 || self.is_empty() {
            return self.clone();
        }
        let style = OutlineStyle::new(distance)
            .line_join(LineJoin::Miter(30f64.to_radians()))
            .miter_min_turn(0.01);
        Self {
            pieces: self.pieces.outline(&style),
        }
    }

    /// The region without the corners that move its loops by less than `tolerance`.
    pub fn simplified(&self, tolerance: f64) -> Self {
        let mut simple = self.clone();
        for ring in simple.pieces.iter_mut().flatten() {
            let points: Vec<DVec2> = ring
                .iter()
                .chain(ring.first())
                .map(|&point| point.into())
                .collect();
            let kept = needed_points(&points, tolerance);
            if kept.len() > 3 {
                *ring = kept[1..]
                    .iter()
                    .map(|&index| points[index].into())
                    .collect();
            }
        }
        simple
    }

    /// A test of whether a point lies in the region, or within `reach` of it.
    pub fn coverage(&self, reach: f64) -> impl Fn(DVec2) -> bool + Sync + use<> {
        let sides: Vec<[DVec2; 2]> = self.loops().flat_map(sides_of).collect();
        let tree = BoxTree::of_segments(sides.len(), |side| {
            sides[side as usize].map(|end| end.extend(0.0))
        });
        move |point| {
            let mut is_near = false;
            tree.near_point(point.extend(0.0), reach, |side| {
                is_near |= distance_to_segment(point, sides[side as usize]) <= reach;
            });
            let mut is_inside = false;
            if !is_near {
                let ray = [point, point.with_x(tree.bounds().high.x)].map(|end| end.extend(0.0));
                tree.near_segment(ray, reach, |side| {
                    is_inside ^= passes_right(sides[side as usize], point);
                });
            }
            is_near || is_inside
        }
    }

    /// The region after each point has moved. A map that mirrors it has the loops turned back.
    pub fn mapped(&self, place: impl Fn(DVec2) -> DVec2) -> Self {
        let mut mapped = self.clone();
        for piece in &mut mapped.pieces {
            for point in piece.iter_mut().flatten() {
                *point = place(DVec2::from(*point)).into();
            }
            if area_of(&piece[0]) < 0.0 {
                for ring in piece {
                    ring.reverse();
                }
            }
        }
        mapped
    }

    /// The loops by how many others they lie within, the deepest first.
    pub fn loops_from_within(&self) -> Vec<Vec<&Loop>> {
        let box_of =
            |ring: &Loop| Bounds::around(ring.iter().map(|&point| DVec2::from(point).extend(0.0)));
        let boxes: Vec<Bounds> = self.pieces.iter().map(|piece| box_of(&piece[0])).collect();
        let mut by_depth: Vec<Vec<&Loop>> = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let point = DVec2::from(piece[0][0]).midpoint(piece[0][1].into());
            let surrounds = |&other: &usize| {
                other != index
                    && boxes[other].distance_to(point.extend(0.0)) == 0.0
                    && contains(&self.pieces[other][0], point)
            };
            let depth = 2 * (0..boxes.len()).filter(surrounds).count();
            by_depth.resize(by_depth.len().max(depth + 2), Vec::new());
            by_depth[depth].push(&piece[0]);
            by_depth[depth + 1].extend(&piece[1..]);
        }
        by_depth.reverse();
        by_depth
    }

    /// The parts within the region of parallel lines along `direction`, `spacing` apart.
    pub fn hatching(&self, direction: DVec2, spacing: f64) -> Vec<[DVec2; 2]> {
        let across = direction.perp();
        // Each crossing has the number of its line, and its place along that.
        let mut crossings: Vec<(i64, f64)> = Vec::new();
        for [from, to] in self.loops().flat_map(sides_of) {
            let [start, end] = [from, to].map(|point| point.dot(across) / spacing - 0.5);
            for line in start.min(end).ceil() as i64..start.max(end).ceil() as i64 {
                let point = from.lerp(to, (line as f64 - start) / (end - start));
                crossings.push((line, point.dot(direction)));
            }
        }
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let point_of =
            |(line, along): (i64, f64)| (line as f64 + 0.5) * spacing * across + along * direction;
        crossings
            .as_chunks()
            .0
            .iter()
            .map(|pair| pair.map(point_of))
            .collect()
    }
}

pub fn sides_of(ring: &Loop) -> impl Iterator<Item = [DVec2; 2]> {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(&from, &to)| [from.into(), to.into()])
}

/// A loop's area, which is negative if it runs clockwise.
fn area_of(ring: &Loop) -> f64 {
    let first = DVec2::from(ring[0]);
    sides_of(ring)
        .map(|[from, to]| (from - first).perp_dot(to - first))
        .sum::<f64>()
        / 2.0
}

fn length_of(ring: &Loop) -> f64 {
    sides_of(ring).map(|[from, to]| from.distance(to)).sum()
}

fn contains(ring: &Loop, point: DVec2) -> bool {
    sides_of(ring)
        .filter(|&side| passes_right(side, point))
        .count()
        % 2
        == 1
}

/// Whether a side crosses the ray from a point along +x.
fn passes_right([from, to]: [DVec2; 2], point: DVec2) -> bool {
    (from.y <= point.y) != (to.y <= point.y)
        && ((to - from).perp_dot(point - from) > 0.0) == (from.y < to.y)
}
