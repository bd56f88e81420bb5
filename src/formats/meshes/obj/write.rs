//! Writing a mesh as OBJ.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::library::{self, Library};
use crate::base::files::output::Group;
use crate::base::files::positions::Precision;
use crate::mesh::{Saving, weld};
use crate::{Mesh, Result};

/// Writes the OBJ file, and beside it its material library and textures. Returns a warning of what MTL cannot hold.
pub fn save(mesh: &Mesh, path: &Path) -> Result<Option<String>> {
    let mut files = Group::default();
    let library = library::write(mesh, path, &mut files)?;
    files.add(path, |out| write_obj(mesh, library.as_ref(), out))?;
    files.publish()?;
    let losses: Vec<&str> = library::losses(mesh).into_iter().collect();
    Ok((!losses.is_empty()).then(|| format!(".mtl cannot describe {}", losses.join(", nor "))))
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
    let object_names = if mesh.saving != Saving::Triangles {
        distinct_names(mesh.objects.names())
    } else {
        Vec::new()
    };
    let mut last_object = None;
    let mut last_material = None;
    mesh.saved_polygons()
        .visit(&mesh.triangles, |triangle, ring| {
            let object = mesh.objects.of_triangle(triangle);
            if last_object.replace(object) != Some(object)
                && let Some(name) = object_names.get(object as usize)
            {
                writeln!(out, "o {name}")?;
            }
            let material = mesh.material_of(triangle);
            if last_material.replace(material) != Some(material)
                && let Some(library) = library
            {
                writeln!(out, "usemtl {}", library.material_names[&material])?;
            }
            write_obj_face(mesh, ring, &position_of, out)
        })
}

/// Names that stay on their line and are all different, since a reader joins objects of one name.
fn distinct_names(names: &[Arc<str>]) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut distinct = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let mut own = name.trim().replace(
            |letter: char| letter.is_control() || matches!(letter, '#' | '\\'),
            "_",
        );
        while own.is_empty() || !taken.insert(own.clone()) {
            own = format!("{own}.{index}");
        }
        distinct.push(own);
    }
    distinct
}

fn write_obj_face(
    mesh: &Mesh,
    vertices: &[u32],
    position_of: &[u32],
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "f")?;
    for &vertex in vertices {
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
