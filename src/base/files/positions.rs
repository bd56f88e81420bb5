//! Positions in binary files, for the writers of meshes and of particles.

use std::io::{self, Write};

use glam::DVec3;

/// The floating-point precision in which positions are written to a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    pub fn ply_type(self) -> &'static str {
        match self {
            Self::Single => "float",
            Self::Double => "double",
        }
    }

    pub fn write(self, out: &mut dyn Write, position: DVec3) -> io::Result<()> {
        match self {
            Self::Single => write_floats(out, position.as_vec3().as_ref()),
            Self::Double => out.write_all(position.to_array().map(f64::to_le_bytes).as_flattened()),
        }
    }
}

pub fn write_floats(out: &mut dyn Write, numbers: &[f32]) -> io::Result<()> {
    for number in numbers {
        out.write_all(&number.to_le_bytes())?;
    }
    Ok(())
}

/// Writes a binary PLY header up to the end of its element of `count` vertices. Each entry of `properties` is a PLY
/// type and the names of the properties that have it.
pub fn write_ply_vertex_header(
    out: &mut dyn Write,
    count: u64,
    properties: &[(&str, &[&str])],
) -> io::Result<()> {
    writeln!(out, "ply")?;
    writeln!(out, "format binary_little_endian 1.0")?;
    writeln!(out, "element vertex {count}")?;
    for (kind, names) in properties {
        for name in *names {
            writeln!(out, "property {kind} {name}")?;
        }
    }
    Ok(())
}
