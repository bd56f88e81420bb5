//! Textures that are decoded when their pixels are first read. A model's pictures can be a hundred times as large as
//! their files, and line art, voxels and depth maps never look at most of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::UVec2;

use super::color::Color;
use super::pixels::{MipmapCache, Picture, Pixels};
use crate::base::cache::SharedCache;
use crate::{Error, Result};

/// A picture's file, whose header has been read.
pub struct Encoded {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub size: UVec2,
    pub has_alpha: bool,
    pub decode: fn(&Path, &[u8]) -> Result<Picture>,
}

pub(super) struct Deferred {
    file: Encoded,
    /// The pixels, and the error if they are only a stand-in.
    decoded: SharedCache<(Vec<[u8; 4]>, Option<Error>)>,
}

impl Deferred {
    #[inline]
    pub fn pixels(&self) -> &[[u8; 4]] {
        match self.decoded.get() {
            Some((pixels, _)) => pixels,
            None => &self.decoded.get_or_make(|| self.decode()).0,
        }
    }

    pub fn has_alpha(&self) -> bool {
        self.file.has_alpha
    }

    /// A file that turns out to be damaged gives white, which leaves a material its own colour.
    #[cold]
    fn decode(&self) -> (Vec<[u8; 4]>, Option<Error>) {
        let file = &self.file;
        let count = file.size.element_product() as usize;
        match (file.decode)(&file.path, &file.bytes) {
            Ok(mut picture) if picture.size == file.size => {
                (std::mem::take(picture.own_pixels()), None)
            }
            Ok(_) => (
                vec![Color::WHITE.0; count],
                Some(Error::file(&file.path, "its header has another size")),
            ),
            Err(error) => (vec![Color::WHITE.0; count], Some(error)),
        }
    }
}

impl Picture {
    pub(crate) fn deferred(file: Encoded) -> Self {
        Self {
            size: file.size,
            pixels: Pixels::Deferred(Arc::new(Deferred {
                file,
                decoded: SharedCache::default(),
            })),
            mipmaps: MipmapCache::default(),
        }
    }

    fn still_encoded(&self) -> Option<&Deferred> {
        match &self.pixels {
            Pixels::Deferred(deferred) if deferred.decoded.get().is_none() => Some(deferred),
            _ => None,
        }
    }

    /// The memory that the pixels will take once they are read, if they take none yet.
    pub(crate) fn bytes_to_decode(&self) -> u64 {
        self.still_encoded()
            .map_or(0, |_| 4 * self.size.as_u64vec2().element_product())
    }

    /// Whether every pixel passes a test. A large picture is not kept in memory for that alone.
    pub(crate) fn is_all(&self, passes: impl Fn(&[u8; 4]) -> bool) -> bool {
        const MOST_KEPT_BYTES: u64 = 4 << 20;
        match self.still_encoded() {
            Some(deferred) if self.bytes_to_decode() > MOST_KEPT_BYTES => {
                deferred.decode().0.iter().all(passes)
            }
            _ => self.pixels().iter().all(passes),
        }
    }

    pub(crate) fn is_grey(&self) -> bool {
        self.is_all(|&[red, green, blue, _]| red == green && green == blue)
    }

    /// The bytes of the file that the picture was read from, if it has not been changed.
    pub(crate) fn file_bytes(&self) -> Option<&[u8]> {
        match &self.pixels {
            Pixels::Deferred(deferred) => Some(&deferred.file.bytes),
            Pixels::Own(_) => None,
        }
    }

    /// Why the pixels are white, if decoding them has been tried and has failed.
    pub(crate) fn late_fault(&self) -> Option<&Error> {
        match &self.pixels {
            Pixels::Deferred(deferred) => deferred.decoded.get()?.1.as_ref(),
            Pixels::Own(_) => None,
        }
    }
}
