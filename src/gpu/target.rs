//! Render targets. Row 0 of a target is the top of the picture.

use std::cell::RefCell;

use glam::{UVec2, Vec4};

use super::frame_buffers::{FrameBuffers, SURFACE_FORMATS};
use super::{Convention, Framebuffer, Gpu, NamedTexture, TexelFormat};
use crate::scene::View;
use crate::{Color, Picture, Result, picture};

/// A render target: a picture on the GPU for a technique to draw into.
pub struct Target {
    /// The framebuffer with one sample per pixel that holds the result. Its colours have premultiplied alpha.
    pub(crate) resolved: Framebuffer,
    pub(crate) samples: u32,
    multisampled: Option<Framebuffer>,
    /// What a technique draws its normals, distances and ids into, if the target keeps those.
    surfaces: Option<Framebuffer>,
    /// What the last frame has left besides its picture.
    pub(crate) frame: RefCell<FrameBuffers>,
}

impl Target {
    /// Creates a target of `size` pixels. More than one sample per pixel smooths the edges of surfaces by
    /// multisampling. `samples` is limited to 8 and to the driver's maximum, and rounded down to a power of two.
    pub fn new(gpu: &Gpu, size: UVec2, samples: u32) -> Result<Self> {
        Self::of_format(gpu, size, samples, TexelFormat::Color)
    }

    /// Like [`Self::new`], but the target keeps its colours as floats, and each pixel's depth, normal and id too.
    /// [`Passes`](crate::shaders::Passes) need such a target. Drawing into it takes longer.
    pub fn with_buffers(gpu: &Gpu, size: UVec2, samples: u32) -> Result<Self> {
        let mut target = Self::of_format(gpu, size, samples, TexelFormat::Vec4)?;
        target.surfaces = Some(Framebuffer::new(
            gpu,
            "surfaces",
            size,
            1,
            &SURFACE_FORMATS,
        )?);
        Ok(target)
    }

    fn of_format(gpu: &Gpu, size: UVec2, samples: u32, color: TexelFormat) -> Result<Self> {
        picture::check_size(size)?;
        let framebuffer = |label, samples| {
            Framebuffer::new(gpu, label, size, samples, &[color, TexelFormat::Depth])
        };
        let samples = 1 << samples.min(gpu.limits().samples).clamp(1, 8).ilog2();
        Ok(Self {
            resolved: framebuffer("target", 1)?,
            multisampled: (samples > 1)
                .then(|| framebuffer("multisampled target", samples))
                .transpose()?,
            samples,
            surfaces: None,
            frame: RefCell::default(),
        })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> UVec2 {
        self.resolved.size()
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
        self.resolved.read_depths()
    }

    pub(crate) fn is_multisampled(&self) -> bool {
        self.multisampled.is_some()
    }

    /// Clears the target, and returns the framebuffer to draw surfaces into.
    pub(crate) fn begin(&self, background: Color) -> &Framebuffer {
        self.frame.replace(FrameBuffers {
            is_see_through: background.0[3] < u8::MAX,
            ..FrameBuffers::default()
        });
        let framebuffer = self.multisampled.as_ref().unwrap_or(&self.resolved);
        framebuffer.clear(background);
        framebuffer
    }

    pub(crate) fn has_buffers(&self) -> bool {
        self.surfaces.is_some()
    }

    /// Notes the view of the frame that is being drawn. That is enough for passes to get depths, and from those normals.
    /// `why_no_ids` follows "because".
    pub(crate) fn note_view(&self, view: &View, why_no_ids: &'static str) {
        let mut frame = self.frame.borrow_mut();
        frame.view = Some(*view);
        frame.why_no_ids = why_no_ids;
    }

    /// Returns the cleared framebuffer for a shader that includes `pass/buffers.glsl`, if the target has buffers.
    pub(crate) fn begin_surfaces(&self, view: &View) -> Option<&Framebuffer> {
        let surfaces = self.surfaces.as_ref()?;
        surfaces.clear_all(Vec4::new(0.0, 0.0, 0.0, f32::INFINITY), Convention::Rastrum);
        let mut frame = self.frame.borrow_mut();
        frame.view = Some(*view);
        frame.surfaces = Some(surfaces.output(0).clone());
        frame.ids = Some((surfaces.output(1).clone(), Convention::Rastrum));
        Some(surfaces)
    }

    /// Notes a framebuffer that the technique has drawn on its way, so that the user can look at it.
    pub(crate) fn note_buffer(&self, name: &str, framebuffer: &Framebuffer, channels: usize) {
        self.frame.borrow_mut().others.push(NamedTexture {
            name: name.into(),
            texture: framebuffer.output(0).clone(),
            channels,
            rows: Convention::Rastrum,
        });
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
}
