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
mod through_tobj;
pub mod write;

use std::sync::Arc;

use self::contents::Contents;
use self::labels::LabelKind;
use self::statement::{Statement, statement};
use super::colors::scale_to_unit_range;
use super::faults::no_faces;
use crate::base::files::text::Text;
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::{Mesh, Result};

/// The size of the chunk that one thread reads at a time. It is small enough for tobj's tables to stay in cache.
const CHUNK_BYTES: usize = 1 << 19;

pub const READER: MeshReader = MeshReader {
    name: "OBJ",
    recognition: Recognition::Keyword(|word| {
        matches!(word, b"v" | b"vt" | b"vn" | b"f" | b"mtllib")
    }),
    read: |path, bytes, reader| Ok(read(Text::new(path, bytes)?, reader)?.into()),
};

fn read(mut text: Text, reader: &mut Reader) -> Result<Mesh> {
    text.join_continued_lines(|line| {
        matches!(
            statement(line).0,
            Statement::Vertex(_) | Statement::Face | Statement::LineOrPoint
        )
    });
    let chunks = split_into_chunks(&text.bytes, CHUNK_BYTES);
    let mut contents = None;
    if chunks.len() > 1 {
        contents = plain::read(&text, &chunks, reader.progress);
    }
    let contents = match contents {
        Some(contents) => contents,
        None => through_tobj::read(&text, &chunks, reader.progress)?,
    };
    let Contents {
        mut mesh,
        labels,
        points,
        metadata,
    } = contents;
    reader.warnings.merge(&metadata.warnings);
    if mesh.triangles.is_empty() {
        return Err(no_faces(&text.path, points));
    }

    let mut library = mtl::MaterialLibrary::read(&text.path, &metadata.libraries, reader);
    for (triangle, label) in &labels {
        if label.kind == LabelKind::Material {
            mesh.use_material(*triangle, library.index_of(label.name, reader));
        }
    }
    mesh.objects = labels::objects(&labels, mesh.triangles.len());
    mesh.materials = Arc::new(library.into_used(&mut reader.warnings));
    scale_to_unit_range(&mut mesh.colors);
    // Freeing a large file's memory takes a while, so it runs in parallel with the merge.
    rayon::join(|| mesh.merge_equal_vertices(), || drop(text));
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
