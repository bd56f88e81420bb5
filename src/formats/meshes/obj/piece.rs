//! A run of OBJ faces, rewritten with the vertices that they use as a clean file for tobj.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use glam::{DVec3, Vec3};

use crate::base::files::text::{self, Text};
use crate::base::hash::mix;
use crate::base::limits;
use crate::base::prefetch::prefetch;
use crate::formats::meshes::colors::{self, LEAST_BYTE_LEVEL};
use crate::mesh::origin::origin_of_sample;
use crate::mesh::source;
use crate::{Error, Mesh, Result};

const KIND_NAMES: [&str; 3] = ["vertex", "texture coordinate", "normal"];

const KEYWORDS: [&[u8]; 3] = [b"v", b"vt", b"vn"];
const NUMBER_COUNTS: [usize; 3] = [3, 2, 3];

/// The numbers of every `v`, `vt` and `vn` line, checked but still as text. Throughout this file, `kind` is 0 for
/// `v`, 1 for `vt` and 2 for `vn`.
#[derive(Default)]
pub struct VertexLines<'a> {
    numbers: [Vec<&'a [u8]>; 3],
    has_colors: bool,
    /// Whether the colours run to 255 rather than 1. That decides how white is written for vertices without a colour.
    has_byte_colors: bool,
    /// ZBrush's colours for all vertices, which replace those on the `v` lines.
    pub polypaint: Option<Vec<Vec3>>,
    pub bad_colors: usize,
    /// The index and text of each position that is not three finite numbers, sorted by index. Such a position is an
    /// error only if a face uses it.
    pub unreadable: Vec<(usize, &'a [u8])>,
    /// The mesh's origin. tobj reads single precision, so this is subtracted from each position before tobj sees it.
    pub origin: DVec3,
}

impl<'a> VertexLines<'a> {
    pub fn counts(&self) -> [usize; 3] {
        self.numbers.each_ref().map(Vec::len)
    }

    pub fn push(&mut self, text: &Text, kind: usize, line: &[u8], numbers: &'a [u8]) -> Result<()> {
        let mut words = text::words(numbers);
        let mut kept = numbers;
        if are_plain_decimals(numbers, NUMBER_COUNTS[kind]) {
            // Nearly all lines are plain decimals, and need no further check.
        } else if kind == 0 && is_unreadable_position(numbers) {
            self.unreadable.push((self.numbers[0].len(), numbers));
            kept = b"";
        } else if kind == 0 {
            text.numbers::<3>(line, &mut words)?;
            if words.clone().count() < 3 || words.clone().any(is_keyword) {
                for word in words {
                    text.number(word)?;
                }
            } else if let Some(color) = colors::parse(&mut words.clone()) {
                self.has_colors = true;
                self.has_byte_colors |= color.max_element() >= LEAST_BYTE_LEVEL;
            } else {
                let color_start = text.offset_of(words.next().unwrap_or(numbers));
                kept = &numbers[..color_start - text.offset_of(numbers)];
                self.bad_colors += 1;
            }
        } else if words.clone().any(spells_nan) {
            // Exporters write NaN normals and texture coordinates for degenerate faces. The shape does
            // not depend on them.
            kept = b"nan nan nan";
        } else {
            if kind == 1 {
                text.numbers::<1>(line, &mut words)?;
            } else {
                text.numbers::<3>(line, &mut words)?;
            }
            for word in words {
                text.number(word)?;
            }
        }
        self.numbers[kind].push(kept);
        Ok(())
    }

    pub fn choose_origin(&mut self) {
        let lines = &self.numbers[0];
        self.origin = origin_of_sample(lines.len(), |vertex| {
            next_position(&mut text::words(lines[vertex]))
        });
    }

    /// Fails with the parse error of the position at `index` (from 0), if that position is unreadable.
    #[inline]
    pub fn check_position(&self, text: &Text, index: usize) -> Result<()> {
        if let Ok(place) = self
            .unreadable
            .binary_search_by_key(&index, |&(index, _)| index)
        {
            let (_, numbers) = self.unreadable[place];
            text.numbers::<3>(numbers, &mut text::words(numbers))?;
        }
        Ok(())
    }

    /// The position of every `v` line, relative to the origin. The mesh has parsed those that it uses, which are the
    /// lines `numbers`. One that cannot be read is NaN.
    pub fn all_positions(&self, mesh: &Mesh, numbers: &[u32]) -> Vec<Vec3> {
        let lines = &self.numbers[0];
        let mut positions = vec![Vec3::NAN; lines.len()];
        for (&number, &position) in numbers.iter().zip(&mesh.positions) {
            positions[number as usize] = position;
        }
        for (position, line) in positions.iter_mut().zip(lines) {
            if position.is_nan() && !line.is_empty() {
                *position = (next_position(&mut text::words(line)) - self.origin).as_vec3();
            }
        }
        positions
    }

    pub fn append(&mut self, other: Self) {
        let before = self.numbers[0].len();
        for (index, numbers) in other.unreadable {
            self.unreadable.push((before + index, numbers));
        }
        for (own, more) in self.numbers.iter_mut().zip(other.numbers) {
            own.extend(more);
        }
        self.bad_colors += other.bad_colors;
        self.has_colors |= other.has_colors;
        self.has_byte_colors |= other.has_byte_colors;
    }
}

/// Whether a word starts like `v` or `f`. Among a vertex's numbers, that means a lost line break, which would swallow
/// a vertex or a face.
fn is_keyword(word: &[u8]) -> bool {
    matches!(word[0], b'v' | b'f')
}

/// Whether `numbers` is three words, but not three finite numbers.
fn is_unreadable_position(numbers: &[u8]) -> bool {
    let mut words = text::words(numbers);
    let is_bad = |word: &[u8]| !text::parse(word).is_some_and(f32::is_finite);
    words.clone().count() == 3 && !words.clone().any(is_keyword) && words.any(is_bad)
}

/// Parses the next three words, which have already been checked, as a position.
fn next_position<'a>(words: &mut impl Iterator<Item = &'a [u8]>) -> DVec3 {
    DVec3::from(std::array::from_fn(|_| {
        words.next().and_then(text::parse).unwrap_or(0.0)
    }))
}

/// Whether the text is exactly `count` numbers of the form `-12.345`.
#[inline]
fn are_plain_decimals(numbers: &[u8], count: usize) -> bool {
    let mut words = 0;
    let mut rest = numbers.trim_ascii_end();
    while !rest.is_empty() {
        let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        rest = rest.strip_prefix(b"-").unwrap_or(rest);
        let whole = digits(rest);
        rest = &rest[whole..];
        if let [b'.', decimals @ ..] = rest {
            rest = &decimals[digits(decimals)..];
        }
        // More digits than this might not fit single precision.
        if !(1..38).contains(&whole) || !matches!(rest, [] | [b' ', ..]) {
            return false;
        }
        words += 1;
        rest = rest.trim_ascii_start();
    }
    words == count
}

/// Whether a word spells NaN: `nan`, `-nan(ind)` and the like.
fn spells_nan(word: &[u8]) -> bool {
    word.windows(3)
        .take(2)
        .any(|letters| letters.eq_ignore_ascii_case(b"nan"))
}

/// A face corner's indices into the file's `v`, `vt` and `vn` lines. They count from 1, and 0 means none.
#[derive(Clone, Copy, PartialEq, Eq)]
struct ObjCorner([u32; 3]);

impl std::hash::Hash for ObjCorner {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let [position, uv, normal] = self.0.map(u64::from);
        hasher.write_u64(position ^ (uv << 21) ^ (normal << 42));
    }
}

#[derive(Default)]
struct MixHasher(u64);

impl Hasher for MixHasher {
    fn finish(&self) -> u64 {
        mix(self.0)
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.rotate_left(8) ^ u64::from(byte);
        }
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = word;
    }
}

/// The small, clean OBJ file that is built for tobj from the faces of one chunk.
pub struct ObjPiece<'a> {
    text: &'a Text,
    vertices: &'a VertexLines<'a>,
    /// The vertex index, from 1, that each distinct corner has in the clean file.
    numbers: HashMap<ObjCorner, u32, BuildHasherDefault<MixHasher>>,
    /// The distinct corners, in the order of their indices in the clean file.
    corners: Vec<ObjCorner>,
    face_text: Vec<u8>,
    face_count: usize,
    ring: Vec<ObjCorner>,
}

impl<'a> ObjPiece<'a> {
    pub fn new(text: &'a Text, vertices: &'a VertexLines) -> Self {
        Self {
            text,
            vertices,
            numbers: HashMap::with_capacity_and_hasher(1 << 14, BuildHasherDefault::new()),
            corners: Vec::new(),
            face_text: Vec::new(),
            face_count: 0,
            ring: Vec::new(),
        }
    }

    /// For each vertex of the piece's mesh, the index of its `v` line, from 0.
    pub fn position_numbers(&self) -> Vec<u32> {
        self.corners.iter().map(|corner| corner.0[0] - 1).collect()
    }

    pub fn face_count(&self) -> usize {
        self.face_count
    }

    /// Adds the face on `line`, whose text after the keyword is `corners`. `seen` counts the `v`, `vt` and `vn` lines
    /// above it, for negative indices. Returns false for a face of fewer than three corners, which is skipped.
    pub fn add_face(&mut self, line: &[u8], corners: &[u8], seen: [usize; 3]) -> Result<bool> {
        self.ring.clear();
        for word in text::words(corners) {
            self.ring.push(self.corner(word, seen)?);
        }
        limits::FACE_CORNERS
            .check(self.ring.len() as u64)
            .map_err(|cause| self.text.error(line, cause))?;
        let ends_the_file = self.text.offset_of(line) + line.len() == self.text.bytes.len();
        if ends_the_file && self.is_face_unfinished() {
            let cause = "the file is cut off in the middle of a face";
            return Err(self.text.error(line, cause));
        }
        if self.ring.len() < 3 {
            return Ok(false);
        }

        let [_, uvs, normals] = self.vertices.counts();
        self.face_text.push(b'f');
        for place in 0..self.ring.len() {
            let number = self.number_of(self.ring[place]);
            self.face_text.push(b' ');
            push_decimal(&mut self.face_text, number);
            if uvs + normals > 0 {
                for count in [uvs, normals] {
                    self.face_text.push(b'/');
                    if count > 0 {
                        push_decimal(&mut self.face_text, number);
                    }
                }
            }
        }
        self.face_text.push(b'\n');
        self.face_count += 1;
        Ok(true)
    }

    /// Whether the face is too short, or its last corner has other kinds of index than its first.
    fn is_face_unfinished(&self) -> bool {
        let kinds = |corner: &ObjCorner| corner.0.map(|index| index > 0);
        match self.ring.as_slice() {
            [first, _, .., last] => kinds(first) != kinds(last),
            _ => true,
        }
    }

    #[inline]
    fn corner(&self, word: &[u8], seen: [usize; 3]) -> Result<ObjCorner> {
        let mut corner = [0; 3];
        for (kind, digits) in word.split(|&byte| byte == b'/').enumerate() {
            if kind > 0 && digits.is_empty() {
                continue;
            }
            let Some(index) = parse_index(digits).filter(|_| kind < 3) else {
                let quoted = text::quoted(word);
                let cause = format!("{quoted} is not a corner such as 7, 7/2 or 7/2/5");
                return Err(self.text.error(word, cause));
            };
            let name = KIND_NAMES[kind];
            let count = self.vertices.numbers[kind].len();
            let from_one = if index < 0 {
                index + 1 + seen[kind] as i64
            } else {
                index
            };
            if (1..=count as i64).contains(&from_one) {
                corner[kind] = from_one as u32;
            } else if kind == 0 || count > 0 {
                // An index into a list that the file lacks altogether is a common, harmless slip, and is ignored. Any
                // other index out of range is an error.
                let reason = match index {
                    0 => "indices start at 1".into(),
                    ..0 => format!("only {} come before it", seen[kind]),
                    _ => format!("the file has {count}"),
                };
                let cause = format!("face uses {name} {index}, but {reason}");
                return Err(self.text.error(word, cause));
            }
        }
        self.vertices
            .check_position(self.text, corner[0] as usize - 1)?;
        Ok(ObjCorner(corner))
    }

    #[inline]
    fn number_of(&mut self, corner: ObjCorner) -> u32 {
        let next = self.numbers.len() as u32 + 1;
        let number = *self.numbers.entry(corner).or_insert(next);
        if number == next {
            self.corners.push(corner);
        }
        number
    }

    /// Writes the clean file's `v`, `vt` and `vn` lines. Every vertex gets all the attributes that any has, and
    /// exactly as many numbers as tobj expects.
    fn vertex_text(&self) -> Vec<u8> {
        let mut text = Vec::with_capacity(40 * self.corners.len() + self.face_text.len());
        for (kind, all) in self.vertices.numbers.iter().enumerate() {
            if all.is_empty() {
                continue;
            }
            // The lines lie all over the file, so they are looked up first and then prefetched.
            let line_of = |corner: &ObjCorner| {
                let index = (corner.0[kind] as usize).wrapping_sub(1);
                all.get(index).copied().unwrap_or_default()
            };
            let lines: Vec<&[u8]> = self.corners.iter().map(line_of).collect();
            for (place, line) in lines.iter().enumerate() {
                if let Some([first, .., last]) = lines.get(place + 16) {
                    prefetch(first);
                    prefetch(last);
                }
                self.push_vertex_line(&mut text, kind, line);
            }
        }
        text
    }

    #[inline(always)]
    fn push_vertex_line(&self, text: &mut Vec<u8>, kind: usize, numbers: &[u8]) {
        text.extend_from_slice(KEYWORDS[kind]);
        let mut write = |word: &[u8]| {
            text.push(b' ');
            text.extend_from_slice(word);
        };
        let mut words = text::words(numbers);
        if kind == 0 && self.vertices.origin != DVec3::ZERO {
            let offset = next_position(&mut words) - self.vertices.origin;
            for number in offset.as_vec3().to_array() {
                write(number.to_string().as_bytes());
            }
        } else {
            for _ in 0..NUMBER_COUNTS[kind] {
                write(words.next().unwrap_or(b"0"));
            }
        }
        if kind == 0 && self.vertices.has_colors && self.vertices.polypaint.is_none() {
            if words.clone().count() >= 3 {
                for word in words.take(3) {
                    write(word);
                }
            } else if self.vertices.has_byte_colors {
                write(b"255 255 255");
            } else {
                write(b"1 1 1");
            }
        }
        text.push(b'\n');
    }

    /// Has tobj parse the clean file, and triangulates its faces. Returns the mesh and the index of each face's first
    /// triangle, followed by the triangle count.
    pub fn parse(mut self) -> Result<(Mesh, Vec<usize>)> {
        let mut clean = self.vertex_text();
        clean.append(&mut self.face_text);
        let options = tobj::LoadOptions {
            single_index: true,
            ..Default::default()
        };
        let loaded =
            tobj::load_obj_buf(&mut clean.as_slice(), &options, |_| Ok(Default::default()));
        let (models, _) = loaded.map_err(|cause| Error::file(&self.text.path, cause))?;
        let faces = match models.into_iter().next() {
            Some(model) => model.mesh,
            None => tobj::Mesh::default(),
        };

        let points = |numbers: &[f32]| bytemuck::cast_slice::<f32, Vec3>(numbers).to_vec();
        let mut mesh = Mesh {
            positions: points(&faces.positions),
            normals: points(&faces.normals),
            colors: points(&faces.vertex_color),
            uvs: bytemuck::cast_slice(&faces.texcoords).to_vec(),
            ..Mesh::default()
        };
        if let Some(polypaint) = &self.vertices.polypaint {
            // tobj numbers the vertices as we do, by their first use.
            mesh.colors = self
                .corners
                .iter()
                .map(|corner| polypaint[corner.0[0] as usize - 1])
                .collect();
        }
        let mut first_triangles = vec![0];
        let mut indices = faces.indices.as_slice();
        for face in 0..self.face_count {
            // tobj lists no arities if all faces are triangles.
            let corners = faces.face_arities.get(face).copied().unwrap_or(3);
            let ring = indices.split_off(..corners as usize).unwrap_or_default();
            source::split(
                &mesh.positions,
                ring,
                &mut mesh.triangles,
                &mut mesh.polygons,
            );
            first_triangles.push(mesh.triangles.len());
        }
        Ok((mesh, first_triangles))
    }
}

#[inline]
fn parse_index(digits: &[u8]) -> Option<i64> {
    // Up to 17 digits cannot overflow. Anything else is left to the slower, general parser.
    if !(1..=17).contains(&digits.len()) {
        return text::parse(digits);
    }
    let mut index = 0;
    for byte in digits {
        if !byte.is_ascii_digit() {
            return text::parse(digits);
        }
        index = 10 * index + i64::from(byte - b'0');
    }
    Some(index)
}

/// Appends a positive number in decimal. This is several times as fast as `write!`, and runs three
/// times for every triangle.
#[inline]
fn push_decimal(text: &mut Vec<u8>, mut number: u32) {
    // A piece has under a hundred million corners, so the digits fit in a `u64`.
    let mut digits = 0u64;
    let mut length = text.len();
    while number > 0 {
        digits = (digits << 8) | u64::from(b'0' + (number % 10) as u8);
        length += 1;
        number /= 10;
    }
    text.extend_from_slice(&digits.to_le_bytes());
    text.truncate(length);
}
