//! Writes a number for each cell, as NumPy's npy or as Kindlmann's Nearly Raw Raster Data.

use std::io::{self, Write};

use bytemuck::Pod;
use glam::UVec3;

use super::colored_grid::ColoredGrid;
use crate::base::files::npy;
use crate::voxel::CellArray;
use crate::voxel::layout::GridLayout;

/// A number of four bytes that a [`CellArray`] holds.
pub trait CellNumber: Pod {
    const NPY_TYPE: &str;
    const NRRD_TYPE: &str;
}

impl CellNumber for u32 {
    const NPY_TYPE: &str = "<u4";
    const NRRD_TYPE: &str = "uint32";
}

impl CellNumber for f32 {
    const NPY_TYPE: &str = "<f4";
    const NRRD_TYPE: &str = "float";
}

pub fn write_npy<T: CellNumber>(array: &CellArray<T>, out: &mut dyn Write) -> io::Result<()> {
    npy::write_header(out, T::NPY_TYPE, &array.dims().to_array())?;
    for row in array.values().chunks(array.dims().z as usize) {
        let bytes: Vec<[u8; 4]> = row.iter().copied().map(little_endian).collect();
        out.write_all(bytes.as_flattened())?;
    }
    Ok(())
}

pub fn write_nrrd<T: CellNumber>(array: &CellArray<T>, out: &mut dyn Write) -> io::Result<()> {
    write_nrrd_header(out, T::NRRD_TYPE, &array.layout)?;
    write_along_x(out, array.dims(), |cell| {
        little_endian(array.values()[array.index_of(cell)])
    })
}

/// Writes 1 for a filled cell and 0 for an empty one.
pub fn write_cells_nrrd(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let grid = cells.grid;
    write_nrrd_header(out, "uint8", &grid.layout)?;
    write_along_x(out, grid.dims(), |cell| [u8::from(grid.contains(cell))])
}

/// In NRRD the first axis runs fastest, and the origin is the first cell's centre.
pub fn write_nrrd_header(out: &mut dyn Write, kind: &str, layout: &GridLayout) -> io::Result<()> {
    let dims = layout.dims;
    let side = layout.voxel_size;
    let first = layout.origin + side / 2.0;
    writeln!(out, "NRRD0004\ntype: {kind}\ndimension: 3")?;
    writeln!(out, "sizes: {} {} {}", dims.x, dims.y, dims.z)?;
    // Medical viewers leave coordinates in this space as they are.
    writeln!(out, "space: left-posterior-superior")?;
    writeln!(
        out,
        "space directions: ({side},0,0) (0,{side},0) (0,0,{side})"
    )?;
    writeln!(out, "space origin: ({},{},{})", first.x, first.y, first.z)?;
    writeln!(
        out,
        "kinds: domain domain domain\nendian: little\nencoding: raw\n"
    )
}

fn little_endian(number: impl CellNumber) -> [u8; 4] {
    bytemuck::cast::<_, u32>(number).to_le_bytes()
}

fn write_along_x<const N: usize>(
    out: &mut dyn Write,
    dims: UVec3,
    bytes_of: impl Fn(UVec3) -> [u8; N],
) -> io::Result<()> {
    for z in 0..dims.z {
        for y in 0..dims.y {
            let row: Vec<[u8; N]> = (0..dims.x).map(|x| bytes_of(UVec3::new(x, y, z))).collect();
            out.write_all(row.as_flattened())?;
        }
    }
    Ok(())
}
