//! Classifying the lines of an OBJ file, and collecting what they hold besides vertices and faces.

use glam::Vec3;

use super::labels::LabelKind;
use crate::Result;
use crate::base::files::text::{self, Text};
use crate::base::warnings::Warnings;

#[derive(Clone, Copy, PartialEq)]
pub enum Statement {
    /// A `v` (0), `vt` (1) or `vn` (2) line. The number is the place of its index in a face's corner, `v/vt/vn`.
    Vertex(usize),
    Face,
    Label(LabelKind),
    MaterialLibrary,
    Tag,
    LineOrPoint,
    Ignored,
    Unknown,
}

/// Classifies a line by its keyword, and returns the rest of the line too.
#[inline]
pub fn statement(line: &[u8]) -> (Statement, &[u8]) {
    let (word, rest) = text::first_word(line);
    let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
    let statement = match word {
        b"v" | b"V" => Statement::Vertex(0),
        b"f" | b"F" => Statement::Face,
        _ if is("vt") => Statement::Vertex(1),
        _ if is("vn") => Statement::Vertex(2),
        [] | [b'#', ..] | b"s" | b"S" => Statement::Ignored,
        b"o" | b"O" => Statement::Label(LabelKind::Object),
        b"g" | b"G" => Statement::Label(LabelKind::Group),
        b"l" | b"p" | b"L" | b"P" => Statement::LineOrPoint,
        b"t" | b"T" => Statement::Tag,
        _ if is("usemtl") => Statement::Label(LabelKind::Material),
        _ if is("mtllib") => Statement::MaterialLibrary,
        // Files that were joined end to end keep their byte-order marks.
        [0xEF, 0xBB, 0xBF, ..] => return statement_after_marks(line),
        _ => Statement::Unknown,
    };
    (statement, rest)
}

#[cold]
fn statement_after_marks(mut line: &[u8]) -> (Statement, &[u8]) {
    while let Some(rest) = line.trim_ascii_start().strip_prefix(b"\xEF\xBB\xBF") {
        line = rest;
    }
    statement(line)
}

/// What an OBJ file holds besides geometry and labels, and the warnings from reading it.
#[derive(Default)]
pub struct Metadata<'a> {
    /// The text after each `mtllib` keyword.
    pub libraries: Vec<&'a [u8]>,
    /// The text after each `t` keyword.
    pub tags: Vec<&'a [u8]>,
    /// The vertex colours in ZBrush's `#MRGB` comments, in the order of the `v` lines. An unreadable one is `None`.
    pub polypaint: Vec<Option<Vec3>>,
    pub warnings: Warnings,
}

impl<'a> Metadata<'a> {
    /// Records, or warns of, a line that is neither a vertex nor a face. Fails if the line looks like
    /// damaged geometry.
    pub fn note(&mut self, text: &Text, line: &'a [u8]) -> Result<()> {
        match statement(line) {
            (Statement::MaterialLibrary, rest) => self.libraries.push(rest),
            (Statement::Tag, rest) => self.tags.push(rest),
            (Statement::Ignored, rest) if text::first_word(line).0 == b"#MRGB" => {
                self.polypaint.extend(rest.chunks(8).map(polypaint_color));
            }
            (Statement::LineOrPoint, _) => self.warnings.add("skipped a line or point element"),
            (Statement::Unknown, _) => {
                let (word, _) = text::first_word(line);
                let quoted = text::quoted(word);
                // Skipping a vertex would shift every index after it, and skipping a face leaves a hole.
                if may_be_geometry(word) {
                    let cause = format!(
                        "{quoted} is no OBJ statement; \
                         put ordinary spaces between the keyword and its numbers"
                    );
                    return Err(text.error(line, cause));
                }
                self.warnings.add(format!("skipped the statement {quoted}"));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn append(&mut self, other: Self) {
        self.libraries.extend(other.libraries);
        self.tags.extend(other.tags);
        self.polypaint.extend(other.polypaint);
        self.warnings.merge(&other.warnings);
    }

    /// Takes ZBrush's vertex colours, if there is a readable one for each of the file's `points` positions.
    pub fn take_polypaint(&mut self, points: usize) -> Option<Vec<Vec3>> {
        let painted = std::mem::take(&mut self.polypaint);
        if painted.is_empty() {
            return None;
        }
        let colors = painted.into_iter().collect::<Option<Vec<Vec3>>>();
        let colors = colors.filter(|colors| colors.len() == points);
        if colors.is_none() {
            self.warnings
                .add("skipped ZBrush's colours (#MRGB), which are not one for each vertex");
        }
        colors
    }
}

/// Parses one `#MRGB` entry: two hexadecimal digits each for a mask, red, green and blue.
fn polypaint_color(digits: &[u8]) -> Option<Vec3> {
    let digits = str::from_utf8(digits)
        .ok()
        .filter(|digits| digits.len() == 8)?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(Vec3::from([red, green, blue].map(f32::from)) / 255.0)
}

/// Whether an unknown word is `v`, `vt`, `vn` or `f` run into something else, or hides behind a
/// no-break space.
fn may_be_geometry(word: &[u8]) -> bool {
    match word {
        [b'v', b't' | b'n', after, ..] | [b'v' | b'f', after, ..] => !after.is_ascii_alphabetic(),
        _ => word.starts_with("\u{A0}".as_bytes()),
    }
}
