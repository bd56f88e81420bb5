//! Writing a mesh as OBJ, binary PLY or binary STL.

use std::io::{self, Write};
use std::path::Path;

use glam::DVec3;

use super::meshes::obj::library::{self, Library};
use crate::base::files::positions::{Precision, write_floats, write_ply_vertex_header};
use crate::base::files::{input, output};
use crate::mesh::{Mesh, triangle_normal, weld};
use crate::{Color, Error, Result};

#[cfg(feature = "app")]
pub const EXTENSIONS: &[&str] = &["obj", "ply", "stl"];

impl Mesh {
    pub(crate) fn precision(&self) -> Precision {
        if self.origin == DVec3::ZERO {
            Precision::Single
        } else {
            Precision::Double
        }
    }

    /// Writes an `.obj`, `.ply` or `.stl` file, with the normals, texture coordinates and vertex
    /// colours that the format has room for. A mesh far from the origin is written in double precision,
    /// except in STL, which has only single precision.
    ///
    /// An OBJ file's materials go into an `.mtl` file beside it, and their textures into PNG files.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        match input::extension(path).as_str() {
            "obj" => {
                let library = library::write(self, path)?;
                output::write(path, |out| write_obj(self, library.as_ref(), out))
            }
            "ply" => output::write(path, |out| write_ply(self, out)),
            "stl" => output::write(path, |out| write_stl(self, out)),
            _ => Err(Error::file(path, "a mesh is written as .obj, .ply or .stl")),
        }
    }

    /// A warning that says what is lost of the materials in a file with this extension, or `None` if nothing is.
    #[cfg(feature = "app")]
    pub(crate) fn warning_of_lost_materials(&self, extension: &str) -> Option<String> {
        if extension != "obj" {
            let has_materials = !self.material_runs.is_empty();
            return has_materials
                .then(|| format!(".{extension} holds no materials; .obj keeps them"));
        }
        let losses: Vec<&str> = library::losses(self).into_iter().collect();
        (!losses.is_empty()).then(|| format!(".mtl cannot describe {}", losses.join(", nor ")))
    }
}

/// Writes OBJ with equal positions welded. OBJ indexes positions separately from the other attributes, so the surface
/// stays joined across texture seams and creases.
fn write_obj(mesh: &Mesh, library: Option<&Library>, out: &mut dyn Write) -> io::Result<()> {
    if let Some(library) = library {
        writeln!(out, "mtllib {}", library.file_name)?;
    }
    let precision = mesh.precision();
    let (position_of, distinct) =
        weld::renumber(weld::first_equal(mesh.positions.len(), |vertex| {
            // A colour is written on its position's line, so a position with two colours is written twice.
            let position = mesh.positions[vertex as usize];
            let color = mesh
                .colors
                .get(vertex as usize)
                .copied()
                .unwrap_or_default();
            weld::key_of([
                position.x, position.y, position.z, color.x, color.y, color.z,
            ])
        }));
    for vertex in distinct {
        let position = mesh.exact_position(vertex);
        match precision {
            Precision::Single => {
                let [x, y, z] = position.as_vec3().to_array();
                write!(out, "v {x} {y} {z}")?;
            }
            Precision::Double => write!(out, "v {} {} {}", position.x, position.y, position.z)?,
        }
        if let Some(color) = mesh.colors.get(vertex as usize) {
            write!(out, " {} {} {}", color.x, color.y, color.z)?;
        }
        writeln!(out)?;
    }
    for uv in &mesh.uvs {
        writeln!(out, "vt {} {}", uv.x, uv.y)?;
    }
    for normal in &mesh.normals {
        writeln!(out, "vn {} {} {}", normal.x, normal.y, normal.z)?;
    }
    for (triangles, material) in mesh.parts() {
        if let Some(library) = library {
            writeln!(out, "usemtl {}", library.material_names[&material])?;
        }
        for triangle in triangles {
            write_obj_face(mesh, mesh.triangles[triangle as usize], &position_of, out)?;
        }
    }
    Ok(())
}

fn write_obj_face(
    mesh: &Mesh,
    vertices: [u32; 3],
    position_of: &[u32],
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "f")?;
    for vertex in vertices {
        let position = position_of[vertex as usize] + 1;
        let own = vertex + 1;
        match (mesh.uvs.is_empty(), mesh.normals.is_empty()) {
            (true, true) => write!(out, " {position}"),
            (false, true) => write!(out, " {position}/{own}"),
            (true, false) => write!(out, " {position}//{own}"),
            (false, false) => write!(out, " {position}/{own}/{own}"),
        }?;
    }
    writeln!(out)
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
    writeln!(out, "element face {}", mesh.triangles.len())?;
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
    for triangle in &mesh.triangles {
        out.write_all(&[3])?;
        out.write_all(triangle.map(u32::to_le_bytes).as_flattened())?;
    }
    Ok(())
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
