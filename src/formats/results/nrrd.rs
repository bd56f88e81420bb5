//! Reads Kindlmann's Nearly Raw Raster Data: a header of `field: value` lines, an empty line, and the elements with the
//! first axis running fastest.

use std::collections::HashMap;
use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::array::{Array, Element, Number, Order, element_count};
use crate::base::files::text;

pub fn read(bytes: &[u8]) -> Result<Array, String> {
    let (fields, data) =
        split_header(bytes).ok_or("it is cut off, or its data is in another file")?;
    let field = |name: &str| fields.get(name).ok_or(format!("its header has no {name}"));
    let sides: Result<Vec<usize>, _> = field("sizes")?.split_whitespace().map(str::parse).collect();
    let shape = sides.map_err(|_| "its sizes are not whole numbers")?;
    let mut element = element_of(field("type")?)?;
    element.is_big_endian = fields.get("endian").is_some_and(|endian| endian == "big");

    let elements = match field("encoding")?.as_str() {
        "raw" => data.to_vec(),
        "gzip" | "gz" => {
            let needed = element_count(&shape)? * element.bytes;
            let mut unpacked = Vec::new();
            let mut decoder = MultiGzDecoder::new(data).take(needed as u64);
            decoder
                .read_to_end(&mut unpacked)
                .map_err(|cause| format!("its gzip data is damaged: {cause}"))?;
            unpacked
        }
        "ascii" | "text" | "txt" => {
            element = Element::F32;
            parse_numbers(data)?
        }
        other => {
            let name = text::quoted(other.as_bytes());
            return Err(format!(
                "its encoding is {name}, but has to be raw, gzip or ascii"
            ));
        }
    };
    Array::new(shape, element, Order::Fortran, elements)
}

/// The header's fields in lower case, and the bytes after the header.
fn split_header(mut bytes: &[u8]) -> Option<(HashMap<String, String>, &[u8])> {
    let mut fields = HashMap::new();
    loop {
        let line_end = memchr::memchr(b'\n', bytes)?;
        let line = bytes.split_off(..=line_end)?.trim_ascii();
        if line.is_empty() {
            return Some((fields, bytes));
        }
        if let Some((name, value)) = String::from_utf8_lossy(line).to_lowercase().split_once(':') {
            fields.insert(name.trim().into(), value.trim().into());
        }
    }
}

/// The element type of a name from C, such as `unsigned short` or `int32_t`.
fn element_of(name: &str) -> Result<Element, String> {
    let is_unsigned = name.starts_with('u');
    let integer = if is_unsigned {
        Number::Unsigned
    } else {
        Number::Signed
    };
    let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let (number, bytes) = match name {
        "float" => (Number::Real, 4),
        "double" => (Number::Real, 8),
        _ if has_any(&["char", "int8"]) => (integer, 1),
        _ if has_any(&["short", "int16"]) => (integer, 2),
        _ if has_any(&["long", "int64"]) => (integer, 8),
        _ if has_any(&["int"]) => (integer, 4),
        _ => {
            return Err(format!(
                "its type is {}, which is no number",
                text::quoted(name.as_bytes())
            ));
        }
    };
    Ok(Element {
        number,
        bytes,
        is_big_endian: false,
    })
}

fn parse_numbers(data: &[u8]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for word in text::words(data) {
        let number: f32 =
            text::parse(word).ok_or_else(|| format!("{} is not a number", text::quoted(word)))?;
        bytes.extend(number.to_ne_bytes());
    }
    Ok(bytes)
}
