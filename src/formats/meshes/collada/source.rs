//! A COLLADA `<source>`: an array of numbers, and the accessor that cuts it into vectors.

use glam::DVec3;

use super::document::Document;
use crate::Result;
use crate::base::limits;
use crate::formats::containers::xml::Element;

/// The first three components of each of a source's vectors. Those that it lacks are zero.
pub fn read(document: &Document, source: Element) -> Result<Vec<DVec3>> {
    let accessor = source.descendant("accessor");
    let accessor = accessor.ok_or_else(|| source.lacks("<accessor>"))?;
    let array = match source.child("float_array").or(source.child("int_array")) {
        Some(own) => own,
        None => document.follow(accessor, "source", "float_array")?,
    };
    let numbers = numbers_of(array)?;
    let offset = accessor.whole_number("offset")?.unwrap_or(0);
    let stride = accessor.whole_number("stride")?.unwrap_or(1).max(1);

    // A parameter without a name is to be skipped, but some exporters name none.
    let mut components = Vec::new();
    for (component, parameter) in accessor.children("param").enumerate().take(stride) {
        if parameter.attribute("name").is_some() {
            components.push(component);
        }
    }
    if components.is_empty() {
        components.extend(0..stride.min(3));
    }
    components.truncate(3);

    // The counts that files state are often wrong, so the array's own length decides.
    limits::MESH_VERTICES
        .check((numbers.len() / stride) as u64)
        .map_err(|cause| array.error(cause))?;
    let mut vectors = Vec::new();
    for stored in numbers.get(offset..).unwrap_or_default().chunks(stride) {
        if components
            .iter()
            .any(|&component| component >= stored.len())
        {
            break;
        }
        let mut vector = DVec3::ZERO;
        for (axis, &component) in components.iter().enumerate() {
            vector[axis] = stored[component];
        }
        vectors.push(vector);
    }
    Ok(vectors)
}

/// An array's numbers. A word such as `-1.#IND` gives NaN, which is an error only in a position that a face uses.
fn numbers_of(array: Element) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    for word in array.text().split_ascii_whitespace() {
        numbers.push(match fast_float2::parse(word) {
            Ok(number) => number,
            Err(_) if word.contains('#') => f64::NAN,
            Err(_) => array.number(word)?,
        });
    }
    Ok(numbers)
}
