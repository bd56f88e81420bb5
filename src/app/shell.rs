//! The glue between winit, OpenGL and egui. The window is painted only on request, not continuously.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use glam::UVec2;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::file_dialog::FileDialog;
use super::keyboard;
use super::launch::{Launch, WindowFailure};
use super::state::document;
use super::state::saved_state::SavedState;
use super::ui::texture_id;
use super::workbench::Workbench;
use super::worker::thread::WorkerContext;
use crate::gpu::context::{self, CurrentContext, WindowContexts};
use crate::scene::ViewOptions;

pub fn run(launch: Launch) -> Result<(), WindowFailure> {
    let event_loop = context::event_loop().map_err(WindowFailure::NoWindow)?;
    #[cfg(all(unix, not(target_vendor = "apple")))]
    if winit::platform::wayland::EventLoopExtWayland::is_wayland(&event_loop) {
        (launch.terminal.print)(
            "under Wayland the window gets no dropped files; WAYLAND_DISPLAY= starts it on X11",
        );
    }
    let mut shell = Shell {
        launch: Some(launch),
        proxy: event_loop.create_proxy(),
        open: None,
        next_paint: None,
        failure: None,
    };
    event_loop
        .run_app(&mut shell)
        .map_err(|cause| WindowFailure::NoWindow(context::without_source_location(cause)))?;
    shell.failure.map_or(Ok(()), Err)
}

struct Shell {
    launch: Option<Launch>,
    /// Sends the event loop the times at which egui, or another thread, wants a repaint.
    proxy: EventLoopProxy<Instant>,
    open: Option<OpenWindow>,
    next_paint: Option<Instant>,
    failure: Option<WindowFailure>,
}

/// The window and what draws into it. The fields are dropped in this order, the OpenGL context last.
struct OpenWindow {
    workbench: Workbench,
    egui: egui_glow::EguiGlow,
    title: String,
    /// The window's size at the last paint, in points.
    size: Option<UVec2>,
    context: CurrentContext,
}

/// The remembered or default window size, in points. It is limited to the primary monitor's, because it may have been
/// remembered on a larger screen.
fn usual_size(saved_state: &SavedState, event_loop: &ActiveEventLoop) -> UVec2 {
    let size = saved_state.size().unwrap_or(ViewOptions::default().size);
    let Some(monitor) = event_loop.primary_monitor() else {
        return size;
    };
    let screen = monitor.size().to_logical(monitor.scale_factor());
    size.min(UVec2::new(screen.width, screen.height))
}

impl OpenWindow {
    fn new(
        event_loop: &ActiveEventLoop,
        launch: Launch,
        proxy: EventLoopProxy<Instant>,
    ) -> Result<Self, WindowFailure> {
        let saved_state = SavedState::of_user();
        let size = launch
            .window_size
            .unwrap_or_else(|| usual_size(&saved_state, event_loop));
        let size = size.clamp(UVec2::new(640, 400), UVec2::splat(8192));
        let attributes = Window::default_attributes()
            .with_title(document::title(launch.start.file.as_deref()))
            .with_inner_size(winit::dpi::LogicalSize::new(size.x, size.y))
            .with_min_inner_size(winit::dpi::LogicalSize::new(480, 300));
        let no_driver = |cause| {
            WindowFailure::NoWindow(format!("no OpenGL driver works with this display: {cause}"))
        };
        let contexts = WindowContexts::new(event_loop, attributes).map_err(no_driver)?;
        let for_worker = WorkerContext {
            context: contexts.for_techniques,
            shares_textures: contexts.share_textures,
        };
        let context = contexts
            .for_panels
            .make_current()
            .map_err(WindowFailure::Error)?;
        // egui_glow panics if the driver is too old even for it.
        let egui = catch_unwind(AssertUnwindSafe(|| {
            egui_glow::EguiGlow::new(event_loop, Arc::new(context.load()), None, None, false)
        }));
        let mut egui = egui.map_err(|_| no_driver("the panels need OpenGL 2.0".into()))?;

        let proxy = std::sync::Mutex::new(proxy);
        egui.egui_ctx.set_request_repaint_callback(move |request| {
            if let (Some(when), Ok(proxy)) =
                (Instant::now().checked_add(request.delay), proxy.lock())
            {
                // Sending fails only when the window has closed.
                let _ = proxy.send_event(when);
            }
        });
        let file_dialog = FileDialog::new(context.window().expect("this context was made on one"));
        match Workbench::new(launch, saved_state, &egui.egui_ctx, for_worker, file_dialog) {
            Ok(workbench) => Ok(Self {
                workbench,
                egui,
                title: String::new(),
                size: None,
                context,
            }),
            Err(error) => {
                egui.destroy();
                Err(WindowFailure::Error(error))
            }
        }
    }

    fn window(&self) -> &Window {
        self.context.window().expect("this context was made on one")
    }

    fn take_event(&mut self, event: &WindowEvent) {
        if let Some(window) = self.context.window()
            && self.egui.on_window_event(window, event).repaint
        {
            window.request_redraw();
        }
    }

    fn paint(&mut self) -> crate::Result<()> {
        let Self {
            workbench,
            egui,
            context,
            title,
            ..
        } = self;
        let Some(window) = context.window() else {
            return Ok(());
        };
        let size = window.inner_size();
        if size.width == 0 || size.height == 0 || window.is_minimized() == Some(true) {
            return Ok(());
        }
        let points = size.to_logical(window.scale_factor());
        self.size = Some(UVec2::new(points.width, points.height));
        keyboard::replace_tabs(&mut egui.egui_winit.egui_input_mut().events);
        egui.run(window, |ui| workbench.show(ui));
        if *title != workbench.title() {
            *title = workbench.title();
            window.set_title(title);
        }
        let shared = workbench.shared_pictures();
        for picture in &shared {
            // The worker owns these textures, so egui must never free them.
            if egui.painter.texture(texture_id(picture)).is_none() {
                egui.painter
                    .replace_native_texture(texture_id(picture), picture.name);
            }
        }
        context.present(|| {
            CurrentContext::clear(egui.painter.gl());
            egui.paint(window);
            for picture in &shared {
                picture.note_read(egui.painter.gl());
            }
        })
    }
}

impl ApplicationHandler<Instant> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(launch) = self.launch.take() else {
            return;
        };
        match OpenWindow::new(event_loop, launch, self.proxy.clone()) {
            Ok(open) => {
                open.window().request_redraw();
                self.open = Some(open);
            }
            Err(failure) => {
                self.failure = Some(failure);
                event_loop.exit();
            }
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else {
            return;
        };
        if open.window().id() != id || event_loop.exiting() {
            return;
        }
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let exit = match open.paint() {
                    Ok(()) => open.workbench.exit.take(),
                    Err(error) => Some(Err(error)),
                };
                if let Some(result) = exit {
                    self.failure = result.err().map(WindowFailure::Error);
                    event_loop.exit();
                }
            }
            event => open.take_event(&event),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, when: Instant) {
        self.next_paint = Some(self.next_paint.map_or(when, |earlier| earlier.min(when)));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.next_paint.is_some_and(|when| when <= Instant::now()) {
            self.next_paint = None;
            if let Some(open) = &self.open {
                open.window().request_redraw();
            }
        }
        let flow = self
            .next_paint
            .map_or(ControlFlow::Wait, ControlFlow::WaitUntil);
        event_loop.set_control_flow(flow);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(mut open) = self.open.take() {
            if let Some(size) = open.size {
                open.workbench.note_window_size(size);
            }
            // Stop the worker first, since egui deletes every texture that it has been shown.
            drop(open.workbench);
            open.egui.destroy();
        }
    }
}
