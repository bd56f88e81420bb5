//! Reading text files as people save them: with any line ending, with or without a byte-order mark, in UTF-8, UTF-16 or
//! a legacy code page. Keywords and numbers are ASCII in all of those, so the text is kept as bytes, and only names are
//! ever decoded.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use rayon::prelude::*;

use crate::base::limits;
use crate::{Error, Result};

/// The form feed that replaces the LF of a continued line. Parsers take it for white space, while [`Text::line_of`]
/// still counts it as a line end.
const JOINED_LINE_END: u8 = 0x0C;

/// A file's text with its line endings normalised to LF. To report an error, pass the offending slice of `bytes`: its
/// address gives the line number.
pub struct Text {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// Detects UTF-16 and its byte order, from the byte-order mark or from the zero bytes of ASCII characters.
fn utf16_byte_order(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Makes text ASCII-compatible: converts UTF-16 and UTF-32 to UTF-8, and strips leading byte-order marks.
pub fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    let utf32 = |from: fn([u8; 4]) -> u32| {
        let units = bytes[4..].as_chunks().0.iter();
        let text: String = units
            .filter_map(|&unit| char::from_u32(from(unit)))
            .collect();
        Cow::Owned(text.into_bytes())
    };
    match (bytes, utf16_byte_order(bytes)) {
        ([0xFF, 0xFE, 0, 0, ..], _) => utf32(u32::from_le_bytes),
        ([0, 0, 0xFE, 0xFF, ..], _) => utf32(u32::from_be_bytes),
        (_, Some(encoding)) => Cow::Owned(encoding.decode(bytes).0.into_owned().into_bytes()),
        (mut rest, None) => {
            while let Some(after_mark) = rest.strip_prefix(b"\xEF\xBB\xBF") {
                rest = after_mark;
            }
            Cow::Borrowed(rest)
        }
    }
}

/// Each valid decoding of a name whose encoding is unknown: UTF-8 first, then the common code pages.
pub fn readings(name: &[u8]) -> impl Iterator<Item = String> {
    let all = [
        UTF_8,
        WINDOWS_1252,
        GBK,
        SHIFT_JIS,
        WINDOWS_1251,
        WINDOWS_1250,
        EUC_KR,
        BIG5,
    ];
    // ASCII reads the same in all of them.
    let count = if name.is_ascii() { 1 } else { all.len() };
    let encodings = all.into_iter().take(count);
    encodings
        .filter_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(name))
        .map(Cow::into_owned)
}

/// Quotes a piece of a file for a message, shortened and with control characters replaced.
pub fn quoted(piece: &[u8]) -> String {
    const MOST: usize = 80;
    let start = &piece[..piece.len().min(4 * MOST)];
    let text = readings(start).next().unwrap_or_default();
    let shown: String = text
        .chars()
        .take(MOST)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    let ellipsis = if text.chars().count() > MOST {
        "..."
    } else {
        ""
    };
    format!("'{shown}{ellipsis}'")
}

pub fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    ends.map(move |end| {
        let line = &text[start..end];
        start = end + 1;
        line
    })
}

pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// Splits a line into its first word and the trimmed rest.
pub fn first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let line = line.trim_ascii();
    let space = line.iter().position(u8::is_ascii_whitespace);
    let (word, rest) = line.split_at(space.unwrap_or(line.len()));
    (word, rest.trim_ascii_start())
}

pub fn without_comment(line: &[u8]) -> &[u8] {
    let end = memchr::memchr(b'#', line).unwrap_or(line.len());
    &line[..end]
}

/// Takes a name from the rest of a line, without its quotes or a trailing comment. The name may itself contain `#`.
pub fn name(rest: &[u8]) -> &[u8] {
    if let [quote @ (b'"' | b'\''), inner @ ..] = rest
        && let Some(end) = memchr::memchr(*quote, inner)
    {
        return &inner[..end];
    }
    let is_comment =
        |trio: &[u8]| trio[0].is_ascii_whitespace() && trio[1] == b'#' && !trio[2].is_ascii_digit();
    let end = rest.windows(3).position(is_comment).unwrap_or(rest.len());
    rest[..end].trim_ascii()
}

pub fn parse<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// The index of the first `wanted` byte, or `bytes.len()` if there is none. Most large files have none, so the search
/// runs on all cores.
fn position_of(wanted: u8, bytes: &[u8]) -> usize {
    const PART: usize = 1 << 22;
    let in_part =
        |(index, part): (usize, &[u8])| Some(index * PART + memchr::memchr(wanted, part)?);
    let first = bytes.par_chunks(PART).enumerate().find_map_first(in_part);
    first.unwrap_or(bytes.len())
}

/// Turns each carriage return into a space if a line feed follows it, and into a line feed otherwise.
pub fn normalize_line_ends(bytes: &mut [u8]) {
    let mut from = 0;
    while let Some(found) = memchr::memchr(b'\r', &bytes[from..]) {
        from += found + 1;
        let before_line_feed = matches!(bytes[from..], [b'\n', ..] | [b'\r', b'\n', ..]);
        bytes[from - 1] = if before_line_feed { b' ' } else { b'\n' };
    }
}

impl Text {
    pub fn new(path: &Path, mut bytes: Vec<u8>) -> Result<Self> {
        match narrow(&bytes) {
            Cow::Owned(decoded) => bytes = decoded,
            Cow::Borrowed(rest) => {
                let marks = bytes.len() - rest.len();
                bytes.drain(..marks);
            }
        }
        // DOS ends a file with Ctrl-Z, and some writers pad theirs with zeros.
        while matches!(bytes.last(), Some(0 | 0x1A)) {
            bytes.pop();
        }
        let first_return = position_of(b'\r', &bytes);
        normalize_line_ends(&mut bytes[first_return..]);
        let text = Self {
            path: path.into(),
            bytes,
        };
        text.check_line_lengths()?;
        Ok(text)
    }

    /// Fails if a line is longer than the limit. Such a line must span an offset that is a multiple of the limit, so
    /// only the lines at those offsets are measured.
    fn check_line_lengths(&self) -> Result<()> {
        for probe in (0..self.bytes.len()).step_by(limits::LINE_BYTES.most as usize) {
            let start = memchr::memrchr(b'\n', &self.bytes[..probe]).map_or(0, |end| end + 1);
            let line = lines(&self.bytes[start..]).next().unwrap_or_default();
            limits::LINE_BYTES
                .check(line.len() as u64)
                .map_err(|cause| self.error(line, cause))?;
        }
        Ok(())
    }

    /// Joins each line that ends in a backslash, and that `continues` accepts, to the next one.
    pub fn join_continued_lines(&mut self, continues: impl Fn(&[u8]) -> bool) {
        let first = position_of(b'\\', &self.bytes);
        let mut from = memchr::memrchr(b'\n', &self.bytes[..first]).map_or(0, |end| end + 1);
        let mut joined_end = None;
        while let Some(found) = memchr::memchr(b'\\', &self.bytes[from..]) {
            let Some(length) = memchr::memchr(b'\n', &self.bytes[from + found..]) else {
                return;
            };
            let end = from + found + length;
            let start = match memchr::memrchr(b'\n', &self.bytes[from..end]) {
                Some(end_before) => from + end_before + 1,
                None => from,
            };
            let line = self.bytes[start..end].trim_ascii_end();
            let ends_in_backslash = line.ends_with(b"\\") && !line.contains(&b'#');
            let is_continuation = joined_end == Some(start);
            if ends_in_backslash && (is_continuation || continues(line)) {
                let backslash = start + line.len() - 1;
                self.bytes[backslash] = b' ';
                self.bytes[end] = JOINED_LINE_END;
                joined_end = Some(end + 1);
            }
            from = end + 1;
        }
    }

    /// The byte offset of `piece`, which is a slice of this text.
    pub fn offset_of(&self, piece: &[u8]) -> usize {
        let start = self.bytes.as_ptr().addr();
        let offset = piece.as_ptr().addr().wrapping_sub(start);
        offset.min(self.bytes.len())
    }

    pub fn line_of(&self, piece: &[u8]) -> usize {
        let before = &self.bytes[..self.offset_of(piece)];
        1 + memchr::memchr2_iter(b'\n', JOINED_LINE_END, before).count()
    }

    pub fn error(&self, piece: &[u8], cause: impl Display) -> Error {
        Error::at_line(&self.path, self.line_of(piece), cause)
    }

    /// An error located on the last line that is not blank.
    pub fn error_at_end(&self, cause: impl Display) -> Error {
        let end = self.bytes.trim_ascii_end().len();
        self.error(&self.bytes[end..], cause)
    }

    /// Parses `word` as a number, which must be finite even in single precision.
    #[inline]
    pub fn number(&self, word: &[u8]) -> Result<f64> {
        match parse::<f64>(word) {
            Some(number) if (number as f32).is_finite() => Ok(number),
            parsed => Err(self.not_a_number(word, parsed.is_some())),
        }
    }

    #[cold]
    fn not_a_number(&self, word: &[u8], parses: bool) -> Error {
        let cause = if parses {
            "is not a finite number"
        } else if word.contains(&b',') {
            "has a comma; numbers need a decimal point and spaces between them"
        } else {
            "is not a number"
        };
        self.error(word, format!("{} {cause}", quoted(word)))
    }

    /// Parses the next `N` of `words` as numbers. `line` is the line that they come from, for the error message.
    #[inline]
    pub fn numbers<'a, const N: usize>(
        &self,
        line: &[u8],
        words: &mut impl Iterator<Item = &'a [u8]>,
    ) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for (count, number) in numbers.iter_mut().enumerate() {
            let Some(word) = words.next() else {
                let shown = quoted(line.trim_ascii());
                return Err(self.error(line, format!("{shown} needs {N} numbers, but has {count}")));
            };
            *number = self.number(word)?;
        }
        Ok(numbers)
    }
}
