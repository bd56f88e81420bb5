//! What colours a mesh's triangles, and how much they let through.

use std::sync::Arc;

use glam::{Affine2, Vec3};

use crate::Picture;
use crate::picture::sampler::Sampler;

/// What colours some of a mesh's triangles. The colour, the texture and the vertex colours multiply.
///
/// One that was read from a file also keeps how its textures are laid on, its glow and its opacity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// Red, green and blue, from 0 to 1. They are sRGB levels, as a picture's are.
    pub color: Option<Vec3>,
    /// It shows only if the mesh has texture coordinates.
    pub texture: Option<Arc<Picture>>,
    /// In tangent space. It too needs texture coordinates.
    pub normal_map: Option<Arc<Picture>>,
    pub(crate) name: String,
    pub(crate) texture_mapping: Mapping,
    pub(crate) normal_mapping: Mapping,
    /// How far the normal map tilts the normals: 1 as it is stored, and 0 not at all.
    pub(crate) normal_scale: f32,
    /// The light that it gives off is this times its map.
    pub(crate) emission: Vec3,
    pub(crate) emission_map: Option<Map>,
    pub(crate) opacity: Opacity,
    /// Its back is meant to be seen, as a leaf's is, and so is never culled.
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
        is_double_sided: false,
    };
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

/// How a picture is laid on a surface.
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

/// Which of a vertex's two pairs of texture coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UvSet {
    First,
    Second,
}

/// A point's *alpha* is the factor, times the alpha channel of the map, times the vertices' alpha.
#[derive(Clone, Debug)]
pub struct Opacity {
    pub mode: AlphaMode,
    pub factor: f32,
    pub map: Option<Map>,
    /// From 0, to 1 for clear glass.
    pub transmission: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaMode {
    /// Alpha plays no part.
    Opaque,
    /// There is a hole where alpha is below this.
    CutOut(f32),
    /// Alpha is the share of a pixel that the surface covers.
    Blended,
}

/// A blended surface that would not change a pixel's colour has a hole.
const FAINTEST: f32 = 0.5 / 255.0;

/// Glass shows by what it mirrors and bends, and we draw neither. So the clearest still covers this much.
const CLEAR_GLASS: f32 = 0.2;

impl Opacity {
    pub const SOLID: Self = Self {
        mode: AlphaMode::Opaque,
        factor: 1.0,
        map: None,
        transmission: 0.0,
    };

    /// There is a hole where alpha is below this.
    pub fn cutoff(&self) -> f32 {
        match self.mode {
            AlphaMode::Opaque => 0.0,
            AlphaMode::CutOut(cutoff) => cutoff,
            AlphaMode::Blended => FAINTEST,
        }
    }

    /// The share of a pixel that the surface covers where its alpha is 1.
    pub fn full_coverage(&self) -> f32 {
        1.0 - (1.0 - CLEAR_GLASS) * self.transmission
    }

    pub fn coverage(&self, alpha: f32) -> f32 {
        match self.mode {
            AlphaMode::Blended => alpha.min(1.0) * self.full_coverage(),
            AlphaMode::Opaque | AlphaMode::CutOut(_) => self.full_coverage(),
        }
    }
}

/// How a mesh's colours are interpolated and multiplied. They are stored as sRGB levels either way.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mixing {
    #[default]
    AsLevels,
    /// As amounts of light, which is what glTF prescribes.
    AsLight,
}
