//! The fast path for large OBJ files: long runs of plain, well-formed vertices and faces, read in one
//! pass on all cores.
//!
//! The result equals that of [`through_tobj`](super::through_tobj) bit for bit, and the tests check that. At anything
//! unusual or wrong this path gives up and leaves the file to that reader, which has the error messages.

mod cursor;
mod lines;
mod lists;
mod source;

use std::path::Path;

use rayon::prelude::*;

pub use self::lists::Lists;
pub use self::source::Source;
use super::contents::Contents;
use super::labels::Label;
use super::statement::{Metadata, Statement, statement};
use crate::Mesh;
use crate::base::files::text::{self, Text};
use crate::mesh::source::{FileVertices, Polygons, split};
use crate::mesh::weld;

/// The number of faces that one thread splits into triangles at a time.
const FACES_A_TASK: usize = 1 << 14;

impl Lists {
    /// Takes the lines that are neither vertices nor faces, which the contents borrow from.
    pub fn take_other_lines(&mut self, path: &Path) -> Text {
        Text {
            path: path.into(),
            bytes: std::mem::take(&mut self.other_lines),
        }
    }

    /// Returns `None` if one of `other_lines` is wrong.
    pub fn into_contents(mut self, other_lines: &Text) -> Option<Contents<'_>> {
        let mut metadata = Metadata::default();
        let mut labels = Vec::new();
        let mut triangles = 0;
        let mut faces_done = 0;
        for (line, &faces) in text::lines(&other_lines.bytes).zip(&self.faces_before) {
            if let (Statement::Label(kind), rest) = statement(line) {
                triangles += triangles_of(&self.face_sizes[faces_done..faces]);
                faces_done = faces;
                labels.push((triangles, Label::new(kind, rest)));
            } else {
                metadata.note(other_lines, line).ok()?;
            }
        }
        let points = self.positions.len();
        if let Some(polypaint) = metadata.take_polypaint(points) {
            self.colors = polypaint;
        }
        let face_sizes = std::mem::take(&mut self.face_sizes);
        let (mut mesh, rings) = used_vertices(self);
        add_faces(&mut mesh, rings, &face_sizes);
        Some(Contents {
            mesh,
            labels,
            points,
            metadata,
        })
    }
}

fn corners_of(face_sizes: &[u16]) -> usize {
    face_sizes.iter().copied().map(usize::from).sum()
}

/// A face of n corners gives n - 2 triangles.
fn triangles_of(face_sizes: &[u16]) -> usize {
    corners_of(face_sizes) - 2 * face_sizes.len()
}

/// Returns a mesh with a vertex for each distinct corner, in the order of first use, and each corner's vertex index.
fn used_vertices(mut listed: Lists) -> (Mesh, Vec<u32>) {
    fn pick<T: Copy + Send + Sync>(listed: &[T], wanted: &[u32]) -> Vec<T> {
        if listed.is_empty() {
            return Vec::new();
        }
        wanted
            .par_iter()
            .map(|&index| listed[index as usize])
            .collect()
    }
    let [mut positions, uvs, normals] = std::mem::take(&mut listed.corners);
    listed.positions.shrink_to_fit();
    let mut mesh = Mesh {
        origin: listed.origin,
        ..Mesh::default()
    };
    let (rings, used) = if uvs.is_empty() && normals.is_empty() {
        let used = number_by_first_use(&mut positions, listed.positions.len());
        (positions, used)
    } else {
        let key = |corner: u32| {
            [&positions, &uvs, &normals].map(|all| all.get(corner as usize).copied().unwrap_or(0))
        };
        let (rings, first_corners) = weld::renumber(weld::first_equal(positions.len(), key));
        mesh.uvs = pick(&listed.uvs, &pick(&uvs, &first_corners));
        mesh.normals = pick(&listed.normals, &pick(&normals, &first_corners));
        (rings, pick(&positions, &first_corners))
    };
    mesh.positions = pick(&listed.positions, &used);
    mesh.colors = pick(&listed.colors, &used);
    mesh.file_vertices = FileVertices::new(listed.positions, used);
    (mesh, rings)
}

/// Renumbers `indices`, which are all below `count`, in the order of first use. Returns the old index
/// of each new one.
fn number_by_first_use(indices: &mut [u32], count: usize) -> Vec<u32> {
    const UNUSED: u32 = u32::MAX;
    let mut numbers = vec![UNUSED; count];
    let mut used = Vec::with_capacity(count);
    for index in indices {
        let number = &mut numbers[*index as usize];
        if *number == UNUSED {
            *number = used.len() as u32;
            used.push(*index);
        }
        *index = *number;
    }
    used
}

/// Triangulates the faces into `mesh`. `rings` holds the vertex indices of all faces, one face after another.
fn add_faces(mesh: &mut Mesh, mut rings: Vec<u32>, face_sizes: &[u16]) {
    if rings.len() == 3 * face_sizes.len() {
        rings.shrink_to_fit();
        mesh.triangles = bytemuck::cast_vec(rings);
        return;
    }
    let mut shares = Vec::new();
    let mut rest = rings.as_slice();
    for sizes in face_sizes.chunks(FACES_A_TASK) {
        shares.push((
            sizes,
            rest.split_off(..corners_of(sizes)).unwrap_or_default(),
        ));
    }
    let split_all = |(sizes, mut rings): (&[u16], &[u32])| {
        let mut triangles = Vec::with_capacity(triangles_of(sizes));
        let mut polygons = Polygons::default();
        for &size in sizes {
            let ring = rings.split_off(..size.into()).unwrap_or_default();
            split(&mesh.positions, ring, &mut triangles, &mut polygons);
        }
        (triangles, polygons)
    };
    let by_chunk: Vec<_> = shares.into_par_iter().map(split_all).collect();
    mesh.triangles.reserve_exact(triangles_of(face_sizes));
    for (triangles, polygons) in by_chunk {
        mesh.polygons.append(&polygons, mesh.triangles.len());
        mesh.triangles.extend(triangles);
    }
}

#[cfg(test)]
mod tests;
