//! STL, text and binary. Its facet normals are ignored: they say nothing that the winding does not.

use std::path::Path;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::reader::Reader;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::mesh::{polygon, weld};
use crate::{Error, Mesh, Result};

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

fn claimed_facets(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.get(HEADER_BYTES - 4..)?.first_chunk()?).into())
}

/// Binary files may start with `solid` too, so their size is the only sure sign.
pub fn has_binary_size(bytes: &[u8]) -> bool {
    claimed_facets(bytes).is_some_and(|count| {
        count > 0 && count * FACET_BYTES as u64 == (bytes.len() - HEADER_BYTES) as u64
    })
}

pub fn read_binary(path: &Path, bytes: Vec<u8>, reader: &mut Reader) -> Result<Mesh> {
    let claimed = claimed_facets(&bytes)
        .ok_or_else(|| Error::file(path, "the file is cut off within its STL header"))?;
    limits::MESH_TRIANGLES
        .check(claimed)
        .map_err(|cause| Error::file(path, cause))?;
    let (facets, spare) = bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>();
    // Writers that stream may never go back to fill in the count.
    let count = if claimed == 0 && spare.is_empty() {
        facets.len()
    } else {
        claimed as usize
    };
    let Some(facets) = facets.get(..count) else {
        let cause = format!(
            "the header claims {claimed} triangles, but the file holds {}; it is cut off",
            facets.len()
        );
        return Err(Error::file(path, cause));
    };
    match bytes.len() - HEADER_BYTES - count * FACET_BYTES {
        0 => {}
        extra => reader
            .warnings
            .add(format!("skipped {extra} bytes after the last triangle")),
    }

    let corner = |corner: u32| {
        let numbers = facets[corner as usize / 3][12 * (1 + corner as usize % 3)..]
            .as_chunks()
            .0;
        [0, 1, 2].map(|axis| f32::from_le_bytes(numbers[axis]))
    };
    let (corners, kept) = weld::renumber(weld::first_equal(3 * count, |index| {
        weld::key_of(corner(index))
    }));
    let positions: Vec<Vec3> = kept.par_iter().map(|&index| corner(index).into()).collect();
    if let Some(vertex) = positions.iter().position(|position| !position.is_finite()) {
        return Err(Error::file(
            path,
            format!(
                "triangle {} has a position that is not a finite number",
                kept[vertex] / 3
            ),
        ));
    }
    Ok(Mesh {
        positions,
        triangles: corners.as_chunks().0.to_vec(),
        ..Mesh::default()
    })
}

pub fn read_text(text: &Text, reader: &mut Reader) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    let mut ring = Vec::new();
    let mut in_facet = false;
    let mut is_ended = false;
    for line in text::lines(&text.bytes) {
        let mut words = text::words(line);
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            is_ended = is("endsolid") || is("end") || is_ended && word.starts_with(b"#");
            if is("vertex") {
                ring.push(mesh.positions.len() as u32);
                mesh.positions
                    .push(DVec3::from(text.numbers(line, &mut words)?).as_vec3());
                in_facet = true;
            } else if is("endloop") || is("endfacet") && in_facet {
                if ring.len() < 3 {
                    return Err(text.error(
                        line,
                        format!("a facet needs 3 vertices, but this has {}", ring.len()),
                    ));
                }
                limits::FACE_CORNERS
                    .check(ring.len() as u64)
                    .map_err(|cause| text.error(line, cause))?;
                polygon::split(&mesh.positions, &ring, &mut mesh.triangles);
                ring.clear();
                in_facet = false;
            } else if is("facet") {
                if std::mem::replace(&mut in_facet, true) {
                    return Err(text.error(line, "a facet starts before the last one has ended"));
                }
            } else if is("normal") {
                words.nth(2);
            } else if is("solid")
                || is("endsolid")
                || is("end")
                || is("color")
                || word.starts_with(b"#")
            {
                // A name follows, and in a file of one line, the first facet after that.
                while words.clone().next().is_some_and(|next| {
                    !next.eq_ignore_ascii_case(b"facet") || words.clone().nth(12).is_none()
                }) {
                    words.next();
                }
            } else if !(is("outer")
                || is("loop")
                || is("endfacet")
                || in_facet && text.offset_of(word) + word.len() == text.bytes.len())
            {
                return Err(text.error(line, format!("{} is no STL keyword", text::quoted(word))));
            }
        }
    }
    if in_facet {
        return Err(text.error_at_end("the file is cut off in the middle of a facet"));
    }
    if !is_ended {
        reader
            .warnings
            .add("the file ends without 'endsolid', so it may be cut off");
    }
    mesh.merge_equal_vertices();
    Ok(mesh)
}
