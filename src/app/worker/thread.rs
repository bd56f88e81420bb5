//! The worker thread. It carries out orders one at a time, and between them polls for saved shader files.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use super::drawer::ViewDrawer;
use super::presenter::Presenter;
use super::request::{DrawnView, Measurement, ViewRequest};
use super::tasks::{Task, TaskResult};
use crate::base::files::watch::POLL_INTERVAL;
use crate::base::product::Products;
use crate::gpu::context::{self, PendingContext};
use crate::gpu::shader::{Addition, UsedFile};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::split::Side;
use crate::{Gpu, Progress, Result};

/// The OpenGL context to start the worker with.
pub struct WorkerContext {
    /// The context, or the reason why none could be made.
    pub context: Result<PendingContext, String>,
    /// Whether the context shares its textures with the panels' context.
    pub shares_textures: bool,
}

pub enum Work {
    Draw,
    Measure,
    /// A one-off task, and the side that is being edited.
    Task(Task, Side),
}

pub struct Order {
    pub work: Work,
    pub request: ViewRequest,
    pub progress: Arc<Progress>,
}

pub enum Reply {
    /// The OpenGL driver, or the reason why there is none. This is the thread's first reply.
    Driver(Result<Driver>),
    Drawn(Box<Result<DrawnView>>, ShaderStatus),
    Measured(Result<Measurement>),
    Done(Result<TaskResult>),
    /// Shaders were saved and reloaded. Holds the names of the changed files.
    ShadersSaved(BTreeSet<String>),
}

pub struct Driver {
    pub renderer: String,
    pub is_software: bool,
}

/// The state of the shaders after a view was drawn: errors, user-added uniforms and subroutines, and the files used.
#[derive(Default)]
pub struct ShaderStatus {
    pub errors: Vec<String>,
    pub additions: Vec<Addition>,
    /// The source files that the view was drawn with, in the order of their stages.
    pub files: Vec<UsedFile>,
    /// The shader folder's warnings.
    pub warnings: Vec<String>,
}

pub struct Worker {
    orders: Option<Sender<Order>>,
    pub replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(context: WorkerContext, window: egui::Context) -> Self {
        let (orders, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        let reply = move |reply| {
            // Sending fails only when the window has closed.
            let _ = outbox.send(reply);
            window.request_repaint();
        };
        let thread = thread::spawn(move || {
            let gpu = live_gpu(context.context);
            let presenter = Presenter::new(gpu.as_ref().ok().filter(|_| context.shares_textures));
            reply(Reply::Driver(gpu.clone().map(|gpu| Driver {
                renderer: gpu.renderer(),
                is_software: gpu.is_software(),
            })));
            let mut state = WorkerState {
                drawer: None,
                shader_folder: None,
                folder_warnings: None,
                presenter,
                gpu: LazyGpu::for_window(gpu),
            };
            state.serve(&inbox, reply);
        });
        Self {
            orders: Some(orders),
            replies,
            thread: Some(thread),
        }
    }

    pub fn send(&self, order: Order) {
        if let Some(orders) = &self.orders {
            let _ = orders.send(order);
        }
    }
}

impl Drop for Worker {
    /// Waits for the thread to end, because its OpenGL context has to be freed before the connection to the display is.
    fn drop(&mut self) {
        self.orders = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

fn live_gpu(context: Result<PendingContext, String>) -> Result<Gpu> {
    let context = context.map_err(context::needs_opengl)?;
    let gpu = Gpu::new(context.make_current()?)?;
    gpu.shaders().enable_hot_reload();

    Ok(gpu)
}

/// What the thread keeps from one order to the next.
struct WorkerState {
    drawer: Option<ViewDrawer>,
    presenter: Presenter,
    gpu: LazyGpu,
    shader_folder: Option<PathBuf>,
    /// The folder's warnings since the last save, and the user's own files that they leave out.
    folder_warnings: Option<(Vec<PathBuf>, Vec<String>)>,
}

impl WorkerState {
    fn serve(&mut self, orders: &Receiver<Order>, reply: impl Fn(Reply)) {
        let mut last_poll = Instant::now();
        loop {
            match orders.recv_timeout(POLL_INTERVAL.saturating_sub(last_poll.elapsed())) {
                Ok(order) => reply(self.carry_out(&order)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if last_poll.elapsed() >= POLL_INTERVAL {
                last_poll = Instant::now();
                if let Some(files) = self
                    .gpu
                    .in_use()
                    .and_then(|gpu| gpu.shaders().reload_saved())
                {
                    if let Some(drawer) = &mut self.drawer {
                        drawer.forget_results();
                    }
                    self.folder_warnings = None;
                    reply(Reply::ShadersSaved(files));
                }
            }
        }
    }

    fn carry_out(&mut self, order: &Order) -> Reply {
        let request = &order.request;
        self.follow_shader_folder(request);
        let job = |wanted| request.job(wanted, &self.gpu, &order.progress);
        let drawer = ViewDrawer::for_request(&mut self.drawer, request);
        match &order.work {
            Work::Task(task, side) => {
                Reply::Done(task.perform(drawer, request, *side, &job(task.products())))
            }
            Work::Measure => Reply::Measured(drawer.measure(request, &job(Products::PICTURE))),
            Work::Draw => {
                // Forget the shader files that tasks have used: they are no part of the view.
                if let Some(gpu) = self.gpu.in_use() {
                    gpu.shaders().take_used_files();
                }
                let drawn = drawer.draw(request, &job(Products::PICTURE), &mut self.presenter);
                Reply::Drawn(Box::new(drawn), self.shader_status(request))
            }
        }
    }

    fn follow_shader_folder(&mut self, request: &ViewRequest) {
        if request.shader_folder != self.shader_folder
            && let (Some(folder), Some(gpu)) = (&request.shader_folder, self.gpu.in_use())
        {
            gpu.use_shader_folder(folder);
            gpu.shaders().reload();
            self.shader_folder = Some(folder.clone());
            self.folder_warnings = None;
        }
    }

    fn shader_status(&mut self, request: &ViewRequest) -> ShaderStatus {
        let Some(library) = self.gpu.in_use().map(Gpu::shaders) else {
            return ShaderStatus::default();
        };
        let own = &request.a.shaders;
        let named = [&own.program[..], &own.passes].concat();
        self.folder_warnings.take_if(|(paths, _)| *paths != named);
        let find_warnings = || {
            (
                named,
                library.watch_folder(&library.own_files(&own.program, &own.passes)),
            )
        };
        let (_, warnings) = self.folder_warnings.get_or_insert_with(find_warnings);
        ShaderStatus {
            errors: library.errors(),
            additions: library.additions(),
            files: library.take_used_files(),
            warnings: warnings.clone(),
        }
    }
}
