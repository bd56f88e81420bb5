//! Reading OBJ, PLY, STL, OFF and glTF. No reader trusts a count: each is checked against the
//! limits and against the bytes that are there before anything is allocated.

mod format;
mod gltf;
mod obj;
mod off;
mod ply;
mod stl;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

pub use self::format::{MeshFormat, identify};
use super::Mesh;
use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::{Error, Picture, Result};

/// What is learnt besides the meshes while a file, and those that it names, are read.
pub struct Reader<'a> {
    pub warnings: Warnings,
    /// Every file that was opened.
    pub sources: Vec<PathBuf>,
    progress: &'a Progress,
    textures: HashMap<PathBuf, Option<Arc<Picture>>>,
}

impl<'a> Reader<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self {
            warnings: Warnings::default(),
            sources: Vec::new(),
            progress,
            textures: HashMap::new(),
        }
    }

    pub fn open(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.progress.check()?;
        self.sources.push(path.into());
        input::read(path)
    }

    pub fn mesh(&mut self, path: &Path, bytes: Vec<u8>, format: MeshFormat) -> Result<Mesh> {
        let mut mesh = match format {
            MeshFormat::Obj => obj::read(Text::new(path, bytes)?, self),
            MeshFormat::Ply => ply::read(path, bytes, self),
            MeshFormat::TextStl => stl::read_text(&Text::new(path, bytes)?, self),
            MeshFormat::BinaryStl => stl::read_binary(path, bytes, self),
            MeshFormat::Off => off::read(&Text::new(path, bytes)?, self),
            MeshFormat::Gltf | MeshFormat::Glb => gltf::read(path, &bytes, self),
        }?;
        self.progress.check()?;
        if mesh.triangles.is_empty() {
            return Err(no_faces(path, mesh.positions.len()));
        }
        limits::MESH_TRIANGLES
            .check(mesh.triangles.len() as u64)
            .map_err(|cause| Error::file(path, cause))?;
        if !mesh.positions.iter().all(|position| position.is_finite()) {
            return Err(Error::file(path, "a position is not a finite number"));
        }
        let mut repaired = zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.normals));
        repaired += zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.uvs));
        repaired += zero_non_finite(bytemuck::cast_slice_mut(&mut mesh.colors));
        self.warnings.add_times(
            "took 0 for a normal, texture coordinate or colour that is not a number",
            repaired,
        );
        mesh.drop_unused_vertices();
        let mesh = Mesh {
            name: input::file_name(path),
            ..mesh
        }
        .with_bounds();
        self.warn_of_rounding(&mesh);
        Ok(mesh)
    }

    /// A georeferenced scan can be so far from the origin that single precision bends its triangles.
    fn warn_of_rounding(&mut self, mesh: &Mesh) {
        let step = mesh
            .bounds
            .low
            .abs()
            .max(mesh.bounds.high.abs())
            .max_element()
            * f64::from(f32::EPSILON);
        let sampled = (0..mesh.triangles.len()).step_by(mesh.triangles.len().div_ceil(1000));
        let sides = sampled
            .map(|triangle| mesh.exact_corners(triangle))
            .map(|[a, b, c]| a.distance(b).max(a.distance(c)));
        if mesh.bounds.size().max_element() > 0.0
            && step > 0.02 * sides.clone().sum::<f64>() / sides.count() as f64
        {
            self.warnings.add(format!("the mesh is so far from the origin that single precision rounds its positions by up to {:.1e}; move it nearer", step / 2.0));
        }
    }

    /// A texture that is missing or damaged costs a warning, not the mesh.
    fn texture(&mut self, referrer: &Path, written: &[u8]) -> Option<Arc<Picture>> {
        let Some(path) = input::find(referrer, written, &[]) else {
            self.warnings
                .add(format!("cannot find the texture {}", text::quoted(written)));
            return None;
        };
        if !self.textures.contains_key(&path) {
            let picture = self
                .open(&path)
                .and_then(|bytes| Picture::decode(&path, &bytes));
            let picture = self.usable_texture(picture);
            self.textures.insert(path.clone(), picture);
        }
        self.textures[&path].clone()
    }

    fn usable_texture(&mut self, picture: Result<Picture>) -> Option<Arc<Picture>> {
        picture
            .map_err(|error| self.warnings.add(format!("skipped a texture: {error}")))
            .ok()
            .map(Arc::new)
    }
}

const SHORT_FACE: &str = "skipped a face with fewer than three corners";

fn no_faces(path: &Path, points: usize) -> Error {
    match points {
        0 => Error::file(path, "the file holds no geometry"),
        _ => Error::file(
            path,
            format!(
                "the file holds {points} points but no faces; a point cloud has to be meshed first"
            ),
        ),
    }
}

fn missing_vertex(index: impl std::fmt::Display, count: usize) -> String {
    format!("face uses vertex {index}, but the file has {count}")
}

fn zero_non_finite(numbers: &mut [f32]) -> usize {
    numbers
        .iter_mut()
        .filter(|number| !number.is_finite())
        .map(|number| *number = 0.0)
        .count()
}

/// Text formats write colours from 0 to 1 or from 0 to 255, and do not say which. A level this high
/// means the second.
const LEAST_BYTE_LEVEL: f32 = 2.0;

fn scale_to_unit_range(colors: &mut [Vec3]) {
    if colors
        .iter()
        .any(|color| color.max_element() >= LEAST_BYTE_LEVEL)
    {
        for color in colors.iter_mut() {
            *color /= 255.0;
        }
    }
}

/// Adds `more`, the attribute of `count` new vertices or nothing, to that of `before` earlier ones.
fn append_attribute<T: Copy>(
    all: &mut Vec<T>,
    before: usize,
    more: &[T],
    count: usize,
    missing: T,
) {
    if !all.is_empty() || !more.is_empty() {
        all.resize(before, missing);
        all.extend_from_slice(more);
        all.resize(before + count, missing);
    }
}

impl Mesh {
    /// Adds the vertices and triangles of another mesh, but not its materials.
    pub(crate) fn append(&mut self, other: &Mesh) {
        let before = self.positions.len();
        let count = other.positions.len();
        self.positions.extend_from_slice(&other.positions);
        append_attribute(&mut self.normals, before, &other.normals, count, Vec3::ZERO);
        append_attribute(&mut self.uvs, before, &other.uvs, count, glam::Vec2::ZERO);
        append_attribute(&mut self.colors, before, &other.colors, count, Vec3::ONE);
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(|triangle| triangle.map(|vertex| vertex + before as u32)),
        );
    }
}

#[cfg(test)]
mod tests;
