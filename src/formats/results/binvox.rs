//! Reads Patrick Min's binvox format: a header of text, and then pairs of a value and a count, with y running fastest,
//! then z, then x.

use super::array::{Array, Convention, Element, Order, element_count};
use crate::base::files::text;
use crate::base::memory;

pub fn read(mut bytes: &[u8]) -> Result<Array, String> {
    let mut sides = Vec::new();
    loop {
        let line_end = memchr::memchr(b'\n', bytes).ok_or("it is cut off within its header")?;
        let (line, rest) = bytes.split_at(line_end + 1);
        bytes = rest;
        match text::first_word(line.trim_ascii()) {
            (b"data", _) => break,
            (b"dim", numbers) => sides = text::words(numbers).filter_map(text::parse).collect(),
            _ => {}
        }
    }
    let [size_x, size_z, size_y] = sides[..] else {
        return Err("its header has no dim of three whole numbers".into());
    };
    let shape = vec![size_x, size_y, size_z];
    let count = element_count(&shape)?;
    let (runs, _) = bytes.as_chunks::<2>();
    let held: usize = runs.iter().map(|&[_, length]| usize::from(length)).sum();
    if held != count {
        return Err(format!("it holds {held} cells, but its dim says {count}"));
    }

    let mut cells: Vec<u8> =
        memory::try_zeroed(count, "its cells").map_err(|error| error.to_string())?;
    let mut start = 0;
    for &[value, length] in runs {
        let end = start + usize::from(length);
        if value != 0 {
            for place in start..end {
                let y = place % size_y;
                let z = place / size_y % size_z;
                let x = place / size_y / size_z;
                cells[(x * size_y + y) * size_z + z] = 1;
            }
        }
        start = end;
    }
    let array = Array::new(shape, Element::BOOL, Order::C, cells)?;
    Ok(array.with_convention(Convention::PaddedToCube))
}
