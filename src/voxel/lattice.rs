//! Triangles made fit for exact arithmetic. Their vertices are snapped to 1/256 of a cell, which
//! moves a surface by 0.004 of a cell at most, and from there both devices decide in integers. Large
//! triangles are first cut into pieces, so that 32 bits are enough and no piece takes long.

use glam::{DVec3, IVec3};
use rayon::prelude::*;

use super::Layout;
use crate::{Bounds, Scene};

/// As in `voxel/lattice.glsl`.
pub const CELL_BITS: i32 = 8;
pub const CELL: i32 = 1 << CELL_BITS;
/// The most cells across a piece.
const PIECE_CELLS: f64 = 64.0;

#[derive(Clone, Copy)]
pub struct Piece {
    pub corners: [IVec3; 3],
    /// The scene's triangle that it is part of.
    pub triangle: u32,
}

impl Piece {
    /// The first and the last cell of its box, which may be outside the grid.
    #[inline(always)]
    pub fn cells(&self) -> [IVec3; 2] {
        let [a, b, c] = self.corners;
        [a.min(b).min(c) >> CELL_BITS, a.max(b).max(c) >> CELL_BITS]
    }
}

/// In the batches that the threads made them in.
pub fn pieces(scene: &Scene, layout: &Layout) -> Vec<Vec<Piece>> {
    // Cutting a cell outside the grid leaves what is inside it as it was.
    let room = Bounds { low: DVec3::NEG_ONE, high: layout.dims.as_dvec3() + 1.0 };
    let top = layout.dims.as_ivec3() * CELL;
    let snap = |point: DVec3| {
        // Adding this leaves a double's nearest integer in its low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let snapped = IVec3::from_array(
            (point * f64::from(CELL) + ROUNDER).to_array().map(|sum| sum.to_bits() as i32),
        );
        // The grid's last cells hold their high faces too.
        snapped - IVec3::from(snapped.cmpeq(top))
    };
    let add = |mut pieces: Vec<Piece>, (triangle, corners): (u32, [DVec3; 3])| {
        let corners = corners.map(|corner| layout.in_cells(corner));
        let bounds = Bounds::around(corners);
        if bounds.size().max_element() <= PIECE_CELLS
            && bounds.low.cmpge(room.low).all()
            && bounds.high.cmple(room.high).all()
        {
            pieces.push(Piece { corners: corners.map(snap), triangle });
        } else if bounds.size().is_finite() {
            let clip = |polygon: Vec<DVec3>, axis| {
                beyond(&beyond(&polygon, axis, room.low[axis], 1.0), axis, room.high[axis], -1.0)
            };
            cut_up((0..3).fold(corners.to_vec(), clip), &mut |polygon| {
                let fan = polygon[1..].windows(2).map(|pair| [polygon[0], pair[0], pair[1]]);
                pieces.extend(fan.map(|corners| Piece {
                    corners: corners.map(|corner| snap(corner.clamp(room.low, room.high))),
                    triangle,
                }));
            });
        }
        pieces
    };
    scene.world_triangles().fold(Vec::new, add).collect()
}

/// Halves a convex polygon, along the faces of cells, until its parts are small enough.
fn cut_up(polygon: Vec<DVec3>, take: &mut impl FnMut(&[DVec3])) {
    if polygon.len() < 3 {
        return;
    }
    let bounds = Bounds::around(polygon.iter().copied());
    let axis = bounds.size().max_position();
    if bounds.size()[axis] <= PIECE_CELLS {
        return take(&polygon);
    }
    for side in [1.0, -1.0] {
        cut_up(beyond(&polygon, axis, bounds.centre()[axis].round(), side), take);
    }
}

/// The part of a polygon that is on one `side`, 1 or -1, of a plane square to an axis.
fn beyond(polygon: &[DVec3], axis: usize, level: f64, side: f64) -> Vec<DVec3> {
    let is_in = |point: DVec3| (point[axis] - level) * side >= 0.0;
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if is_in(from) {
            kept.push(from);
        }
        if is_in(from) != is_in(to) {
            // From the nearer end, which keeps the precision however far off the other is.
            let (near, far) = if (from[axis] - level).abs() < (to[axis] - level).abs() {
                (from, to)
            } else {
                (to, from)
            };
            let mut crossing =
                near + (far - near) * ((level - near[axis]) / (far[axis] - near[axis]));
            crossing[axis] = level;
            kept.push(crossing);
        }
    }
    kept
}
