//! Reading PNG, JPEG, WebP, BMP, TIFF and TGA, and writing PNG and JPEG.

use std::io::{self, Cursor};
use std::path::Path;

use glam::UVec2;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageFormat, ImageReader, Limits};

use crate::base::files::{input, output};
use crate::base::foreign;
use crate::picture::check_size;
use crate::{Color, Error, Picture, Result};

/// The file extensions that [`Picture::save`] writes.
#[cfg(feature = "app")]
pub const EXTENSIONS: &[&str] = &["png", "jpg", "jpeg"];
/// The file extensions that [`Picture::load`] reads.
#[cfg(feature = "app")]
pub const READ_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "webp", "bmp", "tif", "tiff", "tga"];
const JPEG_QUALITY: u8 = 95;

fn format_of(path: &Path, bytes: &[u8]) -> Result<ImageFormat> {
    use ImageFormat::{Bmp, Jpeg, Png, Tga, Tiff, WebP};
    let cause = match image::guess_format(bytes) {
        Ok(format @ (Png | Jpeg | WebP | Bmp | Tiff)) => return Ok(format),
        // TGA has no signature.
        _ if input::extension(path) == "tga" => return Ok(Tga),
        _ if bytes.starts_with(b"\xABKTX") => "KTX2 and KTX are not read; convert it to PNG",
        _ if bytes.starts_with(b"DDS ") => "DDS is not read; convert it to PNG",
        _ => "this is not a PNG, JPEG, WebP, BMP, TIFF or TGA picture",
    };
    Err(Error::file(path, cause))
}

/// The most pixels that a file of this format and size can hold. A header that claims more is false.
fn most_pixels(format: ImageFormat, file_bytes: u64) -> u64 {
    // Deflate packs 1,032 bytes into one at best, and a pixel may be a single bit.
    let packed = 8 * 1100 * file_bytes;
    match format {
        // WebP stores a picture of one colour in a few dozen bytes, whatever its size.
        ImageFormat::WebP => packed.max(4096 * 4096),
        _ => packed,
    }
}

/// A reader whose allocations are limited to what `pixel_count` pixels need.
fn reader_of(bytes: &[u8], format: ImageFormat, pixel_count: u64) -> ImageReader<Cursor<&[u8]>> {
    let working_bytes = (64 << 20) + 2 * bytes.len() as u64;
    let mut limits = Limits::no_limits();
    // 32 bytes per pixel allow for four floats, and for the decoder's own copy of them.
    limits.max_alloc = Some(working_bytes + 32 * pixel_count);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    reader
}

fn damaged(path: &Path, cause: &str) -> Error {
    Error::file(path, format!("the picture is damaged: {cause}"))
}

impl Picture {
    /// Reads a PNG, JPEG, WebP, BMP, TIFF or TGA file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::decode(path.as_ref(), &input::read(path.as_ref())?)
    }

    /// Reads the width and height from the header of a picture file, without decoding its pixels.
    pub(crate) fn size_in(path: &Path, bytes: &[u8]) -> Result<UVec2> {
        let reader = reader_of(bytes, format_of(path, bytes)?, 0);
        let size =
            foreign::decode(|| reader.into_dimensions()).map_err(|cause| damaged(path, &cause))?;
        check_size(size.into()).map_err(|cause| Error::file(path, cause))?;
        Ok(size.into())
    }

    pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Self> {
        let format = format_of(path, bytes)?;
        let size = Self::size_in(path, bytes)?;
        let pixel_count = size.as_u64vec2().element_product();
        if pixel_count > most_pixels(format, bytes.len() as u64) {
            let cause = format!(
                "{} bytes cannot hold a picture of {}x{}",
                bytes.len(),
                size.x,
                size.y
            );
            return Err(Error::file(path, cause));
        }
        let reader = reader_of(bytes, format, pixel_count);
        let decoded = foreign::decode(|| reader.decode()).map_err(|cause| damaged(path, &cause))?;
        let size = UVec2::new(decoded.width(), decoded.height());
        let levels = decoded.into_rgba8().into_raw();
        let pixels = bytemuck::try_cast_vec(levels)
            .unwrap_or_else(|(_, levels)| bytemuck::cast_slice(&levels).to_vec());
        Ok(Self::from_pixels(size, pixels))
    }

    /// Writes a `.png` or `.jpg` file. JPEG has no transparency, and shows white in its place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let (width, height) = self.size().into();
        let rgb = || -> Vec<u8> {
            let opaque = |&pixel: &[u8; 4]| {
                if pixel[3] == 255 {
                    pixel
                } else {
                    Color(pixel).on_white().0
                }
            };
            self.pixels()
                .iter()
                .map(opaque)
                .flat_map(|[r, g, b, _]| [r, g, b])
                .collect()
        };
        let is_png = match input::extension(path).as_str() {
            "png" => true,
            "jpg" | "jpeg" => false,
            _ => return Err(Error::file(path, "a picture is written as .png or .jpg")),
        };
        output::write(path, |out| {
            let written = if !is_png {
                JpegEncoder::new_with_quality(out, JPEG_QUALITY).write_image(
                    &rgb(),
                    width,
                    height,
                    ExtendedColorType::Rgb8,
                )
            } else if self.is_opaque() {
                PngEncoder::new(out).write_image(&rgb(), width, height, ExtendedColorType::Rgb8)
            } else {
                PngEncoder::new(out).write_image(
                    self.pixels().as_flattened(),
                    width,
                    height,
                    ExtendedColorType::Rgba8,
                )
            };
            written.map_err(io::Error::other)
        })
    }
}

/// Writes a 16-bit greyscale PNG.
#[cfg(feature = "app")]
pub fn save_grey_levels(path: &Path, size: UVec2, levels: &[u16]) -> Result<()> {
    output::write(path, |out| {
        let bytes = bytemuck::cast_slice(levels);
        let written =
            PngEncoder::new(out).write_image(bytes, size.x, size.y, ExtendedColorType::L16);
        written.map_err(io::Error::other)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_lossless_format_gives_the_same_pixels() {
        let pixels = [
            [255, 0, 0, 255],
            [0, 0, 255, 128],
            [1, 2, 3, 255],
            [9, 8, 7, 1],
        ];
        let image = image::RgbaImage::from_raw(2, 2, pixels.as_flattened().to_vec()).unwrap();
        for extension in ["png", "webp", "bmp", "tiff", "tga"] {
            let mut file = Cursor::new(Vec::new());
            let format = ImageFormat::from_extension(extension).unwrap();
            image.write_to(&mut file, format).unwrap();
            let path = Path::new("a").with_extension(extension);
            let picture = Picture::decode(&path, file.get_ref()).unwrap();
            assert_eq!(picture.pixels(), pixels, "{extension}");
        }
    }
}
