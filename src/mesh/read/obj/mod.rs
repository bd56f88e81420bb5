//! Wavefront OBJ, through tobj.
//!
//! tobj wants clean input, knows no line numbers and uses one core. So the file is cut into
//! stretches, and each is checked here and rewritten as a small, clean OBJ of its own (see
//! [`ObjPiece`]). tobj reads those side by side, and the results are joined.

mod map;
mod material;
mod mtl;
mod piece;

use std::sync::Arc;

use rayon::prelude::*;

use self::piece::{ObjPiece, VertexLines};
use super::colors::scale_to_unit_range;
use super::faults::{SHORT_FACE, no_faces};
use super::reader::Reader;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::{Error, Mesh, Result};

/// Small enough for tobj's tables to stay in cache.
const STRETCH_BYTES: usize = 1 << 19;

#[derive(Clone, Copy, PartialEq)]
enum Statement {
    /// `v`, `vt` or `vn`, numbered by its place in a face's corner.
    Vertex(usize),
    Face,
    UseMaterial,
    MaterialLibrary,
    LineOrPoint,
    Ignored,
    Unknown,
}

#[inline]
fn statement(line: &[u8]) -> (Statement, &[u8]) {
    let (word, rest) = text::first_word(line);
    let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
    let statement = match word {
        b"v" | b"V" => Statement::Vertex(0),
        b"f" | b"F" => Statement::Face,
        _ if is("vt") => Statement::Vertex(1),
        _ if is("vn") => Statement::Vertex(2),
        [] | [b'#', ..] | [b'g' | b'o' | b's' | b'G' | b'O' | b'S'] => Statement::Ignored,
        b"l" | b"p" | b"L" | b"P" => Statement::LineOrPoint,
        _ if is("usemtl") => Statement::UseMaterial,
        _ if is("mtllib") => Statement::MaterialLibrary,
        // Files that were joined end to end keep their byte-order marks.
        [0xEF, 0xBB, 0xBF, ..] => return statement_after_marks(line),
        _ => Statement::Unknown,
    };
    (statement, rest)
}

#[cold]
fn statement_after_marks(mut line: &[u8]) -> (Statement, &[u8]) {
    while let Some(rest) = line.trim_ascii_start().strip_prefix(b"\xEF\xBB\xBF") {
        line = rest;
    }
    statement(line)
}

pub fn read(mut text: Text, reader: &mut Reader) -> Result<Mesh> {
    text.join_continued_lines(|line| {
        matches!(
            statement(line).0,
            Statement::Vertex(_) | Statement::Face | Statement::LineOrPoint
        )
    });
    let text = &text;
    let progress = reader.progress;
    let stretches = stretches(&text.bytes);
    progress.begin("reading", 2 * stretches.len());

    // Collected in order, so that the error reported is the first in the file.
    let surveys: Vec<_> = stretches
        .par_iter()
        .map(|stretch| {
            progress.step()?;
            survey(text, stretch)
        })
        .collect();
    let mut vertices = VertexLines::default();
    let mut counts_before = Vec::new();
    let mut libraries = Vec::new();
    let mut faces = 0;
    for survey in surveys {
        let survey = survey?;
        counts_before.push(vertices.counts());
        vertices.append(survey.vertices);
        libraries.extend(survey.libraries);
        faces += survey.faces;
        reader.warnings.merge(&survey.warnings);
    }
    vertices.choose_origin();
    let most_of_a_kind = vertices.counts().into_iter().fold(0, usize::max);
    let past_limit = |cause| Error::file(&text.path, cause);
    limits::MESH_VERTICES
        .check(most_of_a_kind as u64)
        .map_err(past_limit)?;
    limits::MESH_TRIANGLES.check(faces).map_err(past_limit)?;

    let results: Vec<_> = stretches
        .par_iter()
        .zip(counts_before)
        .map(|(stretch, before)| {
            progress.step()?;
            read_faces(text, stretch, &vertices, before)
        })
        .collect();
    let results = results.into_iter().collect::<Result<Vec<_>>>()?;

    let mut library = mtl::MaterialLibrary::read(&text.path, &libraries, reader);
    let mut mesh = Mesh {
        origin: vertices.origin,
        ..Mesh::default()
    };
    let triangle_count = results.iter().map(|faces| faces.mesh.triangles.len()).sum();
    mesh.triangles.reserve(triangle_count);
    for faces in results {
        for (triangle, name) in faces.material_changes {
            let material = library.index_of(name, reader);
            mesh.use_material(mesh.triangles.len() + triangle, material);
        }
        mesh.append(&faces.mesh);
        reader.warnings.add_times(SHORT_FACE, faces.short_faces);
    }
    mesh.materials = Arc::new(library.into_used(&mut reader.warnings));
    if mesh.triangles.is_empty() {
        return Err(no_faces(&text.path, vertices.counts()[0]));
    }
    scale_to_unit_range(&mut mesh.colors);
    mesh.merge_equal_vertices();
    Ok(mesh)
}

fn stretches(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut stretches = Vec::new();
    while !bytes.is_empty() {
        let rest = bytes.get(STRETCH_BYTES..).unwrap_or_default();
        let length = match memchr::memchr(b'\n', rest) {
            Some(line_end) => STRETCH_BYTES + line_end + 1,
            None => bytes.len(),
        };
        stretches.push(&bytes[..length]);
        bytes = &bytes[length..];
    }
    stretches
}

/// Everything in a stretch but its faces, which may use vertices from any other.
#[derive(Default)]
struct Survey<'a> {
    vertices: VertexLines<'a>,
    libraries: Vec<&'a [u8]>,
    faces: u64,
    warnings: Warnings,
}

fn survey<'a>(text: &Text, stretch: &'a [u8]) -> Result<Survey<'a>> {
    let mut survey = Survey::default();
    for line in text::lines(stretch) {
        match statement(line) {
            (Statement::Vertex(kind), rest) => {
                let numbers = text::without_comment(rest);
                survey.vertices.push(text, kind, line, numbers)?;
            }
            (Statement::Face, _) => survey.faces += 1,
            (Statement::MaterialLibrary, rest) => survey.libraries.push(rest),
            (Statement::LineOrPoint, _) => survey.warnings.add("skipped a line or point element"),
            (Statement::Unknown, _) => {
                let (word, _) = text::first_word(line);
                let quoted = text::quoted(word);
                // Skipping a vertex would shift every index after it, and skipping a face leaves a hole.
                if may_be_geometry(word) {
                    let cause = format!(
                        "{quoted} is no OBJ statement; \
                         put ordinary spaces between the keyword and its numbers"
                    );
                    return Err(text.error(line, cause));
                }
                survey
                    .warnings
                    .add(format!("skipped the statement {quoted}"));
            }
            (Statement::UseMaterial | Statement::Ignored, _) => {}
        }
    }
    Ok(survey)
}

/// Whether an unknown word is `v`, `vt`, `vn` or `f` run into something else, or hides behind a
/// no-break space.
fn may_be_geometry(word: &[u8]) -> bool {
    match word {
        [b'v', b't' | b'n', after, ..] | [b'v' | b'f', after, ..] => !after.is_ascii_alphabetic(),
        _ => word.starts_with("\u{A0}".as_bytes()),
    }
}

struct ObjFaces<'a> {
    mesh: Mesh,
    /// The triangle at which each `usemtl` takes effect, and its name.
    material_changes: Vec<(usize, &'a [u8])>,
    short_faces: usize,
}

fn read_faces<'a>(
    text: &Text,
    stretch: &'a [u8],
    vertices: &VertexLines,
    mut seen: [usize; 3],
) -> Result<ObjFaces<'a>> {
    let mut changes_by_face = Vec::new();
    let mut short_faces = 0;
    let mut piece = ObjPiece::new(text, vertices);
    for line in text::lines(stretch) {
        match statement(line) {
            (Statement::Vertex(kind), _) => seen[kind] += 1,
            (Statement::Face, rest) => {
                let is_kept = piece.add_face(line, text::without_comment(rest), seen)?;
                if !is_kept {
                    short_faces += 1;
                }
            }
            (Statement::UseMaterial, rest) => {
                changes_by_face.push((piece.face_count(), text::name(rest)));
            }
            _ => {}
        }
    }
    let (mesh, first_triangles) = piece.parse()?;
    let material_changes = changes_by_face
        .into_iter()
        .map(|(face, name)| (first_triangles[face], name))
        .collect();
    Ok(ObjFaces {
        mesh,
        material_changes,
        short_faces,
    })
}
