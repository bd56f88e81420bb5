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
    fn named(name: &str) -> Result<Self, String> {
        Ok(match name {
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
            _ => return Err(format!("{} is no PLY type", text::quoted(name.as_bytes()))),
        })
    }
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// For a list property, the type of the list's length.
    pub length: Option<Scalar>,
}

pub struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    fn new(name: &str, count: u64) -> Result<Self, String> {
        let limit = if name == "vertex" {
            limits::MESH_VERTICES
        } else {
            limits::MESH_TRIANGLES
        };
        limit.check(count)?;
        Ok(Self {
            name: name.into(),
            count,
            properties: Vec::new(),
        })
    }
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The file name in each of MeshLab's `comment TextureFile NAME` lines.
    pub textures: Vec<Vec<u8>>,
}

/// The header's length in bytes, up to and including the line `end_header`. The data starts there.
pub fn length(bytes: &[u8]) -> Option<usize> {
    const END: &[u8] = b"end_header";
    let word_start = (0..bytes.len()).find(|&at| is_keyword_at(bytes, at, END))?;
    let word_end = word_start + END.len();
    let blanks = bytes[word_end..].iter().take_while(|&&byte| is_blank(byte));
    let line_end = word_end + blanks.count();
    // If lines end in a lone CR, an LF after it would be data. The earlier lines show which ending is in use.
    let uses_crlf = bytes[..word_end].windows(2).any(|pair| pair == b"\r\n");
    let ends_in_crlf = uses_crlf && bytes[line_end..].starts_with(b"\r\n");
    let ending = if ends_in_crlf { 2 } else { 1 };
    Some((line_end + ending).min(bytes.len()))
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Whether `keyword` starts at the byte offset `at`, with only blanks between it and the previous line end.
fn is_keyword_at(bytes: &[u8], at: usize, keyword: &[u8]) -> bool {
    let word = bytes.get(at..at + keyword.len());
    if !word.is_some_and(|word| word.eq_ignore_ascii_case(keyword)) {
        return false;
    }
    let before = bytes[..at].iter().rfind(|&&byte| !is_blank(byte));
    matches!(before, Some(b'\r' | b'\n'))
}

impl Header {
    pub fn read(text: &Text, warnings: &mut Warnings) -> Result<Self> {
        let mut encoding = None;
        let mut elements = Vec::<Element>::new();
        let mut textures = Vec::new();
        for line in text::lines(&text.bytes) {
            let lower = String::from_utf8_lossy(line).to_lowercase();
            let words: Vec<&str> = lower.split_ascii_whitespace().take(6).collect();
            let at_line = |cause: String| text.error(line, cause);
            let malformed = || {
                at_line(format!(
                    "cannot understand {}",
                    text::quoted(line.trim_ascii())
                ))
            };
            match words[..] {
                ["format", "ascii", ..] => encoding = Some(Encoding::Text),
                ["format", "binary_little_endian", ..] => encoding = Some(Encoding::LittleEndian),
                ["format", "binary_big_endian", ..] => encoding = Some(Encoding::BigEndian),
                ["element", name, count, ..] => {
                    let count = count.parse().map_err(|_| malformed())?;
                    elements.push(Element::new(name, count).map_err(at_line)?);
                }
                ["property", "list", length, item, name, ..] => {
                    add_property(&mut elements, name, item, Some(length)).map_err(at_line)?;
                }
                ["property", item, name, ..] => {
                    add_property(&mut elements, name, item, None).map_err(at_line)?;
                }
                ["format" | "element" | "property", ..] => return Err(malformed()),
                ["comment", "texturefile", _, ..] => {
                    // The name is taken from the line itself, since `words` have lost their case and their spaces.
                    let (_, comment) = text::first_word(line);
                    let (_, name) = text::first_word(comment);
                    textures.push(text::name(name).to_vec());
                }
                [] | ["ply" | "comment" | "obj_info" | "end_header", ..] => {}
                _ => warnings.add("skipped a stray line in the header"),
            }
        }
        let encoding =
            encoding.ok_or_else(|| text.error_at_end("the header has no format line"))?;
        Ok(Self {
            encoding,
            elements,
            textures,
        })
    }
}

/// Adds a property to the latest element. `item` and `length` are type names, and only a list has a `length`.
fn add_property(
    elements: &mut [Element],
    name: &str,
    item: &str,
    length: Option<&str>,
) -> Result<(), String> {
    let property = Property {
        name: name.into(),
        scalar: Scalar::named(item)?,
        length: length.map(Scalar::named).transpose()?,
    };
    let element = elements
        .last_mut()
        .ok_or("a property comes before any element")?;
    element.properties.push(property);
    Ok(())
}
