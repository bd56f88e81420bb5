//! Making OpenGL contexts: on an EGL device, or on a window, shown or hidden.

#[cfg(feature = "app")]
mod window;

use std::cell::OnceCell;
use std::ffi::{CStr, c_void};
use std::fmt::Display as Text;
use std::mem::ManuallyDrop;
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};

use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{
    AsRawContext, ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext,
    PossiblyCurrentContext, RawContext, Robustness, Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, WindowSurface};
use glutin_winit::DisplayBuilder;
use winit::event_loop::EventLoop;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowAttributes};

#[cfg(feature = "app")]
pub use self::window::WindowContexts;
use crate::{Error, Result};

/// The environment variable that forces a kind of headless context: `window` skips EGL devices, as on Windows, and
/// `egl` tries nothing else.
const CHOICE_VARIABLE: &str = "RASTRUM_CONTEXT";

/// The environment variable that, when set to `off`, simulates a driver that refuses to share textures.
const SHARING_VARIABLE: &str = "RASTRUM_SHARING";

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

pub fn needs_opengl(cause: impl Text) -> Error {
    Error::Gpu(format!(
        "this needs OpenGL 4.5, but {cause}. Install or update the graphics driver \
         (on Debian without a GPU: libegl1 and libgl1-mesa-dri). \
         render, info, compare, SVG, DXF and voxelize --device cpu work without it"
    ))
}

/// What a context is for.
#[derive(Clone, Copy)]
enum Purpose<'a> {
    /// Running the techniques, which need OpenGL 4.5 core with debug output.
    Techniques,
    /// Showing the window's panels and finished pictures, which any driver can do.
    #[cfg(feature = "app")]
    Panels,
    /// Showing the panels and pictures, while sharing the given context's textures.
    PanelsSharing(&'a dyn AsRawContext),
}

/// Wraps a `dyn` context, because glutin's `with_sharing` needs a sized type.
struct AnyContext<'a>(&'a dyn AsRawContext);

impl AsRawContext for AnyContext<'_> {
    fn raw_context(&self) -> RawContext {
        self.0.raw_context()
    }
}

/// Whether a second context is made that shares the first one's textures, as that of the window's panels does.
#[derive(Clone, Copy, PartialEq)]
pub enum Companion {
    None,
    #[cfg_attr(
        not(feature = "app"),
        expect(dead_code, reason = "only the checks need one")
    )]
    Sharing,
}

impl Companion {
    /// NVIDIA's WGL may refuse to share with a context that has been current, so this comes before that.
    fn create(
        self,
        config: &Config,
        window: Option<RawWindowHandle>,
        first: &dyn AsRawContext,
    ) -> Option<PossiblyCurrentContext> {
        if self == Self::None || is_sharing_off() {
            return None;
        }
        let context = create(config, window, Purpose::PanelsSharing(first)).ok()?;
        Some(context.treat_as_possibly_current())
    }
}

fn is_sharing_off() -> bool {
    std::env::var(SHARING_VARIABLE).as_deref() == Ok("off")
}

/// A context that is current on this thread.
pub struct CurrentContext {
    context: PossiblyCurrentContext,
    companion: Option<PossiblyCurrentContext>,
    #[cfg_attr(
        not(feature = "app"),
        expect(dead_code, reason = "it has to live as long as the context")
    )]
    window: Option<(Surface<WindowSurface>, Window)>,
}

/// A window and its context, which can be sent to the thread that will draw with it.
pub struct PendingContext {
    context: NotCurrentContext,
    surface: Surface<WindowSurface>,
    window: Window,
}

pub fn headless(companion: Companion) -> Result<CurrentContext> {
    let choice = std::env::var(CHOICE_VARIABLE).unwrap_or_default();
    let ways = [
        ("egl", on_egl_device as fn(Companion) -> _),
        ("window", behind_hidden_window),
    ];
    let is_forced = ways.iter().any(|(name, _)| *name == choice);
    let mut failures = Vec::new();
    for (name, attempt) in ways
        .into_iter()
        .filter(|(name, _)| !is_forced || *name == choice)
    {
        match attempt(companion) {
            Ok(context) => return Ok(context),
            Err(cause) => failures.push(format!("{name}: {}", without_source_location(cause))),
        }
    }
    Err(needs_opengl(format!(
        "no such context could be made ({})",
        failures.join("; ")
    )))
}

/// The error's message, without the source file and line that winit puts at its start.
pub fn without_source_location(error: impl Text) -> String {
    let text = error.to_string();
    let cause = text
        .strip_prefix("os error at ")
        .and_then(|rest| rest.split_once(": "));
    cause
        .map_or(text.as_str(), |(_, cause)| cause)
        .trim_end_matches('.')
        .into()
}

fn create(
    config: &Config,
    window: Option<RawWindowHandle>,
    purpose: Purpose,
) -> Attempt<NotCurrentContext> {
    let plain = ContextAttributesBuilder::new;
    let core = plain()
        .with_context_api(ContextApi::OpenGl(Some(Version::new(4, 5))))
        .with_profile(GlProfile::Core)
        .with_debug(true);
    // Only a robust context is told that the GPU was reset. Contexts that share objects must have the same robustness.
    let robust_first = |attributes: ContextAttributesBuilder| {
        [
            attributes
                .clone()
                .with_robustness(Robustness::RobustLoseContextOnReset),
            attributes,
        ]
    };
    let [first, second] = match purpose {
        Purpose::Techniques => robust_first(core),
        Purpose::PanelsSharing(other) => {
            robust_first(core.with_debug(false).with_sharing(&AnyContext(other)))
        }
        #[cfg(feature = "app")]
        Purpose::Panels => [plain(), plain().with_context_api(ContextApi::Gles(None))],
    };
    // SAFETY: the window, if there is one, is kept with the context and dropped after it.
    let attempt = |attributes: ContextAttributesBuilder| unsafe {
        config
            .display()
            .create_context(config, &attributes.build(window))
    };
    Ok(attempt(first)
        .or_else(|_| attempt(second))
        .map_err(|cause| {
            format!("the driver refused, perhaps because its OpenGL is too old: {cause}")
        })?)
}

#[cfg(not(target_vendor = "apple"))]
fn on_egl_device(companion: Companion) -> Attempt<CurrentContext> {
    use glutin::api::egl;

    let mut devices: Vec<_> = egl::device::Device::query_devices()
        .map_err(|cause| format!("libEGL is missing or lists no devices: {cause}"))?
        .collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    let open = |device| -> Attempt<CurrentContext> {
        // SAFETY: neither call is given a native handle.
        let display = Display::Egl(unsafe { egl::display::Display::with_device(device, None) }?);
        let template = ConfigTemplateBuilder::new()
            .with_surface_type(glutin::config::ConfigSurfaceTypes::empty())
            .with_api(glutin::config::Api::OPENGL);
        let config = unsafe { display.find_configs(template.build()) }?
            .next()
            .ok_or("the device has no OpenGL")?;
        let NotCurrentContext::Egl(context) = create(&config, None, Purpose::Techniques)? else {
            return Err("the context is not EGL's".into());
        };
        Ok(CurrentContext {
            companion: companion.create(&config, None, &context),
            context: PossiblyCurrentContext::Egl(context.make_current_surfaceless()?),
            window: None,
        })
    };
    let mut failures = Vec::new();
    for device in &devices {
        match open(device) {
            Ok(context) => return Ok(context),
            Err(cause) => failures.push(cause.to_string()),
        }
    }
    if failures.is_empty() {
        return Err("there is no device".into());
    }
    failures.dedup();
    Err(failures.join("; ").into())
}

#[cfg(target_vendor = "apple")]
fn on_egl_device(_: Companion) -> Attempt<CurrentContext> {
    Err("macOS has no OpenGL 4.5".into())
}

/// Creates a context on a hidden window. A process gets one event loop, so this works only on the first thread that
/// calls it.
pub(super) fn behind_hidden_window(companion: Companion) -> Attempt<CurrentContext> {
    type KeptLoop = Result<ManuallyDrop<EventLoop<()>>, String>;
    thread_local! {
        static EVENT_LOOP: OnceCell<KeptLoop> = const { OnceCell::new() };
    }
    EVENT_LOOP.with(|cell| {
        let event_loop = cell
            .get_or_init(|| event_loop().map(ManuallyDrop::new))
            .as_ref()
            .map_err(String::as_str)?;
        let built = build_display(hidden(), |builder, template| {
            builder.build(&**event_loop, template, simplest_config)
        })?;
        let config = built.1.clone();
        let pending = PendingContext::on(built, Purpose::Techniques)?;
        let handle = pending.window.window_handle()?.as_raw();
        let companion = companion.create(&config, Some(handle), &pending.context);
        let mut current = pending.try_make_current()?;
        current.companion = companion;
        Ok(current)
    })
}

/// Creates winit's event loop. winit panics when a library that it loads is missing, and that becomes an error here.
pub fn event_loop<T>() -> Result<EventLoop<T>, String> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(all(unix, not(target_vendor = "apple")))]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    catch_unwind(AssertUnwindSafe(|| builder.build()))
        .map_err(panic_message)?
        .map_err(|error| match without_source_location(error) {
            cause if cause.contains("xlib") => {
                format!("{cause}; X11 needs libX11, libX11-xcb, libXcursor.so.1 and libXi.so.6")
            }
            cause if cause.contains("recreated") => {
                "another thread has the one event loop that a process gets".into()
            }
            cause => cause,
        })
}

fn panic_message(payload: Box<dyn std::any::Any + Send>) -> String {
    let literal = payload.downcast_ref::<&str>().map(ToString::to_string);
    payload
        .downcast_ref::<String>()
        .cloned()
        .or(literal)
        .unwrap_or_else(|| "a windowing library is missing".into())
}

fn hidden() -> WindowAttributes {
    // Wayland cannot hide a window, but shows none that has neither a frame nor contents.
    let size = winit::dpi::PhysicalSize::new(16, 16);
    Window::default_attributes()
        .with_title("")
        .with_visible(false)
        .with_decorations(false)
        .with_inner_size(size)
}

/// Picks the simplest pixel format, preferring accelerated ones. Pictures are drawn into our own framebuffers, so the
/// window needs no multisampling or depth buffer.
fn simplest_config(configs: Box<dyn Iterator<Item = Config> + '_>) -> Config {
    let cost = |config: &Config| {
        (
            !config.hardware_accelerated(),
            config.supports_transparency() == Some(true),
            config.num_samples(),
            config.depth_size(),
        )
    };
    configs
        .min_by_key(cost)
        .expect("the driver offers no pixel format")
}

type Built = (Option<Window>, Config);

/// Creates a window and picks its pixel format by calling `build`. glutin-winit's format picker can fail only by
/// panicking, so a panic becomes an error here.
fn build_display(
    window: WindowAttributes,
    build: impl FnOnce(DisplayBuilder, ConfigTemplateBuilder) -> Attempt<Built>,
) -> Attempt<Built> {
    let builder = DisplayBuilder::new().with_window_attributes(Some(window));
    let template = ConfigTemplateBuilder::new()
        .with_depth_size(0)
        .with_stencil_size(0);
    catch_unwind(AssertUnwindSafe(|| build(builder, template))).map_err(panic_message)?
}

impl PendingContext {
    fn on((window, config): Built, purpose: Purpose) -> Attempt<Self> {
        let window = window.ok_or("no window could be made")?;
        let context = create(&config, Some(window.window_handle()?.as_raw()), purpose)?;
        Self::with_surface(context, window, &config)
    }

    fn with_surface(context: NotCurrentContext, window: Window, config: &Config) -> Attempt<Self> {
        let handle = window.window_handle()?.as_raw();
        let [width, height] = surface_size(&window);
        // egui and our shaders both write sRGB values, so the surface must not encode them again.
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new()
            .with_srgb(Some(false))
            .build(handle, width, height);
        // SAFETY: the window is kept with the surface and dropped after it.
        let surface = unsafe { config.display().create_window_surface(config, &attributes) }?;
        Ok(Self {
            context,
            surface,
            window,
        })
    }

    fn try_make_current(self) -> Attempt<CurrentContext> {
        Ok(CurrentContext {
            context: self.context.make_current(&self.surface)?,
            companion: None,
            window: Some((self.surface, self.window)),
        })
    }
}

fn surface_size(window: &Window) -> [NonZeroU32; 2] {
    <[u32; 2]>::from(window.inner_size())
        .map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN))
}

impl CurrentContext {
    pub fn address_of(&self, name: &CStr) -> *const c_void {
        self.context.display().get_proc_address(name)
    }

    pub fn load(&self) -> glow::Context {
        // SAFETY: the addresses come from the context that is current.
        unsafe { glow::Context::from_loader_function_cstr(|name| self.address_of(name)) }
    }
}

impl Drop for CurrentContext {
    /// Releases the context first, since one that is still current would be freed only when its thread ends.
    fn drop(&mut self) {
        let _ = self.context.make_not_current_in_place();
    }
}
