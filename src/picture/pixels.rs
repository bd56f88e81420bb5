//! A picture in memory.

use glam::{UVec2, Vec2, Vec4};
use rayon::prelude::*;

use super::color::Color;
use crate::base::error::require;
use crate::base::limits;
use crate::{Error, Result};

/// Red, green, blue and straight alpha at eight bits each, from the top row down.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Picture {
    pub(super) size: UVec2,
    pub(super) pixels: Vec<[u8; 4]>,
}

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
        let mut pixels = limits::try_zeroed(size.element_product() as usize, "the picture")?;
        pixels.fill(color.0);
        Ok(Self { size, pixels })
    }

    /// Width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// All pixels, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// All pixels, row by row, to change.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        &mut self.pixels
    }

    pub(crate) fn pixel(&self, at: UVec2) -> [u8; 4] {
        self.pixels[(at.y * self.size.x + at.x) as usize]
    }

    /// The bilinear, repeating texture lookup of OpenGL, with v running up from the bottom row.
    pub(crate) fn sample(&self, uv: Vec2) -> Vec4 {
        let place = Vec2::new(uv.x, 1.0 - uv.y).fract_gl() * self.size.as_vec2() - 0.5;
        let low = place.floor().as_ivec2();
        let weight = place.fract_gl();
        let texel = |x, y| {
            let at = (low + glam::ivec2(x, y)).rem_euclid(self.size.as_ivec2());
            Color(self.pixel(at.as_uvec2())).to_vec4()
        };
        let row = |y| texel(0, y).lerp(texel(1, y), weight.x);
        row(0).lerp(row(1), weight.y)
    }

    /// Fills this picture with the means of `factor` by `factor` pixels of a larger one.
    pub(crate) fn shrink_from(&mut self, large: &Picture, factor: u32) {
        let rows = self.pixels.par_chunks_mut(self.size.x as usize).enumerate();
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
