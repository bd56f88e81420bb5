//! The file writers for distance fields. Each one streams: none holds a second copy of the distances.

pub mod vdb;

use std::io::{self, Write};

use super::field::DistanceField;
use crate::base::files::npy;
use crate::voxel::write::array::write_nrrd_header;

/// The band of a sparse file, in cells, if the field has no band of its own.
pub const SPARSE_BAND: f32 = 3.0;

impl DistanceField {
    /// A warning if a sparse file's band would be under one cell, or cut off by the grid. Everything beyond the grid
    /// reads as far outside, which moves the surface wherever the band is cut off.
    pub(crate) fn warning_of_cut_band(&self, extension: &str) -> Option<String> {
        let band = self.made_with.band.unwrap_or(SPARSE_BAND);
        if band < 1.0 {
            return Some(format!(
                "a band of {band} cells can miss the surface; a level set needs at least 1"
            ));
        }
        let is_cut = self.least_boundary_distance() < self.in_units(band - 1.0);
        is_cut.then(|| {
            format!(
                "the band reaches past the grid, where a .{extension} file cuts it off; \
                 on a grid that holds the mesh, --padding {} keeps it whole",
                band.ceil()
            )
        })
    }

    /// The smallest signed distance among the cells on the grid's six sides.
    fn least_boundary_distance(&self) -> f32 {
        let mut least = f32::INFINITY;
        for axes in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
            let [planes, rows, columns] = axes.map(|axis| self.dims()[axis]);
            let mut plane = vec![0.0; rows as usize * columns as usize];
            for place in [0, planes - 1] {
                self.copy_plane(axes, place, &mut plane);
                least = plane.iter().copied().fold(least, f32::min);
            }
        }
        least
    }

    /// The width of the band in a sparse file, in the mesh's units.
    fn sparse_width(&self) -> f32 {
        self.in_units(self.made_with.band.unwrap_or(SPARSE_BAND))
    }
}

pub fn write_npy(field: &DistanceField, out: &mut dyn Write) -> io::Result<()> {
    npy::write_header(out, "<f4", &field.dims().to_array())?;
    write_values(field, [0, 1, 2], out)
}

pub fn write_nrrd(field: &DistanceField, out: &mut dyn Write) -> io::Result<()> {
    write_nrrd_header(out, "float", &field.layout)?;
    write_values(field, [2, 1, 0], out)
}

/// Writes all distances as little-endian floats, with the last of `axes` running fastest.
fn write_values(field: &DistanceField, axes: [usize; 3], out: &mut dyn Write) -> io::Result<()> {
    let [planes, rows, columns] = axes.map(|axis| field.dims()[axis]);
    let mut plane = vec![0.0; rows as usize * columns as usize];
    for place in 0..planes {
        field.copy_plane(axes, place, &mut plane);
        for row in plane.chunks(columns as usize) {
            write_floats(row, out)?;
        }
    }
    Ok(())
}

fn write_floats(values: &[f32], out: &mut dyn Write) -> io::Result<()> {
    let bytes: Vec<[u8; 4]> = values.iter().map(|value| value.to_le_bytes()).collect();
    out.write_all(bytes.as_flattened())
}
