//! Texturing and Phong lighting for sixteen points that share a paint. `scene/paint.rs` and `scene/lighting.rs` are the
//! scalar versions.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use glam::Vec3;

use super::math::{LANES, Vec3x16, power};
use super::surface::{Needs, Surface};
use super::texture::Texture;
use crate::Mesh;
use crate::mesh::material::{Mixing, UvSet};
use crate::picture::srgb;
use crate::raster::settings::Shading;
use crate::scene::lighting::LIGHT;
use crate::scene::paint::Paint;

#[derive(Clone, Copy)]
enum Role {
    Color,
    Normal,
    Emission,
}

/// The values sampled from each of the paint's maps at the sixteen points.
pub struct Texels<S: Simd> {
    color: Option<Vec3x16<S>>,
    normal: Option<Vec3x16<S>>,
    emission: Option<Vec3x16<S>>,
}

pub struct LanePaint<'a> {
    maps: Vec<(Role, Texture<'a>)>,
    normal_scale: f32,
    /// The emitted colour, in linear RGB.
    emission: Option<Vec3>,
    mixing: Mixing,
    pub needs: Needs,
}

impl<'a> LanePaint<'a> {
    pub fn new(paint: &Paint<'a>, mesh: &Mesh, shading: Shading) -> Self {
        let is_lit = shading == Shading::Smooth;
        let shows_normals = shading != Shading::Flat;
        let shows_colors = shading != Shading::Normal;
        let mut maps = Vec::new();
        for (role, map) in [
            (Role::Normal, paint.normal_map.filter(|_| shows_normals)),
            (Role::Color, paint.texture.filter(|_| shows_colors)),
            (Role::Emission, paint.emission_map.filter(|_| is_lit)),
        ] {
            if let Some(map) = map {
                maps.push((role, Texture::new(map)));
            }
        }
        let uses = |set| paint.maps().any(|map| map.mapping.set == set);
        Self {
            needs: Needs {
                first_uv: uses(UvSet::First),
                second_uv: uses(UvSet::Second),
                vertex_color: !mesh.colors.is_empty(),
            },
            maps,
            normal_scale: paint.normal_scale,
            emission: (paint.emission != Vec3::ZERO).then(|| srgb::to_linear(paint.emission)),
            mixing: paint.mixing,
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn look_up<S: Simd>(&self, simd: S, surface: &Surface<S>) -> Texels<S> {
        let mut texels = Texels {
            color: None,
            normal: None,
            emission: None,
        };
        for alike in self
            .maps
            .chunk_by(|(_, one), (_, next)| one.shares_taps_with(next))
        {
            let (_, first) = &alike[0];
            let taps = first.taps(simd, surface);
            for (role, map) in alike {
                let read = Some(map.read(simd, &taps));
                match role {
                    Role::Color => texels.color = read,
                    Role::Normal => texels.normal = read,
                    Role::Emission => texels.emission = read,
                }
            }
        }
        texels
    }

    /// The shading normal, with the normal map applied: of length 1, and on the viewer's side.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn normal<S: Simd>(&self, surface: &Surface<S>, texels: &Texels<S>) -> Vec3x16<S> {
        let mut normal = surface.normal;
        if let Some(stored) = texels.normal {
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
    pub fn lit<S: Simd>(
        &self,
        simd: S,
        surface: &Surface<S>,
        texels: &Texels<S>,
        normal: Vec3x16<S>,
    ) -> Vec3x16<S> {
        let lit = phong(simd, self.color(surface, texels), normal, surface.to_eye);
        let Some(emission) = self.emission else {
            return lit;
        };
        let mut emitted = Vec3x16::splat(simd, emission);
        if let Some(stored) = texels.emission {
            emitted = emitted.times(stored.to_linear());
        }
        lit.to_linear().plus(emitted).to_srgb()
    }

    /// The unlit colour: the paint's, times the texture's and the vertices'.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn color<S: Simd>(&self, surface: &Surface<S>, texels: &Texels<S>) -> Vec3x16<S> {
        let mut color = surface.paint_color;
        if let Some(stored) = texels.color {
            color = self.product(color, stored);
        }
        match (self.needs.vertex_color, self.mixing) {
            (false, _) => color,
            (true, Mixing::Srgb) => color.times(surface.vertex_color),
            (true, Mixing::Linear) => color.to_linear().times(surface.vertex_color).to_srgb(),
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn product<S: Simd>(&self, factor: Vec3x16<S>, color: Vec3x16<S>) -> Vec3x16<S> {
        let is_white = factor.x.simd_eq(1.0) & factor.y.simd_eq(1.0) & factor.z.simd_eq(1.0);
        if self.mixing == Mixing::Srgb || is_white.all_true() {
            return factor.times(color);
        }
        color.or(
            is_white,
            factor.to_linear().times(color.to_linear()).to_srgb(),
        )
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn phong<S: Simd>(
    simd: S,
    color: Vec3x16<S>,
    normal: Vec3x16<S>,
    to_eye: Vec3x16<S>,
) -> Vec3x16<S> {
    let to_light = Vec3x16::splat(simd, LIGHT.direction);
    let facing = normal.dot(to_light);
    let facing_eye = normal.dot(to_eye);
    // The light's direction, reflected about the normal, is 2 (n·l) n − l.
    let alignment = (facing * facing_eye * 2.0 - to_light.dot(to_eye)).max(0.0);
    let highlight = power(alignment, LIGHT.shininess) * LIGHT.specular;
    let highlight = facing
        .simd_gt(0.0)
        .select(highlight, f32x16::splat(simd, 0.0));
    let brightness =
        facing.max(0.0) * LIGHT.diffuse + facing_eye.max(0.0) * LIGHT.fill + LIGHT.ambient;
    color
        .scaled(brightness)
        .plus(Vec3x16::new(highlight, highlight, highlight))
}

/// Packs colours from 0 to 1 into opaque RGBA pixels, with red in the low byte.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn packed<S: Simd>(colors: Vec3x16<S>) -> [i32; LANES] {
    let opaque = 255 << 24;
    (byte_of(colors.x) | (byte_of(colors.y) << 8) | (byte_of(colors.z) << 16) | opaque).to_array()
}

#[cfg_attr(not(unoptimized), inline(always))]
fn byte_of<S: Simd>(channel: f32x16<S>) -> i32x16<S> {
    (channel.max_precise(0.0).min(1.0) * 255.0 + 0.5).to_int()
}
