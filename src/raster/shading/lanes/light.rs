//! The colours of sixteen points that share a paint. `scene/paint.rs` and `scene/lighting.rs` are the same for one.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use glam::Vec3;

use super::math::{LANES, Triples, power};
use super::surface::Surface;
use super::texture::Texture;
use crate::Mesh;
use crate::mesh::material::{Mixing, UvSet};
use crate::picture::srgb;
use crate::scene::lighting::LIGHT;
use crate::scene::paint::Paint;

pub struct LanePaint<'a> {
    texture: Option<Texture<'a>>,
    normal_map: Option<Texture<'a>>,
    emission_map: Option<Texture<'a>>,
    normal_scale: f32,
    /// As an amount of light.
    emission: Option<Vec3>,
    mixing: Mixing,
    has_vertex_colors: bool,
    /// Whether a map lies on the first set of texture coordinates, and on the second.
    pub sets: [bool; 2],
}

impl<'a> LanePaint<'a> {
    pub fn new(paint: &Paint<'a>, mesh: &Mesh) -> Self {
        let uses = |set| paint.maps().any(|map| map.mapping.set == set);
        Self {
            sets: [uses(UvSet::First), uses(UvSet::Second)],
            texture: paint.texture.map(Texture::new),
            normal_map: paint.normal_map.map(Texture::new),
            emission_map: paint.emission_map.map(Texture::new),
            normal_scale: paint.normal_scale,
            emission: (paint.emission != Vec3::ZERO).then(|| srgb::to_linear(paint.emission)),
            mixing: paint.mixing,
            has_vertex_colors: !mesh.colors.is_empty(),
        }
    }

    /// Of length 1, and on the viewer's side.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn normal<S: Simd>(&self, simd: S, surface: &Surface<S>) -> Triples<S> {
        let mut normal = surface.normal;
        if let Some(map) = &self.normal_map {
            let stored = map.look_up(simd, surface);
            let bitangent = normal.cross(surface.tangent).scaled(surface.handedness);
            let along_u = surface
                .tangent
                .scaled((stored.x * 2.0 - 1.0) * self.normal_scale);
            let along_v = bitangent.scaled((stored.y * 2.0 - 1.0) * self.normal_scale);
            normal = along_u
                .plus(along_v)
                .plus(normal.scaled(stored.z * 2.0 - 1.0));
        }
        normal.normalize_or_zero().scaled(surface.side)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn lit<S: Simd>(&self, simd: S, surface: &Surface<S>, normal: Triples<S>) -> Triples<S> {
        let lit = phong(simd, self.color(simd, surface), normal, surface.to_eye);
        let Some(emission) = self.emission else {
            return lit;
        };
        let mut emitted = Triples::splat(simd, emission);
        if let Some(map) = &self.emission_map {
            emitted = emitted.times(map.look_up(simd, surface).to_light());
        }
        lit.to_light().plus(emitted).to_levels()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn color<S: Simd>(&self, simd: S, surface: &Surface<S>) -> Triples<S> {
        let mut color = surface.paint_color;
        if let Some(texture) = &self.texture {
            color = self.product(color, texture.look_up(simd, surface));
        }
        match (self.has_vertex_colors, self.mixing) {
            (false, _) => color,
            (true, Mixing::AsLevels) => color.times(surface.vertex_color),
            (true, Mixing::AsLight) => color.to_light().times(surface.vertex_color).to_levels(),
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn product<S: Simd>(&self, factor: Triples<S>, color: Triples<S>) -> Triples<S> {
        let is_white = factor.x.simd_eq(1.0) & factor.y.simd_eq(1.0) & factor.z.simd_eq(1.0);
        if self.mixing == Mixing::AsLevels || is_white.all_true() {
            return factor.times(color);
        }
        color.or(
            is_white,
            factor.to_light().times(color.to_light()).to_levels(),
        )
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn phong<S: Simd>(
    simd: S,
    color: Triples<S>,
    normal: Triples<S>,
    to_eye: Triples<S>,
) -> Triples<S> {
    let to_light = Triples::splat(simd, LIGHT.direction);
    let facing = normal.dot(to_light);
    let facing_eye = normal.dot(to_eye);
    // The light's mirror image is 2 (n·l) n − l.
    let alignment = (facing * facing_eye * 2.0 - to_light.dot(to_eye)).max(0.0);
    let highlight = power(alignment, LIGHT.shininess) * LIGHT.specular;
    let highlight = facing
        .simd_gt(0.0)
        .select(highlight, f32x16::splat(simd, 0.0));
    let brightness =
        facing.max(0.0) * LIGHT.diffuse + facing_eye.max(0.0) * LIGHT.fill + LIGHT.ambient;
    color
        .scaled(brightness)
        .plus(Triples::new(highlight, highlight, highlight))
}

/// As opaque pixels.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn packed<S: Simd>(colors: Triples<S>) -> [i32; LANES] {
    let opaque = 255 << 24;
    (byte_of(colors.x) | (byte_of(colors.y) << 8) | (byte_of(colors.z) << 16) | opaque).to_array()
}

#[cfg_attr(not(unoptimized), inline(always))]
fn byte_of<S: Simd>(channel: f32x16<S>) -> i32x16<S> {
    (channel.max_precise(0.0).min(1.0) * 255.0 + 0.5).to_int()
}
