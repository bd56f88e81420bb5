//! Framebuffer objects, with the textures that are attached to them.

use std::rc::Rc;

use glam::{IVec2, UVec2, Vec4};
use glow::HasContext;

use super::{Convention, DrawState, Gpu, TexelFormat, Texture};
use crate::base::memory;
use crate::{Color, Error, Result};

pub struct Framebuffer {
    pub(super) gpu: Gpu,
    name: glow::Framebuffer,
    size: UVec2,
    /// The colour attachments, in the order of the fragment outputs' locations.
    colors: Vec<(TexelFormat, Rc<Texture>)>,
    depth: Option<Texture>,
}

impl Framebuffer {
    /// Creates a framebuffer with an attachment for each of `formats`. One without attachments still generates
    /// fragments, for shaders that write to buffers.
    pub fn new(
        gpu: &Gpu,
        label: &str,
        size: UVec2,
        samples: u32,
        formats: &[TexelFormat],
    ) -> Result<Self> {
        let gl = gpu.gl();
        let name = unsafe { gl.create_named_framebuffer() }.map_err(Error::Gpu)?;
        gpu.label(glow::FRAMEBUFFER, name.0, label);
        let mut framebuffer = Self {
            gpu: gpu.clone(),
            name,
            size,
            colors: Vec::new(),
            depth: None,
        };
        let mut draw_buffers = Vec::new();
        for &format in formats {
            let texture = Texture::blank(gpu, label, format, size, samples)?;
            let attach = |attachment| unsafe {
                gl.named_framebuffer_texture(Some(name), attachment, Some(texture.name), 0);
            };
            if format == TexelFormat::Depth {
                attach(glow::DEPTH_ATTACHMENT);
                framebuffer.depth = Some(texture);
            } else {
                let attachment = glow::COLOR_ATTACHMENT0 + draw_buffers.len() as u32;
                attach(attachment);
                draw_buffers.push(attachment);
                framebuffer.colors.push((format, Rc::new(texture)));
            }
        }
        if draw_buffers.len() > 1 {
            unsafe { gl.named_framebuffer_draw_buffers(Some(name), &draw_buffers) };
        }
        let status = unsafe {
            (gpu.extra().named_framebuffer_parameter)(
                name.0.get(),
                glow::FRAMEBUFFER_DEFAULT_WIDTH,
                size.x as i32,
            );
            (gpu.extra().named_framebuffer_parameter)(
                name.0.get(),
                glow::FRAMEBUFFER_DEFAULT_HEIGHT,
                size.y as i32,
            );
            gl.check_named_framebuffer_status(Some(name), glow::DRAW_FRAMEBUFFER)
        };
        gpu.finish()?;
        match status {
            glow::FRAMEBUFFER_COMPLETE => Ok(framebuffer),
            _ => Err(Error::Gpu(format!(
                "the driver cannot draw into {}x{} pixels of {samples} samples (status {status:#x})",
                size.x, size.y
            ))),
        }
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    pub fn color(&self) -> &Texture {
        self.output(0)
    }

    /// The attachment that the fragment output at `location` goes to.
    pub fn output(&self, location: usize) -> &Rc<Texture> {
        let (_, texture) = &self.colors[location];
        texture
    }

    pub fn output_count(&self) -> usize {
        self.colors.len()
    }

    pub fn depth(&self) -> &Texture {
        self.depth
            .as_ref()
            .expect("it was made with a depth format")
    }

    /// Reads the depth buffer back, from row 0 on.
    pub fn read_depths(&self) -> Result<Vec<f32>> {
        let mut depths = memory::try_zeroed(self.size.element_product() as usize, "the depths")?;
        self.depth()
            .read(glow::DEPTH_COMPONENT, glow::FLOAT, &mut depths);
        self.gpu.finish().map(|()| depths)
    }

    pub(super) fn bind(&self, state: DrawState) {
        let gl = self.gpu.gl();
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.name));
            gl.viewport(0, 0, self.size.x as i32, self.size.y as i32);
        }
        state.apply(&self.gpu);
    }

    pub fn clear(&self, color: Color) {
        self.clear_depth();
        unsafe {
            self.gpu
                .gl()
                .clear_buffer_f32_slice(glow::COLOR, 0, color.premultiplied().as_ref());
        }
    }

    /// Clears all attachments: the first to `first`, other floats to zero, indices to `u32::MAX`, and the depths to the
    /// far plane of `convention`.
    pub fn clear_all(&self, first: Vec4, convention: Convention) {
        self.bind(DrawState::OPAQUE);
        let gl = self.gpu.gl();
        for (location, (format, _)) in (0..).zip(&self.colors) {
            let value = if location == 0 { first } else { Vec4::ZERO };
            match format {
                TexelFormat::Uint => unsafe {
                    gl.clear_buffer_u32_slice(glow::COLOR, location, &[u32::MAX; 4]);
                },
                _ => unsafe { gl.clear_buffer_f32_slice(glow::COLOR, location, value.as_ref()) },
            }
        }
        let far = match convention {
            Convention::Rastrum => 0.0,
            Convention::OpenGl => 1.0,
        };
        unsafe { gl.clear_buffer_f32_slice(glow::DEPTH, 0, &[far]) }
    }

    /// Clears the pixels from `low` up to but excluding `high` to transparent.
    pub fn wipe(&self, [low, high]: [IVec2; 2]) {
        self.bind(DrawState::OPAQUE);
        let size = (high - low).max(IVec2::ZERO);
        let gl = self.gpu.gl();
        unsafe {
            gl.enable(glow::SCISSOR_TEST);
            gl.scissor(low.x, low.y, size.x, size.y);
            gl.clear_buffer_f32_slice(glow::COLOR, 0, &[0.0; 4]);
        }
    }

    /// Clears the depth buffer to the far plane, which is 0 because depth is reversed.
    pub fn clear_depth(&self) {
        self.bind(DrawState::OPAQUE);
        unsafe { self.gpu.gl().clear_buffer_f32_slice(glow::DEPTH, 0, &[0.0]) }
    }

    /// Copies the first attachment into a framebuffer of the same size.
    pub fn copy_colors_to(&self, other: &Self) {
        self.copy_to(other, glow::COLOR_BUFFER_BIT);
    }

    pub(super) fn copy_to(&self, other: &Self, planes: u32) {
        other.bind(DrawState::OPAQUE);
        let [width, height] = self.size.as_ivec2().to_array();
        let from = Some(self.name);
        let to = Some(other.name);
        unsafe {
            self.gpu.gl().blit_named_framebuffer(
                from,
                to,
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                planes,
                glow::NEAREST,
            );
        }
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        unsafe { self.gpu.gl().delete_framebuffer(self.name) }
    }
}
