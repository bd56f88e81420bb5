//! See-through surfaces: cut-outs (alpha-tested, with holes) and translucent ones (alpha-blended).
//!
//! The five algorithms assume that a triangle hides all that is behind it, so they leave these triangles out. One pass
//! after them, the same for all five, draws these pixel by pixel.

mod blend;
mod fragments;

use glam::UVec2;
use rayon::prelude::*;

use self::fragments::Piece;
pub use self::fragments::SeeThrough;
use super::settings::Shading;
use super::tiling::tile::Tile;
use crate::Scene;
use crate::scene::paint::{Marks, Paint, Translucency};

/// A surface that covers more of a pixel than this leaves nothing of what is behind it in 8 bits.
const OPAQUE_COVERAGE: f32 = 254.5 / 255.0;
/// A translucent surface casts a full shadow where it covers more than this, and none elsewhere.
const CASTING_COVERAGE: f32 = 0.5;

impl Shading {
    pub(super) fn translucency(self) -> Translucency {
        match self {
            Self::Smooth | Self::Pbr => Translucency::Shown,
            _ => Translucency::Ignored,
        }
    }
}

/// For each mesh, a flag on each triangle that is left to the see-through pass, or `None` if it has no such triangle.
pub fn left_out(scene: &Scene, translucency: Translucency) -> Vec<Option<Marks>> {
    scene.marks_by_paint(|paint| paint.may_have_holes() || is_blended(paint, translucency))
}

fn is_blended(paint: &Paint, translucency: Translucency) -> bool {
    translucency == Translucency::Shown && paint.is_translucent()
}

impl SeeThrough<'_> {
    /// Draws the cut-outs' keys with a depth test, at each pixel where they have no hole. Of the triangles that are
    /// to be blended it draws what is opaque, and the rest waits until the picture is shaded.
    pub fn draw_cut_outs(&self, tiles: &mut [Tile], translucency: Translucency) {
        self.draw_where(tiles, |piece, pixel| {
            !is_blended(&piece.painted.paint, translucency)
                || piece.covers_at(pixel, OPAQUE_COVERAGE)
        });
    }

    /// Draws the keys of what casts a shadow.
    pub fn draw_casters(&self, tiles: &mut [Tile]) {
        self.draw_where(tiles, |piece, pixel| {
            !piece.painted.paint.is_translucent() || piece.covers_at(pixel, CASTING_COVERAGE)
        });
    }

    fn draw_where(&self, tiles: &mut [Tile], is_drawn: impl Fn(&Piece, UVec2) -> bool + Sync) {
        let tiles = tiles.par_iter_mut().enumerate().with_max_len(1);
        tiles.for_each(|(index, tile)| {
            for piece in self.pieces_in(index) {
                piece.each_pixel(tile.rect, |pixel, key| {
                    if key < tile.key_at(pixel)
                        && is_drawn(&piece, pixel)
                        && !piece.has_hole_at(pixel)
                    {
                        tile.set_key(pixel, key);
                    }
                });
            }
        });
    }

    /// Adds the see-through triangles to `layers`, the number of triangles that cover each pixel, in rows of `width`.
    /// Holes do not count.
    pub fn count_layers(&self, tiles: &[Tile], layers: &mut [u32], width: u32) {
        for (index, tile) in tiles.iter().enumerate() {
            for piece in self.pieces_in(index) {
                piece.each_pixel(tile.rect, |pixel: UVec2, _| {
                    layers[(pixel.y * width + pixel.x) as usize] +=
                        u32::from(!piece.has_hole_at(pixel));
                });
            }
        }
    }
}
