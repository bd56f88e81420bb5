//! Handing finished pictures to another context of the same share group, without a copy through the host.
//!
//! A fence guards each direction. The producer waits for its own fence before it lends a picture. The consumer inserts
//! a fence after it has drawn with the picture, and the producer waits for that one before it draws into the texture
//! again.

use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use glam::UVec2;
use glow::HasContext;

use super::{Framebuffer, Gpu, TexelFormat};
use crate::{Color, Picture, Result};

/// A lent texture with premultiplied alpha. The pool does not reuse it while this handle or a clone of it is alive.
#[derive(Clone)]
pub struct SharedPicture {
    pub name: glow::Texture,
    pub size: UVec2,
    last_read: Arc<Mutex<Option<Fence>>>,
}

struct Fence(glow::Fence);

// SAFETY: the pointer is only a name, which every context of the share group knows.
unsafe impl Send for Fence {}

impl SharedPicture {
    /// Inserts the consumer's fence. The consumer calls this with its own context, after its draws with the picture and
    /// before it flushes them.
    pub fn note_read(&self, gl: &glow::Context) {
        let fence = unsafe { gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0) };
        if let Some(Fence(earlier)) = self.replace_fence(fence.ok().map(Fence)) {
            unsafe { gl.delete_sync(earlier) };
        }
    }

    /// Reads the picture through a second context, as the window's panels use it, for `rastrum check`. Returns `None`
    /// if the driver refuses to share.
    pub fn read_in_another_context(&self, producer: &Gpu) -> Result<Option<Picture>> {
        let mut picture = Picture::new(self.size, Color::TRANSPARENT)?;
        let pixels = glow::PixelPackData::Slice(Some(picture.pixels_mut().as_flattened_mut()));
        let was_read = producer.0.context.in_sharing_context(|gl| {
            // SAFETY: there are four bytes for each texel.
            unsafe {
                gl.bind_texture(glow::TEXTURE_2D, Some(self.name));
                gl.get_tex_image(glow::TEXTURE_2D, 0, glow::RGBA, glow::UNSIGNED_BYTE, pixels);
            }
            self.note_read(gl);
            unsafe { gl.flush() };
        })?;
        Ok(was_read.then_some(picture))
    }

    fn replace_fence(&self, fence: Option<Fence>) -> Option<Fence> {
        let mut slot = self
            .last_read
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut slot, fence)
    }

    fn is_lent(&self) -> bool {
        Arc::strong_count(&self.last_read) > 1
    }
}

/// The producer's side of a shared picture: the framebuffer to draw into, and the handle to lend.
#[derive(Clone)]
pub struct PooledPicture {
    pub framebuffer: Rc<Framebuffer>,
    pub shared: SharedPicture,
}

impl PooledPicture {
    /// Reads the picture in the producer's own context.
    pub fn read(&self) -> Result<Picture> {
        let mut picture = Picture::new(self.shared.size, Color::TRANSPARENT)?;
        self.framebuffer
            .color()
            .read(glow::RGBA, glow::UNSIGNED_BYTE, picture.pixels_mut());
        Ok(picture)
    }
}

/// A pool of shared pictures. It creates a texture only when all of its textures of the requested size are lent.
pub struct PicturePool {
    gpu: Gpu,
    pictures: Vec<PooledPicture>,
}

impl PicturePool {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            pictures: Vec::new(),
        }
    }

    /// Returns a picture of this size that is not lent, to draw into.
    pub fn take(&mut self, size: UVec2) -> Result<PooledPicture> {
        for picture in &self.pictures {
            self.wait_if_returned(&picture.shared);
        }
        self.pictures
            .retain(|picture| picture.shared.is_lent() || picture.shared.size == size);
        if let Some(free) = self
            .pictures
            .iter()
            .find(|picture| !picture.shared.is_lent())
        {
            // The consumer may have returned the picture since the loop above.
            self.wait_if_returned(&free.shared);
            return Ok(free.clone());
        }

        let framebuffer =
            Framebuffer::new(&self.gpu, "shared picture", size, 1, &[TexelFormat::Color])?;
        framebuffer.color().set_linear_minification();
        let shared = SharedPicture {
            name: framebuffer.color().name,
            size,
            last_read: Arc::default(),
        };
        let picture = PooledPicture {
            framebuffer: Rc::new(framebuffer),
            shared,
        };
        self.pictures.push(picture.clone());
        Ok(picture)
    }

    /// Waits for the producer's drawing to finish. Call this before lending a picture.
    pub fn finish_drawing(&self) -> Result<()> {
        self.gpu.wait()?;
        self.gpu.check_errors()
    }

    /// If the picture has been returned, makes later commands wait for the consumer's fence. The GPU waits, and this
    /// thread does not.
    fn wait_if_returned(&self, picture: &SharedPicture) {
        if !picture.is_lent()
            && let Some(Fence(fence)) = picture.replace_fence(None)
        {
            let gl = self.gpu.gl();
            unsafe {
                gl.wait_sync(fence, 0, glow::TIMEOUT_IGNORED);
                gl.delete_sync(fence);
            }
        }
    }
}
