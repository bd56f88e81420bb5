//! One pass over a chunk of plain lines: well-formed numbers, and faces whose corners all have the same
//! kinds of index.

use glam::{DVec3, Vec2, Vec3};

use super::cursor::Cursor;
use crate::base::files::text::Text;
use crate::base::limits;
use crate::formats::meshes::obj::labels::Label;
use crate::formats::meshes::obj::statement::{Metadata, Statement, statement};

#[derive(Default)]
pub struct PlainChunk<'a> {
    pub positions: Vec<DVec3>,
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// Three arrays with an entry for each corner: the indices of its position, its texture coordinates and its
    /// normal, in the form that [`zero_based_index`](super::cursor::zero_based_index) decodes. An array is empty if
    /// the faces have no indices of its kind.
    pub indices: [Vec<u32>; 3],
    /// The number of corners of each face.
    pub face_sizes: Vec<u16>,
    /// The chunk's labels, each with the index in the chunk of the first face that it applies to.
    pub labels: Vec<(usize, Label<'a>)>,
    pub metadata: Metadata<'a>,
}

impl<'a> PlainChunk<'a> {
    /// Parses the chunk `bytes` of `text`. Returns `None` if any line is not plain.
    pub fn read(text: &Text, bytes: &'a [u8]) -> Option<Self> {
        // Reserve generously: growing a vector would copy it, and capacity that is never touched costs nothing.
        let lines = memchr::memchr_iter(b'\n', bytes).count() + 1;
        let mut chunk = Self {
            positions: Vec::with_capacity(lines),
            indices: [Vec::with_capacity(3 * lines), Vec::new(), Vec::new()],
            face_sizes: Vec::with_capacity(lines),
            ..Self::default()
        };
        let mut cursor = Cursor(bytes);
        while !cursor.0.is_empty() {
            cursor.skip_blanks();
            match cursor.0 {
                [b'v', b' ' | b'\t', rest @ ..] => cursor = chunk.position(Cursor(rest))?,
                [b'f', b' ' | b'\t', rest @ ..] => cursor = chunk.face(Cursor(rest))?,
                [b'v', b't', b' ' | b'\t', rest @ ..] => cursor = chunk.uv(Cursor(rest))?,
                [b'v', b'n', b' ' | b'\t', rest @ ..] => cursor = chunk.normal(Cursor(rest))?,
                _ => chunk.other(text, cursor.take_line())?,
            }
        }
        Some(chunk)
    }

    #[inline]
    fn position(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.positions.push(DVec3::new(
            cursor.parse_f64()?,
            cursor.parse_f64()?,
            cursor.parse_f64()?,
        ));
        if !cursor.ends_line() {
            self.colors.push(cursor.parse_vec3()?);
            cursor.finish_line()?;
        }
        Some(cursor)
    }

    #[inline]
    fn uv(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.uvs
            .push(Vec2::new(cursor.parse_f32()?, cursor.parse_f32()?));
        cursor.finish_line()?;
        Some(cursor)
    }

    #[inline]
    fn normal(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.normals.push(cursor.parse_vec3()?);
        cursor.finish_line()?;
        Some(cursor)
    }

    #[inline]
    fn face(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        let mut size = 0;
        while !cursor.ends_line() {
            self.indices[0].push(cursor.index(self.positions.len())?);
            if cursor.consume(b'/') {
                if !cursor.0.starts_with(b"/") {
                    self.indices[1].push(cursor.index(self.uvs.len())?);
                }
                if cursor.consume(b'/') {
                    self.indices[2].push(cursor.index(self.normals.len())?);
                }
            }
            cursor.ends_word().then_some(())?;
            size += 1;
        }
        if !(3..limits::FACE_CORNERS.most).contains(&size) {
            return None;
        }
        self.face_sizes.push(size as u16);
        Some(cursor)
    }

    fn other(&mut self, text: &Text, line: &'a [u8]) -> Option<()> {
        match statement(line) {
            (Statement::Vertex(_) | Statement::Face, _) => return None,
            (Statement::Label(kind), rest) => {
                self.labels
                    .push((self.face_sizes.len(), Label::new(kind, rest)));
            }
            _ => self.metadata.note(text, line).ok()?,
        }
        Some(())
    }
}
