//! Reading an environment from a panorama.

use std::path::Path;

use glam::{UVec2, Vec3};
use image::ColorType;

use super::read::decode_image;
use crate::base::files::input;
use crate::base::memory;
use crate::picture::srgb;
use crate::{Environment, Error, Result};

impl Environment {
    /// The built-in environment of this name, if there is one.
    pub(crate) fn named(name: &Path) -> Option<Self> {
        match name.to_str()? {
            "studio" => Some(Self::STUDIO),
            "none" => Some(Self::NONE),
            _ => None,
        }
    }

    /// Reads an equirectangular panorama. An HDR or EXR file holds linear light, and any other picture is taken for
    /// sRGB. The names `studio` and `none` give those two environments.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if let Some(named) = Self::named(path) {
            return Ok(named);
        }
        let image = decode_image(path, &input::read(path)?)?;
        let size = UVec2::new(image.width(), image.height());
        memory::require(
            size_of::<Vec3>() as u64 * size.as_u64vec2().element_product(),
            "the panorama",
        )?;
        let is_linear = matches!(image.color(), ColorType::Rgb32F | ColorType::Rgba32F);
        let mut channels = image.into_rgb32f().into_raw();
        let radiance: &mut [Vec3] = bytemuck::cast_slice_mut(&mut channels);
        if !is_linear {
            for pixel in &mut *radiance {
                *pixel = srgb::to_linear(*pixel);
            }
        }
        Self::new(size, radiance).map_err(|cause| Error::file(path, cause))
    }
}
