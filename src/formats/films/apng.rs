//! Animated PNG, as in the third edition of the PNG specification. It keeps every pixel exactly.
//!
//! The header has to give the number of frames, which is known only at the end. So each frame is encoded as a PNG of its
//! own, and its compressed data is moved into the film's chunks.

use std::io;

use flate2::Crc;
use glam::UVec2;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use super::changes::Patch;
use super::encoder::FilmEncoder;
use crate::Picture;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Eight bits a channel, RGBA, and the only compression, filtering and no interlacing.
const PIXEL_FORMAT: [u8; 5] = [8, 6, 0, 0, 0];
/// A frame stays when the next comes, and replaces the pixels under it without blending.
const DISPOSAL_AND_BLENDING: [u8; 2] = [0, 0];
const LOOPS_FOR_EVER: u32 = 0;

struct Apng {
    size: UVec2,
    frames: u32,
    /// The sequence number of the next chunk that has one.
    sequence: u32,
    frame_chunks: Vec<u8>,
}

pub fn start(first: &Picture) -> io::Result<Box<dyn FilmEncoder>> {
    Ok(Box::new(Apng {
        size: first.size(),
        frames: 0,
        sequence: 0,
        frame_chunks: Vec::new(),
    }))
}

impl Apng {
    fn add_numbered_chunk(&mut self, kind: &[u8; 4], data: &[u8]) {
        add_chunk(
            &mut self.frame_chunks,
            kind,
            &[&self.sequence.to_be_bytes(), data].concat(),
        );
        self.sequence += 1;
    }
}

impl FilmEncoder for Apng {
    fn add(&mut self, picture: &Picture, before: Option<&Picture>, seconds: f64) -> io::Result<()> {
        let patch = Patch::of_changes(picture, before);
        let place = big_endian(&[patch.size.x, patch.size.y, patch.corner.x, patch.corner.y]);
        let delay = as_fraction(seconds).map(u16::to_be_bytes);
        self.add_numbered_chunk(
            b"fcTL",
            &[&place, delay.as_flattened(), &DISPOSAL_AND_BLENDING].concat(),
        );

        let data = compressed(&patch.pixels_of(picture), patch.size)?;
        if self.frames == 0 {
            add_chunk(&mut self.frame_chunks, b"IDAT", &data);
        } else {
            self.add_numbered_chunk(b"fdAT", &data);
        }
        self.frames += 1;
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<Vec<u8>> {
        let mut file = SIGNATURE.to_vec();
        add_chunk(
            &mut file,
            b"IHDR",
            &[&big_endian(&self.size.to_array())[..], &PIXEL_FORMAT].concat(),
        );
        add_chunk(
            &mut file,
            b"acTL",
            &big_endian(&[self.frames, LOOPS_FOR_EVER]),
        );
        file.extend(self.frame_chunks);
        add_chunk(&mut file, b"IEND", &[]);
        Ok(file)
    }
}

fn big_endian(numbers: &[u32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_be_bytes())
        .collect()
}

/// A numerator and a denominator of 16 bits. The usual rates, such as 24, 25, 30 and 60 a second, divide the latter.
fn as_fraction(seconds: f64) -> [u16; 2] {
    let denominator = if seconds < 10.0 { 6000 } else { 1 };
    [
        ((seconds * f64::from(denominator)).round() as u16).max(1),
        denominator,
    ]
}

fn add_chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    let mut checksum = Crc::new();
    checksum.update(kind);
    checksum.update(data);
    file.extend((data.len() as u32).to_be_bytes());
    file.extend(kind);
    file.extend(data);
    file.extend(checksum.sum().to_be_bytes());
}

/// The joined contents of the IDAT chunks of a PNG of these pixels.
fn compressed(pixels: &[[u8; 4]], size: UVec2) -> io::Result<Vec<u8>> {
    let mut png = Vec::new();
    PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive)
        .write_image(
            pixels.as_flattened(),
            size.x,
            size.y,
            ExtendedColorType::Rgba8,
        )
        .map_err(io::Error::other)?;
    let mut data = Vec::new();
    let mut chunks = &png[SIGNATURE.len()..];
    while let Some((&length, rest)) = chunks.split_first_chunk() {
        let (kind, rest) = rest.split_at(4);
        let (contents, rest) = rest.split_at(u32::from_be_bytes(length) as usize);
        if kind == b"IDAT" {
            data.extend(contents);
        }
        chunks = &rest[size_of::<u32>()..];
    }
    Ok(data)
}
