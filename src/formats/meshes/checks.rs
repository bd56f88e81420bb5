//! Handing a file to the reader of its format, and the checks and repairs that all formats share.

use std::path::Path;

use super::faults::no_faces;
use crate::base::files::{gzip, input};
use crate::base::{limits, memory};
use crate::formats::format::MeshReader;
use crate::formats::identify::identify;
use crate::formats::reader::Reader;
use crate::mesh::assembly::Assembly;
use crate::{Error, Mesh, Result};

/// A file of more bytes than this may be read in chunks, and is recognised by that many from its start.
const LARGE_FILE_BYTES: usize = 1 << 19;

pub enum Opened {
    Meshes(&'static MeshReader, Assembly),
    /// The bytes of a text that is in no mesh format, such as a scene file.
    Text(Vec<u8>),
}

impl Reader<'_> {
    /// Reads a file in whatever mesh format it has, and checks each mesh in it.
    pub fn meshes(&mut self, path: &Path) -> Result<Opened> {
        let (format, mut assembly) = match self.in_chunks(path)? {
            Some(found) => found,
            None => {
                let mut bytes = self.open(path)?;
                if gzip::is_packed(&bytes) {
                    bytes = gzip::unpack(path, &bytes)?;
                }
                let Some(format) = identify(path, &bytes)? else {
                    return Ok(Opened::Text(bytes));
                };
                (format, (format.read)(path, bytes, self)?)
            }
        };
        for mesh in &mut assembly.meshes {
            self.progress.check()?;
            *mesh = self.checked(path, std::mem::take(mesh))?;
        }
        Ok(Opened::Meshes(format, assembly))
    }

    /// Reads a large file in chunks, if its format can. Any fault of the file is left for the usual way to report.
    fn in_chunks(&mut self, path: &Path) -> Result<Option<(&'static MeshReader, Assembly)>> {
        let Some((length, start)) = input::start_of_large_file(path, LARGE_FILE_BYTES) else {
            return Ok(None);
        };
        if gzip::is_packed(&start) {
            return Ok(None);
        }
        // In any format, a mesh takes at least about a third as much memory as its file.
        memory::require(
            length as u64 / 3,
            &format!("the mesh in {}", path.display()),
        )?;
        let Ok(Some(format)) = identify(path, &start) else {
            return Ok(None);
        };
        let place = self.sources.len();
        let Some(assembly) = format
            .read_in_chunks
            .and_then(|read| read(path, length, self))
        else {
            return Ok(None);
        };
        self.sources.insert(place, path.into());
        Ok(Some((format, assembly?)))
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
