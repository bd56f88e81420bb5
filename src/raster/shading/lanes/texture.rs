//! Trilinear texture sampling, sixteen lookups at a time. `picture/sampler.rs` is the scalar version.
//!
//! Finding the texels to read (the *taps*) is separate from reading them, as a material's maps mostly have the same
//! size and mapping, and so can share their taps.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};
use glam::{IVec2, Vec2};

use super::Vec3x16;
use super::surface::{Surface, TexCoords};
use crate::base::lanes::{LANES, log2};
use crate::mesh::material::{Mapping, UvSet};
use crate::picture::sampler::{Filter, Wrap};
use crate::scene::paint::MapRef;

/// More mipmap levels than the largest picture has.
const MOST_LEVELS: usize = 16;

/// Each lane's texel index, in the upper row and in the lower row of its 2×2 texels.
type Indices = [[i32; LANES]; 2];
/// Each lane's left and right texel in one row, as packed RGBA.
type Pairs = [[u32; 2]; LANES];

pub struct Texture<'a> {
    /// The texels of each level: the full-size picture, and then its mipmaps.
    levels: [&'a [[u8; 4]]; MOST_LEVELS],
    last_level: i32,
    size: IVec2,
    mapping: &'a Mapping,
}

/// The texels that sixteen lookups read, and their weights.
pub struct Taps<S: Simd> {
    finer: TexelQuads<S>,
    /// The texels in the next coarser mipmap, with its weight in the blend. `None` if no lane is minified.
    coarser: Option<(TexelQuads<S>, f32x16<S>)>,
}

/// The 2×2 texels of each lane's bilinear lookup.
struct TexelQuads<S: Simd> {
    levels: [i32; LANES],
    lefts: Indices,
    rights: Indices,
    /// Whether in every lane the right texel follows the left one in memory, as it does except at a texture's edge.
    are_neighbours: bool,
    share_of_right: f32x16<S>,
    share_of_lower: f32x16<S>,
}

/// The two texels on either side of a coordinate along one axis, and the weight of the second.
struct AxisTaps<S: Simd> {
    pixels: [i32x16<S>; 2],
    share: f32x16<S>,
}

impl<'a> Texture<'a> {
    pub fn new(MapRef { picture, mapping }: MapRef<'a>) -> Self {
        let mipmaps = picture.mipmaps();
        let mut levels = [picture.pixels(); MOST_LEVELS];
        for (level, mipmap) in levels[1..].iter_mut().zip(mipmaps) {
            *level = mipmap.pixels();
        }
        Self {
            levels,
            last_level: mipmaps.len() as i32,
            size: picture.size().as_ivec2(),
            mapping,
        }
    }

    /// Whether the two textures have the same size and mapping, so that the taps of one serve the other.
    pub fn shares_taps_with(&self, other: &Self) -> bool {
        self.size == other.size && self.mapping == other.mapping
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn taps<S: Simd>(&self, simd: S, surface: &Surface<S>) -> Taps<S> {
        let TexCoords { uv, steps } = match self.mapping.set {
            UvSet::First => surface.tex_coords[0],
            UvSet::Second => surface.tex_coords[1],
        };
        let zero = f32x16::splat(simd, 0.0);
        let [u, v] = self.transformed(uv, Vec2::ONE);
        let shift = self.mapping.picture_from_uv.translation;
        let are_numbers = u.is_finite() & v.is_finite();
        let [wrap_u, wrap_v] = self.mapping.sampler.wrap;
        let from_top_left = [
            reduced(wrap_u, are_numbers.select(u + shift.x, zero)),
            reduced(wrap_v, -are_numbers.select(v + shift.y, zero) + 1.0),
        ];

        let squared_step = self
            .squared_length_in_texels(steps[0])
            .max_precise(self.squared_length_in_texels(steps[1]));
        let (is_minified, is_smooth) = match self.mapping.sampler.filter {
            Filter::Smooth => (squared_step.simd_gt(1.0), mask32x16::splat(simd, true)),
            Filter::Blocky => (squared_step.simd_gt(1.0), squared_step.simd_gt(1.0)),
            Filter::Nearest => (mask32x16::splat(simd, false), mask32x16::splat(simd, false)),
        };
        let level = is_minified
            .select(log2(squared_step) * 0.5, zero)
            .min(self.last_level as f32);
        let finer: i32x16<S> = level.to_int();
        let mut taps = Taps {
            finer: self.quads(simd, finer, from_top_left, is_smooth),
            coarser: None,
        };
        if is_minified.any_true() {
            let coarser = (finer + 1).min(self.last_level);
            let quads = self.quads(simd, coarser, from_top_left, is_smooth);
            taps.coarser = Some((quads, level - finer.to_float::<f32x16<S>>()));
        }
        taps
    }

    /// The filtered red, green and blue at the taps, from 0 to 1.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn read<S: Simd>(&self, simd: S, taps: &Taps<S>) -> Vec3x16<S> {
        let mut color = self.bilinear(simd, &taps.finer);
        if let Some((quads, share)) = &taps.coarser {
            color = color.lerp(self.bilinear(simd, quads), *share);
        }
        color.scaled(f32x16::splat(simd, 1.0 / 255.0))
    }

    /// Transforms (u, v) by the mapping's matrix, without its translation, and multiplies the result by `scale`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn transformed<S: Simd>(&self, [u, v]: [f32x16<S>; 2], scale: Vec2) -> [f32x16<S>; 2] {
        let by_u = self.mapping.picture_from_uv.matrix2.x_axis * scale;
        let by_v = self.mapping.picture_from_uv.matrix2.y_axis * scale;
        [u * by_u.x + v * by_v.x, u * by_u.y + v * by_v.y]
    }

    /// The squared length of a step in (u, v), in texels of the full-size picture.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn squared_length_in_texels<S: Simd>(&self, step: [f32x16<S>; 2]) -> f32x16<S> {
        let [x, y] = self.transformed(step, self.size.as_vec2());
        x * x + y * y
    }

    /// Finds the 2×2 texels around (u, v) in each lane's mipmap level. Lanes that are not `is_smooth` take the nearest
    /// texel.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn quads<S: Simd>(
        &self,
        simd: S,
        level: i32x16<S>,
        [u, v]: [f32x16<S>; 2],
        is_smooth: mask32x16<S>,
    ) -> TexelQuads<S> {
        let width = (i32x16::splat(simd, self.size.x) >> level).max(1);
        let height = (i32x16::splat(simd, self.size.y) >> level).max(1);
        let [wrap_u, wrap_v] = self.mapping.sampler.wrap;
        let columns = axis_taps(wrap_u, u, width, is_smooth);
        let rows = axis_taps(wrap_v, v, height, is_smooth);
        let [left, right] = columns.pixels;
        let upper = rows.pixels[0] * width;
        let lower = rows.pixels[1] * width;
        TexelQuads {
            levels: level.to_array(),
            lefts: [(upper + left).to_array(), (lower + left).to_array()],
            rights: [(upper + right).to_array(), (lower + right).to_array()],
            are_neighbours: right.simd_eq(left + 1).all_true(),
            share_of_right: columns.share,
            share_of_lower: rows.share,
        }
    }

    /// The bilinearly filtered colour in one mipmap level, from 0 to 255.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn bilinear<S: Simd>(&self, simd: S, quads: &TexelQuads<S>) -> Vec3x16<S> {
        let mut pairs = [[[0; 2]; LANES]; 2];
        if quads.are_neighbours {
            self.fetch_neighbours(&quads.levels, &quads.lefts, &mut pairs);
        } else {
            self.fetch_apart(&quads.levels, [&quads.lefts, &quads.rights], &mut pairs);
        }
        let upper = lerp_pairs(simd, &pairs[0], quads.share_of_right);
        let lower = lerp_pairs(simd, &pairs[1], quads.share_of_right);
        upper.lerp(lower, quads.share_of_lower)
    }

    /// Fetches both texels of each pair with one load, which is nearly always possible. Fetching is much of a lookup's
    /// time. Inlined, the loop would be unrolled, and take twice as long for want of registers.
    #[inline(never)]
    fn fetch_neighbours(&self, levels: &[i32; LANES], lefts: &Indices, pairs: &mut [Pairs; 2]) {
        for lane in 0..LANES {
            let pixels = self.levels[levels[lane] as usize % MOST_LEVELS];
            for row in 0..2 {
                let left = lefts[row][lane] as u32 as usize;
                let both = &pixels[left..left + 2];
                pairs[row][lane] = [u32::from_le_bytes(both[0]), u32::from_le_bytes(both[1])];
            }
        }
    }

    /// Fetches the left and the right texels separately, for pairs at a texture's edge.
    #[inline(never)]
    fn fetch_apart(&self, levels: &[i32; LANES], sides: [&Indices; 2], pairs: &mut [Pairs; 2]) {
        for lane in 0..LANES {
            let pixels = self.levels[levels[lane] as usize % MOST_LEVELS];
            for row in 0..2 {
                pairs[row][lane] =
                    sides.map(|side| u32::from_le_bytes(pixels[side[row][lane] as usize]));
            }
        }
    }
}

/// Interpolates each lane's pair of texels. `share` is the weight of the right one.
#[cfg_attr(not(unoptimized), inline(always))]
fn lerp_pairs<S: Simd>(simd: S, pairs: &Pairs, share: f32x16<S>) -> Vec3x16<S> {
    let (low, high) = pairs.as_flattened().split_at(LANES);
    let (left, right) = u32x16::from_slice(simd, low).deinterleave(u32x16::from_slice(simd, high));
    unpacked(left.bitcast()).lerp(unpacked(right.bitcast()), share)
}

#[cfg_attr(not(unoptimized), inline(always))]
fn unpacked<S: Simd>(texels: i32x16<S>) -> Vec3x16<S> {
    Vec3x16::new(
        (texels & 255).to_float(),
        ((texels >> 8) & 255).to_float(),
        ((texels >> 16) & 255).to_float(),
    )
}

/// Reduces a texture coordinate to one period of its wrap mode: 0 to 2 for mirroring, and otherwise 0 to 1.
#[cfg_attr(not(unoptimized), inline(always))]
fn reduced<S: Simd>(wrap: Wrap, coordinate: f32x16<S>) -> f32x16<S> {
    let coordinate = coordinate.max(-1e30).min(1e30);
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => coordinate - (coordinate * 0.5).floor() * 2.0,
        Wrap::Clamp => coordinate.max(0.0).min(1.0),
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn axis_taps<S: Simd>(
    wrap: Wrap,
    coordinate: f32x16<S>,
    length: i32x16<S>,
    is_smooth: mask32x16<S>,
) -> AxisTaps<S> {
    let position = coordinate * length.to_float::<f32x16<S>>();
    let position = is_smooth.select(position - 0.5, position.floor());
    let low: i32x16<S> = position.floor().to_int();
    AxisTaps {
        pixels: [
            wrapped_texel(wrap, low, length),
            wrapped_texel(wrap, low + 1, length),
        ],
        share: position - position.floor(),
    }
}

/// Applies the wrap mode to a texel index. The index must come from a reduced coordinate, so that it is at most two
/// texels beyond the period.
#[cfg_attr(not(unoptimized), inline(always))]
fn wrapped_texel<S: Simd>(wrap: Wrap, pixel: i32x16<S>, length: i32x16<S>) -> i32x16<S> {
    let pixel = match wrap {
        Wrap::Repeat => {
            let pixel = pixel.simd_lt(0).select(pixel + length, pixel);
            pixel.simd_ge(length).select(pixel - length, pixel)
        }
        Wrap::Mirror => pixel.min(length + length - 1 - pixel),
        Wrap::Clamp => pixel,
    };
    pixel.max(0).min(length - 1)
}
