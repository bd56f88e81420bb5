//! Looks up a paint's maps for sixteen points at a time.

use std::sync::Arc;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::surface::{Needs, Surface};
use super::texture::Texture;
use crate::mesh::material::UvSet;
use crate::scene::material::{Factors, MaterialPoint};
use crate::scene::paint::{MapRef, Paint};

#[derive(Clone, Copy)]
enum Role {
    Color,
    Normal,
    Emission,
    /// Metal and roughness from one map, as glTF has them.
    MetallicRoughness,
    Metallic,
    Roughness,
    Occlusion,
}

pub struct LanePaint<'a> {
    maps: Vec<(Role, Texture<'a>)>,
    factors: Factors,
    pub needs: Needs,
}

impl<'a> LanePaint<'a> {
    pub fn new(paint: &Paint<'a>, needs_positions: bool) -> Self {
        let mut maps = Vec::new();
        let mut needs = Needs {
            first_uv: false,
            second_uv: false,
            vertex_color: paint.has_vertex_colors,
            position: needs_positions,
        };
        let is_same = |(one, other): &(MapRef, MapRef)| {
            Arc::ptr_eq(one.picture, other.picture) && one.mapping == other.mapping
        };
        let both = paint.metallic_map.zip(paint.roughness_map).filter(is_same);
        for (role, map) in [
            (Role::Normal, paint.normal_map),
            (Role::Color, paint.texture),
            (Role::Emission, paint.emission_map),
            (Role::MetallicRoughness, both.map(|(map, _)| map)),
            (
                Role::Metallic,
                paint.metallic_map.filter(|_| both.is_none()),
            ),
            (
                Role::Roughness,
                paint.roughness_map.filter(|_| both.is_none()),
            ),
            (Role::Occlusion, paint.occlusion_map),
        ] {
            let Some(map) = map else { continue };
            match map.mapping.set {
                UvSet::First => needs.first_uv = true,
                UvSet::Second => needs.second_uv = true,
            }
            maps.push((role, Texture::new(map)));
        }
        Self {
            maps,
            factors: paint.factors(),
            needs,
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn material_at<S: Simd>(
        &self,
        simd: S,
        surface: &Surface<S>,
    ) -> MaterialPoint<'_, f32x16<S>> {
        let mut material = MaterialPoint {
            factors: &self.factors,
            color: surface.paint_color,
            vertex_color: surface.vertex_color,
            color_texel: None,
            normal_texel: None,
            emission_texel: None,
            metallic_texel: None,
            roughness_texel: None,
            occlusion_texel: None,
        };
        for alike in self
            .maps
            .chunk_by(|(_, one), (_, next)| one.shares_taps_with(next))
        {
            let (_, first) = &alike[0];
            let taps = first.taps(simd, surface);
            for (role, map) in alike {
                let texel = map.read(simd, &taps);
                match role {
                    Role::Color => material.color_texel = Some(texel),
                    Role::Normal => material.normal_texel = Some(texel),
                    Role::Emission => material.emission_texel = Some(texel),
                    Role::MetallicRoughness => {
                        material.metallic_texel = Some(texel);
                        material.roughness_texel = Some(texel);
                    }
                    Role::Metallic => material.metallic_texel = Some(texel),
                    Role::Roughness => material.roughness_texel = Some(texel),
                    Role::Occlusion => material.occlusion_texel = Some(texel),
                }
            }
        }
        material
    }
}
