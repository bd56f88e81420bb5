//! Writes the centres of the filled cells as points, in the mesh's coordinates.

use std::io::{self, Write};

use super::colored_grid::ColoredGrid;
use super::count::as_i32;
use crate::Bounds;
use crate::base::files::positions::{Precision, write_ply_vertex_header};
use crate::voxel::grid::Grid;

impl Grid {
    /// The floating-point precision that a file needs for the cells' centres.
    pub(crate) fn precision(&self) -> Precision {
        let low = self.origin();
        let high = low + self.dims().as_dvec3() * self.voxel_size();
        let bounds = Bounds { low, high };
        if bounds.needs_doubles() {
            Precision::Double
        } else {
            Precision::Single
        }
    }
}

pub fn write_xyz(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    let [xs, ys, zs] = super::faces::coordinates(grid, 0.5);
    for cell in grid.cells() {
        let [x, y, z] = cell.as_usizevec3().to_array();
        writeln!(out, "{} {} {}", xs[x], ys[y], zs[z])?;
    }
    Ok(())
}

pub fn write_ply(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    let colors = cells.colors();
    let precision = grid.precision();
    write_ply_vertex_header(
        out,
        grid.filled(),
        &[
            (precision.ply_type(), &["x", "y", "z"]),
            ("uchar", &["red", "green", "blue"]),
        ],
    )?;
    writeln!(out, "end_header")?;
    for cell in grid.cells() {
        precision.write(out, grid.centre(cell))?;
        out.write_all(&colors.at(cell).0[..3])?;
    }
    Ok(())
}

/// Writes Houdini's old binary format, from which SPlisHSPlasH loads particles.
pub fn write_bgeo(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    out.write_all(b"BgeoV")?;
    let count = as_i32(grid.filled(), "particles")?;
    // The header holds the version and the point count, and then zero counts of primitives, groups and attributes.
    let header = [5, count, 0, 0, 0, 0, 0, 0, 0];
    out.write_all(header.map(i32::to_be_bytes).as_flattened())?;
    for cell in grid.cells() {
        let point = grid.centre(cell).as_vec3().extend(1.0);
        out.write_all(point.to_array().map(f32::to_be_bytes).as_flattened())?;
    }
    out.write_all(&[0x00, 0xFF])
}
