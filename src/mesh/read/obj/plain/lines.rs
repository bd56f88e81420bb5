//! One pass over a stretch of plain lines: well-formed numbers, and faces whose corners are all alike.

use glam::{DVec3, Vec2, Vec3};

use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::mesh::read::obj::statement::{Remarks, Statement, statement};

/// Indices that count back from the latest vertex are kept from the stretch's start, plus this. No index that
/// counts from the file's start comes near it.
const STRETCH_START: u32 = 3 << 30;
const LARGEST_INDEX: u32 = 999_999_999;

#[derive(Default)]
pub struct PlainStretch<'a> {
    pub positions: Vec<DVec3>,
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// For each corner, the index of its position, its texture coordinates and its normal, as [`from_zero`]
    /// reads them. A kind that the faces lack is empty.
    pub indices: [Vec<u32>; 3],
    /// For each face, its count of corners.
    pub face_sizes: Vec<u16>,
    /// The face at which each `usemtl` takes effect, and its name.
    pub material_changes: Vec<(usize, &'a [u8])>,
    pub remarks: Remarks<'a>,
}

/// `before` counts the lines of this kind in earlier stretches. A bad index gives a number past any count.
#[inline]
pub fn from_zero(index: u32, before: u32) -> u32 {
    if index > LARGEST_INDEX {
        index.wrapping_sub(STRETCH_START).wrapping_add(before)
    } else {
        index.wrapping_sub(1)
    }
}

impl<'a> PlainStretch<'a> {
    /// `None` if any line is not plain.
    pub fn read(text: &Text, bytes: &'a [u8]) -> Option<Self> {
        // Growing would copy, and room that is never touched costs nothing.
        let lines = memchr::memchr_iter(b'\n', bytes).count() + 1;
        let mut stretch = Self {
            positions: Vec::with_capacity(lines),
            indices: [Vec::with_capacity(3 * lines), Vec::new(), Vec::new()],
            face_sizes: Vec::with_capacity(lines),
            ..Self::default()
        };
        let mut cursor = Cursor(bytes);
        while !cursor.0.is_empty() {
            cursor.skip_blanks();
            match cursor.0 {
                [b'v', b' ' | b'\t', rest @ ..] => cursor = stretch.position(Cursor(rest))?,
                [b'f', b' ' | b'\t', rest @ ..] => cursor = stretch.face(Cursor(rest))?,
                [b'v', b't', b' ' | b'\t', rest @ ..] => cursor = stretch.uv(Cursor(rest))?,
                [b'v', b'n', b' ' | b'\t', rest @ ..] => cursor = stretch.normal(Cursor(rest))?,
                _ => stretch.other(text, cursor.take_line())?,
            }
        }
        Some(stretch)
    }

    #[inline]
    fn position(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.positions.push(DVec3::new(
            cursor.double()?,
            cursor.double()?,
            cursor.double()?,
        ));
        if !cursor.ends_line() {
            self.colors.push(cursor.triple()?);
            cursor.finish_line()?;
        }
        Some(cursor)
    }

    #[inline]
    fn uv(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.uvs.push(Vec2::new(cursor.single()?, cursor.single()?));
        cursor.finish_line()?;
        Some(cursor)
    }

    #[inline]
    fn normal(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        self.normals.push(cursor.triple()?);
        cursor.finish_line()?;
        Some(cursor)
    }

    #[inline]
    fn face(&mut self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        let mut size = 0;
        while !cursor.ends_line() {
            self.indices[0].push(cursor.index(self.positions.len())?);
            if cursor.takes(b'/') {
                if !cursor.0.starts_with(b"/") {
                    self.indices[1].push(cursor.index(self.uvs.len())?);
                }
                if cursor.takes(b'/') {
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
            (Statement::UseMaterial, rest) => {
                self.material_changes
                    .push((self.face_sizes.len(), text::name(rest)));
            }
            _ => self.remarks.note(text, line).ok()?,
        }
        Some(())
    }
}

/// What is left of the stretch.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn skip_blanks(&mut self) {
        while let [b' ' | b'\t', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    #[inline(always)]
    fn takes(&mut self, wanted: u8) -> bool {
        let is_next = self.0.first() == Some(&wanted);
        if is_next {
            self.0 = &self.0[1..];
        }
        is_next
    }

    fn take_line(&mut self) -> &'a [u8] {
        let length = memchr::memchr(b'\n', self.0).unwrap_or(self.0.len());
        let line = &self.0[..length];
        self.0 = self.0.get(length + 1..).unwrap_or_default();
        line
    }

    #[inline(always)]
    fn ends_word(&self) -> bool {
        matches!(self.0, [] | [b' ' | b'\t' | b'\n', ..])
    }

    /// If so, it moves on to the next line.
    #[inline(always)]
    fn ends_line(&mut self) -> bool {
        self.skip_blanks();
        self.takes(b'\n') || self.0.is_empty()
    }

    /// Passes over further numbers, such as an alpha or a third texture coordinate.
    #[inline(always)]
    fn finish_line(&mut self) -> Option<()> {
        while !self.ends_line() {
            self.single()?;
        }
        Some(())
    }

    #[inline(always)]
    fn number<T: fast_float2::FastFloat>(&mut self) -> Option<(T, &'a [u8])> {
        self.skip_blanks();
        let (number, length) = fast_float2::parse_partial(self.0).ok()?;
        let (word, rest) = self.0.split_at(length);
        self.0 = rest;
        self.ends_word().then_some((number, word))
    }

    #[inline(always)]
    fn single(&mut self) -> Option<f32> {
        let (number, _) = self.number::<f32>()?;
        number.is_finite().then_some(number)
    }

    #[inline(always)]
    fn triple(&mut self) -> Option<Vec3> {
        Some(Vec3::new(self.single()?, self.single()?, self.single()?))
    }

    /// One that rounds to the same single as its digits do.
    #[inline(always)]
    fn double(&mut self) -> Option<f64> {
        let (mut number, word) = self.number::<f64>()?;
        // A double that lies halfway between two singles no longer tells which its digits were nearer to.
        const BITS_BELOW_A_SINGLE: u64 = (1 << 29) - 1;
        if number.to_bits() & BITS_BELOW_A_SINGLE == 1 << 28 {
            let single: f32 = fast_float2::parse(word).ok()?;
            if single > number as f32 {
                number = number.next_up();
            } else if single < number as f32 {
                number = number.next_down();
            }
        }
        (number as f32).is_finite().then_some(number)
    }

    /// All at once, as the bytes of a word (after Lemire, "Number Parsing at a Gigabyte per Second", 2021).
    #[inline(always)]
    fn up_to_eight_digits(&mut self) -> u32 {
        const ONES: u64 = 0x0101_0101_0101_0101;
        let Some(&bytes) = self.0.first_chunk() else {
            return 0;
        };
        let values = u64::from_le_bytes(bytes) ^ (ONES * u64::from(b'0'));
        // Adding 118 takes a byte past 127 if it is over 9.
        let not_digits = (values.wrapping_add(ONES * 118) | values) & (ONES * 128);
        let length = not_digits.trailing_zeros() / 8;
        self.0 = &self.0[length as usize..];

        // With zeros in front, neighbours are joined into twos, fours and one eight.
        let digits = values.unbounded_shl(64 - 8 * length);
        let twos = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_FFFF_0000_FFFF;
        (fours * 10_000 + (fours >> 32)) as u32
    }

    /// `seen` counts the lines of its kind so far in the stretch.
    #[inline(always)]
    fn index(&mut self, seen: usize) -> Option<u32> {
        let counts_back = self.takes(b'-');
        let mut index = self.up_to_eight_digits();
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            if index > LARGEST_INDEX / 10 {
                return None;
            }
            index = 10 * index + u32::from(digit - b'0');
            self.0 = rest;
        }
        match (index, counts_back) {
            (0, _) => None,
            (_, false) => Some(index),
            (_, true) => Some(STRETCH_START + seen as u32 - index),
        }
    }
}
