//! Translucent surfaces, blended over the shaded picture. Each pixel sorts its own layers (Carpenter, "The A-buffer",
//! 1984), so surfaces that pierce each other come out right, in whatever order they are listed.

use std::cmp::Reverse;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::fragments::SeeThrough;
use crate::Color;
use crate::raster::frame::Frame;
use crate::raster::setup::screen::Key;
use crate::raster::tiling::tile::{TILE, Tile};

/// A fragment of a translucent triangle.
struct Layer {
    pixel: UVec2,
    key: Key,
}

impl SeeThrough<'_> {
    /// Blends the translucent triangles over the shaded frame. Afterwards each pixel's key is that of its nearest
    /// layer, as in every other shading. `shade` gives the colour and the coverage of a triangle at a pixel.
    pub fn blend(&self, frame: &mut Frame, shade: impl Fn(UVec2, u32) -> Vec4 + Sync) {
        let width = frame.samples.size().x as usize;
        let columns = width.div_ceil(TILE);
        let bands = frame.samples.pixels_mut().par_chunks_mut(TILE * width);
        let bands = bands.zip(frame.tiles.par_chunks_mut(columns)).enumerate();
        bands.with_max_len(1).for_each(|(band, (pixels, tiles))| {
            for (column, tile) in tiles.iter_mut().enumerate() {
                let layers = self.layers_in_front(band * columns + column, tile);
                for of_pixel in layers.chunk_by(|a, b| a.pixel == b.pixel) {
                    let nearest = &of_pixel[of_pixel.len() - 1];
                    let [x, y] = nearest.pixel.as_usizevec2().to_array();
                    let color = &mut pixels[y % TILE * width + x];
                    *color = self.composite(Color(*color), of_pixel, &shade).0;
                    tile.set_key(nearest.pixel, nearest.key);
                }
            }
        });
        for (fill_color, tile) in frame.fill_colors.iter_mut().zip(&frame.tiles) {
            if tile.is_touched {
                *fill_color = None;
            }
        }
    }

    /// The translucent fragments that pass the depth test in tile `index`, sorted by pixel and then from far to near.
    fn layers_in_front(&self, index: usize, tile: &Tile) -> Vec<Layer> {
        let mut layers = Vec::new();
        for piece in self.pieces_in(index) {
            if piece.painted.paint.is_translucent() {
                piece.each_pixel(tile.rect, |pixel, key| {
                    if key < tile.key_at(pixel) && !piece.has_hole_at(pixel) {
                        layers.push(Layer { pixel, key });
                    }
                });
            }
        }
        layers.sort_unstable_by_key(|layer| (layer.pixel.y, layer.pixel.x, Reverse(layer.key)));
        layers
    }

    /// Composites one pixel's `layers`, which run from far to near, over the colour `behind`.
    fn composite(
        &self,
        behind: Color,
        layers: &[Layer],
        shade: &impl Fn(UVec2, u32) -> Vec4,
    ) -> Color {
        let mut sum = behind.premultiplied();
        for layer in layers {
            let color = shade(layer.pixel, self.screen().triangle_of(layer.key));
            sum = sum.lerp(color.with_w(1.0).min(Vec4::ONE), color.w);
        }
        Color::from_vec4((sum.truncate() / sum.w).extend(sum.w))
    }
}
