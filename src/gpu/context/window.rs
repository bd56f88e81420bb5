//! What only the program needs of contexts: making one for its window, and showing pictures in it.

use std::num::NonZeroU32;

use glow::HasContext;
use glutin::prelude::*;
use glutin::surface::SwapInterval;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowAttributes};

use super::{
    CurrentContext, PendingContext, Purpose, build_display, plainest, surface_size,
    without_source_location,
};
use crate::{Error, Result};

impl PendingContext {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: WindowAttributes,
        purpose: Purpose,
    ) -> Result<Self, String> {
        let built = build_display(window, |builder, template| {
            builder.build(event_loop, template, plainest)
        });
        built
            .and_then(|built| Self::on(built, purpose))
            .map_err(without_source_location)
    }

    pub fn make_current(self) -> Result<CurrentContext> {
        self.try_make_current()
            .map_err(|cause| Error::Gpu(format!("cannot use the OpenGL context: {cause}")))
    }
}

impl CurrentContext {
    pub fn kind(&self) -> &'static str {
        if self.window.is_some() {
            "hidden window"
        } else {
            "EGL device"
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

    /// Fits the surface to its window, lets `paint` fill it, and shows it at the next refresh.
    pub fn present(&self, paint: impl FnOnce()) -> Result<()> {
        let Some((surface, window)) = &self.window else {
            return Ok(());
        };
        let [width, height] = surface_size(window);
        surface.resize(&self.context, width, height);
        // Not every driver can wait for the refresh, and none has to.
        let _ = surface.set_swap_interval(&self.context, SwapInterval::Wait(NonZeroU32::MIN));
        paint();
        window.pre_present_notify();
        surface
            .swap_buffers(&self.context)
            .map_err(|cause| Error::Gpu(format!("cannot show the window's picture: {cause}")))
    }
}
