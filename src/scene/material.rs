//! What a material makes of a point before it is lit: its colour, its normal and its emission. These formulas serve
//! every part of the CPU, for one point or for sixteen. `common/surface_point.glsl` and what it includes have them for
//! the GPU.

use glam::Vec3;

use crate::base::lanes::{Lanes, Vector3};
use crate::mesh::material::Mixing;

/// The numbers of a [`Paint`](super::paint::Paint) that the formulas take.
#[derive(Clone, Copy)]
pub struct Factors {
    pub mixing: Mixing,
    pub normal_scale: f32,
    /// The emitted colour, in linear light.
    pub emission: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    pub reflectance: Vec3,
    pub occlusion_strength: f32,
    pub is_unlit: bool,
}

/// A point's material: the paint's factors, and what its vertices and its maps give there. A map's value is `None` if
/// the paint has no such map, or if the shading does not read it.
#[derive(Clone, Copy)]
pub struct MaterialPoint<'a, L> {
    pub factors: &'a Factors,
    /// The paint's colour, in sRGB.
    pub color: Vector3<L>,
    /// The vertex colour, in the colour space of the mixing.
    pub vertex_color: Option<Vector3<L>>,
    pub color_texel: Option<Vector3<L>>,
    pub normal_texel: Option<Vector3<L>>,
    pub emission_texel: Option<Vector3<L>>,
    pub metallic_texel: Option<Vector3<L>>,
    pub roughness_texel: Option<Vector3<L>>,
    pub occlusion_texel: Option<Vector3<L>>,
}

/// The interpolated directions at a point, in view space. MikkTSpace wants them as they are, not normalized.
#[derive(Clone, Copy)]
pub struct TangentFrame<L> {
    pub normal: Vector3<L>,
    pub tangent: Vector3<L>,
    /// The bitangent's sign.
    pub handedness: L,
    /// -1 where the back of the triangle is seen, and otherwise 1.
    pub side: L,
}

impl<L: Lanes> MaterialPoint<'_, L> {
    /// The unlit colour in sRGB: the paint's, times the texture's and the vertices'.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn base_color(&self) -> Vector3<L> {
        match (self.factors.mixing, self.color_texel, self.vertex_color) {
            (Mixing::Srgb, ..) | (_, None, None) => self.srgb_product(),
            (Mixing::Linear, Some(texel), None) if L::all(self.color.is_white()) => texel,
            (Mixing::Linear, ..) => self.linear_product().to_srgb(),
        }
    }

    /// The base colour in linear light.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn linear_color(&self) -> Vector3<L> {
        match self.factors.mixing {
            Mixing::Srgb => self.srgb_product().to_linear(),
            Mixing::Linear => self.linear_product(),
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn metallic(&self) -> L {
        match self.metallic_texel {
            Some(texel) => texel.z * self.factors.metallic,
            None => self.color.x.constant(self.factors.metallic),
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn roughness(&self) -> L {
        match self.roughness_texel {
            Some(texel) => texel.y * self.factors.roughness,
            None => self.color.x.constant(self.factors.roughness),
        }
    }

    /// The share of the surrounding light that the occlusion map lets reach the point.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn exposure(&self) -> L {
        match self.occlusion_texel {
            Some(texel) => (texel.x - 1.0) * self.factors.occlusion_strength + 1.0,
            None => self.color.x.constant(1.0),
        }
    }

    /// The three colours, multiplied as they are.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn srgb_product(&self) -> Vector3<L> {
        let mut product = self.color;
        if let Some(texel) = self.color_texel {
            product = product * texel;
        }
        if let Some(vertex_color) = self.vertex_color {
            product = product * vertex_color;
        }
        product
    }

    /// The three colours, multiplied in linear light.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn linear_product(&self) -> Vector3<L> {
        let mut product = self.color;
        if !L::all(product.is_white()) {
            product = product.to_linear();
        }
        if let Some(texel) = self.color_texel {
            product = product * texel.to_linear();
        }
        if let Some(vertex_color) = self.vertex_color {
            product = product * vertex_color;
        }
        product
    }

    /// The shading normal, with the normal map applied: of length 1, and on the viewer's side.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn normal(&self, frame: &TangentFrame<L>) -> Vector3<L> {
        let mut normal = frame.normal;
        if let Some(stored) = self.normal_texel {
            let scale = self.factors.normal_scale;
            let bitangent = normal.cross(frame.tangent).scaled(frame.handedness);
            let along_u = frame.tangent.scaled((stored.x * 2.0 - 1.0) * scale);
            let along_v = bitangent.scaled((stored.y * 2.0 - 1.0) * scale);
            normal = along_u + along_v + normal.scaled(stored.z * 2.0 - 1.0);
        }
        normal.normalize_or_zero().scaled(frame.side)
    }

    /// The emitted colour in linear light, if the paint has any.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn emitted(&self) -> Option<Vector3<L>> {
        if self.factors.emission == Vec3::ZERO {
            return None;
        }
        let mut emitted = self.color.constant(self.factors.emission);
        if let Some(texel) = self.emission_texel {
            emitted = emitted * texel.to_linear();
        }
        Some(emitted)
    }

    /// Adds the emission to the colour `lit`. Both `lit` and the result are sRGB.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn with_emission(&self, lit: Vector3<L>) -> Vector3<L> {
        match self.emitted() {
            Some(emitted) => (lit.to_linear() + emitted).to_srgb(),
            None => lit,
        }
    }
}
