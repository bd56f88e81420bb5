//! The fast path for large OBJ files: long runs of plain, well-formed vertices and faces, read in one
//! pass on all cores.
//!
//! The result equals that of [`through_tobj`](super::through_tobj) bit for bit, and the tests check that. At anything
//! unusual or wrong this path gives up and leaves the file to that reader, which has the error messages.

mod cursor;
mod lines;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use self::cursor::zero_based_index;
use self::lines::PlainChunk;
use super::contents::Contents;
use super::labels::Label;
use super::statement::Metadata;
use crate::base::files::text::Text;
use crate::base::limits;
use crate::mesh::origin::origin_of_sample;
use crate::mesh::source::{FileVertices, Polygons};
use crate::mesh::{source, weld};
use crate::{Mesh, Progress};

pub fn read<'a>(text: &Text, chunks: &[&'a [u8]], progress: &Progress) -> Option<Contents<'a>> {
    progress.begin("reading", chunks.len());
    let read = |bytes: &&'a [u8]| {
        progress.step().ok()?;
        PlainChunk::read(text, bytes)
    };
    let mut chunks: Vec<PlainChunk> = chunks.par_iter().map(read).collect::<Option<_>>()?;
    let faces: usize = chunks.iter().map(|chunk| chunk.face_sizes.len()).sum();
    limits::MESH_TRIANGLES.check(faces as u64).ok()?;
    let corners = corners(&mut chunks)?;

    let mut metadata = Metadata::default();
    for chunk in &mut chunks {
        metadata.append(std::mem::take(&mut chunk.metadata));
    }
    let mut listed = listed_vertices(&mut chunks)?;
    let points = listed.positions.len();
    if let Some(polypaint) = metadata.take_polypaint(points) {
        listed.colors = polypaint;
    }
    let (mut mesh, rings) = used_vertices(listed, corners);
    let labels = add_faces(&mut mesh, rings, &chunks);
    Some(Contents {
        mesh,
        labels,
        points,
        metadata,
    })
}

/// Returns three arrays with an entry for each corner in the file: the indices, from 0, of its position, its texture
/// coordinates and its normal. An array is empty if the file has no lines of its kind. Returns `None` if an index is
/// missing or out of range, or a count is past the limits.
fn corners(chunks: &mut [PlainChunk]) -> Option<[Vec<u32>; 3]> {
    let line_counts =
        |chunk: &PlainChunk| [chunk.positions.len(), chunk.uvs.len(), chunk.normals.len()];
    let corner_count: usize = chunks.iter().map(|chunk| chunk.indices[0].len()).sum();
    u32::try_from(corner_count).ok()?;
    let mut corners = [Vec::new(), Vec::new(), Vec::new()];
    for (kind, all) in corners.iter_mut().enumerate() {
        let lines: usize = chunks.iter().map(|chunk| line_counts(chunk)[kind]).sum();
        let given: usize = chunks.iter().map(|chunk| chunk.indices[kind].len()).sum();
        limits::MESH_VERTICES.check(lines as u64).ok()?;
        if lines == 0 && given == 0 {
            continue;
        }
        if given != corner_count {
            return None;
        }

        *all = vec![0; corner_count];
        let mut rest = all.as_mut_slice();
        let mut before = 0;
        let mut shares = Vec::new();
        for chunk in &mut *chunks {
            let own = std::mem::take(&mut chunk.indices[kind]);
            shares.push((rest.split_off_mut(..own.len())?, own, before));
            before += line_counts(chunk)[kind] as u32;
        }
        let are_all_there = shares.into_par_iter().all(|(share, own, before)| {
            for (corner, index) in share.iter_mut().zip(own) {
                *corner = zero_based_index(index, before);
            }
            share
                .iter()
                .max()
                .is_none_or(|&highest| (highest as usize) < lines)
        });
        are_all_there.then_some(())?;
    }
    Some(corners)
}

/// Gathers the values of the `v`, `vt` and `vn` lines, each kind in the file's order, so the arrays of the result may
/// differ in length. Returns `None` if only some positions have a colour.
fn listed_vertices(chunks: &mut [PlainChunk]) -> Option<Mesh> {
    let mut starts = Vec::new();
    let mut count = 0;
    for chunk in &*chunks {
        starts.push(count);
        count += chunk.positions.len();
    }
    let origin = origin_of_sample(count, |vertex| {
        let chunk = starts.partition_point(|&start| start <= vertex) - 1;
        chunks[chunk].positions[vertex - starts[chunk]]
    });

    let mut listed = Mesh {
        origin,
        positions: bytemuck::zeroed_vec(count),
        ..Mesh::default()
    };
    let mut rest = listed.positions.as_mut_slice();
    let mut shares: Vec<(&mut [Vec3], Vec<DVec3>)> = Vec::new();
    for chunk in chunks {
        let own = std::mem::take(&mut chunk.positions);
        shares.push((rest.split_off_mut(..own.len())?, own));
        listed.colors.extend(std::mem::take(&mut chunk.colors));
        listed.uvs.extend(std::mem::take(&mut chunk.uvs));
        listed.normals.extend(std::mem::take(&mut chunk.normals));
    }
    shares.into_par_iter().for_each(|(share, own)| {
        for (offset, position) in share.iter_mut().zip(own) {
            *offset = (position - origin).as_vec3();
        }
    });
    (listed.colors.is_empty() || listed.colors.len() == count).then_some(listed)
}

/// Returns a mesh with a vertex for each distinct corner, in the order of first use, and each corner's vertex index.
fn used_vertices(listed: Mesh, [mut positions, uvs, normals]: [Vec<u32>; 3]) -> (Mesh, Vec<u32>) {
    fn pick<T: Copy + Send + Sync>(listed: &[T], wanted: &[u32]) -> Vec<T> {
        if listed.is_empty() {
            return Vec::new();
        }
        wanted
            .par_iter()
            .map(|&index| listed[index as usize])
            .collect()
    }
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

/// Triangulates the faces into `mesh`. `rings` holds the vertex indices of all faces, one face after another. Returns
/// each label with the index of the first triangle that it applies to.
fn add_faces<'a>(
    mesh: &mut Mesh,
    rings: Vec<u32>,
    chunks: &[PlainChunk<'a>],
) -> Vec<(usize, Label<'a>)> {
    let mut labels = Vec::new();
    let mut shares = Vec::new();
    let mut rest = rings.as_slice();
    let mut triangles = 0;
    // A face of n corners gives n - 2 triangles.
    let corners_of = |sizes: &[u16]| sizes.iter().copied().map(usize::from).sum::<usize>();
    let triangles_of = |sizes: &[u16]| corners_of(sizes) - 2 * sizes.len();
    for chunk in chunks {
        let sizes = chunk.face_sizes.as_slice();
        let mut faces_done = 0;
        for &(face, label) in &chunk.labels {
            triangles += triangles_of(&sizes[faces_done..face]);
            faces_done = face;
            labels.push((triangles, label));
        }
        triangles += triangles_of(&sizes[faces_done..]);
        shares.push((
            sizes,
            rest.split_off(..corners_of(sizes)).unwrap_or_default(),
        ));
    }

    if 3 * triangles == rings.len() {
        mesh.triangles = bytemuck::cast_vec(rings);
        return labels;
    }
    let split = |(sizes, mut rings): (&[u16], &[u32])| {
        let mut triangles = Vec::with_capacity(triangles_of(sizes));
        let mut polygons = Polygons::default();
        for &size in sizes {
            let ring = rings.split_off(..size.into()).unwrap_or_default();
            source::split(&mesh.positions, ring, &mut triangles, &mut polygons);
        }
        (triangles, polygons)
    };
    let by_chunk: Vec<_> = shares.into_par_iter().map(split).collect();
    mesh.triangles.reserve_exact(triangles);
    for (triangles, polygons) in by_chunk {
        mesh.polygons.append(&polygons, mesh.triangles.len());
        mesh.triangles.extend(triangles);
    }
    labels
}

#[cfg(test)]
mod tests;
