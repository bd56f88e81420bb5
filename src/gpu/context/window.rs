//! The contexts of the application's window: creating them, and presenting frames. The library needs none of this.

use std::num::NonZeroU32;

use glow::HasContext;
use glutin::context::PossiblyCurrentContext;
use glutin::prelude::*;
use glutin::surface::SwapInterval;
use winit::event_loop::ActiveEventLoop;
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowAttributes};

use super::{
    Attempt, CurrentContext, PendingContext, Purpose, build_display, create, hidden,
    is_sharing_off, simplest_config, surface_size, without_source_location,
};
use crate::{Error, Result};

pub struct WindowContexts {
    pub for_panels: PendingContext,
    /// The techniques' context, on a hidden window of its own, or the reason why it could not be created.
    pub for_techniques: Result<PendingContext, String>,
    pub share_textures: bool,
}

impl WindowContexts {
    pub fn new(event_loop: &ActiveEventLoop, window: WindowAttributes) -> Result<Self, String> {
        Self::try_new(event_loop, window).map_err(without_source_location)
    }

    fn try_new(event_loop: &ActiveEventLoop, window: WindowAttributes) -> Attempt<Self> {
        let build = |window| {
            build_display(window, |builder, template| {
                builder.build(event_loop, template, simplest_config)
            })
        };
        let for_techniques = build(hidden())
            .and_then(|built| PendingContext::on(built, Purpose::Techniques))
            .map_err(without_source_location);

        let (window, config) = build(window)?;
        let window = window.ok_or("no window could be made")?;
        let handle = Some(window.window_handle()?.as_raw());
        let mut sharing = None;
        if let Ok(other) = &for_techniques
            && !is_sharing_off()
        {
            sharing = create(&config, handle, Purpose::PanelsSharing(&other.context)).ok();
        }
        let share_textures = sharing.is_some();
        let context = match sharing {
            Some(context) => context,
            None => create(&config, handle, Purpose::Panels)?,
        };
        Ok(Self {
            for_panels: PendingContext::with_surface(context, window, &config)?,
            for_techniques,
            share_textures,
        })
    }
}

impl PendingContext {
    pub fn make_current(self) -> Result<CurrentContext> {
        self.try_make_current()
            .map_err(|cause| Error::Gpu(format!("cannot use the OpenGL context: {cause}")))
    }
}

impl CurrentContext {
    /// Runs `work` in the [companion](super::Companion) context, and then makes this one current again. Returns whether
    /// there is one.
    pub fn in_sharing_context(&self, work: impl FnOnce(&glow::Context)) -> Result<bool> {
        let Some(companion) = &self.companion else {
            return Ok(false);
        };
        let failed = |cause| Error::Gpu(format!("cannot use a second context: {cause}"));
        self.switch_to(companion).map_err(failed)?;
        work(&self.load());
        self.switch_to(&self.context).map_err(failed)?;
        Ok(true)
    }

    /// Makes `context` current on this context's surface, or without a surface if there is none.
    fn switch_to(&self, context: &PossiblyCurrentContext) -> Attempt<()> {
        match (&self.window, context) {
            (Some((surface, _)), _) => Ok(context.make_current(surface)?),
            #[cfg(not(target_vendor = "apple"))]
            (None, PossiblyCurrentContext::Egl(context)) => Ok(context.make_current_surfaceless()?),
            (None, _) => Err("only EGL needs no surface".into()),
        }
    }

    /// Fills the window with black, for the panels to be painted on.
    pub fn clear(gl: &glow::Context) {
        // SAFETY: `gl` was loaded from the context that is current.
        unsafe {
            gl.clear_color(0.0, 0.0, 0.0, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT);
        }
    }

    pub fn window(&self) -> Option<&Window> {
        self.window.as_ref().map(|(_, window)| window)
    }

    /// Resizes the surface to its window, lets `paint` fill it, and swaps buffers at the next vertical refresh.
    pub fn present(&self, paint: impl FnOnce()) -> Result<()> {
        let Some((surface, window)) = &self.window else {
            return Ok(());
        };
        let [width, height] = surface_size(window);
        surface.resize(&self.context, width, height);
        // Vsync is optional, and not every driver has it.
        let _ = surface.set_swap_interval(&self.context, SwapInterval::Wait(NonZeroU32::MIN));
        paint();
        window.pre_present_notify();
        surface
            .swap_buffers(&self.context)
            .map_err(|cause| Error::Gpu(format!("cannot show the window's picture: {cause}")))
    }
}
