//! The light that reaches a scene from all around.

mod atlas;
mod blur;
mod mirrored_shares;
mod panorama;
mod studio;
#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

use glam::{Affine3A, DMat3, DVec3, UVec2, Vec3};

pub use self::atlas::Atlas;
use self::panorama::Panorama;
use crate::base::cache::SharedCache;
use crate::base::error::require;
use crate::base::lanes::{Lanes, Vector3};
use crate::picture::check_size;
use crate::scene::View;
use crate::{Result, Up};

/// Brighter radiance is cut off here, so that sums of it stay finite.
const BRIGHTEST: f32 = 1e12;

/// The light from all around, which physically based shading reflects. It is never shown as the background. Clones
/// share their data.
#[derive(Clone, Debug, Default)]
pub struct Environment(Source);

#[derive(Clone, Debug, Default)]
enum Source {
    #[default]
    Studio,
    None,
    Panorama(Arc<Atlas>),
}

/// An environment as one view has it.
pub struct EnvironmentLight {
    pub atlas: Arc<Atlas>,
    /// A rotation.
    pub atlas_from_view: Affine3A,
}

impl Environment {
    /// A grey room with white softboxes, which turns with the viewer. It is the default.
    pub const STUDIO: Self = Self(Source::Studio);
    /// Darkness, in which only the key light shines.
    pub const NONE: Self = Self(Source::None);

    /// An equirectangular panorama of this width and height. `radiance` is linear RGB, from the top row down. The top
    /// lies along the camera's up axis, and the middle along +x, as in F3D.
    pub fn new(size: UVec2, radiance: &[Vec3]) -> Result<Self> {
        check_size(size)?;
        let width = size.x as usize;
        let count = width * size.y as usize;
        require!(
            radiance.len() == count,
            "a panorama of {}x{} needs {count} pixels, not {}",
            size.x,
            size.y,
            radiance.len()
        );
        for (index, pixel) in radiance.iter().enumerate() {
            require!(
                !pixel.is_nan(),
                "pixel {},{} of the panorama is not a number",
                index % width,
                index / width
            );
        }
        // A sun overflows half precision, and filters leave slightly negative rings.
        let at =
            |x: usize, y: usize| radiance[y * width + x].clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST));
        Ok(Self(Source::Panorama(
            Atlas::new(&Panorama::resampled(size, at)).into(),
        )))
    }

    pub(crate) fn is_none(&self) -> bool {
        matches!(self.0, Source::None)
    }

    pub(crate) fn is_panorama(&self) -> bool {
        matches!(self.0, Source::Panorama(_))
    }

    /// The studio's atlas is made when it is first asked for.
    pub(crate) fn atlas(&self) -> Option<&Arc<Atlas>> {
        static STUDIO: LazyLock<SharedCache<Arc<Atlas>>> = LazyLock::new(SharedCache::default);
        match &self.0 {
            Source::Studio => {
                Some(STUDIO.get_or_make(|| Atlas::new(&Panorama::of(studio::radiance)).into()))
            }
            Source::None => None,
            Source::Panorama(atlas) => Some(atlas),
        }
    }

    pub(crate) fn seen_from(&self, view: &View, up: Up) -> Option<EnvironmentLight> {
        let mut atlas_from_view = DMat3::IDENTITY;
        if self.is_panorama() {
            let view_from_world = DMat3::from_mat4(view.view_from_world) * view.unit;
            let world_from_atlas = DMat3::from_cols(up.front(), up.axis(), DVec3::NEG_X);
            atlas_from_view = (view_from_world * world_from_atlas).transpose();
        }
        Some(EnvironmentLight {
            atlas: self.atlas()?.clone(),
            atlas_from_view: Affine3A::from_mat3(atlas_from_view.as_mat3()),
        })
    }
}

impl EnvironmentLight {
    /// The radiance around a direction in view space, as a mirror of this roughness blurs it.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn blurred<L: Lanes>(&self, direction: Vector3<L>, roughness: L) -> Vector3<L> {
        self.atlas
            .blurred(direction.transformed(&self.atlas_from_view), roughness)
    }

    /// What a matte white surface with this normal in view space sends back.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn diffuse<L: Lanes>(&self, normal: Vector3<L>) -> Vector3<L> {
        self.atlas
            .diffuse(normal.transformed(&self.atlas_from_view))
    }
}
