//! The worker's thread: it takes orders one at a time, and between them looks for saved shaders.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use super::drawer::ViewDrawer;
use super::request::{DrawnView, ViewRequest};
use super::tasks::{Task, TaskResult};
use crate::base::files::watch::POLL_INTERVAL;
use crate::gpu::context::{self, PendingContext};
use crate::gpu::shader::Addition;
use crate::tools::Wanted;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::{Gpu, Progress, Result};

pub struct Order {
    /// `None` draws the view.
    pub task: Option<Task>,
    pub request: ViewRequest,
    pub progress: Arc<Progress>,
}

pub enum Reply {
    /// Or why there is none.
    Driver(Result<Driver>),
    Drawn(Box<Result<DrawnView>>, ShaderStatus),
    Done(Result<TaskResult>),
    ShadersSaved,
}

pub struct Driver {
    pub renderer: String,
    pub is_software: bool,
}

/// Of the programs that a view was drawn with.
#[derive(Default)]
pub struct ShaderStatus {
    pub errors: Vec<String>,
    pub additions: Vec<Addition>,
}

pub struct Worker {
    orders: Option<Sender<Order>>,
    pub replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(
        context: Result<PendingContext, String>,
        shader_folder: Option<PathBuf>,
        window: egui::Context,
    ) -> Self {
        let (orders, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        let reply = move |reply| {
            // It fails only when the window has closed.
            let _ = outbox.send(reply);
            window.request_repaint();
        };
        let thread = thread::spawn(move || {
            let gpu = live_gpu(context, shader_folder);
            reply(Reply::Driver(gpu.clone().map(|gpu| Driver {
                renderer: gpu.renderer(),
                is_software: gpu.is_software(),
            })));
            serve(&LazyGpu::ready(gpu), &inbox, reply);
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
    /// Its context has to be freed before the connection to the display is.
    fn drop(&mut self) {
        self.orders = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

fn live_gpu(
    context: Result<PendingContext, String>,
    shader_folder: Option<PathBuf>,
) -> Result<Gpu> {
    let context = context.map_err(context::needs_opengl)?;
    let gpu = Gpu::new(context.make_current()?)?;
    gpu.shaders().go_live();
    if let Some(folder) = shader_folder {
        gpu.use_shader_folder(folder);
    }
    Ok(gpu)
}

fn serve(gpu: &LazyGpu, orders: &Receiver<Order>, reply: impl Fn(Reply)) {
    let mut drawer = None;
    let mut last_poll = Instant::now();
    loop {
        match orders.recv_timeout(POLL_INTERVAL.saturating_sub(last_poll.elapsed())) {
            Ok(order) => reply(carry_out(&order, &mut drawer, gpu)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        if last_poll.elapsed() >= POLL_INTERVAL {
            last_poll = Instant::now();
            if gpu.in_use().is_some_and(|gpu| gpu.shaders().reload_saved()) {
                reply(Reply::ShadersSaved);
            }
        }
    }
}

fn carry_out(order: &Order, drawer: &mut Option<ViewDrawer>, gpu: &LazyGpu) -> Reply {
    let Order {
        task,
        request,
        progress,
    } = order;
    let drawer = ViewDrawer::fitting(drawer, request);
    if let Some(task) = task {
        let job = request.job(task.wanted(), gpu, progress);
        return Reply::Done(task.perform(drawer, request, &job));
    }
    let drawn = drawer.draw(request, &request.job(Wanted::Picture, gpu, progress));
    let status = match gpu.in_use() {
        Some(gpu) => ShaderStatus {
            errors: gpu.shaders().errors(),
            additions: gpu.shaders().additions(),
        },
        None => ShaderStatus::default(),
    };
    Reply::Drawn(Box::new(drawn), status)
}
