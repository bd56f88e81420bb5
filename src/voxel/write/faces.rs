//! The outer faces as OBJ, merged into rectangles: first into runs along a row, and then each run with
//! the same ones on the rows that follow.

use std::collections::HashMap;
use std::io::{self, Write};

use glam::UVec3;
use rayon::prelude::*;

use crate::voxel::grid::{Grid, SIDES};

/// For each axis, the text of the coordinate of each cell at this share of the way through it, and of
/// one cell more. The digits reach a millionth of a cell, however far from the origin it is.
pub fn coordinates(grid: &Grid, share: f64) -> [Vec<String>; 3] {
    let decimals = (6.0 - grid.voxel_size().log10().floor()).max(1.0) as usize;
    [0, 1, 2].map(|axis| {
        let text = |cell: u32| {
            format!(
                "{:.decimals$}",
                grid.origin()[axis] + (f64::from(cell) + share) * grid.voxel_size()
            )
        };
        (0..=grid.dims()[axis])
            .map(|cell| {
                text(cell)
                    .trim_end_matches('0')
                    .trim_end_matches('.')
                    .to_owned()
            })
            .collect()
    })
}

pub fn write(grid: &Grid, out: &mut dyn Write) -> io::Result<()> {
    let [xs, ys, zs] = coordinates(grid, 0.0);
    let mut numbers: HashMap<UVec3, usize> = HashMap::new();
    for side in SIDES {
        let axis = side.abs().max_position();
        let is_high = side.element_sum() > 0;
        let order = [0, 1, 2].map(|step| (axis + step) % 3);
        let mut faces: Vec<[u16; 3]> = grid
            .exposed(grid.dims(), &[side])
            .map(|cell| order.map(|axis| cell[axis] as u16))
            .collect();
        faces.par_sort_unstable();
        let runs = faces.chunk_by(|a, b| [a[0], a[1], a[2] + 1] == *b);
        // Layer, first and last column, and row: equal runs on rows in a row then come together.
        let mut runs: Vec<[u16; 4]> = runs
            .map(|run| [run[0][0], run[0][2], run[run.len() - 1][2], run[0][1]])
            .collect();
        runs.par_sort_unstable();

        for rectangle in runs.chunk_by(|a, b| [a[0], a[1], a[2], a[3] + 1] == *b) {
            let [layer, left, last, bottom] = rectangle[0].map(u32::from);
            let right = last + 1;
            let top = bottom + rectangle.len() as u32;
            let mut ring = [[bottom, left], [top, left], [top, right], [bottom, right]];
            if !is_high {
                ring.reverse();
            }
            let mut face = [0; 4];
            for (number, [row, column]) in face.iter_mut().zip(ring) {
                let mut corner = UVec3::ZERO;
                (corner[order[0]], corner[order[1]], corner[order[2]]) =
                    (layer + u32::from(is_high), row, column);
                let next = numbers.len() + 1;
                *number = *numbers.entry(corner).or_insert(next);
                if *number == next {
                    writeln!(
                        out,
                        "v {} {} {}",
                        xs[corner.x as usize], ys[corner.y as usize], zs[corner.z as usize]
                    )?;
                }
            }
            writeln!(out, "f {} {} {} {}", face[0], face[1], face[2], face[3])?;
        }
    }
    Ok(())
}
