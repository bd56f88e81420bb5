//! Materials: colours, texture maps and opacity.

use std::sync::Arc;

use glam::{Affine2, Vec3};

use crate::base::error::require;
use crate::picture::sampler::Sampler;
use crate::{Picture, Result};

/// The appearance of some of a mesh's triangles. The colour, the texture and the vertex colours are multiplied.
///
/// A material that was read from a file also keeps its texture mappings, its emission, its opacity and its finish.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// The base colour, as sRGB red, green and blue from 0 to 1.
    pub color: Option<Vec3>,
    /// The base colour texture. It is used only if the mesh has texture coordinates.
    pub texture: Option<Arc<Picture>>,
    /// A tangent-space normal map. It is used only if the mesh has texture coordinates.
    pub normal_map: Option<Arc<Picture>>,
    pub(crate) name: String,
    pub(crate) texture_mapping: Mapping,
    pub(crate) normal_mapping: Mapping,
    /// The strength of the normal map: 1 applies it as stored, and 0 turns it off.
    pub(crate) normal_scale: f32,
    /// The emitted colour, in sRGB. `emission_map` multiplies it.
    pub(crate) emission: Vec3,
    pub(crate) emission_map: Option<Map>,
    pub(crate) opacity: Opacity,
    pub(crate) finish: Finish,
    /// Whether the surface shows its base colour whatever the light, as `KHR_materials_unlit` asks.
    pub(crate) is_unlit: bool,
    /// Whether back faces are meant to be seen, as a leaf's are, and so are never culled.
    pub(crate) is_double_sided: bool,
}

impl Material {
    pub(crate) const PLAIN: Self = Self {
        color: None,
        texture: None,
        normal_map: None,
        name: String::new(),
        texture_mapping: Mapping::PLAIN,
        normal_mapping: Mapping::PLAIN,
        normal_scale: 1.0,
        emission: Vec3::ZERO,
        emission_map: None,
        opacity: Opacity::SOLID,
        finish: Finish::PLASTIC,
        is_unlit: false,
        is_double_sided: false,
    };
}

impl Material {
    /// Sets how physically based shading reflects light: `metallic` runs from 0 for plastic to 1 for metal, and
    /// `roughness` from 0 for a mirror to 1 for chalk. They start at 0 and 0.5.
    pub fn set_finish(&mut self, metallic: f32, roughness: f32) -> Result<()> {
        require!(
            (0.0..=1.0).contains(&metallic) && (0.0..=1.0).contains(&roughness),
            "metallic is {metallic} and roughness is {roughness}, but both must be from 0 to 1"
        );
        self.finish.metallic = metallic;
        self.finish.roughness = roughness;
        Ok(())
    }
}

impl Default for Material {
    fn default() -> Self {
        Self::PLAIN
    }
}

#[derive(Clone, Debug)]
pub struct Map {
    pub picture: Arc<Picture>,
    pub mapping: Mapping,
}

/// How a surface reflects light, in glTF's metallic-roughness model. Only physically based shading reads it.
#[derive(Clone, Debug)]
pub struct Finish {
    /// From 0 for a dielectric to 1 for a metal. The blue channel of `metallic_map` multiplies it.
    pub metallic: f32,
    pub metallic_map: Option<Map>,
    /// From 0 for a mirror to 1. The green channel of `roughness_map` multiplies it.
    pub roughness: f32,
    pub roughness_map: Option<Map>,
    /// The share of head-on light that a dielectric mirrors, in linear RGB.
    pub reflectance: Vec3,
    /// Its red channel is the share of the surrounding light that reaches the surface.
    pub occlusion_map: Option<Map>,
    /// How much of the occlusion map is applied, from 0 to 1.
    pub occlusion_strength: f32,
}

impl Finish {
    /// The finish of a surface whose file gives none.
    pub const PLASTIC: Self = Self {
        metallic: 0.0,
        metallic_map: None,
        roughness: 0.5,
        roughness_map: None,
        reflectance: Vec3::splat(0.04),
        occlusion_map: None,
        occlusion_strength: 1.0,
    };

    /// The roughness whose highlight is as wide as that of a Blinn-Phong exponent. Microfacets match the exponent n at
    /// α² = 2 / (n + 2) (Walter and others, "Microfacet Models for Refraction through Rough Surfaces", 2007), and α is
    /// the square of the roughness.
    pub fn roughness_of_exponent(exponent: f32) -> f32 {
        (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25)
    }
}

/// How a texture is mapped onto a surface: the set of texture coordinates, their transform, and the sampler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mapping {
    pub set: UvSet,
    pub picture_from_uv: Affine2,
    pub sampler: Sampler,
}

impl Mapping {
    pub const PLAIN: Self = Self {
        set: UvSet::First,
        picture_from_uv: Affine2::IDENTITY,
        sampler: Sampler::PLAIN,
    };
}

/// Selects one of a vertex's two sets of texture coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UvSet {
    First,
    Second,
}

/// A material's opacity. A point's *alpha* is the product of `factor`, the alpha channel of `map` and the vertex alpha.
#[derive(Clone, Debug)]
pub struct Opacity {
    pub mode: AlphaMode,
    pub factor: f32,
    pub map: Option<Map>,
    /// The fraction of light that passes through: from 0 for none to 1 for clear glass.
    pub transmission: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaMode {
    /// Alpha is ignored.
    Opaque,
    /// Alpha testing: the surface has a hole where alpha is below this cutoff.
    CutOut(f32),
    /// Alpha is the fraction of a pixel that the surface covers.
    Blended,
}

/// The alpha cutoff of blended surfaces. A lower alpha would not change an 8-bit pixel, so it counts as a hole.
const BLENDED_CUTOFF: f32 = 0.5 / 255.0;

/// The coverage of fully transmissive glass. Real glass is visible by reflection and refraction, and we draw neither,
/// so even the clearest has to cover some of the pixel.
const CLEAR_GLASS_COVERAGE: f32 = 0.2;

impl Opacity {
    pub const SOLID: Self = Self {
        mode: AlphaMode::Opaque,
        factor: 1.0,
        map: None,
        transmission: 0.0,
    };

    /// The alpha below which the surface has a hole.
    pub fn cutoff(&self) -> f32 {
        match self.mode {
            AlphaMode::Opaque => 0.0,
            AlphaMode::CutOut(cutoff) => cutoff,
            AlphaMode::Blended => BLENDED_CUTOFF,
        }
    }

    /// The fraction of a pixel that the surface covers where its alpha is 1.
    pub fn full_coverage(&self) -> f32 {
        1.0 - (1.0 - CLEAR_GLASS_COVERAGE) * self.transmission
    }

    pub fn coverage(&self, alpha: f32) -> f32 {
        match self.mode {
            AlphaMode::Blended => alpha.min(1.0) * self.full_coverage(),
            AlphaMode::Opaque | AlphaMode::CutOut(_) => self.full_coverage(),
        }
    }
}

/// The colour space in which a mesh's colours are interpolated and multiplied. They are stored as sRGB either way.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mixing {
    #[default]
    Srgb,
    /// In linear light, as glTF prescribes.
    Linear,
}
