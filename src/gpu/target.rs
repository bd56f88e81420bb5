//! Framebuffers and render targets. Row 0 of every framebuffer is the top of the picture.

use glam::{IVec2, UVec2, Vec4};
use glow::HasContext;

use super::{DrawState, Gpu, TexelFormat, Texture};
use crate::base::limits;
use crate::{Color, Error, Picture, Result, picture};

pub struct Framebuffer {
    gpu: Gpu,
    name: glow::Framebuffer,
    size: UVec2,
    color: Option<Texture>,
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
            color: None,
            depth: None,
        };
        for &format in formats {
            let (slot, attachment) = match format {
                TexelFormat::Depth => (&mut framebuffer.depth, glow::DEPTH_ATTACHMENT),
                _ => (&mut framebuffer.color, glow::COLOR_ATTACHMENT0),
            };
            let texture = slot.insert(Texture::blank(gpu, label, format, size, samples)?);
            unsafe { gl.named_framebuffer_texture(Some(name), attachment, Some(texture.name), 0) };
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
        self.color
            .as_ref()
            .expect("it was made with a colour format")
    }

    pub fn depth(&self) -> &Texture {
        self.depth
            .as_ref()
            .expect("it was made with a depth format")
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

    fn copy_to(&self, other: &Self, planes: u32) {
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

/// A render target: a picture on the GPU for a technique to draw into.
pub struct Target {
    /// The framebuffer with one sample per pixel that holds the result. Its colours have premultiplied alpha.
    resolved: Framebuffer,
    multisampled: Option<Framebuffer>,
}

impl Target {
    /// Creates a target of `size` pixels. More than one sample per pixel smooths the edges of surfaces by
    /// multisampling. `samples` is limited to 8 and to the driver's maximum, and rounded down to a power of two.
    pub fn new(gpu: &Gpu, size: UVec2, samples: u32) -> Result<Self> {
        picture::check_size(size)?;
        let framebuffer = |label, samples| {
            Framebuffer::new(
                gpu,
                label,
                size,
                samples,
                &[TexelFormat::Color, TexelFormat::Depth],
            )
        };
        let samples = 1 << samples.min(gpu.limits().samples).clamp(1, 8).ilog2();
        Ok(Self {
            resolved: framebuffer("target", 1)?,
            multisampled: (samples > 1)
                .then(|| framebuffer("multisampled target", samples))
                .transpose()?,
        })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> UVec2 {
        self.resolved.size
    }

    /// Waits for the drawing to finish, and reads the picture back with straight (not premultiplied) alpha.
    pub fn read(&self) -> Result<Picture> {
        let mut picture = self.read_raw()?;
        for pixel in picture
            .pixels_mut()
            .iter_mut()
            .filter(|pixel| !matches!(pixel[3], 0 | 255))
        {
            let color = Color(*pixel).to_vec4();
            *pixel = Color::from_vec4(color / Vec4::new(color.w, color.w, color.w, 1.0)).0;
        }
        Ok(picture)
    }

    /// Reads the pixels back exactly as the shaders wrote them, without dividing by alpha.
    pub(crate) fn read_raw(&self) -> Result<Picture> {
        let mut picture = Picture::new(self.size(), Color::TRANSPARENT)?;
        self.resolved
            .color()
            .read(glow::RGBA, glow::UNSIGNED_BYTE, picture.pixels_mut());
        self.resolved.gpu.finish().map(|()| picture)
    }

    /// Reads the depth buffer back: z/w for each pixel, from the top row down.
    pub(crate) fn read_depths(&self) -> Result<Vec<f32>> {
        let mut depths = limits::try_zeroed(self.size().element_product() as usize, "the depths")?;
        self.resolved
            .depth()
            .read(glow::DEPTH_COMPONENT, glow::FLOAT, &mut depths);
        self.resolved.gpu.finish().map(|()| depths)
    }

    pub(crate) fn is_multisampled(&self) -> bool {
        self.multisampled.is_some()
    }

    /// Clears the target, and returns the framebuffer to draw surfaces into.
    pub(crate) fn begin(&self, background: Color) -> &Framebuffer {
        let framebuffer = self.multisampled.as_ref().unwrap_or(&self.resolved);
        framebuffer.clear(background);
        framebuffer
    }

    /// Resolves multisampling once the surfaces are drawn. The returned framebuffer has one sample per pixel, and can
    /// be drawn over.
    pub(crate) fn resolve(&self) -> &Framebuffer {
        if let Some(multisampled) = &self.multisampled {
            multisampled.copy_to(
                &self.resolved,
                glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT,
            );
        }
        &self.resolved
    }

    /// Copies the finished colours into a framebuffer of the same size.
    #[cfg(feature = "app")]
    pub(crate) fn copy_to(&self, other: &Framebuffer) {
        self.resolved.copy_to(other, glow::COLOR_BUFFER_BIT);
    }
}
