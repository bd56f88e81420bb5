//! Reads NumPy's `.npy` files. The header is a Python dictionary that gives the type, the order and the shape.

use super::array::{Array, Element, Number, Order};
use crate::base::files::text;

pub const SIGNATURE: &[u8] = b"\x93NUMPY";

pub fn read(bytes: &[u8]) -> Result<Array, String> {
    let (header, elements) = split_header(bytes).ok_or("it is cut off within its header")?;
    let header = String::from_utf8_lossy(header).replace('"', "'");
    let value_of = |key: &str| {
        let (_, rest) = header.split_once(&format!("'{key}'"))?;
        Some(rest.trim_start().strip_prefix(':')?.trim_start())
    };
    let lacks = |key: &str| format!("its header has no usable {key}");

    let description = value_of("descr").and_then(|rest| enclosed(rest, '\'', '\''));
    let element = element_of(description.ok_or_else(|| lacks("descr"))?)?;
    let order = match value_of("fortran_order") {
        Some(rest) if rest.starts_with("True") => Order::Fortran,
        Some(rest) if rest.starts_with("False") => Order::C,
        _ => return Err(lacks("fortran_order")),
    };
    let shape = value_of("shape")
        .and_then(shape_of)
        .ok_or_else(|| lacks("shape"))?;
    Array::new(shape, element, order, elements.to_vec())
}

/// The header's text, and the bytes after it. Its length takes two bytes in version 1, and four in later ones.
fn split_header(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let ([major, _minor], rest) = bytes.strip_prefix(SIGNATURE)?.split_first_chunk()?;
    if *major == 1 {
        let (length, rest) = rest.split_first_chunk()?;
        return rest.split_at_checked(u16::from_le_bytes(*length).into());
    }
    let (length, rest) = rest.split_first_chunk()?;
    rest.split_at_checked(u32::from_le_bytes(*length) as usize)
}

/// What stands between an opening mark at the start of `text` and the next closing one.
fn enclosed(text: &str, opening: char, closing: char) -> Option<&str> {
    let (inside, _) = text.strip_prefix(opening)?.split_once(closing)?;
    Some(inside)
}

fn shape_of(text: &str) -> Option<Vec<usize>> {
    let mut shape = Vec::new();
    for side in enclosed(text, '(', ')')?.split(',').map(str::trim) {
        if !side.is_empty() {
            // Python 2 wrote an L after long integers.
            shape.push(side.trim_end_matches('L').parse().ok()?);
        }
    }
    Some(shape)
}

/// The element type of a description such as `<f4`.
fn element_of(description: &str) -> Result<Element, String> {
    let (number, bytes) = match description
        .trim_start_matches(['<', '>', '|', '='])
        .as_bytes()
    {
        b"b1" | b"?" => (Number::Bool, b'1'),
        &[b'u', size @ (b'1' | b'2' | b'4' | b'8')] => (Number::Unsigned, size),
        &[b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (Number::Signed, size),
        &[b'f', size @ (b'2' | b'4' | b'8')] => (Number::Real, size),
        _ => {
            let name = text::quoted(description.as_bytes());
            return Err(format!(
                "its type is {name}, but has to be a bool, an integer or a float of up to 64 bits"
            ));
        }
    };
    Ok(Element {
        number,
        bytes: usize::from(bytes - b'0'),
        is_big_endian: description.starts_with('>'),
    })
}
