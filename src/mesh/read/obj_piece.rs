//! A run of OBJ faces, rewritten with the vertices that they use as a clean file for tobj.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use glam::Vec3;

use crate::base::limits;
use crate::base::random::mix;
use crate::base::text::{self, Text};
use crate::mesh::polygon;
use crate::{Error, Mesh, Result};

const KIND_NAMES: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// The numbers of every `v`, `vt` and `vn` line, still as text, but checked.
#[derive(Default)]
pub struct VertexLines<'a> {
    numbers: [Vec<&'a [u8]>; 3],
    has_colors: bool,
    /// Whether they run to 255, which decides what white is for the vertices that have none.
    has_byte_colors: bool,
}

impl<'a> VertexLines<'a> {
    pub fn counts(&self) -> [usize; 3] {
        self.numbers.each_ref().map(Vec::len)
    }

    pub fn push(&mut self, text: &Text, kind: usize, line: &[u8], numbers: &'a [u8]) -> Result<()> {
        let mut words = text::words(numbers);
        let mut kept = numbers;
        if kind == 0 {
            text.numbers::<3>(line, &mut words)?;
            let (count, highest) = words.try_fold((0, 0.0), |(count, highest), word| {
                text.number(word).map(|number| (count + 1, number.max(highest)))
            })?;
            self.has_colors |= count >= 3;
            self.has_byte_colors |= count >= 3 && highest >= super::LEAST_BYTE_LEVEL.into();
        } else if words.clone().any(is_undefined) {
            // Exporters write these for faces without area. The shape does not depend on them.
            kept = b"nan nan nan";
        } else {
            match kind {
                1 => drop(text.numbers::<1>(line, &mut words)?),
                _ => drop(text.numbers::<3>(line, &mut words)?),
            }
            words.try_for_each(|word| text.number(word).map(drop))?;
        }
        self.numbers[kind].push(kept);
        Ok(())
    }

    pub fn append(&mut self, other: Self) {
        for (own, more) in self.numbers.iter_mut().zip(other.numbers) {
            own.extend(more);
        }
        self.has_colors |= other.has_colors;
        self.has_byte_colors |= other.has_byte_colors;
    }
}

/// `nan`, `-nan(ind)` and the like.
fn is_undefined(word: &[u8]) -> bool {
    word.windows(3).take(2).any(|letters| letters.eq_ignore_ascii_case(b"nan"))
}

/// Indices into the file's `v`, `vt` and `vn` lines, from 1; 0 where there is none.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Corner([u32; 3]);

impl std::hash::Hash for Corner {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let [position, uv, normal] = self.0.map(u64::from);
        hasher.write_u64(position ^ uv << 21 ^ normal << 42);
    }
}

#[derive(Default)]
struct MixHasher(u64);

impl Hasher for MixHasher {
    fn finish(&self) -> u64 {
        mix(self.0)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = word;
    }
}

pub struct Piece<'a> {
    text: &'a Text,
    vertices: &'a VertexLines<'a>,
    /// The number that each distinct corner has in the clean file.
    numbers: HashMap<Corner, u32, BuildHasherDefault<MixHasher>>,
    vertex_text: Vec<u8>,
    face_text: Vec<u8>,
    face_count: usize,
    ring: Vec<Corner>,
}

impl<'a> Piece<'a> {
    pub fn new(text: &'a Text, vertices: &'a VertexLines) -> Self {
        Self {
            text,
            vertices,
            numbers: HashMap::default(),
            vertex_text: Vec::new(),
            face_text: Vec::new(),
            face_count: 0,
            ring: Vec::new(),
        }
    }

    pub fn face_count(&self) -> usize {
        self.face_count
    }

    /// `seen` counts the vertex lines above this one. Returns false for a face too short to keep.
    pub fn add_face(&mut self, line: &[u8], corners: &[u8], seen: [usize; 3]) -> Result<bool> {
        self.ring.clear();
        for word in text::words(corners) {
            self.ring.push(self.corner(word, seen)?);
        }
        limits::FACE_CORNERS
            .check(self.ring.len() as u64)
            .map_err(|cause| self.text.error(line, cause))?;
        let ends_the_file = self.text.offset_of(line) + line.len() == self.text.bytes.len();
        let form = |corner: &Corner| corner.0.map(|index| index > 0);
        if ends_the_file
            && (self.ring.len() < 3 || self.ring.first().map(form) != self.ring.last().map(form))
        {
            return Err(self.text.error(line, "the file is cut off in the middle of a face"));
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

    #[inline]
    fn corner(&self, word: &[u8], seen: [usize; 3]) -> Result<Corner> {
        let mut corner = [0; 3];
        for (kind, digits) in word.split(|&byte| byte == b'/').enumerate() {
            if kind > 0 && digits.is_empty() {
                continue;
            }
            let Some(index) = text::parse::<i64>(digits).filter(|_| kind < 3) else {
                return Err(self.text.error(
                    word,
                    format!("{} is not a corner such as 7, 7/2 or 7/2/5", text::quoted(word)),
                ));
            };
            let (name, count) = (KIND_NAMES[kind], self.vertices.numbers[kind].len());
            let from_one = if index < 0 { index + 1 + seen[kind] as i64 } else { index };
            if (1..=count as i64).contains(&from_one) {
                corner[kind] = from_one as u32;
            } else if kind == 0 || count > 0 {
                // Whereas indices into a list that the file lacks altogether are a common, harmless slip.
                let reason = match index {
                    0 => "indices start at 1".into(),
                    ..0 => format!("only {} come before it", seen[kind]),
                    _ => format!("the file has {count}"),
                };
                return Err(self
                    .text
                    .error(word, format!("face uses {name} {index}, but {reason}")));
            }
        }
        Ok(Corner(corner))
    }

    #[inline]
    fn number_of(&mut self, corner: Corner) -> u32 {
        let next = self.numbers.len() as u32 + 1;
        let number = *self.numbers.entry(corner).or_insert(next);
        if number == next {
            self.write_vertex(corner);
        }
        number
    }

    /// Every vertex gets all the attributes that any has, and exactly the numbers that tobj expects.
    fn write_vertex(&mut self, corner: Corner) {
        for (kind, (keyword, count)) in [("v", 3), ("vt", 2), ("vn", 3)].into_iter().enumerate() {
            let lines = &self.vertices.numbers[kind];
            if lines.is_empty() {
                continue;
            }
            let line =
                lines.get((corner.0[kind] as usize).wrapping_sub(1)).copied().unwrap_or_default();
            let mut words = text::words(line);
            let mut write = |word: &[u8]| {
                self.vertex_text.extend_from_slice(word);
                self.vertex_text.push(b' ');
            };
            write(keyword.as_bytes());
            (0..count).for_each(|_| write(words.next().unwrap_or(b"0")));
            if kind == 0 && self.vertices.has_colors {
                match words.clone().count() {
                    3.. => words.take(3).for_each(write),
                    _ => {
                        write(if self.vertices.has_byte_colors { b"255 255 255" } else { b"1 1 1" })
                    }
                }
            }
            self.vertex_text.push(b'\n');
        }
    }

    /// The mesh, and the first triangle of each face, with the count of triangles at the end.
    pub fn parse(mut self) -> Result<(Mesh, Vec<usize>)> {
        self.vertex_text.append(&mut self.face_text);
        let options = tobj::LoadOptions { single_index: true, ..Default::default() };
        let loaded = tobj::load_obj_buf(&mut self.vertex_text.as_slice(), &options, |_| {
            Ok(Default::default())
        });
        let (models, _) = loaded.map_err(|cause| Error::file(&self.text.path, cause))?;
        let faces = models.into_iter().next().map(|model| model.mesh).unwrap_or_default();

        let points = |numbers: &[f32]| bytemuck::cast_slice::<f32, Vec3>(numbers).to_vec();
        let mut mesh = Mesh {
            positions: points(&faces.positions),
            normals: points(&faces.normals),
            colors: points(&faces.vertex_color),
            uvs: bytemuck::cast_slice(&faces.texcoords).to_vec(),
            ..Mesh::default()
        };
        let mut first_triangles = vec![0];
        let mut indices = faces.indices.as_slice();
        for face in 0..self.face_count {
            let corners = faces.face_arities.get(face).map_or(3, |&count| count as usize);
            polygon::split(
                &mesh.positions,
                indices.split_off(..corners).unwrap_or_default(),
                &mut mesh.triangles,
            );
            first_triangles.push(mesh.triangles.len());
        }
        Ok((mesh, first_triangles))
    }
}

/// Several times as fast as `write!`, and there are three of these for every triangle.
#[inline]
fn push_decimal(text: &mut Vec<u8>, mut number: u32) {
    let mut digits = [0; 10];
    let mut start = digits.len();
    while number > 0 {
        start -= 1;
        digits[start] = b'0' + (number % 10) as u8;
        number /= 10;
    }
    text.extend_from_slice(&digits[start..]);
}
