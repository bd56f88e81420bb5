//! Reading any OBJ file, through tobj.
//!
//! tobj needs clean input, reports no line numbers and uses one core. So each chunk of the file is
//! checked here and rewritten as a small, clean OBJ of its own (see [`ObjPiece`]). tobj reads those in
//! parallel, and the results are joined.

use rayon::prelude::*;

use super::contents::Contents;
use super::labels::Label;
use super::piece::{ObjPiece, VertexLines};
use super::statement::{Metadata, Statement, statement};
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::formats::meshes::colors::BAD_COLOR;
use crate::formats::meshes::faults::SHORT_FACE;
use crate::mesh::source::FileVertices;
use crate::{Error, Mesh, Progress, Result};

pub fn read<'a>(text: &'a Text, chunks: &[&'a [u8]], progress: &Progress) -> Result<Contents<'a>> {
    progress.begin("reading", 2 * chunks.len());

    // The results are collected in order, so that the error reported is the first in the file.
    let surveys: Vec<_> = chunks
        .par_iter()
        .map(|chunk| {
            progress.step()?;
            survey(text, chunk)
        })
        .collect();
    let mut vertices = VertexLines::default();
    let mut counts_before = Vec::new();
    let mut metadata = Metadata::default();
    let mut faces = 0;
    for survey in surveys {
        let survey = survey?;
        counts_before.push(vertices.counts());
        vertices.append(survey.vertices);
        metadata.append(survey.metadata);
        faces += survey.faces;
    }
    if let Some(&(first, _)) = vertices.unreadable.first()
        && faces == 0
    {
        vertices.check_position(text, first)?;
    }
    let unreadable = "skipped a vertex that is not three finite numbers, and that no face uses";
    metadata
        .warnings
        .add_times(unreadable, vertices.unreadable.len());
    vertices.choose_origin();
    vertices.polypaint = metadata.take_polypaint(vertices.counts()[0]);
    metadata.warnings.add_times(BAD_COLOR, vertices.bad_colors);
    let most_of_a_kind = vertices.counts().into_iter().fold(0, usize::max);
    let past_limit = |cause| Error::file(&text.path, cause);
    limits::MESH_VERTICES
        .check(most_of_a_kind as u64)
        .map_err(past_limit)?;
    limits::MESH_TRIANGLES.check(faces).map_err(past_limit)?;

    let results: Vec<_> = chunks
        .par_iter()
        .zip(counts_before)
        .map(|(chunk, before)| {
            progress.step()?;
            read_faces(text, chunk, &vertices, before)
        })
        .collect();
    let results = results.into_iter().collect::<Result<Vec<_>>>()?;

    let mut mesh = Mesh {
        origin: vertices.origin,
        ..Mesh::default()
    };
    let mut labels = Vec::new();
    let triangle_count = results.iter().map(|faces| faces.mesh.triangles.len()).sum();
    mesh.triangles.reserve(triangle_count);
    let mut position_numbers = Vec::new();
    for faces in results {
        for (triangle, label) in faces.labels {
            labels.push((mesh.triangles.len() + triangle, label));
        }
        mesh.append(&faces.mesh);
        position_numbers.extend(faces.position_numbers);
        metadata.warnings.add_times(SHORT_FACE, faces.short_faces);
    }
    mesh.file_vertices = FileVertices::new(
        vertices.all_positions(&mesh, &position_numbers),
        position_numbers,
    );
    Ok(Contents {
        mesh,
        labels,
        points: vertices.counts()[0],
        metadata,
    })
}

/// The result of the first pass over a chunk. Faces are only counted, since they may use vertices from any chunk.
#[derive(Default)]
struct Survey<'a> {
    vertices: VertexLines<'a>,
    faces: u64,
    metadata: Metadata<'a>,
}

fn survey<'a>(text: &Text, chunk: &'a [u8]) -> Result<Survey<'a>> {
    let mut survey = Survey::default();
    for line in text::lines(chunk) {
        match statement(line) {
            (Statement::Vertex(kind), rest) => {
                let numbers = text::without_comment(rest);
                survey.vertices.push(text, kind, line, numbers)?;
            }
            (Statement::Face, _) => survey.faces += 1,
            _ => survey.metadata.note(text, line)?,
        }
    }
    Ok(survey)
}

struct ObjFaces<'a> {
    mesh: Mesh,
    /// For each of the mesh's vertices, the index of its `v` line.
    position_numbers: Vec<u32>,
    /// The chunk's labels, each with the index in `mesh` of the first triangle that it applies to.
    labels: Vec<(usize, Label<'a>)>,
    short_faces: usize,
}

/// Reads a chunk's faces, in the second pass. `seen` counts the `v`, `vt` and `vn` lines in earlier chunks.
fn read_faces<'a>(
    text: &Text,
    chunk: &'a [u8],
    vertices: &VertexLines,
    mut seen: [usize; 3],
) -> Result<ObjFaces<'a>> {
    let mut labels_by_face = Vec::new();
    let mut short_faces = 0;
    let mut piece = ObjPiece::new(text, vertices);
    for line in text::lines(chunk) {
        match statement(line) {
            (Statement::Vertex(kind), _) => seen[kind] += 1,
            (Statement::Face, rest) => {
                let is_kept = piece.add_face(line, text::without_comment(rest), seen)?;
                if !is_kept {
                    short_faces += 1;
                }
            }
            (Statement::Label(kind), rest) => {
                labels_by_face.push((piece.face_count(), Label::new(kind, rest)));
            }
            _ => {}
        }
    }
    let position_numbers = piece.position_numbers();
    let (mesh, first_triangles) = piece.parse()?;
    let labels = labels_by_face
        .into_iter()
        .map(|(face, label)| (first_triangles[face], label))
        .collect();
    Ok(ObjFaces {
        mesh,
        position_numbers,
        labels,
        short_faces,
    })
}
