//! Writing a mesh as binary STL.

use std::io::{self, Write};
use std::path::Path;

use crate::base::files::output;
use crate::base::files::positions::{Precision, write_floats};
use crate::formats::meshes::faults::warning_of_lost_materials;
use crate::mesh::triangle_normal;
use crate::{Mesh, Result};

pub fn save(mesh: &Mesh, path: &Path) -> Result<Option<String>> {
    output::write(path, |out| write_stl(mesh, out))?;
    Ok(warning_of_lost_materials(mesh, "stl"))
}

fn write_stl(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{:80}", "Binary STL from Rastrum")?;
    out.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    for triangle in 0..mesh.triangles.len() {
        let normal = triangle_normal(mesh.exact_corners(triangle)).as_vec3();
        write_floats(out, normal.as_ref())?;
        for corner in mesh.exact_corners(triangle) {
            Precision::Single.write(out, corner)?;
        }
        out.write_all(&[0; 2])?;
    }
    Ok(())
}
