//! Writes particles, in the mesh's coordinates: the centres of the filled cells, or points on the skin with normals.

use std::io::{self, Write};

use glam::{DVec3, Vec3};

use super::colored_grid::ColoredGrid;
use super::count::as_i32;
use crate::Bounds;
use crate::base::files::positions::{Precision, write_floats, write_ply_vertex_header};
use crate::voxel::{Grid, SurfaceParticles};

impl Grid {
    /// The floating-point precision that a file needs for the cells' centres.
    pub(crate) fn precision(&self) -> Precision {
        precision_for(self.layout.bounds())
    }
}

impl SurfaceParticles {
    /// The floating-point precision that a file needs for the positions.
    pub(crate) fn precision(&self) -> Precision {
        precision_for(Bounds::around(self.positions().iter().copied()))
    }

    fn pairs(&self) -> impl Iterator<Item = (DVec3, Vec3)> {
        self.positions()
            .iter()
            .copied()
            .zip(self.normals().iter().copied())
    }
}

fn precision_for(bounds: Bounds) -> Precision {
    if bounds.needs_doubles() {
        Precision::Double
    } else {
        Precision::Single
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
    write_bgeo_header(out, grid.filled(), 0)?;
    for cell in grid.cells() {
        write_big_endian(out, grid.centre(cell).as_vec3().extend(1.0).as_ref())?;
    }
    out.write_all(&BGEO_END)
}

const BGEO_END: [u8; 2] = [0x00, 0xFF];

fn write_bgeo_header(out: &mut dyn Write, points: u64, point_attributes: i32) -> io::Result<()> {
    out.write_all(b"BgeoV")?;
    // After the version come the counts of points, primitives and two kinds of group, and of four kinds of attribute.
    let header = [
        5,
        as_i32(points, "particles")?,
        0,
        0,
        0,
        point_attributes,
        0,
        0,
        0,
    ];
    out.write_all(header.map(i32::to_be_bytes).as_flattened())
}

fn write_big_endian(out: &mut dyn Write, numbers: &[f32]) -> io::Result<()> {
    for number in numbers {
        out.write_all(&number.to_be_bytes())?;
    }
    Ok(())
}

pub fn write_surface_xyz(particles: &SurfaceParticles, out: &mut dyn Write) -> io::Result<()> {
    for (DVec3 { x, y, z }, normal) in particles.pairs() {
        writeln!(out, "{x} {y} {z} {} {} {}", normal.x, normal.y, normal.z)?;
    }
    Ok(())
}

pub fn write_surface_ply(particles: &SurfaceParticles, out: &mut dyn Write) -> io::Result<()> {
    let precision = particles.precision();
    let properties: [(&str, &[&str]); 2] = [
        (precision.ply_type(), &["x", "y", "z"]),
        ("float", &["nx", "ny", "nz"]),
    ];
    write_ply_vertex_header(out, particles.positions().len() as u64, &properties)?;
    writeln!(out, "end_header")?;
    for (position, normal) in particles.pairs() {
        precision.write(out, position)?;
        write_floats(out, normal.as_ref())?;
    }
    Ok(())
}

pub fn write_surface_bgeo(particles: &SurfaceParticles, out: &mut dyn Write) -> io::Result<()> {
    const VECTOR: i32 = 5;
    write_bgeo_header(out, particles.positions().len() as u64, 1)?;
    // The attribute's name with its length, its number of floats, its type and its default.
    out.write_all(b"\0\x01N\0\x03")?;
    out.write_all(&VECTOR.to_be_bytes())?;
    write_big_endian(out, &[0.0; 3])?;
    for (position, normal) in particles.pairs() {
        write_big_endian(out, position.as_vec3().extend(1.0).as_ref())?;
        write_big_endian(out, normal.as_ref())?;
    }
    out.write_all(&BGEO_END)
}
