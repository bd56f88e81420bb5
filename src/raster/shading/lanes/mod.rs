//! Shading with interpolated attributes in SIMD, sixteen pixels at a time. `smooth.rs` interpolates one pixel at a
//! time, and is its oracle in the tests.
//!
//! In each strip of a tile, the covered pixels are listed, and each of their triangles is set up once. The list is then
//! shaded one paint (material) at a time, so that all the lanes of a vector look up the same textures, wherever their
//! pixels are.

mod paint;
mod setup;
mod surface;
mod texture;
mod transpose;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16};
use glam::IVec2;

use self::paint::LanePaint;
use self::setup::Setup;
use self::surface::Surface;
use super::shade::{STRIP, Strip};
use super::smooth::SmoothShader;
use crate::Color;
use crate::base::lanes::{LANES, Vector3};
use crate::raster::frame::Frame;
use crate::raster::lighting::FrameLight;
use crate::raster::settings::Shading;
use crate::raster::setup::screen::{EMPTY, Screen};
use crate::raster::tiling::tile::{TILE, Tile};
use crate::scene::paint::Paint;

const PIXELS: usize = STRIP * TILE;

type Vec3x16<S> = Vector3<f32x16<S>>;

/// A covered pixel of a strip.
#[derive(Clone, Copy, Default)]
struct Sample {
    /// The pixel's row-major index in the tile's part of the strip.
    pixel: u16,
    /// The index of the pixel's triangle in `Coverage::triangles`.
    slot: u16,
}

/// The covered pixels in one strip of a tile, and their triangles.
struct Coverage {
    samples: [Sample; PIXELS],
    sample_count: usize,
    triangles: [u32; PIXELS],
    triangle_count: usize,
}

impl Coverage {
    /// Lists the strip that starts at `first_row` of the tile. A direct-mapped cache holds the slots of recent
    /// triangles. A collision in it only makes a triangle be listed and set up twice.
    fn new(screen: &Screen, tile: &Tile, first_row: usize) -> Self {
        const REMEMBERED: usize = 509;
        let mut known = [(Frame::NO_TRIANGLE, 0); REMEMBERED];
        let mut samples = [Sample::default(); PIXELS];
        let mut triangles = [0; PIXELS];
        let mut sample_count = 0;
        let mut triangle_count = 0;
        let size = tile.rect.size().as_usizevec2();
        for (y, row) in (first_row..size.y).take(STRIP).enumerate() {
            for (x, &key) in tile.row(row)[..size.x].iter().enumerate() {
                if key == EMPTY {
                    continue;
                }
                let triangle = screen.triangle_of(key);
                let entry = &mut known[triangle as usize % REMEMBERED];
                // Triangles change every few pixels, so a branch here would often be mispredicted.
                let is_new = entry.0 != triangle;
                let slot = std::hint::select_unpredictable(is_new, triangle_count as u16, entry.1);
                *entry = (triangle, slot);
                triangles[triangle_count % PIXELS] = triangle;
                triangle_count += usize::from(is_new);
                let pixel = (y * TILE + x) as u16;
                samples[sample_count % PIXELS] = Sample { pixel, slot };
                sample_count += 1;
            }
        }
        Self {
            samples,
            sample_count,
            triangles,
            triangle_count,
        }
    }
}

/// The SIMD shader for one frame.
pub struct LaneShader<'a> {
    pub shader: &'a SmoothShader<'a>,
    pub screen: &'a Screen,
    /// One of the shadings that read the material.
    pub shading: Shading,
    /// Whether textures and vertex colours are shown.
    pub reads_textures: bool,
    pub light: &'a FrameLight<'a>,
    pub background: Color,
}

impl LaneShader<'_> {
    pub fn shade(&self, level: Level, frame: &mut Frame) {
        frame.shade_strips(self.background, |tile, strip| {
            dispatch!(level, simd => self.shade_strip(simd, tile, strip));
        });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn shade_strip<S: Simd>(&self, simd: S, tile: &Tile, strip: Strip) {
        let mut coverage = Coverage::new(self.screen, tile, strip.first_row);
        let triangles = &coverage.triangles[..coverage.triangle_count];
        self.shader.prefetch(triangles);
        let mut setups = Vec::with_capacity(triangles.len());
        let mut paints = Vec::with_capacity(triangles.len());
        for &triangle in triangles {
            let (setup, paint) =
                self.shader
                    .set_up(triangle, self.shading, self.light.needs_positions());
            setups.push(setup);
            paints.push(paint);
        }

        let paint_of = |sample: &Sample| paints[usize::from(sample.slot)];
        let has_one_paint = paints.iter().all(|&paint| paint == paints[0]);
        let mut samples = &mut coverage.samples[..coverage.sample_count];
        if !has_one_paint {
            samples.sort_by_key(paint_of);
        }
        let corner = tile.rect.low + IVec2::new(0, strip.first_row as i32);
        let mut colors = [self.background.0; PIXELS];
        while let Some(key) = samples.first().map(paint_of) {
            let count = samples.partition_point(|sample| paint_of(sample) == key);
            let (alike, rest) = samples.split_at_mut(count);
            let mesh = &self.shader.scene.meshes[key.mesh];
            let mut paint = self.shader.scene.paint_of_mesh(mesh, key.material);
            if !self.reads_textures {
                paint = Paint::plain(paint.color);
            }
            let paint = LanePaint::new(
                &paint.with_only(self.shading.maps()),
                self.light.needs_positions(),
            );
            for batch in alike.chunks(LANES) {
                let shaded = self.shade_batch(simd, &paint, corner, batch, &setups);
                for (sample, color) in batch.iter().zip(shaded) {
                    colors[usize::from(sample.pixel) % PIXELS] = color.to_le_bytes();
                }
            }
            samples = rest;
        }
        for ((_, row), colors) in strip.rows(tile).zip(colors.chunks(TILE)) {
            row.copy_from_slice(&colors[..row.len()]);
        }
    }

    /// Shades up to sixteen samples that share a paint, and returns their packed RGBA colours. In a shorter batch, the
    /// last sample fills the other lanes.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn shade_batch<S: Simd>(
        &self,
        simd: S,
        paint: &LanePaint,
        corner: IVec2,
        batch: &[Sample],
        setups: &[Setup],
    ) -> [i32; LANES] {
        let mut pixels = [0; LANES];
        let mut own_setups = [&setups[0]; LANES];
        for lane in 0..LANES {
            let sample = batch[lane.min(batch.len() - 1)];
            pixels[lane] = i32::from(sample.pixel);
            own_setups[lane] = &setups[usize::from(sample.slot)];
        }
        let pixels = i32x16::load_array(simd, pixels);
        let x = (pixels & (TILE as i32 - 1)) + corner.x;
        let y = (pixels >> TILE.ilog2()) + corner.y;
        let surface = Surface::new(
            simd,
            &self.shader.rays,
            [x.to_float(), y.to_float()],
            &own_setups,
            paint.needs,
        );

        let material = paint.material_at(simd, &surface);
        packed(
            self.light
                .color(self.shading, &material, &surface.whereabouts),
        )
    }
}

/// Packs colours from 0 to 1 into opaque RGBA pixels, with red in the low byte.
#[cfg_attr(not(unoptimized), inline(always))]
fn packed<S: Simd>(colors: Vec3x16<S>) -> [i32; LANES] {
    let opaque = 255 << 24;
    (byte_of(colors.x) | (byte_of(colors.y) << 8) | (byte_of(colors.z) << 16) | opaque).to_array()
}

#[cfg_attr(not(unoptimized), inline(always))]
fn byte_of<S: Simd>(channel: f32x16<S>) -> i32x16<S> {
    (channel.max_precise(0.0).min(1.0) * 255.0 + 0.5).to_int()
}
