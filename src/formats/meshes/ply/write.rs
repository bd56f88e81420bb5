//! Writing a mesh as binary PLY.

use std::io::{self, Write};
use std::path::Path;

use crate::base::files::output;
use crate::base::files::positions::{write_floats, write_ply_vertex_header};
use crate::formats::meshes::faults::warning_of_lost_materials;
use crate::{Color, Mesh, Result};

pub fn save(mesh: &Mesh, path: &Path) -> Result<Option<String>> {
    output::write(path, |out| write_ply(mesh, out))?;
    Ok(warning_of_lost_materials(mesh, "ply"))
}

fn write_ply(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let precision = mesh.precision();
    let present: [(&str, &[&str], usize); 4] = [
        (precision.ply_type(), &["x", "y", "z"], mesh.positions.len()),
        ("float", &["nx", "ny", "nz"], mesh.normals.len()),
        ("float", &["s", "t"], mesh.uvs.len()),
        ("uchar", &["red", "green", "blue"], mesh.colors.len()),
    ];
    let mut properties = Vec::new();
    for (kind, names, count) in present {
        if count > 0 {
            properties.push((kind, names));
        }
    }
    write_ply_vertex_header(out, mesh.positions.len() as u64, &properties)?;
    writeln!(out, "element face {}", mesh.saved_face_count())?;
    writeln!(out, "property list uchar uint vertex_indices")?;
    writeln!(out, "end_header")?;
    for vertex in 0..mesh.positions.len() {
        precision.write(out, mesh.exact_position(vertex as u32))?;
        if let Some(normal) = mesh.normals.get(vertex) {
            write_floats(out, normal.as_ref())?;
        }
        if let Some(uv) = mesh.uvs.get(vertex) {
            write_floats(out, uv.as_ref())?;
        }
        if let Some(&color) = mesh.colors.get(vertex) {
            out.write_all(&Color::from_vec3(color).0[..3])?;
        }
    }
    mesh.saved_polygons().visit(&mesh.triangles, |_, ring| {
        out.write_all(&[ring.len() as u8])?;
        for vertex in ring {
            out.write_all(&vertex.to_le_bytes())?;
        }
        Ok(())
    })
}
