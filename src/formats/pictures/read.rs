//! Reading pictures.

use std::io::Cursor;
use std::path::Path;

use glam::UVec2;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

use crate::base::files::input;
use crate::base::{foreign, memory};
use crate::formats::format::Reads;
use crate::formats::table;
use crate::picture::check_size;
use crate::picture::deferred::Encoded;
use crate::{Error, Picture, Result};

fn format_of(path: &Path, bytes: &[u8]) -> Result<ImageFormat> {
    if let Ok(guess) = image::guess_format(bytes)
        && table::readers()
            .any(|(_, reads)| matches!(reads, Reads::Picture(format) if *format == guess))
    {
        return Ok(guess);
    }
    // TGA has no signature.
    if input::unpacked_extension(path) == "tga" {
        return Ok(ImageFormat::Tga);
    }
    let cause = if bytes.starts_with(b"\xABKTX") {
        "KTX2 and KTX are not read; convert it to PNG".into()
    } else if bytes.starts_with(b"DDS ") {
        "DDS is not read; convert it to PNG".into()
    } else {
        format!(
            "this is not a {} picture",
            table::names_reading(Reads::is_picture)
        )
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

pub fn is_picture(path: &Path, bytes: &[u8]) -> bool {
    format_of(path, bytes).is_ok()
}

/// Decodes a picture at its full depth.
pub fn decode_image(path: &Path, bytes: &[u8]) -> Result<DynamicImage> {
    let format = format_of(path, bytes)?;
    let pixel_count = checked_size(path, bytes, format)?
        .as_u64vec2()
        .element_product();
    memory::require(4 * pixel_count, &format!("the picture {}", path.display()))?;
    let reader = reader_of(bytes, format, pixel_count);
    foreign::decode(|| reader.decode()).map_err(|cause| damaged(path, &cause))
}

/// The size in a picture's header, if the file is large enough for it.
fn checked_size(path: &Path, bytes: &[u8], format: ImageFormat) -> Result<UVec2> {
    let size = Picture::size_in(path, bytes)?;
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
    Ok(size)
}

/// Whether a file is compressed, and shows no sign of being cut off or garbled. That is far quicker than decoding it.
fn is_packed_and_looks_whole(format: ImageFormat, bytes: &[u8]) -> bool {
    match format {
        ImageFormat::Png => has_sound_chunks(&bytes[8..]).is_some(),
        // Some writers pad the file after its end marker.
        ImageFormat::Jpeg => bytes
            .windows(2)
            .rev()
            .take(64)
            .any(|pair| pair == [0xFF, 0xD9]),
        ImageFormat::WebP => bytes[4..]
            .first_chunk()
            .is_some_and(|&size| u32::from_le_bytes(size) as usize + 8 <= bytes.len()),
        _ => false,
    }
}

/// Checks a PNG file's chunks against their checksums, up to the last one.
fn has_sound_chunks(mut rest: &[u8]) -> Option<()> {
    loop {
        let (&length, chunk) = rest.split_first_chunk()?;
        let (kind_and_data, tail) =
            chunk.split_at_checked(4 + u32::from_be_bytes(length) as usize)?;
        let (&expected, next) = tail.split_first_chunk()?;
        let mut checksum = flate2::Crc::new();
        checksum.update(kind_and_data);
        if checksum.sum() != u32::from_be_bytes(expected) {
            return None;
        }
        if kind_and_data.starts_with(b"IEND") {
            return Some(());
        }
        rest = next;
    }
}

impl Picture {
    /// A texture that is decoded when its pixels are first read. One that looks damaged is decoded now, so that the
    /// warning comes with the others.
    pub(crate) fn decode_when_needed(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let format = format_of(path, &bytes)?;
        if !is_packed_and_looks_whole(format, &bytes) {
            return Self::decode(path, &bytes);
        }
        let size = checked_size(path, &bytes, format)?;
        let reader = reader_of(&bytes, format, size.as_u64vec2().element_product());
        let channels =
            foreign::decode(|| reader.into_decoder().map(|decoder| decoder.color_type()));
        Ok(Self::deferred(Encoded {
            has_alpha: channels.map_err(|cause| damaged(path, &cause))?.has_alpha(),
            path: path.into(),
            bytes,
            size,
            decode: Self::decode,
        }))
    }

    /// Reads a PNG, JPEG, WebP, BMP, TIFF, TGA, PPM, PGM, HDR or EXR file, and rounds it to 8 bits a channel.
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
        let decoded = decode_image(path, bytes)?;
        let size = UVec2::new(decoded.width(), decoded.height());
        let levels = decoded.into_rgba8().into_raw();
        let pixels = bytemuck::try_cast_vec(levels)
            .unwrap_or_else(|(_, levels)| bytemuck::cast_slice(&levels).to_vec());
        Ok(Self::from_pixels(size, pixels))
    }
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
