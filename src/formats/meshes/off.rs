//! Geomview's OFF, with the normals, colours and texture coordinates of NOFF, COFF and STOFF.

use glam::{DVec2, DVec3, Vec3};

use super::colors::{self, BAD_COLOR, scale_to_unit_range};
use super::faults::{SHORT_FACE, missing_vertex};
use crate::base::files::text::{self, Text};
use crate::base::limits::{self, Limit};
use crate::base::warnings::Warnings;
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::source::FileVertices;
use crate::mesh::{PLAIN_COLOR, source};
use crate::{Mesh, Result};

/// A placeholder for a missing colour, until it is known whether the other colours run to 1 or to 255.
const NO_COLOR: Vec3 = Vec3::NAN;

pub const READER: MeshReader = MeshReader {
    name: "OFF",
    recognition: Recognition::Keyword(|word| split_keyword(word).is_some()),
    read: |path, bytes, reader| Ok(read(&Text::new(path, bytes)?, reader)?.into()),
    read_in_chunks: None,
};

/// Splits a header line into the letters before `OFF`, in upper case, and the text after it. Some data sets put the
/// counts straight after the keyword. Returns `None` if the line does not start with an OFF keyword.
fn split_keyword(line: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let at = line
        .windows(3)
        .take(7)
        .position(|letters| letters.eq_ignore_ascii_case(b"off"))?;
    let prefix = line[..at].to_ascii_uppercase();
    let rest = &line[at + 3..];
    let is_keyword = prefix.iter().all(|letter| b"STCN4".contains(letter))
        && !rest.first().is_some_and(u8::is_ascii_alphabetic);
    is_keyword.then_some((prefix, rest))
}

fn integer(text: &Text, line: &[u8], word: Option<&[u8]>, what: &str) -> Result<usize> {
    if let Some(number) = word.and_then(text::parse) {
        return Ok(number);
    }
    let found = match word {
        Some(word) => text::quoted(word),
        None => "the end of the line".into(),
    };
    Err(text.error(line, format!("expected {what}, but found {found}")))
}

fn read(text: &Text, reader: &mut Reader) -> Result<Mesh> {
    let mut lines = text::lines(&text.bytes)
        .map(|line| text::without_comment(line).trim_ascii())
        .filter(|line| !line.is_empty());
    let mut next_line = |wanted: &str| {
        lines.next().ok_or_else(|| {
            text.error_at_end(format!("the file is cut off before its last {wanted}"))
        })
    };

    let first = next_line("count")?;
    let (prefix, mut counts) = split_keyword(first).unwrap_or((Vec::new(), first));
    if prefix.contains(&b'4') || text::first_word(counts).0.eq_ignore_ascii_case(b"binary") {
        return Err(text.error(first, "only three-dimensional OFF in text is read"));
    }
    if counts.is_empty() {
        counts = next_line("count")?;
    }
    let mut words = text::words(counts);
    let mut count = |what, limit: Limit| -> Result<usize> {
        let count = integer(text, counts, words.next(), what)?;
        limit
            .check(count as u64)
            .map_err(|cause| text.error(counts, cause))?;
        Ok(count)
    };
    let vertex_count = count("the number of vertices", limits::MESH_VERTICES)?;
    let face_count = count("the number of faces", limits::MESH_TRIANGLES)?;

    let mut mesh = Mesh::default();
    let mut positions = Vec::new();
    for _ in 0..vertex_count {
        positions.push(read_vertex(
            text,
            next_line("vertex")?,
            &prefix,
            &mut mesh,
            &mut reader.warnings,
        )?);
    }
    mesh.set_exact_positions(&positions);
    mesh.file_vertices = FileVertices::Same;
    normalize_colors(&mut mesh.colors);

    let mut face_colors: Vec<Vec3> = Vec::new();
    let mut ring = Vec::new();
    for _ in 0..face_count {
        let mut line = next_line("face")?;
        let mut words = text::words(line);
        let corners = integer(text, line, words.next(), "a face's number of corners")?;
        limits::FACE_CORNERS
            .check(corners as u64)
            .map_err(|cause| text.error(line, cause))?;
        ring.clear();
        for _ in 0..corners {
            if words.clone().next().is_none() {
                line = next_line("face")?;
                words = text::words(line);
            }
            let index = integer(text, line, words.next(), "a vertex index")?;
            if index >= vertex_count {
                return Err(text.error(line, missing_vertex(index, vertex_count)));
            }
            ring.push(index as u32);
        }
        if corners < 3 {
            reader.warnings.add(SHORT_FACE);
        }
        let before = mesh.triangles.len();
        source::split(
            &mesh.positions,
            &ring,
            &mut mesh.triangles,
            &mut mesh.polygons,
        );
        if words.clone().count() >= 3 {
            let color = colors::parse(&mut words);
            reader.warnings.add_times(BAD_COLOR, color.is_none().into());
            face_colors.resize(before, NO_COLOR);
            face_colors.resize(mesh.triangles.len(), color.unwrap_or(NO_COLOR));
        }
    }
    reader
        .warnings
        .add_times("skipped a line after the last face", lines.count());

    if mesh.colors.is_empty() && !face_colors.is_empty() {
        face_colors.resize(mesh.triangles.len(), NO_COLOR);
        normalize_colors(&mut face_colors);
        mesh.paint_corners(&face_colors);
    }
    if !mesh.triangles.is_empty() {
        mesh.drop_unused_vertices();
    }
    Ok(mesh)
}

/// Parses a vertex line and returns its position. The letters of `prefix` say which attributes follow the position,
/// and those are pushed onto `mesh`.
fn read_vertex(
    text: &Text,
    line: &[u8],
    prefix: &[u8],
    mesh: &mut Mesh,
    warnings: &mut Warnings,
) -> Result<DVec3> {
    let mut words = text::words(line);
    let position = DVec3::from(text.numbers(line, &mut words)?);
    if prefix.contains(&b'N') {
        let normal = DVec3::from(text.numbers(line, &mut words)?);
        mesh.normals.push(normal.as_vec3());
    }
    if prefix.contains(&b'C') {
        let color = colors::parse(&mut words);
        warnings.add_times(BAD_COLOR, color.is_none().into());
        mesh.colors.push(color.unwrap_or(NO_COLOR));
    }
    if prefix.contains(&b'S') {
        // The texture coordinates come last, after an optional alpha.
        let alpha = words.clone().count().saturating_sub(2);
        let uv = text.numbers(line, &mut words.skip(alpha))?;
        mesh.uvs.push(DVec2::from(uv).as_vec2());
    }
    Ok(position)
}

/// Brings the colours into the range from 0 to 1, and fills in the missing ones.
fn normalize_colors(colors: &mut [Vec3]) {
    scale_to_unit_range(colors);
    for color in colors.iter_mut().filter(|color| color.is_nan()) {
        *color = PLAIN_COLOR;
    }
}
