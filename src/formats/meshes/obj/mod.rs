//! Wavefront OBJ and its material libraries. tobj reads them, except that a large file with only plain, well-formed
//! lines takes the fast path in `plain`.

mod contents;
mod labels;
mod library;
mod map;
mod material;
mod mtl;
mod piece;
mod plain;
mod statement;
mod tags;
mod through_tobj;
pub mod write;

use std::path::Path;
use std::sync::Arc;

use self::contents::Contents;
use self::labels::LabelKind;
use self::plain::{Lists, Source};
use self::statement::{Statement, statement};
use super::colors::scale_to_unit_range;
use super::faults::no_faces;
use crate::base::files::text::{self, Text};
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::assembly::Assembly;
use crate::{Mesh, Result};

/// The size of the chunk that one thread reads at a time. It is small enough for tobj's tables to stay in cache.
const CHUNK_BYTES: usize = 1 << 19;

/// The same for the fast path, whose chunks are to stay in cache from being read until they are parsed.
const PLAIN_CHUNK_BYTES: usize = 1 << 17;

pub const READER: MeshReader = MeshReader {
    name: "OBJ",
    recognition: Recognition::Keyword(|word| {
        matches!(word, b"v" | b"vt" | b"vn" | b"f" | b"mtllib")
    }),
    read: |path, bytes, reader| Ok(read(Text::new(path, bytes)?, reader)?.into()),
    read_in_chunks: Some(read_in_chunks),
};

fn read(mut text: Text, reader: &mut Reader) -> Result<Mesh> {
    text.join_continued_lines(|line| {
        matches!(
            statement(line).0,
            Statement::Vertex(_) | Statement::Face | Statement::LineOrPoint
        )
    });
    if text.bytes.len() > CHUNK_BYTES
        && let Some(mesh) = read_plain(&text.path, Source::Memory(&text.bytes), reader)
    {
        return mesh;
    }
    let chunks = split_into_chunks(&text.bytes, CHUNK_BYTES);
    let contents = through_tobj::read(&text, &chunks, reader.progress)?;
    finish(&text.path, contents, reader)
}

/// Reads a large file of `length` bytes without holding it in memory. Returns `None` if it is not plain.
fn read_in_chunks(path: &Path, length: usize, reader: &mut Reader) -> Option<Result<Assembly>> {
    let source = Source::File(path, length);
    // A byte-order mark and padding at the end are left to `Text`.
    let mut start = [0; 8];
    let mut last = [0];
    source.read_at(0, &mut start)?;
    source.read_at(length - 1, &mut last)?;
    if *text::narrow(&start) != start || matches!(last, [0 | 0x1A]) {
        return None;
    }
    Some(read_plain(path, source, reader)?.map(Assembly::from))
}

fn read_plain(path: &Path, source: Source, reader: &mut Reader) -> Option<Result<Mesh>> {
    let progress = reader.progress;
    // From inside the pool, each parallel step starts at once instead of waking a thread.
    let mut lists = rayon::scope(|_| Lists::read(source, PLAIN_CHUNK_BYTES, progress))?;
    let other_lines = lists.take_other_lines(path);
    Some(finish(path, lists.into_contents(&other_lines)?, reader))
}

/// Looks up the materials, and merges equal vertices.
fn finish(path: &Path, contents: Contents, reader: &mut Reader) -> Result<Mesh> {
    let Contents {
        mut mesh,
        labels,
        points,
        metadata,
    } = contents;
    reader.warnings.merge(&metadata.warnings);
    if mesh.triangles.is_empty() {
        return Err(no_faces(path, points));
    }

    let mut library = mtl::MaterialLibrary::read(path, &metadata.libraries, reader);
    for (triangle, label) in &labels {
        if label.kind == LabelKind::Material {
            mesh.use_material(*triangle, library.index_of(label.name, reader));
        }
    }
    mesh.objects = labels::objects(&labels, mesh.triangles.len());
    mesh.materials = Arc::new(library.into_used(&mut reader.warnings));
    scale_to_unit_range(&mut mesh.colors);
    mesh.merge_equal_vertices();
    mesh.creases = tags::creases(&metadata.tags, &mesh, &mut reader.warnings);
    Ok(mesh)
}

/// Splits a file into chunks of whole lines. Each chunk but the last is at least `least_bytes` long.
fn split_into_chunks(mut bytes: &[u8], least_bytes: usize) -> Vec<&[u8]> {
    let mut chunks = Vec::new();
    while !bytes.is_empty() {
        let rest = bytes.get(least_bytes..).unwrap_or_default();
        let length = match memchr::memchr(b'\n', rest) {
            Some(line_end) => least_bytes + line_end + 1,
            None => bytes.len(),
        };
        chunks.push(&bytes[..length]);
        bytes = &bytes[length..];
    }
    chunks
}
