//! Errors, warnings and checks that are common to all mesh formats.

use std::path::Path;

use crate::{Error, Mesh};

pub const SHORT_FACE: &str = "skipped a face with fewer than three corners";

pub fn no_faces(path: &Path, points: usize) -> Error {
    if points == 0 {
        return Error::file(path, "the file holds no geometry");
    }
    let cause = format!(
        "the file holds {points} points but no faces; a point cloud has to be meshed first"
    );
    Error::file(path, cause)
}

pub fn missing_vertex(index: impl std::fmt::Display, count: usize) -> String {
    format!("face uses vertex {index}, but the file has {count}")
}

/// Whether only some of the vertices have a normal, a texture coordinate or a colour.
pub fn has_uneven_attributes(mesh: &Mesh) -> bool {
    let counts = [mesh.normals.len(), mesh.uvs.len(), mesh.colors.len()];
    counts
        .iter()
        .any(|&count| count != 0 && count != mesh.positions.len())
}

/// The warning for a format that holds no materials, if the mesh has any.
pub fn warning_of_lost_materials(mesh: &Mesh, extension: &str) -> Option<String> {
    let has_materials = !mesh.material_runs.is_empty();
    has_materials.then(|| format!(".{extension} holds no materials; .glb and .obj keep them"))
}
