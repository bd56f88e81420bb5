//! A picture in memory.

use std::sync::Arc;

use glam::UVec2;
use rayon::prelude::*;

use super::color::Color;
use super::deferred::Deferred;
use crate::base::cache::SharedCache;
use crate::base::error::require;
use crate::base::limits;
use crate::base::memory;
use crate::{Error, Result};

/// An image with 8 bits each of red, green, blue and straight (not premultiplied) alpha, stored from the top row down.
#[derive(Clone, Default)]
pub struct Picture {
    pub(super) size: UVec2,
    pub(super) pixels: Pixels,
    pub(super) mipmaps: MipmapCache,
}

#[derive(Clone)]
pub(super) enum Pixels {
    Own(Vec<[u8; 4]>),
    Deferred(Arc<Deferred>),
}

impl Default for Pixels {
    fn default() -> Self {
        Self::Own(Vec::new())
    }
}

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && self.pixels() == other.pixels()
    }
}

impl Eq for Picture {}

pub(crate) fn check_size(size: UVec2) -> Result<()> {
    require!(
        size.min_element() > 0,
        "a picture of {}x{} has no pixels",
        size.x,
        size.y
    );
    limits::PICTURE_SIDE
        .check(size.max_element().into())
        .map_err(Error::Invalid)
}

impl Picture {
    /// A picture of one colour.
    pub fn new(size: UVec2, color: Color) -> Result<Self> {
        check_size(size)?;
        let mut pixels = memory::try_zeroed(size.element_product() as usize, "the picture")?;
        pixels.fill(color.0);
        Ok(Self::from_pixels(size, pixels))
    }

    pub(crate) fn from_pixels(size: UVec2, pixels: Vec<[u8; 4]>) -> Self {
        Self {
            size,
            pixels: Pixels::Own(pixels),
            mipmaps: MipmapCache::default(),
        }
    }

    /// The width and height in pixels.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// What is doubtful about a picture that was drawn on this background, in the command line's words: that it shows
    /// nothing else.
    pub fn warnings(&self, background: Color) -> Vec<String> {
        const BLANK: &str = "the picture is blank: the model is out of view, edge-on or without area; try another --eye";
        let is_blank = self.pixels().iter().all(|&pixel| pixel == background.0);
        Vec::from_iter(is_blank.then(|| BLANK.into()))
    }

    /// All pixels as RGBA, row by row from the top.
    #[inline]
    pub fn pixels(&self) -> &[[u8; 4]] {
        match &self.pixels {
            Pixels::Own(pixels) => pixels,
            Pixels::Deferred(deferred) => deferred.pixels(),
        }
    }

    /// Mutable access to all pixels as RGBA, row by row from the top.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.mipmaps.invalidate();
        self.own_pixels()
    }

    pub(super) fn own_pixels(&mut self) -> &mut Vec<[u8; 4]> {
        if let Pixels::Deferred(deferred) = &self.pixels {
            self.pixels = Pixels::Own(deferred.pixels().to_vec());
        }
        match &mut self.pixels {
            Pixels::Own(pixels) => pixels,
            Pixels::Deferred(_) => unreachable!("they were just copied"),
        }
    }

    pub(crate) fn is_opaque(&self) -> bool {
        let lacks_alpha =
            matches!(&self.pixels, Pixels::Deferred(deferred) if !deferred.has_alpha());
        lacks_alpha || self.pixels().iter().all(|pixel| pixel[3] == 255)
    }

    #[inline]
    pub(crate) fn pixel(&self, at: UVec2) -> [u8; 4] {
        self.pixels()[(at.y * self.size.x + at.x) as usize]
    }

    /// Downsamples `large` into this picture: each pixel becomes the mean of a block of `factor` by `factor` pixels.
    pub(crate) fn shrink_from(&mut self, large: &Picture, factor: u32) {
        let width = self.size.x as usize;
        let rows = self.pixels_mut().par_chunks_mut(width).enumerate();
        rows.for_each(|(y, row)| {
            for (x, pixel) in row.iter_mut().enumerate() {
                let corner = UVec2::new(x as u32, y as u32) * factor;
                // Weighted by alpha, so that a transparent background leaves no fringe.
                let mut sum = glam::UVec4::ZERO;
                for (dx, dy) in (0..factor).flat_map(|dy| (0..factor).map(move |dx| (dx, dy))) {
                    let [r, g, b, alpha] = large.pixel(corner + UVec2::new(dx, dy)).map(u32::from);
                    sum += glam::uvec4(r, g, b, 1) * alpha;
                }
                let weights = glam::UVec3::splat(sum.w.max(1)).extend(factor * factor);
                *pixel = ((sum + weights / 2) / weights)
                    .to_array()
                    .map(|level| level as u8);
            }
        });
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.size.x, self.size.y)
    }
}

/// A picture's cached mipmap levels. They are derived from its pixels, so a clone starts empty.
#[derive(Default)]
pub(super) struct MipmapCache(pub(super) SharedCache<Vec<Picture>>);

impl MipmapCache {
    fn invalidate(&mut self) {
        self.0.take();
    }
}

impl Clone for MipmapCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}
