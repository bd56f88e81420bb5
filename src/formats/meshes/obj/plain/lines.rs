//! One pass over a chunk of plain lines: well-formed numbers, and faces whose corners all have the same
//! kinds of index.

use glam::{DVec3, Vec2, Vec3};

use super::cursor::Cursor;
use crate::base::limits;
use crate::formats::meshes::obj::statement::{Statement, statement};

#[derive(Default)]
pub struct PlainChunk {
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
    /// The lines that are neither vertices nor faces, each with its line feed.
    pub other_lines: Vec<u8>,
    /// For each of those, the number of the chunk's faces before it.
    pub faces_before: Vec<usize>,
}

impl PlainChunk {
    /// Parses a chunk's lines in place of what it held, into the same memory. Returns `None` if any line is not plain.
    pub fn read(&mut self, bytes: &[u8]) -> Option<()> {
        self.positions.clear();
        self.colors.clear();
        self.uvs.clear();
        self.normals.clear();
        for indices in &mut self.indices {
            indices.clear();
        }
        self.face_sizes.clear();
        self.other_lines.clear();
        self.faces_before.clear();

        let mut cursor = Cursor(bytes);
        while !cursor.0.is_empty() {
            cursor.skip_blanks();
            match cursor.0 {
                [b'v', b' ' | b'\t', rest @ ..] => cursor = self.position(Cursor(rest))?,
                [b'f', b' ' | b'\t', rest @ ..] => cursor = self.face(Cursor(rest))?,
                [b'v', b't', b' ' | b'\t', rest @ ..] => cursor = self.uv(Cursor(rest))?,
                [b'v', b'n', b' ' | b'\t', rest @ ..] => cursor = self.normal(Cursor(rest))?,
                _ => self.other(cursor.take_line())?,
            }
        }
        Some(())
    }

    #[inline]
    fn position<'a>(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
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
    fn uv<'a>(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.uvs
            .push(Vec2::new(cursor.parse_f32()?, cursor.parse_f32()?));
        cursor.finish_line()?;
        Some(cursor)
    }

    #[inline]
    fn normal<'a>(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.normals.push(cursor.parse_vec3()?);
        cursor.finish_line()?;
        Some(cursor)
    }

    #[inline]
    fn face<'a>(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        if let Some(triangle) = cursor.bare_triangle() {
            self.indices[0].extend_from_slice(&triangle);
            self.face_sizes.push(3);
            return Some(cursor);
        }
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

    fn other(&mut self, line: &[u8]) -> Option<()> {
        match statement(line).0 {
            Statement::Vertex(_) | Statement::Face => return None,
            Statement::LineOrPoint if line.contains(&b'\\') => return None,
            _ => {}
        }
        if !line.is_empty() {
            self.other_lines.extend_from_slice(line);
            self.other_lines.push(b'\n');
            self.faces_before.push(self.face_sizes.len());
        }
        Some(())
    }
}
