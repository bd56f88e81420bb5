//! The header of a PLY file: its encoding, and the elements and properties that follow.

use crate::Result;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::base::warnings::Warnings;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

pub struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// From MeshLab's `comment TextureFile NAME`.
    pub texture: Option<Vec<u8>>,
}

/// Where the data starts: after the line `end_header`.
pub fn length(bytes: &[u8]) -> Option<usize> {
    const END: &[u8] = b"end_header";
    let starts_a_line = |at: usize| {
        bytes[..at]
            .iter()
            .rev()
            .find(|byte| !b" \t".contains(byte))
            .is_some_and(|byte| b"\r\n".contains(byte))
    };
    let is_end =
        |&at: &usize| bytes[at..at + END.len()].eq_ignore_ascii_case(END) && starts_a_line(at);
    let word_end = (0..(bytes.len() + 1).saturating_sub(END.len())).find(is_end)? + END.len();
    let line_end = word_end
        + bytes[word_end..]
            .iter()
            .take_while(|byte| b" \t".contains(byte))
            .count();
    // After a lone CR, an LF would be data. The line before shows which ending is in use.
    let uses_crlf = bytes[..word_end].windows(2).any(|pair| pair == b"\r\n");
    let ending = if uses_crlf && bytes[line_end..].starts_with(b"\r\n") {
        2
    } else {
        1
    };
    Some((line_end + ending).min(bytes.len()))
}

impl Header {
    pub fn read(text: &Text, warnings: &mut Warnings) -> Result<Self> {
        let mut encoding = None;
        let mut elements = Vec::<Element>::new();
        let mut texture = None;
        for line in text::lines(&text.bytes) {
            let lower = String::from_utf8_lossy(line).to_lowercase();
            let words: Vec<&str> = lower.split_ascii_whitespace().take(6).collect();
            let malformed = || {
                text.error(
                    line,
                    format!("cannot understand {}", text::quoted(line.trim_ascii())),
                )
            };
            let scalar = |name| {
                Scalar::named(name).ok_or_else(|| {
                    text.error(
                        line,
                        format!("{} is no PLY type", text::quoted(name.as_bytes())),
                    )
                })
            };
            let (name, scalar, length) = match words[..] {
                ["property", "list", length, item, name, ..] => {
                    (name, scalar(item)?, Some(scalar(length)?))
                }
                ["property", item, name, ..] => (name, scalar(item)?, None),
                _ => {
                    match words[..] {
                        ["format", "ascii", ..] => encoding = Some(Encoding::Text),
                        ["format", "binary_little_endian", ..] => {
                            encoding = Some(Encoding::LittleEndian);
                        }
                        ["format", "binary_big_endian", ..] => encoding = Some(Encoding::BigEndian),
                        ["element", name, count, ..] => {
                            let count = count.parse().map_err(|_| malformed())?;
                            let limit = if name == "vertex" {
                                limits::MESH_VERTICES
                            } else {
                                limits::MESH_TRIANGLES
                            };
                            limit
                                .check(count)
                                .map_err(|cause| text.error(line, cause))?;
                            elements.push(Element {
                                name: name.into(),
                                count,
                                properties: Vec::new(),
                            });
                        }
                        ["format" | "element" | "property", ..] => return Err(malformed()),
                        ["comment", "texturefile", _, ..] => {
                            texture = Some(
                                text::name(text::first_word(text::first_word(line).1).1).to_vec(),
                            );
                        }
                        [] | ["ply" | "comment" | "obj_info" | "end_header", ..] => {}
                        _ => warnings.add("skipped a stray line in the header"),
                    }
                    continue;
                }
            };
            let element = elements
                .last_mut()
                .ok_or_else(|| text.error(line, "a property comes before any element"))?;
            element.properties.push(Property {
                name: name.into(),
                scalar,
                length,
            });
        }
        let encoding =
            encoding.ok_or_else(|| text.error_at_end("the header has no format line"))?;
        Ok(Self {
            encoding,
            elements,
            texture,
        })
    }
}
