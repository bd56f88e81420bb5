//! Looks up a paint's maps for sixteen points at a time.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::surface::{Needs, Surface};
use super::texture::Texture;
use crate::mesh::material::UvSet;
use crate::scene::material::{Factors, MaterialPoint};
use crate::scene::paint::Paint;

#[derive(Clone, Copy)]
enum Role {
    Color,
    Normal,
    Emission,
}

pub struct LanePaint<'a> {
    maps: Vec<(Role, Texture<'a>)>,
    factors: Factors,
    pub needs: Needs,
}

impl<'a> LanePaint<'a> {
    pub fn new(paint: &Paint<'a>) -> Self {
        let mut maps = Vec::new();
        let mut needs = Needs {
            first_uv: false,
            second_uv: false,
            vertex_color: paint.has_vertex_colors,
        };
        for (role, map) in [
            (Role::Normal, paint.normal_map),
            (Role::Color, paint.texture),
            (Role::Emission, paint.emission_map),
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
                }
            }
        }
        material
    }
}
