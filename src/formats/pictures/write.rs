//! Writing pictures.

use std::io::{self, Write};

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

use crate::formats::arrays::GreyLevels;
use crate::{Color, Picture};

const JPEG_QUALITY: u8 = 95;

/// Writes a PNG, which has an alpha channel only if the picture needs one.
pub fn png(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let (width, height) = picture.size().into();
    let encoder = PngEncoder::new(out);
    let written = if picture.is_opaque() {
        encoder.write_image(&on_white(picture), width, height, ExtendedColorType::Rgb8)
    } else {
        encoder.write_image(
            picture.pixels().as_flattened(),
            width,
            height,
            ExtendedColorType::Rgba8,
        )
    };
    written.map_err(io::Error::other)
}

pub fn jpeg(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let (width, height) = picture.size().into();
    JpegEncoder::new_with_quality(out, JPEG_QUALITY)
        .write_image(&on_white(picture), width, height, ExtendedColorType::Rgb8)
        .map_err(io::Error::other)
}

/// Writes a 16-bit greyscale PNG.
pub fn grey_png(grey: &GreyLevels, out: &mut dyn Write) -> io::Result<()> {
    let bytes = bytemuck::cast_slice(&grey.levels);
    PngEncoder::new(out)
        .write_image(bytes, grey.size.x, grey.size.y, ExtendedColorType::L16)
        .map_err(io::Error::other)
}

/// The red, green and blue of each pixel, composited over white.
fn on_white(picture: &Picture) -> Vec<u8> {
    let opaque = |&pixel: &[u8; 4]| {
        if pixel[3] == 255 {
            pixel
        } else {
            Color(pixel).on_white().0
        }
    };
    picture
        .pixels()
        .iter()
        .map(opaque)
        .flat_map(|[r, g, b, _]| [r, g, b])
        .collect()
}
