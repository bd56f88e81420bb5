//! The one pass that turns keys into colours, whichever algorithm found them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i64x8, mask32x16, u32x16};
use glam::{UVec2, Vec3};
use rayon::prelude::*;

use crate::Color;
use crate::base::bits::set_bits;
use crate::raster::frame::Frame;
use crate::raster::setup::screen::{EMPTY, Key, Screen};
use crate::raster::tiling::tile::{TILE, Tile};
use crate::scene::View;

/// The height of a strip: the rows that one thread shades at a time.
pub const STRIP: usize = 16;

/// What each layer adds to a pixel under [`Shading::Overdraw`](crate::raster::settings::Shading::Overdraw).
pub const LAYER_COLOR: Color = Color::rgb(56, 18, 7);

/// A colour hashed from a triangle's index, the same as `random_color` in `raster/preview.frag`. It is never near white
/// or black.
#[inline]
pub fn random_color(triangle: u32) -> Color {
    let hash = (triangle ^ 0x9E37_79B9).wrapping_mul(0x7FEB_352D);
    let hash = (hash ^ (hash >> 15)).wrapping_mul(0x846C_A68B);
    let [red, green, blue, _] = (hash ^ (hash >> 16))
        .to_le_bytes()
        .map(|byte| 48 + (u32::from(byte) * 5 / 8) as u8);
    Color::rgb(red, green, blue)
}

/// The grey for a view-space depth, the same as `shade_depth` in `raster/preview.frag`.
#[inline]
pub fn depth_color(view: &View, distance: f64) -> Color {
    let [near, far] = depth_shading_range(view);
    let share = ((distance - near) / (far - near)).clamp(0.0, 1.0) as f32;
    Color::from_vec3(Vec3::splat(1.0 - 0.85 * share))
}

/// The view-space depths that are shown as white and as darkest: the front and the back of the scene's bounding sphere.
pub fn depth_shading_range(view: &View) -> [f64; 2] {
    let middle = f64::midpoint(view.occupied[0], view.occupied[1]);
    [
        (middle - 1.0).max(view.near),
        (middle + 1.0).max(view.near + 1e-3),
    ]
}

impl Frame {
    /// Shades each covered pixel by calling `color` with its coordinates and its key.
    pub(in crate::raster) fn shade_pixels(
        &mut self,
        background: Color,
        color: impl Fn(UVec2, Key) -> Color + Sync,
    ) {
        self.shade_strips(background, |tile, strip| {
            let corner = tile.rect.low.as_uvec2();
            for (y, row) in strip.rows(tile) {
                for (x, (pixel, &key)) in row.iter_mut().zip(tile.row(y)).enumerate() {
                    if key == EMPTY {
                        *pixel = background.0;
                    } else {
                        *pixel = color(corner + UVec2::new(x as u32, y as u32), key).0;
                    }
                }
            }
        });
    }

    /// Shades with colours that depend on the triangle alone. A pixel with the same triangle as the one above it or to
    /// its left copies that one's colour. `recolor` is handed the triangle indices of the other pixels, and replaces
    /// each by its colour.
    pub(in crate::raster) fn shade_triangles(
        &mut self,
        level: Level,
        screen: &Screen,
        background: Color,
        recolor: impl Fn(&mut [u32]) + Sync,
    ) {
        self.shade_strips(background, |tile, strip| {
            dispatch!(level, simd => {
                copy_or_shade(simd, screen, tile, strip, background, &recolor);
            });
        });
    }

    /// Calls `shade` in parallel for each strip of each tile that was drawn into, and fills the other tiles with
    /// `background`. Tiles that stay empty from frame to frame are not written again.
    pub(super) fn shade_strips(&mut self, background: Color, shade: impl Fn(&Tile, Strip) + Sync) {
        let width = self.samples.size().x as usize;
        let columns = width.div_ceil(TILE);
        let shade_strip = |(index, pixels): (usize, &mut [[u8; 4]])| {
            let top = index * STRIP;
            let first_tile = top / TILE * columns;
            let tiles = &self.tiles[first_tile..][..columns];
            for (tile, fill_color) in tiles.iter().zip(&self.fill_colors[first_tile..]) {
                let strip = Strip {
                    pixels,
                    width,
                    first_row: top % TILE,
                };
                if tile.is_touched {
                    shade(tile, strip);
                } else if *fill_color != Some(background) {
                    for (_, row) in strip.rows(tile) {
                        row.fill(background.0);
                    }
                }
            }
        };
        let strips = self.samples.pixels_mut().par_chunks_mut(STRIP * width);
        strips.enumerate().with_max_len(1).for_each(shade_strip);

        for (fill_color, tile) in self.fill_colors.iter_mut().zip(&self.tiles) {
            *fill_color = (!tile.is_touched).then_some(background);
        }
    }
}

/// Up to `STRIP` whole rows of the picture's samples.
pub struct Strip<'a> {
    pixels: &'a mut [[u8; 4]],
    width: usize,
    /// The strip's first row, counted from the top of its tiles.
    pub first_row: usize,
}

impl<'a> Strip<'a> {
    /// The part of each row that lies in `tile`, with the row's index in the tile.
    #[inline(always)]
    pub fn rows(self, tile: &Tile) -> impl Iterator<Item = (usize, &'a mut [[u8; 4]])> {
        let columns = tile.rect.low.x as usize..tile.rect.high.x as usize;
        let rows = self.pixels.chunks_mut(self.width);
        let within_tile = rows.map(move |row| &mut row[columns.clone()]);
        (self.first_row..).zip(within_tile)
    }
}

/// Where the pixels of a row get their colours, as masks: from the background, from the pixel to the left, or fresh
/// from `recolor`. The rest copy the pixel above.
#[derive(Clone, Copy, Default)]
struct ColorSources {
    empty: u64,
    as_left: u64,
    fresh: u64,
}

#[inline(always)]
fn copy_or_shade<S: Simd>(
    simd: S,
    screen: &Screen,
    tile: &Tile,
    strip: Strip,
    background: Color,
    recolor: &impl Fn(&mut [u32]),
) {
    const LANES: usize = 16;
    let mut sources = [ColorSources::default(); STRIP];
    let mut fresh = [0; STRIP * TILE + LANES];
    let mut count = 0;
    let nothing = u32x16::splat(simd, Frame::NO_TRIANGLE);
    let mut above = [nothing; TILE / LANES];
    for (y, sources) in (strip.first_row..tile.rect.size().y as usize).zip(&mut sources) {
        let mut before = nothing;
        for (group, above) in above.iter_mut().enumerate() {
            let first = i64x8::load_array_ref(simd, tile.group(2 * group, y));
            let second = i64x8::load_array_ref(simd, tile.group(2 * group + 1, y));
            let is_empty: mask32x16<S> = first.simd_eq(EMPTY).narrow(second.simd_eq(EMPTY));
            let low_halves: u32x16<S> = first.narrow(second).bitcast();
            let triangles = low_halves & screen.triangle_of(EMPTY);
            let own = is_empty.select(nothing, triangles);
            let is_changed = !(own.simd_eq(*above) | is_empty);
            let is_as_left = own.simd_eq(before.slide::<{ LANES - 1 }>(own));
            let is_fresh = is_changed & !is_as_left;
            own.compress(is_fresh)
                .store_slice(&mut fresh[count..][..LANES]);
            count += is_fresh.to_bitmask().count_ones() as usize;
            sources.empty |= is_empty.to_bitmask() << (group * LANES);
            sources.as_left |= (is_changed & is_as_left).to_bitmask() << (group * LANES);
            sources.fresh |= is_fresh.to_bitmask() << (group * LANES);
            *above = own;
            before = own;
        }
    }
    recolor(&mut fresh[..count]);

    let mut colors = [0; TILE];
    let mut count = 0;
    let background = u32x16::splat(simd, u32::from_ne_bytes(background.0));
    for ((_, row), sources) in strip.rows(tile).zip(sources) {
        for (group, colors) in colors.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let empty = (sources.empty >> (group * LANES)) & 0xFFFF;
            let own = (sources.fresh >> (group * LANES)) & 0xFFFF;
            let is_empty = mask32x16::from_bitmask(simd, empty);
            let is_fresh = mask32x16::from_bitmask(simd, own);
            let above = u32x16::load_array_ref(simd, colors);
            let kept = is_empty.select(background, above);
            let next_fresh = u32x16::from_slice(simd, &fresh[count..][..LANES]);
            next_fresh.expand_merge(is_fresh, kept).store_array(colors);
            count += own.count_ones() as usize;
        }
        for x in set_bits(sources.as_left) {
            colors[x % TILE] = colors[(x - 1) % TILE];
        }
        row.copy_from_slice(bytemuck::cast_slice(&colors[..row.len()]));
    }
}
