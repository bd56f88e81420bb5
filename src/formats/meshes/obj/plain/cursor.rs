//! Fast parsing of the numbers and indices on a plain OBJ line.

use glam::Vec3;

/// The bias that marks a relative (negative) index. A chunk does not know how many vertices come before it, so it
/// stores such an index as an offset from its own first vertex, plus this. No absolute index comes near it.
const RELATIVE_INDEX_BIAS: u32 = 3 << 30;
const LARGEST_INDEX: u32 = 999_999_999;

/// Converts an index from `Cursor::index` to one that counts from 0 through the whole file. `before` counts the lines
/// of its kind (`v`, `vt` or `vn`) in earlier chunks. A bad index gives a number past any count.
#[inline]
pub fn zero_based_index(index: u32, before: u32) -> u32 {
    if index > LARGEST_INDEX {
        index.wrapping_sub(RELATIVE_INDEX_BIAS).wrapping_add(before)
    } else {
        index.wrapping_sub(1)
    }
}

/// The unread rest of a chunk.
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn skip_blanks(&mut self) {
        while let [b' ' | b'\t', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    /// Skips the next byte if it is `wanted`, and returns whether it was.
    #[inline(always)]
    pub fn consume(&mut self, wanted: u8) -> bool {
        let is_next = self.0.first() == Some(&wanted);
        if is_next {
            self.0 = &self.0[1..];
        }
        is_next
    }

    pub fn take_line(&mut self) -> &'a [u8] {
        let length = memchr::memchr(b'\n', self.0).unwrap_or(self.0.len());
        let line = &self.0[..length];
        self.0 = self.0.get(length + 1..).unwrap_or_default();
        line
    }

    #[inline(always)]
    pub fn ends_word(&self) -> bool {
        matches!(self.0, [] | [b' ' | b'\t' | b'\n', ..])
    }

    /// Skips blanks, and returns whether the line ends there. If it does, the cursor moves to the next line.
    #[inline(always)]
    pub fn ends_line(&mut self) -> bool {
        self.skip_blanks();
        self.consume(b'\n') || self.0.is_empty()
    }

    /// Passes over further numbers, such as an alpha or a third texture coordinate.
    #[inline(always)]
    pub fn finish_line(&mut self) -> Option<()> {
        while !self.ends_line() {
            self.parse_f32()?;
        }
        Some(())
    }

    #[inline(always)]
    fn number<T: fast_float2::FastFloat>(&mut self) -> Option<T> {
        self.skip_blanks();
        let (number, length) = fast_float2::parse_partial(self.0).ok()?;
        self.0 = &self.0[length..];
        self.ends_word().then_some(number)
    }

    #[inline(always)]
    pub fn parse_f32(&mut self) -> Option<f32> {
        let number: f32 = self.number()?;
        number.is_finite().then_some(number)
    }

    #[inline(always)]
    pub fn parse_vec3(&mut self) -> Option<Vec3> {
        Some(Vec3::new(
            self.parse_f32()?,
            self.parse_f32()?,
            self.parse_f32()?,
        ))
    }

    /// Parses an `f64` that rounds to the same `f32` as parsing its digits directly would give. Returns `None` unless
    /// that `f32` is finite.
    #[inline(always)]
    pub fn parse_f64(&mut self) -> Option<f64> {
        self.skip_blanks();
        let line = self.0;
        let mut number = match self.short_decimal() {
            Some(number) => number,
            None => {
                self.0 = line;
                self.number()?
            }
        };
        // Avoid double rounding: an `f64` exactly halfway between two `f32`s does not tell which of them the digits
        // were nearer to.
        const BITS_BELOW_A_SINGLE: u64 = (1 << 29) - 1;
        if number.to_bits() & BITS_BELOW_A_SINGLE == 1 << 28 {
            let single: f32 = Self(line).number()?;
            if single > number as f32 {
                number = number.next_up();
            } else if single < number as f32 {
                number = number.next_down();
            }
        }
        (number as f32).is_finite().then_some(number)
    }

    /// Parses a number of the form `-12.345`, as nearly all are, with at most 15 digits. Its digits and its power of
    /// ten are both exact in an `f64`, so one division rounds it correctly (Clinger, "How to Read Floating Point
    /// Numbers Accurately", 1990).
    #[inline(always)]
    fn short_decimal(&mut self) -> Option<f64> {
        const POWERS: [f64; 16] = [
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
        ];
        // Half of all coordinates are negative, so a branch here would often be mispredicted.
        let is_negative = self.0.first() == Some(&b'-');
        self.0 = &self.0[usize::from(is_negative)..];
        let (whole, whole_digits) = self.up_to_eight_digits();
        if whole_digits == 0 || !self.consume(b'.') {
            return None;
        }
        let mut digits = f64::from(whole);
        let mut decimals = 0;
        for _ in 0..2 {
            let (more, length) = self.up_to_eight_digits();
            digits = digits * POWERS[length] + f64::from(more);
            decimals += length;
        }
        if whole_digits + decimals >= POWERS.len() || !self.ends_word() {
            return None;
        }
        let size = digits / POWERS[decimals];
        Some(f64::from_bits(
            size.to_bits() | (u64::from(is_negative) << 63),
        ))
    }

    /// Parses up to eight decimal digits, and returns their value and their count. They are read all at once, as the
    /// bytes of a `u64` (after Lemire, "Number Parsing at a Gigabyte per Second", 2021). Nothing is read if fewer
    /// than eight bytes remain.
    #[inline(always)]
    fn up_to_eight_digits(&mut self) -> (u32, usize) {
        const ONES: u64 = 0x0101_0101_0101_0101;
        let Some(&bytes) = self.0.first_chunk() else {
            return (0, 0);
        };
        let values = u64::from_le_bytes(bytes) ^ (ONES * u64::from(b'0'));
        // Adding 118 takes a byte past 127 if it is over 9.
        let not_digits = (values.wrapping_add(ONES * 118) | values) & (ONES * 128);
        let length = not_digits.trailing_zeros() / 8;
        self.0 = &self.0[length as usize..];

        // Pad with leading zeros, then combine neighbours into numbers of two, four and eight digits.
        let digits = values.unbounded_shl(64 - 8 * length);
        let twos = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_FFFF_0000_FFFF;
        ((fours * 10_000 + (fours >> 32)) as u32, length as usize)
    }

    /// Parses the rest of a line like `f 1 2 3`, as nearly all of a scan's faces are. At any other, the cursor stays.
    #[inline(always)]
    pub fn bare_triangle(&mut self) -> Option<[u32; 3]> {
        let mut ahead = Self(self.0);
        let mut triangle = [0; 3];
        for (index, after) in triangle.iter_mut().zip(*b"  \n") {
            (*index, _) = ahead.up_to_eight_digits();
            if *index == 0 || !ahead.consume(after) {
                return None;
            }
        }
        *self = ahead;
        Some(triangle)
    }

    /// Parses one index of a face's corner, in the form that `zero_based_index` decodes. `seen` counts the lines of
    /// its kind (`v`, `vt` or `vn`) so far in the chunk.
    #[inline(always)]
    pub fn index(&mut self, seen: usize) -> Option<u32> {
        let is_relative = self.consume(b'-');
        let (mut index, _) = self.up_to_eight_digits();
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            if index > LARGEST_INDEX / 10 {
                return None;
            }
            index = 10 * index + u32::from(digit - b'0');
            self.0 = rest;
        }
        match (index, is_relative) {
            (0, _) => None,
            (_, false) => Some(index),
            (_, true) => Some(RELATIVE_INDEX_BIAS + seen as u32 - index),
        }
    }
}
