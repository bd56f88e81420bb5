//! Pictures for users' shaders. They are stored from the bottom row up, as OpenGL programs expect, and at the depth of
//! their files, which height maps need.

use std::f32::consts::{PI, TAU};

use bytemuck::Pod;
use glam::{UVec2, Vec2, Vec3};
use glow::HasContext;

use super::texture::check_side;
use super::{Gpu, Texture};
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::{Color, Picture, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextureShape {
    Flat,
    Cube,
}

/// A number type that a channel can have.
pub trait Channel: Pod {
    /// OpenGL's name of the type, and the internal format that holds four of it.
    const GL_TYPE_AND_FORMAT: [u32; 2];
}

impl Channel for u8 {
    const GL_TYPE_AND_FORMAT: [u32; 2] = [glow::UNSIGNED_BYTE, glow::RGBA8];
}

impl Channel for u16 {
    const GL_TYPE_AND_FORMAT: [u32; 2] = [glow::UNSIGNED_SHORT, glow::RGBA16];
}

impl Channel for f32 {
    const GL_TYPE_AND_FORMAT: [u32; 2] = [glow::FLOAT, glow::RGBA32F];
}

pub struct Texels {
    size: UVec2,
    gl_type_and_format: [u32; 2],
    /// Red, green, blue and alpha of each texel, from the bottom row up.
    bytes: Vec<u8>,
}

impl Texels {
    /// `channels` has red, green, blue and alpha of each pixel, from the top row down.
    pub fn new<T: Channel>(size: UVec2, channels: &[T]) -> Self {
        assert_eq!(channels.len(), 4 * size.x as usize * size.y as usize);
        let mut bytes = Vec::with_capacity(size_of_val(channels));
        for row in channels.rchunks(4 * size.x as usize) {
            bytes.extend_from_slice(bytemuck::cast_slice(row));
        }
        Self {
            size,
            gl_type_and_format: T::GL_TYPE_AND_FORMAT,
            bytes,
        }
    }

    pub fn of_picture(picture: &Picture) -> Self {
        Self::new(picture.size(), picture.pixels().as_flattened())
    }

    pub fn of_color(color: Color) -> Self {
        Self::new(UVec2::ONE, &color.0)
    }

    /// The bytes of the texel that an equirectangular panorama has in a direction. Its middle lies along +x.
    fn towards(&self, direction: Vec3) -> &[u8] {
        let longitude = direction.z.atan2(direction.x);
        let latitude = direction.normalize().y.clamp(-1.0, 1.0).asin();
        let place = Vec2::new(longitude / TAU, latitude / PI) + 0.5;
        let texel = (place * self.size.as_vec2()).as_uvec2().min(self.size - 1);
        let texel_bytes = self.bytes.len() / self.size.element_product() as usize;
        let start = texel_bytes * (texel.y * self.size.x + texel.x) as usize;
        &self.bytes[start..start + texel_bytes]
    }
}

/// For each face of a cube map, its middle and the directions of its s and t axes (OpenGL 4.5, table 8.19).
const CUBE_FACES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
    [Vec3::NEG_X, Vec3::Z, Vec3::NEG_Y],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y],
];

impl Texture {
    pub fn of_texels(gpu: &Gpu, texels: &Texels, sampler: Sampler) -> Result<Self> {
        let [gl_type, format] = texels.gl_type_and_format;
        let texture = Self::with_all_levels(gpu, glow::TEXTURE_2D, format, texels.size)?;
        let [width, height] = texels.size.as_ivec2().to_array();
        let bytes = glow::PixelUnpackData::Slice(Some(&texels.bytes));
        // SAFETY: `Texels::new` has checked the number of bytes.
        unsafe {
            gpu.gl().texture_sub_image_2d(
                texture.name,
                0,
                0,
                0,
                width,
                height,
                glow::RGBA,
                gl_type,
                bytes,
            );
            gpu.gl().generate_texture_mipmap(texture.name);
        }
        texture.set_sampling(sampler);
        Ok(texture)
    }

    /// Makes a cube map of an equirectangular panorama, with y up.
    pub fn of_panorama(gpu: &Gpu, panorama: &Texels) -> Result<Self> {
        let side = panorama.size.x.div_ceil(4);
        let mut bytes = Vec::new();
        for [middle, across, down] in CUBE_FACES {
            for row in 0..side {
                for column in 0..side {
                    let place = (2.0 * UVec2::new(column, row).as_vec2() + 1.0) / side as f32 - 1.0;
                    bytes.extend_from_slice(
                        panorama.towards(middle + place.x * across + place.y * down),
                    );
                }
            }
        }
        let [gl_type, format] = panorama.gl_type_and_format;
        let texture =
            Self::with_all_levels(gpu, glow::TEXTURE_CUBE_MAP, format, UVec2::splat(side))?;
        let side = side as i32;
        let bytes = glow::PixelUnpackData::Slice(Some(&bytes));
        // SAFETY: there is a texel for each place on the six faces.
        unsafe {
            gpu.gl().texture_sub_image_3d(
                texture.name,
                0,
                0,
                0,
                0,
                side,
                side,
                6,
                glow::RGBA,
                gl_type,
                bytes,
            );
            gpu.gl().generate_texture_mipmap(texture.name);
        }
        texture.set_sampling(Sampler {
            wrap: [Wrap::Clamp; 2],
            filter: Filter::Smooth,
        });
        Ok(texture)
    }

    fn with_all_levels(gpu: &Gpu, kind: u32, format: u32, size: UVec2) -> Result<Self> {
        check_side(gpu, size)?;
        let texture = Self::create(gpu, "user's picture", kind)?;
        let levels = 1 + size.max_element().ilog2() as i32;
        unsafe {
            gpu.gl()
                .texture_storage_2d(texture.name, levels, format, size.x as i32, size.y as i32);
        };
        Ok(texture)
    }
}
