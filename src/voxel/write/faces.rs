//! Writes the cells' exposed faces as OBJ. They are merged into rectangles: first into runs along a row, and then each
//! run with equal runs on the rows that follow. Where a rectangle's corner lies on another's side, that side gets a
//! vertex too, so the mesh has no T-junctions.

use std::collections::HashMap;
use std::io::{self, Write};

use glam::{IVec3, UVec3};
use rayon::prelude::*;

use super::colored_grid::ColoredGrid;
use crate::voxel::grid::{Grid, SIDES};

/// For each axis, the formatted world coordinate of each cell and of one cell more. `share` is the position within the
/// cell: 0 for its low face, and 0.5 for its centre. The digits resolve a millionth of a cell, however far it is from
/// the origin.
pub fn coordinates(grid: &Grid, share: f64) -> [Vec<String>; 3] {
    let decimals = (6.0 - grid.voxel_size().log10().floor()).max(1.0) as usize;
    [0, 1, 2].map(|axis| {
        let text = |cell: u32| {
            let coordinate = grid.origin()[axis] + (f64::from(cell) + share) * grid.voxel_size();
            let digits = format!("{coordinate:.decimals$}");
            digits
                .trim_end_matches('0')
                .trim_end_matches('.')
                .to_owned()
        };
        (0..=grid.dims()[axis]).map(text).collect()
    })
}

/// Adjacent faces in one row of one layer. The order of the fields makes equal runs on neighbouring rows sort next to
/// each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FaceRun {
    layer: u16,
    first_column: u16,
    last_column: u16,
    row: u16,
}

impl FaceRun {
    fn on_next_row(self) -> Self {
        Self {
            row: self.row + 1,
            ..self
        }
    }
}

/// The runs of the faces that look towards `side`, sorted. `axes` are those of layers, rows and columns.
fn runs(grid: &Grid, side: IVec3, axes: [usize; 3]) -> Vec<FaceRun> {
    let mut faces: Vec<[u16; 3]> = grid
        .exposed(grid.dims(), &[side])
        .map(|cell| axes.map(|axis| cell[axis] as u16))
        .collect();
    faces.par_sort_unstable();
    let mut runs = Vec::new();
    for run in faces.chunk_by(|&[layer, row, column], next| *next == [layer, row, column + 1]) {
        let [layer, row, first_column] = run[0];
        let [_, _, last_column] = run[run.len() - 1];
        runs.push(FaceRun {
            layer,
            first_column,
            last_column,
            row,
        });
    }
    runs.par_sort_unstable();
    runs
}

/// The corners of the rectangle that equal runs on neighbouring rows form, counter-clockwise from outside.
fn corners(rectangle: &[FaceRun], axes: [usize; 3], is_high: bool) -> [UVec3; 4] {
    let first = rectangle[0];
    let left = u32::from(first.first_column);
    let right = u32::from(first.last_column) + 1;
    let bottom = u32::from(first.row);
    let top = bottom + rectangle.len() as u32;
    let mut ring = [[bottom, left], [top, left], [top, right], [bottom, right]];
    if !is_high {
        ring.reverse();
    }
    ring.map(|[row, column]| {
        let mut corner = UVec3::ZERO;
        corner[axes[0]] = u32::from(first.layer) + u32::from(is_high);
        corner[axes[1]] = row;
        corner[axes[2]] = column;
        corner
    })
}

/// The corners of every rectangle.
fn rectangles(grid: &Grid) -> Vec<[UVec3; 4]> {
    let mut rectangles = Vec::new();
    for side in SIDES {
        let axis = side.abs().max_position();
        let is_high = side.element_sum() > 0;
        let axes = [0, 1, 2].map(|step| (axis + step) % 3);
        for rectangle in runs(grid, side, axes).chunk_by(|run, next| run.on_next_row() == *next) {
            rectangles.push(corners(rectangle, axes, is_high));
        }
    }
    rectangles
}

/// The OBJ indices of the vertices along two sides of a rectangle, in order, without the corners `first` and `last`.
fn vertices_along([first, turn, last]: [UVec3; 3], indices: &HashMap<UVec3, usize>) -> Vec<usize> {
    let mut found = Vec::new();
    let mut at = first;
    for goal in [turn, last] {
        let step = (goal.as_ivec3() - at.as_ivec3()).signum();
        while at != goal {
            at = at.wrapping_add_signed(step);
            found.extend(indices.get(&at));
        }
    }
    found.pop();
    found
}

/// Triangulates a rectangle that may have extra vertices on its sides. Two chains of vertices lead from one corner to
/// the opposite one. Each triangle spans from one chain to the other, so none is degenerate.
fn triangles([a, b, c, d]: [UVec3; 4], indices: &HashMap<UVec3, usize>) -> Vec<[usize; 3]> {
    let right = vertices_along([a, b, c], indices);
    let left = vertices_along([a, d, c], indices);
    let mut triangles = vec![[indices[&a], right[0], left[0]]];
    let mut on_right = 0;
    let mut on_left = 0;
    while on_right + 1 < right.len() || on_left + 1 < left.len() {
        let right_is_behind = (on_right + 1) * left.len() < (on_left + 1) * right.len();
        if on_right + 1 < right.len() && (right_is_behind || on_left + 1 == left.len()) {
            triangles.push([right[on_right], right[on_right + 1], left[on_left]]);
            on_right += 1;
        } else {
            triangles.push([right[on_right], left[on_left + 1], left[on_left]]);
            on_left += 1;
        }
    }
    triangles.push([right[on_right], indices[&c], left[on_left]]);
    triangles
}

pub fn write(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    let [xs, ys, zs] = coordinates(grid, 0.0);
    let rectangles = rectangles(grid);
    let mut indices: HashMap<UVec3, usize> = HashMap::new();
    for &corner in rectangles.as_flattened() {
        let next = indices.len() + 1;
        if *indices.entry(corner).or_insert(next) == next {
            let [x, y, z] = corner.as_usizevec3().to_array();
            writeln!(out, "v {} {} {}", xs[x], ys[y], zs[z])?;
        }
    }
    for rectangle in rectangles {
        for [a, b, c] in triangles(rectangle, &indices) {
            writeln!(out, "f {a} {b} {c}")?;
        }
    }
    Ok(())
}
