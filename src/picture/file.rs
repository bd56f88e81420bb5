//! Reading PNG, JPEG and TGA, and writing PNG and JPEG.

use std::io::{self, Cursor};
use std::path::Path;

use glam::UVec2;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageFormat, ImageReader};

use super::color::Color;
use super::pixels::{Picture, check_size};
use crate::base::files::{input, output};
use crate::{Error, Result};

/// What [`Picture::save`] writes.
#[cfg(feature = "app")]
pub const EXTENSIONS: &[&str] = &["png", "jpg", "jpeg"];
const JPEG_QUALITY: u8 = 95;

impl Picture {
    /// Reads a PNG, JPEG or TGA file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::decode(path.as_ref(), &input::read(path.as_ref())?)
    }

    pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Self> {
        let format = match image::guess_format(bytes) {
            Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) => format,
            // TGA has no signature.
            _ if input::extension(path) == "tga" => ImageFormat::Tga,
            _ => return Err(Error::file(path, "this is not a PNG, JPEG or TGA picture")),
        };
        let damaged = |cause| Error::file(path, format!("the picture is damaged: {cause}"));
        let reader = || ImageReader::with_format(Cursor::new(bytes), format);
        let size = UVec2::from(reader().into_dimensions().map_err(damaged)?);
        check_size(size).map_err(|cause| Error::file(path, cause))?;

        // None of the three formats packs more than this, so a header that claims more is lying.
        const MOST_PIXELS_A_BYTE: u64 = 8 * 1100;
        if size.as_u64vec2().element_product() > MOST_PIXELS_A_BYTE * bytes.len() as u64 {
            let cause = format!(
                "{} bytes cannot hold a picture of {}x{}",
                bytes.len(),
                size.x,
                size.y
            );
            return Err(Error::file(path, cause));
        }
        let mut reader = reader();
        reader.no_limits();
        let levels = reader.decode().map_err(damaged)?.into_rgba8().into_raw();
        let pixels = bytemuck::try_cast_vec(levels)
            .unwrap_or_else(|(_, levels)| bytemuck::cast_slice(&levels).to_vec());
        Ok(Self { size, pixels })
    }

    /// Writes a `.png` or `.jpg` file. JPEG has no transparency, and shows white in its place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let (width, height) = self.size.into();
        let rgb = || -> Vec<u8> {
            let opaque = |&pixel: &[u8; 4]| {
                if pixel[3] == 255 {
                    pixel
                } else {
                    Color(pixel).on_white().0
                }
            };
            self.pixels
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
            } else if self.pixels.iter().all(|pixel| pixel[3] == 255) {
                PngEncoder::new(out).write_image(&rgb(), width, height, ExtendedColorType::Rgb8)
            } else {
                PngEncoder::new(out).write_image(
                    self.pixels.as_flattened(),
                    width,
                    height,
                    ExtendedColorType::Rgba8,
                )
            };
            written.map_err(io::Error::other)
        })
    }
}
