//! Opening any file that can be compared, whatever its format.

use std::path::Path;

use image::DynamicImage;

use super::array::{Array, Convention, Element, Order};
use crate::base::files::input;
use crate::formats::format::{ArrayReader, Reads};
use crate::formats::pictures::read::{decode_image, is_picture};
use crate::formats::table;
use crate::{Error, Result, Scene};

pub enum Stored {
    Array(Array),
    Scene(Box<Scene>),
}

pub fn load(path: &Path) -> Result<Stored> {
    let extension = input::unpacked_extension(path);
    // A binary STL may start with anything, such as a picture's signature.
    if table::is_read(&extension, Reads::is_mesh) {
        return Ok(Stored::Scene(Box::new(Scene::load(path)?)));
    }
    let bytes = input::read(path)?;
    if bytes.is_empty() {
        return Err(Error::file(path, "the file is empty"));
    }
    if let Some(reader) = array_reader(&bytes) {
        let array = (reader.read)(&bytes).map_err(|cause| Error::file(path, cause))?;
        return Ok(Stored::Array(array));
    }
    if is_picture(path, &bytes) || table::is_read(&extension, Reads::is_picture) {
        let array =
            array_of(decode_image(path, &bytes)?).map_err(|cause| Error::file(path, cause))?;
        return Ok(Stored::Array(array));
    }
    if table::is_read(&extension, Reads::is_array) {
        let formats = table::names_reading(Reads::is_array);
        return Err(Error::file(
            path,
            format!("it does not start as a {formats} file does"),
        ));
    }
    Ok(Stored::Scene(Box::new(Scene::load(path)?)))
}

fn array_reader(bytes: &[u8]) -> Option<&'static ArrayReader> {
    for (_, reads) in table::readers() {
        if let Reads::Array(reader) = reads
            && reader
                .signatures
                .iter()
                .any(|signature| bytes.starts_with(signature))
        {
            return Some(reader);
        }
    }
    None
}

/// A picture's own channels, at their full depth.
fn array_of(image: DynamicImage) -> Result<Array, String> {
    let color = image.color();
    let element = match color.bytes_per_pixel() / color.channel_count() {
        1 => Element::U8,
        2 => Element::U16,
        _ => Element::F32,
    };
    let shape = vec![
        image.height() as usize,
        image.width() as usize,
        color.channel_count().into(),
    ];
    let array = Array::new(shape, element, Order::C, image.into_bytes())?;
    Ok(array.with_convention(Convention::Picture))
}
