//! The control points of a regular quad, and the uniform cubic B-spline.

use super::CORNERS;
use crate::tessellate::subdivision::cage::Net;
use crate::tessellate::subdivision::connectivity::{Connectivity, Mixed, Table};
use crate::tessellate::subdivision::scheme::Value;

/// For each side, the step in the grid of control points that leads out across it.
const OUTWARD: [isize; 4] = [-4, 1, 4, -1];

/// A net, with a flag for each side that says whether it is sharp.
pub struct Grids<'a> {
    links: &'a Table<Mixed>,
    is_sharp: Vec<bool>,
}

impl<'a> Grids<'a> {
    pub fn new(net: &'a Net<Table<Mixed>>) -> Self {
        Self {
            links: &net.links,
            is_sharp: net.sharp_sides(),
        }
    }

    pub fn has_sharp_side(&self, first_side: u32) -> bool {
        self.is_sharp[first_side as usize..][..4].contains(&true)
    }

    /// The 16 values around a regular quad. Beyond a sharp side there are *phantom* values, the mirror images of the
    /// inner ones. With those, the B-spline ends in the curve that the crease rule gives.
    pub fn control_points<V: Value>(&self, values: &[V], first_side: u32) -> [V; 16] {
        let links = self.links;
        let at = |corner| values[links.vertex(corner) as usize];
        let is_sharp = |side: usize| self.is_sharp[first_side as usize + side];
        let mirrored = |grid: &[V; 16], place: usize, step: isize| {
            grid[place] * 2.0 - grid[place.wrapping_add_signed(-step)]
        };
        let mut grid = [V::zeroed(); 16];
        for (side, place) in (first_side..).zip(CORNERS) {
            grid[place] = at(side);
        }
        for (side, step) in OUTWARD.into_iter().enumerate() {
            let ends = [CORNERS[side], CORNERS[(side + 1) % 4]];
            let beyond = if is_sharp(side) {
                ends.map(|place| mirrored(&grid, place, step))
            } else {
                let twin = links.twin(first_side + side as u32);
                [at(links.next(links.next(twin))), at(links.previous(twin))]
            };
            for (place, value) in ends.into_iter().zip(beyond) {
                grid[place.wrapping_add_signed(step)] = value;
            }
        }
        for (side, place) in CORNERS.into_iter().enumerate() {
            let before = (side + 3) % 4;
            let [step, step_before] = [OUTWARD[side], OUTWARD[before]];
            grid[place.wrapping_add_signed(step + step_before)] = if is_sharp(side) {
                mirrored(&grid, place.wrapping_add_signed(step_before), step)
            } else if is_sharp(before) {
                mirrored(&grid, place.wrapping_add_signed(step), step_before)
            } else {
                let in_neighbour = links.next(links.twin(first_side + side as u32));
                at(links.previous(links.twin(in_neighbour)))
            };
        }
        grid
    }
}

/// The weights of four control points at `t`, from 0 at the second to 1 at the third.
pub fn weights(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    let inner = |t: f32| 4.0 + t * t * (3.0 * t - 6.0);
    [s * s * s, inner(t), inner(s), t * t * t].map(|weight| weight / 6.0)
}

/// The derivatives of [`weights`].
pub fn slopes(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    let inner = |t: f32| t * (3.0 * t - 4.0);
    [-s * s, inner(t), -inner(s), t * t].map(|slope| slope / 2.0)
}

/// The Bézier points of the curve in which a patch ends at one side.
pub fn side_curve<V: Value>(grid: &[V; 16], side: usize) -> [V; 4] {
    let along = OUTWARD[(side + 1) % 4];
    let across = OUTWARD[side];
    let [a, b, c, d] = [-1, 0, 1, 2].map(|steps: isize| {
        let at = |outward: isize| {
            grid[CORNERS[side].wrapping_add_signed(steps * along + outward * across)]
        };
        (at(-1) + at(0) * 4.0 + at(1)) * (1.0 / 6.0)
    });
    [
        (a + b * 4.0 + c) * 0.5,
        b * 2.0 + c,
        b + c * 2.0,
        (b + c * 4.0 + d) * 0.5,
    ]
    .map(|sum| sum * (1.0 / 3.0))
}
