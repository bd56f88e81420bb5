//! Reads the portable float map: `Pf` for grey or `PF` for colour, the width, the height, and a scale whose sign gives
//! the byte order. Its rows run from the bottom up.

use super::array::{Array, Convention, Element, Order, element_count};
use crate::base::files::text;

pub fn read(bytes: &[u8]) -> Result<Array, String> {
    let mut rest = bytes;
    let mut next_word = || {
        rest = rest.trim_ascii_start();
        while rest.starts_with(b"#") {
            let line_end = rest.iter().position(|&byte| byte == b'\n')?;
            rest = rest[line_end..].trim_ascii_start();
        }
        let length = rest.iter().position(u8::is_ascii_whitespace)?;
        rest.split_off(..length)
    };
    let words = [(); 4].map(|()| next_word());
    let [Some(kind), Some(width), Some(height), Some(scale)] = words else {
        return Err("it is cut off within its header".into());
    };
    let (Some(width), Some(height), Some(scale)) = (
        text::parse(width),
        text::parse(height),
        text::parse::<f64>(scale),
    ) else {
        return Err("its header needs a width, a height and a scale".into());
    };

    let is_colored = kind == b"PF";
    let shape = vec![height, width, if is_colored { 3 } else { 1 }];
    let needed = 4 * element_count(&shape)?;
    // One white space ends the header, but a program on Windows may have written a CR before its LF.
    let has_carriage_return = rest.starts_with(b"\r\n") && rest.len() == needed + 2;
    let rest = &rest[1 + usize::from(has_carriage_return)..];
    if rest.len() > needed + 2 {
        return Err(format!(
            "it holds {} bytes of pixels where {needed} belong; was it written in text mode?",
            rest.len()
        ));
    }
    let rows = rest[..needed.min(rest.len())].chunks(needed / height);
    let from_the_top: Vec<&[u8]> = rows.rev().collect();
    let element = Element {
        is_big_endian: scale > 0.0,
        ..Element::F32
    };
    let array = Array::new(shape, element, Order::C, from_the_top.concat())?;
    Ok(array.with_convention(if is_colored {
        Convention::Picture
    } else {
        Convention::None
    }))
}
