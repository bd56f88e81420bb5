//! Safe wrappers around OpenGL 4.5. Every raw call is in this module, behind objects that free themselves.
//!
//! One safety argument covers all the `unsafe` blocks: a [`Gpu`] is made only with a context that is current on its
//! thread, cannot leave that thread, and is kept alive by every object made from it. Blocks that also hand the driver a
//! pointer say why it is valid.
#![allow(unsafe_code)]

mod buffer;
pub mod context;
mod draw_state;
mod extra;
mod frame_buffers;
mod framebuffer;
#[cfg(feature = "app")]
pub mod handover;
mod pass;
mod query;
mod scene;
pub mod shader;
mod target;
mod texels;
mod texture;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::{Rc, Weak};
use std::sync::{Arc, Mutex, PoisonError};

use glow::HasContext;

pub use self::buffer::{Attribute, Buffer, Geometry};
pub use self::draw_state::{Blend, Convention, Depth, DrawState};
pub use self::frame_buffers::NamedTexture;
pub use self::framebuffer::Framebuffer;
pub use self::pass::{Pass, Primitive};
pub use self::query::Query;
pub use self::scene::{
    GpuInstance, GpuScene, InstanceGroup, Instances, Placements, SurfaceBuffers, TextureCache,
    TranslucentPart,
};
pub use self::shader::{Program, Stage};
pub use self::target::Target;
pub use self::texels::{Texels, TextureShape};
pub use self::texture::{Mipmaps, TexelBuffer, TexelFormat, Texture};
use crate::{Error, Result};

/// An OpenGL 4.5 core context. Clones share it, and it stays on the thread that made it.
#[derive(Clone)]
pub struct Gpu(Rc<GpuState>);

struct GpuState {
    gl: glow::Context,
    extra: extra::Functions,
    limits: DriverLimits,
    /// Errors from the debug callback.
    faults: Arc<Mutex<Vec<String>>>,
    shaders: shader::ShaderLibrary,
    /// The context is the last field, so that it is dropped after the others.
    #[cfg_attr(
        not(feature = "app"),
        expect(dead_code, reason = "it is what the functions call into")
    )]
    context: context::CurrentContext,
}

#[derive(Clone, Copy, Debug)]
pub struct DriverLimits {
    pub picture_side: u32,
    pub samples: u32,
    pub storage_bytes: u64,
    pub buffer_texels: u64,
    #[cfg(feature = "app")]
    pub tessellation_level: u32,
}

thread_local! {
    /// This thread's context, kept for reuse. Only one can be current on a thread, so a second one would silently
    /// receive the first one's calls.
    static CURRENT: RefCell<Weak<GpuState>> = const { RefCell::new(Weak::new()) };
}

pub fn context_lost() -> Error {
    Error::Gpu(
        "the OpenGL context was lost because the driver reset the GPU; \
         start Rastrum again. The CPU commands are not affected"
            .into(),
    )
}

impl Gpu {
    /// Creates a context without a visible window. It tries the EGL devices, hardware first, and then a hidden window.
    /// A thread that already has a context gets the same one again.
    ///
    /// Without EGL, as on Windows, only the first thread to ask gets a context. Do not ask from one of rayon's
    /// threads: while it waits for parallel work it takes up other jobs, which would find the context in mid-use.
    pub fn headless() -> Result<Self> {
        match CURRENT.with_borrow(Weak::upgrade) {
            Some(shared) => Ok(Self(shared)),
            None => Self::new(context::headless(context::Companion::None)?),
        }
    }

    /// Like [`Self::headless`], with a second context that shares its textures. The thread must have no other context.
    #[cfg(feature = "app")]
    pub(crate) fn for_checks() -> Result<Self> {
        Self::new(context::headless(context::Companion::Sharing)?)
    }

    /// Creates a context on a hidden window, and so on the driver that a visible window would get. The thread must have
    /// no other context.
    #[cfg(feature = "app")]
    pub(crate) fn of_hidden_window() -> Result<Self> {
        let context = context::behind_hidden_window(context::Companion::Sharing);
        Self::new(context.map_err(context::needs_opengl)?)
    }

    pub(crate) fn new(context: context::CurrentContext) -> Result<Self> {
        let mut gl = context.load();
        let version = gl.version();
        if version.is_embedded || (version.major, version.minor) < (4, 5) {
            return Err(context::needs_opengl(format!(
                "the driver offers {}.{}",
                version.major, version.minor
            )));
        }
        let faults = Arc::new(Mutex::new(Vec::new()));
        let limits = unsafe {
            let log = Arc::clone(&faults);
            gl.enable(glow::DEBUG_OUTPUT);
            // Otherwise a message could come late, and fail the next frame instead of its own.
            gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
            gl.debug_message_callback(move |source, kind, _, _, message: &str| {
                let mut log = log.lock().unwrap_or_else(PoisonError::into_inner);
                // The shader module reports compile errors itself, with their files.
                if kind == glow::DEBUG_TYPE_ERROR
                    && source == glow::DEBUG_SOURCE_API
                    && log.len() < 4
                {
                    log.push(message.to_owned());
                }
            });
            let limit = |name| gl.get_parameter_i64(name).max(0) as u64;
            let sides = [
                glow::MAX_TEXTURE_SIZE,
                glow::MAX_RENDERBUFFER_SIZE,
                glow::MAX_FRAMEBUFFER_WIDTH,
                glow::MAX_FRAMEBUFFER_HEIGHT,
            ];
            DriverLimits {
                picture_side: sides.map(limit).into_iter().fold(u64::MAX, u64::min) as u32,
                samples: limit(glow::MAX_COLOR_TEXTURE_SAMPLES)
                    .min(limit(glow::MAX_DEPTH_TEXTURE_SAMPLES)) as u32,
                storage_bytes: limit(glow::MAX_SHADER_STORAGE_BLOCK_SIZE),
                buffer_texels: limit(glow::MAX_TEXTURE_BUFFER_SIZE),
                #[cfg(feature = "app")]
                tessellation_level: limit(glow::MAX_TESS_GEN_LEVEL) as u32,
            }
        };
        let extra = extra::Functions::load(|name| context.address_of(name))?;
        let gpu = Self(Rc::new(GpuState {
            gl,
            extra,
            limits,
            faults,
            shaders: shader::ShaderLibrary::default(),
            context,
        }));
        CURRENT.set(Rc::downgrade(&gpu.0));
        Ok(gpu)
    }

    /// The name of the graphics card, or of the software that stands in for one.
    pub fn renderer(&self) -> String {
        unsafe { self.gl().get_parameter_string(glow::RENDERER) }
    }

    /// Whether the driver is a software renderer, such as llvmpipe, which runs on the CPU.
    pub fn is_software(&self) -> bool {
        let name = self.renderer().to_lowercase();
        [
            "llvmpipe",
            "softpipe",
            "swiftshader",
            "software",
            "basic render",
        ]
        .iter()
        .any(|sign| name.contains(sign))
    }

    /// Loads shaders from this folder from now on. The built-in shader is used for a file that the folder lacks, and
    /// for an unedited copy that `rastrum shaders` wrote.
    pub fn use_shader_folder(&self, folder: impl Into<PathBuf>) {
        self.shaders().use_folder(folder.into());
    }

    /// One warning for each of your files in the shader folder that this release does not use, or that may no longer be
    /// compatible with it. The warning names the file's successor, if it has one.
    pub fn shader_folder_warnings(&self) -> Vec<String> {
        self.shaders().folder_warnings()
    }

    /// Waits until the GPU has finished all commands so far, and fails if the driver reported an error.
    pub fn finish(&self) -> Result<()> {
        unsafe { self.gl().finish() };
        self.check_errors()
    }

    /// Fails if the driver has reported an error since the last check.
    fn check_errors(&self) -> Result<()> {
        let gl = self.gl();
        let reset = unsafe { (self.extra().get_graphics_reset_status)() };
        let code = unsafe { gl.get_error() };
        if reset != glow::NO_ERROR || code == glow::CONTEXT_LOST {
            return Err(context_lost());
        }
        // Clear the remaining errors: OpenGL keeps a flag for each kind, and returns one per call.
        for _ in 0..8 {
            if unsafe { gl.get_error() } == glow::NO_ERROR {
                break;
            }
        }
        let faults =
            std::mem::take(&mut *self.0.faults.lock().unwrap_or_else(PoisonError::into_inner));
        match (code, faults.is_empty()) {
            (glow::NO_ERROR, true) => self.shaders().take_misuse(),
            (glow::OUT_OF_MEMORY, _) => Err(Error::Gpu(
                "the GPU is out of memory; try a smaller picture, grid or mesh".into(),
            )),
            _ => Err(Error::Gpu(format!(
                "OpenGL error {code:#x}: {}",
                faults.join("; ")
            ))),
        }
    }

    #[cfg(feature = "app")]
    pub(crate) fn vendor_and_version(&self) -> [String; 2] {
        [glow::VENDOR, glow::VERSION].map(|name| unsafe { self.gl().get_parameter_string(name) })
    }

    #[cfg(feature = "app")]
    pub(crate) fn has_window(&self) -> bool {
        self.0.context.window().is_some()
    }

    pub(crate) fn limits(&self) -> DriverLimits {
        self.0.limits
    }

    pub(crate) fn shaders(&self) -> &shader::ShaderLibrary {
        &self.0.shaders
    }

    /// A memory barrier that makes shaders' writes to buffers visible to every later use: as storage, as a texture, as
    /// a draw command, or read back. llvmpipe tolerates a missing barrier bit; NVIDIA does not.
    pub(crate) fn barrier(&self) {
        let bits = glow::SHADER_STORAGE_BARRIER_BIT
            | glow::TEXTURE_FETCH_BARRIER_BIT
            | glow::COMMAND_BARRIER_BIT
            | glow::BUFFER_UPDATE_BARRIER_BIT;
        unsafe { self.gl().memory_barrier(bits) }
    }

    /// Submits the commands so far to the GPU as a job of their own. Jobs must stay short, because Windows resets a GPU
    /// whose job takes two seconds.
    pub(crate) fn flush(&self) {
        unsafe { self.gl().flush() }
    }

    fn gl(&self) -> &glow::Context {
        &self.0.gl
    }

    fn extra(&self) -> &extra::Functions {
        &self.0.extra
    }

    fn label(&self, kind: u32, name: std::num::NonZeroU32, label: &str) {
        unsafe { self.gl().object_label(kind, name.get(), Some(label)) }
    }
}
