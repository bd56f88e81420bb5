//! Handing a file to the reader of its format, and the checks and repairs that all formats share.

use std::path::Path;

use super::faults::no_faces;
use crate::base::files::input;
use crate::base::limits;
use crate::formats::format::MeshReader;
use crate::formats::reader::Reader;
use crate::mesh::assembly::Assembly;
use crate::{Error, Mesh, Result};

impl Reader<'_> {
    /// Parses `bytes`, the contents of the file at `path`, as `format`, and checks each mesh in it.
    pub fn assembly(
        &mut self,
        path: &Path,
        bytes: Vec<u8>,
        format: &MeshReader,
    ) -> Result<Assembly> {
        let mut assembly = (format.read)(path, bytes, self)?;
        for mesh in &mut assembly.meshes {
            self.progress.check()?;
            *mesh = self.checked(path, std::mem::take(mesh))?;
        }
        Ok(assembly)
    }

    /// Refuses a mesh that is empty, too large or has a non-finite position. Otherwise zeroes its non-finite
    /// attributes and sets its name and bounds.
    fn checked(&mut self, path: &Path, mut mesh: Mesh) -> Result<Mesh> {
        if mesh.triangles.is_empty() {
            return Err(no_faces(path, mesh.positions.len()));
        }
        limits::MESH_TRIANGLES
            .check(mesh.triangles.len() as u64)
            .map_err(|cause| Error::file(path, cause))?;
        if !mesh.has_finite_positions() {
            return Err(Error::file(path, "a position is not a finite number"));
        }
        let mut repaired = zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.normals));
        repaired += zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.uvs));
        repaired += zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.colors));
        repaired += zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.extras));
        self.warnings.add_times(
            "took 0 for a normal, texture coordinate or colour that is not a number",
            repaired,
        );

        mesh.name = input::file_name(path);
        let mesh = mesh.with_bounds();
        self.warn_of_rounding(&mesh);
        Ok(mesh)
    }

    /// Warns if single precision is too coarse for the mesh's triangles. That happens to a binary STL far from the
    /// origin, since the format has no doubles, and to a mesh whose small parts lie very far apart.
    fn warn_of_rounding(&mut self, mesh: &Mesh) {
        let low = mesh.bounds.low - mesh.origin;
        let high = mesh.bounds.high - mesh.origin;
        let furthest = low.abs().max(high.abs());
        let step = furthest.max_element() * f64::from(f32::EPSILON);
        let sides = sampled_sides(mesh);
        let total: f64 = sides.iter().sum();
        let has_size = mesh.bounds.size().max_element() > 0.0;
        if has_size && step > 0.02 * total / sides.len() as f64 {
            self.warnings.add(format!(
                "the mesh is so far from the origin that single precision rounds its positions \
                 by up to {:.1e}; move it nearer",
                step / 2.0
            ));
        }
    }
}

/// Samples up to a thousand triangles from all over the mesh, and returns for each the length of the longer edge at
/// its first corner.
fn sampled_sides(mesh: &Mesh) -> Vec<f64> {
    let count = mesh.triangles.len();
    let mut sides = Vec::new();
    for triangle in (0..count).step_by(count.div_ceil(1000)) {
        let [a, b, c] = mesh.exact_corners(triangle);
        sides.push(a.distance(b).max(a.distance(c)));
    }
    sides
}

/// Sets each NaN and infinity to zero, and returns how many there were.
fn zero_non_finite(numbers: &mut [f32]) -> usize {
    let mut count = 0;
    for number in numbers {
        if !number.is_finite() {
            *number = 0.0;
            count += 1;
        }
    }
    count
}
