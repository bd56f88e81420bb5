//! Textures: uploaded pictures, framebuffer attachments, and buffer textures.

use bytemuck::Pod;
use glam::{UVec2, Vec4};
use glow::HasContext;

use super::{Buffer, Gpu};
use crate::base::memory;
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::{Error, Picture, Result};

#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub enum TexelFormat {
    Color = glow::RGBA8,
    Depth = glow::DEPTH_COMPONENT32F,
    Float = glow::R32F,
    Vec2 = glow::RG32F,
    Vec3 = glow::RGB32F,
    Vec4 = glow::RGBA32F,
    Uint = glow::R32UI,
    UVec3 = glow::RGB32UI,
    UVec4 = glow::RGBA32UI,
}

/// Whether textures are uploaded with mipmaps. The reports' original programs use none.
#[derive(Clone, Copy, PartialEq)]
pub enum Mipmaps {
    With,
    Without,
}

/// A type that holds one texel on the CPU, with OpenGL's names of its channels and of their type.
pub trait Texel: Pod {
    const CHANNELS: u32;
    const CHANNEL_TYPE: u32;
}

impl Texel for [u8; 4] {
    const CHANNELS: u32 = glow::RGBA;
    const CHANNEL_TYPE: u32 = glow::UNSIGNED_BYTE;
}

impl Texel for Vec4 {
    const CHANNELS: u32 = glow::RGBA;
    const CHANNEL_TYPE: u32 = glow::FLOAT;
}

impl Texel for f32 {
    const CHANNELS: u32 = glow::RED;
    const CHANNEL_TYPE: u32 = glow::FLOAT;
}

impl Texel for u32 {
    const CHANNELS: u32 = glow::RED_INTEGER;
    const CHANNEL_TYPE: u32 = glow::UNSIGNED_INT;
}

pub struct Texture {
    gpu: Gpu,
    pub(super) name: glow::Texture,
}

impl Texture {
    pub(super) fn create(gpu: &Gpu, label: &str, kind: u32) -> Result<Self> {
        let name = unsafe { gpu.gl().create_named_texture(kind) }.map_err(Error::Gpu)?;
        gpu.label(glow::TEXTURE, name.0, label);
        Ok(Self {
            gpu: gpu.clone(),
            name,
        })
    }

    /// Creates a texture with undefined contents, to be attached to a framebuffer.
    pub fn blank(
        gpu: &Gpu,
        label: &str,
        format: TexelFormat,
        size: UVec2,
        samples: u32,
    ) -> Result<Self> {
        check_side(gpu, size)?;
        let [width, height] = size.as_ivec2().to_array();
        if samples > 1 {
            let texture = Self::create(gpu, label, glow::TEXTURE_2D_MULTISAMPLE)?;
            unsafe {
                (gpu.extra().texture_storage_2d_multisample)(
                    texture.name.0.get(),
                    samples as i32,
                    format as u32,
                    width,
                    height,
                    1,
                );
            }
            return Ok(texture);
        }
        let texture = Self::create(gpu, label, glow::TEXTURE_2D)?;
        unsafe {
            gpu.gl()
                .texture_storage_2d(texture.name, 1, format as u32, width, height);
        }
        texture.set_sampling(Sampler {
            wrap: [Wrap::Clamp; 2],
            filter: Filter::Nearest,
        });
        Ok(texture)
    }

    /// Uploads a table of floats that shaders interpolate in. It has no mipmaps, and its edges extend outwards.
    pub fn of_table<T: Texel>(
        gpu: &Gpu,
        label: &str,
        format: TexelFormat,
        size: UVec2,
        texels: &[T],
    ) -> Result<Self> {
        let texture = Self::blank(gpu, label, format, size, 1)?;
        texture.write_texels(0, size, texels);
        texture.set_sampling(Sampler {
            wrap: [Wrap::Clamp; 2],
            filter: Filter::Smooth,
        });
        Ok(texture)
    }

    /// Uploads a picture, with its top row at t = 0. The mipmaps are those computed on the CPU, so that the CPU and GPU
    /// renderers show the same.
    pub fn of_picture(
        gpu: &Gpu,
        picture: &Picture,
        sampler: Sampler,
        mipmaps: Mipmaps,
    ) -> Result<Self> {
        check_side(gpu, picture.size())?;
        let mut levels = vec![picture];
        if mipmaps == Mipmaps::With && sampler.filter != Filter::Nearest {
            levels.extend(picture.mipmaps());
        }
        let texture = Self::create(gpu, "picture", glow::TEXTURE_2D)?;
        let gl = gpu.gl();
        let [width, height] = picture.size().as_ivec2().to_array();
        unsafe {
            gl.texture_storage_2d(
                texture.name,
                levels.len() as i32,
                glow::RGBA8,
                width,
                height,
            );
        };
        for (number, level) in (0..).zip(levels) {
            texture.write(number, level.size(), level.pixels());
        }
        texture.set_sampling(sampler);
        Ok(texture)
    }

    /// Overwrites one mipmap level. `size` is that level's size.
    pub fn write(&self, level: i32, size: UVec2, pixels: &[[u8; 4]]) {
        self.write_texels(level, size, pixels);
    }

    /// Like [`Self::write`], for any type of texel that fits the texture's format.
    pub fn write_texels<T: Texel>(&self, level: i32, size: UVec2, texels: &[T]) {
        assert_eq!(texels.len(), size.element_product() as usize);
        let [width, height] = size.as_ivec2().to_array();
        let pixels = glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(texels)));
        // SAFETY: there is one texel for each pixel, of the size that its channels give.
        unsafe {
            self.gpu.gl().texture_sub_image_2d(
                self.name,
                level,
                0,
                0,
                width,
                height,
                T::CHANNELS,
                T::CHANNEL_TYPE,
                pixels,
            );
        }
    }

    /// Sets the minification filter to linear.
    #[cfg(feature = "app")]
    pub(super) fn set_linear_minification(&self) {
        let gl = self.gpu.gl();
        unsafe {
            gl.texture_parameter_i32(self.name, glow::TEXTURE_MIN_FILTER, glow::LINEAR as i32);
        };
    }

    /// Creates a buffer texture, through which any stage can index `buffer`. OpenGL guarantees storage blocks only in
    /// fragment and compute shaders, and only up to 16 MiB.
    pub fn of_buffer(gpu: &Gpu, label: &str, buffer: &Buffer, format: TexelFormat) -> Result<Self> {
        let texel_bytes = match format {
            TexelFormat::Color | TexelFormat::Depth | TexelFormat::Uint | TexelFormat::Float => 4,
            TexelFormat::Vec2 => 8,
            TexelFormat::Vec3 | TexelFormat::UVec3 => 12,
            TexelFormat::Vec4 | TexelFormat::UVec4 => 16,
        };
        let texels = buffer.bytes() as u64 / texel_bytes;
        let most = gpu.limits().buffer_texels;
        if texels > most {
            return Err(Error::Gpu(format!(
                "the {label} take {texels} texels, past this driver's limit of {most}"
            )));
        }
        let texture = Self::create(gpu, label, glow::TEXTURE_BUFFER)?;
        unsafe {
            (gpu.extra().texture_buffer)(texture.name.0.get(), format as u32, buffer.name.0.get());
        }
        Ok(texture)
    }

    pub fn set_sampling(&self, sampler: Sampler) {
        let (mag_filter, min_filter) = match sampler.filter {
            Filter::Smooth => (glow::LINEAR, glow::LINEAR_MIPMAP_LINEAR),
            Filter::Blocky => (glow::NEAREST, glow::LINEAR_MIPMAP_LINEAR),
            Filter::Nearest => (glow::NEAREST, glow::NEAREST),
        };
        let [along_u, along_v] = sampler.wrap.map(|wrap| match wrap {
            Wrap::Repeat => glow::REPEAT,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
            Wrap::Clamp => glow::CLAMP_TO_EDGE,
        });
        let settings = [
            (glow::TEXTURE_MIN_FILTER, min_filter),
            (glow::TEXTURE_MAG_FILTER, mag_filter),
            (glow::TEXTURE_WRAP_S, along_u),
            (glow::TEXTURE_WRAP_T, along_v),
        ];
        for (name, value) in settings {
            let gl = self.gpu.gl();
            unsafe { gl.texture_parameter_i32(self.name, name, value as i32) };
        }
    }

    /// Reads all texels back, from row 0 on. `size` is the texture's.
    pub fn read_texels<T: Texel>(&self, size: UVec2) -> Result<Vec<T>> {
        let mut texels = memory::try_zeroed(size.element_product() as usize, "a buffer's values")?;
        self.read(T::CHANNELS, T::CHANNEL_TYPE, &mut texels);
        self.gpu.finish().map(|()| texels)
    }

    pub(super) fn read<T: Pod>(&self, channels: u32, channel_type: u32, texels: &mut [T]) {
        // SAFETY: the driver is told the size of `texels`, and any bit pattern is a valid `T`.
        unsafe {
            (self.gpu.extra().get_texture_image)(
                self.name.0.get(),
                0,
                channels,
                channel_type,
                size_of_val(texels) as i32,
                texels.as_mut_ptr().cast(),
            );
        }
    }
}

/// A buffer, and the buffer texture through which any shader can index it.
pub struct TexelBuffer {
    pub buffer: Buffer,
    pub texels: Texture,
}

impl TexelBuffer {
    pub fn new(gpu: &Gpu, label: &str, buffer: Buffer, format: TexelFormat) -> Result<Self> {
        let texels = Texture::of_buffer(gpu, label, &buffer, format)?;
        Ok(Self { buffer, texels })
    }
}

pub(super) fn check_side(gpu: &Gpu, size: UVec2) -> Result<()> {
    let most = gpu.limits().picture_side;
    if size.max_element() > most {
        return Err(Error::Gpu(format!(
            "a picture of {}x{} is past this driver's limit of {most} pixels along a side",
            size.x, size.y
        )));
    }
    Ok(())
}

impl Drop for Texture {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_texture(self.name) }
    }
}
