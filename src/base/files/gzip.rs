//! Unpacking gzip files (RFC 1952).

use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::base::{limits, memory};
use crate::{Error, Result};

/// Deflate packs at most this many bytes into one, so a file that claims more is damaged.
pub const BEST_PACKING: u64 = 1032;

pub fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1F\x8B\x08")
}

pub fn unpack(path: &Path, packed: &[u8]) -> Result<Vec<u8>> {
    let damaged = |error| Error::file(path, format!("the gzip data is damaged: {error}"));
    let start_reading = |size: u64| -> Result<_> {
        limits::UNPACKED_BYTES
            .check(size)
            .map_err(|cause| Error::file(path, cause))?;
        let purpose = format!("unpacking {}", path.display());
        let mut bytes = memory::try_with_capacity(size as usize, &purpose)?;
        let mut decoder = MultiGzDecoder::new(packed);
        let mut start = decoder.by_ref().take(size);
        start.read_to_end(&mut bytes).map_err(damaged)?;
        Ok((bytes, decoder))
    };

    // The file ends with the size of its last member, modulo 2³². Nearly always that is the size of the whole.
    let claimed = packed
        .last_chunk()
        .map_or(0, |&end| u32::from_le_bytes(end));
    let plausible = u64::from(claimed).min(BEST_PACKING * packed.len() as u64);
    let (bytes, decoder) = start_reading(plausible)?;
    let mut rest = decoder.take(limits::UNPACKED_BYTES.most + 1 - bytes.len() as u64);
    let bytes_left = io::copy(&mut rest, &mut io::sink()).map_err(damaged)?;
    if bytes_left == 0 {
        return Ok(bytes);
    }
    let size = bytes.len() as u64 + bytes_left;
    drop(bytes);
    Ok(start_reading(size)?.0)
}
