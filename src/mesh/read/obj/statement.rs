//! Telling an OBJ file's lines apart, and what they say besides vertices and faces.

use crate::Result;
use crate::base::files::text::{self, Text};
use crate::base::warnings::Warnings;

#[derive(Clone, Copy, PartialEq)]
pub enum Statement {
    /// `v`, `vt` or `vn`, numbered by its place in a face's corner.
    Vertex(usize),
    Face,
    UseMaterial,
    MaterialLibrary,
    LineOrPoint,
    Ignored,
    Unknown,
}

#[inline]
pub fn statement(line: &[u8]) -> (Statement, &[u8]) {
    let (word, rest) = text::first_word(line);
    let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
    let statement = match word {
        b"v" | b"V" => Statement::Vertex(0),
        b"f" | b"F" => Statement::Face,
        _ if is("vt") => Statement::Vertex(1),
        _ if is("vn") => Statement::Vertex(2),
        [] | [b'#', ..] | [b'g' | b'o' | b's' | b'G' | b'O' | b'S'] => Statement::Ignored,
        b"l" | b"p" | b"L" | b"P" => Statement::LineOrPoint,
        _ if is("usemtl") => Statement::UseMaterial,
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

#[derive(Default)]
pub struct Remarks<'a> {
    /// What follows each `mtllib`.
    pub libraries: Vec<&'a [u8]>,
    pub warnings: Warnings,
}

impl<'a> Remarks<'a> {
    /// For a line that is no vertex and no face.
    pub fn note(&mut self, text: &Text, line: &'a [u8]) -> Result<()> {
        match statement(line) {
            (Statement::MaterialLibrary, rest) => self.libraries.push(rest),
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
        self.warnings.merge(&other.warnings);
    }
}

/// Whether an unknown word is `v`, `vt`, `vn` or `f` run into something else, or hides behind a
/// no-break space.
fn may_be_geometry(word: &[u8]) -> bool {
    match word {
        [b'v', b't' | b'n', after, ..] | [b'v' | b'f', after, ..] => !after.is_ascii_alphabetic(),
        _ => word.starts_with("\u{A0}".as_bytes()),
    }
}
