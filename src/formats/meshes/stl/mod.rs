//! STL, text and binary. Its facet normals are ignored: they say nothing that the winding does not.

pub mod write;

use std::path::Path;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::formats::file_start::{Evidence, FileStart};
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::{Material, PLAIN_COLOR, source, weld};
use crate::{Error, Mesh, Result};

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

pub const BINARY_READER: MeshReader = MeshReader {
    name: "binary STL",
    recognition: Recognition::Signature(evidence_of_binary),
    read: |path, bytes, reader| Ok(read_binary(path, bytes, reader)?.into()),
    read_in_chunks: None,
};

pub const TEXT_READER: MeshReader = MeshReader {
    name: "text STL",
    recognition: Recognition::Keyword(|word| matches!(word, b"solid" | b"facet")),
    read: |path, bytes, reader| Ok(read_text(&Text::new(path, bytes)?, reader)?.into()),
    read_in_chunks: None,
};

fn evidence_of_binary(start: &FileStart) -> Option<Evidence> {
    if has_binary_size(start.bytes) {
        return Some(Evidence::Certain);
    }
    let is_named_so = start.extension == "stl" || start.starts_with(b"solid");
    if !is_named_so || !start.is_binary() {
        return None;
    }
    // The header is free text, and may start like another format's signature.
    if has_binary_size_with_padding(start.bytes) {
        return Some(Evidence::Certain);
    }
    Some(Evidence::Hint)
}

fn claimed_facets(bytes: &[u8]) -> Option<u64> {
    let count = bytes.get(HEADER_BYTES - 4..)?.first_chunk()?;
    Some(u32::from_le_bytes(*count).into())
}

/// Whether the file is exactly as long as a binary STL with the triangle count in its header. Binary files may start
/// with `solid` too, so their size is the only sure sign.
fn has_binary_size(bytes: &[u8]) -> bool {
    claimed_facets(bytes).is_some_and(|count| {
        count > 0 && count * FACET_BYTES as u64 == (bytes.len() - HEADER_BYTES) as u64
    })
}

/// Whether the file holds the triangles that its header claims, and then fewer than 4,096 bytes, as writers leave that
/// end with a line break or fill their last block.
fn has_binary_size_with_padding(bytes: &[u8]) -> bool {
    const MOST_PADDING: u64 = 4096;
    let Some(count @ 1..) = claimed_facets(bytes) else {
        return false;
    };
    let held = (bytes.len() - HEADER_BYTES) as u64;
    let padding = held.checked_sub(count * FACET_BYTES as u64);
    padding.is_some_and(|padding| padding < MOST_PADDING)
}

fn read_binary(path: &Path, bytes: Vec<u8>, reader: &mut Reader) -> Result<Mesh> {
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
    let extra = bytes.len() - HEADER_BYTES - count * FACET_BYTES;
    if extra > 0 {
        reader
            .warnings
            .add(format!("skipped {extra} bytes after the last triangle"));
    }

    let position = |corner: u32| corner_position(facets, corner as usize);
    let firsts = weld::first_equal(3 * count, |corner| weld::key_of(position(corner)));
    let (corners, kept) = weld::renumber(firsts);
    let positions: Vec<Vec3> = kept
        .par_iter()
        .map(|&corner| position(corner).into())
        .collect();
    if let Some(vertex) = positions.iter().position(|position| !position.is_finite()) {
        let triangle = kept[vertex] / 3;
        let cause = format!("triangle {triangle} has a position that is not a finite number");
        return Err(Error::file(path, cause));
    }
    let mut mesh = Mesh {
        positions,
        triangles: corners.as_chunks().0.to_vec(),
        ..Mesh::default()
    };
    read_facet_colors(&mut mesh, &bytes[..HEADER_BYTES - 4], facets);
    Ok(mesh)
}

/// Reads the facet colours of a binary STL. A facet ends with a 16-bit attribute field, in which two families of
/// programs keep a colour of five bits per channel.
///
/// Materialise's programs write `COLOR=` and the whole part's colour into the header. A facet has red in its lowest
/// bits, and a set top bit means that it takes the part's colour instead. VisCAM and SolidView have blue in the
/// lowest bits, and set the top bit where there is a colour. Some CAD programs set that bit alone, and mean
/// nothing by it, so a file whose only colour would be black has none.
fn read_facet_colors(mesh: &mut Mesh, header: &[u8], facets: &[[u8; FACET_BYTES]]) {
    const TOP_BIT: u16 = 1 << 15;
    let attribute_bits = |facet: &[u8; FACET_BYTES]| u16::from_le_bytes([facet[48], facet[49]]);
    let channels = |bits: u16, shifts: [u16; 3]| {
        Vec3::from(shifts.map(|shift| f32::from((bits >> shift) & 31))) / 31.0
    };
    let colors: Vec<Vec3> = match color_in_header(header) {
        Some(part_color) => {
            // Some programs write the header and leave the facets' bits alone, which would mean black.
            let are_unused = facets.iter().all(|facet| attribute_bits(facet) == 0);
            let color = |bits| {
                if are_unused || bits & TOP_BIT != 0 {
                    part_color
                } else {
                    channels(bits, [0, 5, 10])
                }
            };
            facets.iter().map(attribute_bits).map(color).collect()
        }
        None if facets.iter().map(attribute_bits).any(|bits| bits > TOP_BIT) => {
            let color = |bits| {
                if bits & TOP_BIT != 0 {
                    channels(bits, [10, 5, 0])
                } else {
                    PLAIN_COLOR
                }
            };
            facets.iter().map(attribute_bits).map(color).collect()
        }
        None => return,
    };
    if colors.windows(2).any(|pair| pair[0] != pair[1]) {
        mesh.paint_corners(&colors);
    } else {
        mesh.set_only_material(Material {
            color: colors.first().copied(),
            ..Material::default()
        });
    }
}

fn color_in_header(header: &[u8]) -> Option<Vec3> {
    const KEYWORD: &[u8] = b"COLOR=";
    let start = memchr::memmem::find(header, KEYWORD)? + KEYWORD.len();
    let levels: &[u8; 3] = header[start..].first_chunk()?;
    Some(Vec3::from(levels.map(f32::from)) / 255.0)
}

/// The position of a corner, counted through the whole file at three per facet. A facet holds a normal and then three
/// corners, of twelve bytes each.
#[inline(always)]
fn corner_position(facets: &[[u8; FACET_BYTES]], corner: usize) -> [f32; 3] {
    let start = 12 * (1 + corner % 3);
    let (numbers, _) = facets[corner / 3][start..].as_chunks();
    [0, 1, 2].map(|axis| f32::from_le_bytes(numbers[axis]))
}

fn read_text(text: &Text, reader: &mut Reader) -> Result<Mesh> {
    let mut positions = Vec::new();
    let mut facets = Vec::new();
    let mut facet_start = 0;
    let mut in_facet = false;
    let mut is_ended = false;
    for line in text::lines(&text.bytes) {
        let mut words = text::words(line);
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            let is_end = is("endsolid") || is("end");
            let is_comment = word.starts_with(b"#");
            is_ended = is_end || (is_ended && is_comment);
            if is("vertex") {
                positions.push(DVec3::from(text.numbers(line, &mut words)?));
                in_facet = true;
            } else if is("endloop") || (is("endfacet") && in_facet) {
                let facet = facet_start..positions.len() as u32;
                check_facet_size(facet.len()).map_err(|cause| text.error(line, cause))?;
                facet_start = facet.end;
                facets.push(facet);
                in_facet = false;
            } else if is("facet") {
                if in_facet {
                    return Err(text.error(line, "a facet starts before the last one has ended"));
                }
                in_facet = true;
            } else if is("normal") {
                // Skips the normal's three numbers.
                words.nth(2);
            } else if is("color") {
                reader.warnings.add("skipped a colour in a text STL");
                skip_name(&mut words);
            } else if is("solid") || is_end || is_comment {
                skip_name(&mut words);
            } else if !(is("outer") || is("loop") || is("endfacet")) {
                // Half a keyword at the very end is reported below, as a file that is cut off.
                let ends_the_file = text.offset_of(word) + word.len() == text.bytes.len();
                if !(in_facet && ends_the_file) {
                    let cause = format!("{} is no STL keyword", text::quoted(word));
                    return Err(text.error(line, cause));
                }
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
    let mut mesh = Mesh::default();
    mesh.set_exact_positions(&positions);
    for facet in facets {
        let ring: Vec<u32> = facet.collect();
        source::split(
            &mesh.positions,
            &ring,
            &mut mesh.triangles,
            &mut mesh.polygons,
        );
    }
    mesh.merge_equal_vertices();
    Ok(mesh)
}

fn check_facet_size(corners: usize) -> Result<(), String> {
    if corners < 3 {
        return Err(format!("a facet needs 3 vertices, but this has {corners}"));
    }
    limits::FACE_CORNERS.check(corners as u64)
}

/// Skips a name or comment: the rest of the line or, in a file of one line, the words up to the next facet. The word
/// `facet` counts as part of the name if too few words follow it to make a facet.
fn skip_name<'a>(words: &mut (impl Iterator<Item = &'a [u8]> + Clone)) {
    while let Some(next) = words.clone().next() {
        if next.eq_ignore_ascii_case(b"facet") && words.clone().nth(12).is_some() {
            return;
        }
        words.next();
    }
}
