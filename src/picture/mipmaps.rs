//! Mipmaps: copies of a picture at half its size, a quarter, and so on down to one pixel (Williams, "Pyramidal
//! Parametrics", 1983). A distant texture is sampled from a smaller copy, so that it does not alias.

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::color::Color;
use super::pixels::Picture;

impl Picture {
    /// The mipmap levels from level 1, which has half this picture's size, down to one pixel. They are computed on
    /// first use, and odd sizes are rounded down as in OpenGL.
    pub(crate) fn mipmaps(&self) -> &[Picture] {
        self.mipmaps.0.get_or_make(|| {
            let mut levels = Vec::new();
            while levels.last().unwrap_or(self).size.max_element() > 1 {
                levels.push(levels.last().unwrap_or(self).halved());
            }
            levels
        })
    }

    fn halved(&self) -> Self {
        let size = (self.size / 2).max(UVec2::ONE);
        let mut pixels = vec![[0; 4]; size.element_product() as usize];
        let source = self.pixels();
        let rows = pixels.par_chunks_mut(size.x as usize).enumerate();
        rows.for_each(|(y, row)| {
            for (x, pixel) in (0..).zip(row) {
                let mut mean = Vec4::ZERO;
                for (source_y, weight_y) in box_filter_taps(y as u32, self.size.y) {
                    for (source_x, weight_x) in box_filter_taps(x, self.size.x) {
                        let color = Color(source[(source_y * self.size.x + source_x) as usize]);
                        mean += color.to_vec4() * (weight_x * weight_y);
                    }
                }
                *pixel = Color::from_vec4(mean).0;
            }
        });
        Self::from_pixels(size, pixels)
    }
}

/// The box filter along one axis: the index and weight of each source pixel that output pixel `place` covers when a row
/// of `length` pixels is halved. If `length` is odd, an output pixel is a little over two source pixels wide, and
/// touches three.
#[inline]
fn box_filter_taps(place: u32, length: u32) -> impl Iterator<Item = (u32, f32)> {
    let half = length / 2;
    let weights = if length == 1 {
        [1.0, 0.0, 0.0]
    } else if length.is_multiple_of(2) {
        [0.5, 0.5, 0.0]
    } else {
        [half - place, half, place + 1].map(|parts| parts as f32 / length as f32)
    };
    (2 * place..)
        .zip(weights)
        .filter(|&(_, weight)| weight > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_of_an_odd_picture_keeps_its_mean() {
        let mut picture = Picture::new(UVec2::new(5, 1), Color::BLACK).unwrap();
        picture.pixels_mut()[4] = [250, 0, 0, 255];
        let reds = |picture: &Picture| -> Vec<Vec<u8>> {
            let of_level = |level: &Picture| level.pixels().iter().map(|pixel| pixel[0]).collect();
            picture.mipmaps().iter().map(of_level).collect()
        };
        assert_eq!(reds(&picture), [vec![0, 100], vec![50]]);
        picture.pixels_mut()[4] = [0; 4];
        assert_eq!(reds(&picture), [vec![0, 0], vec![0]]);
    }
}
