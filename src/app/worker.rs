//! The thread on which the techniques run.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};

use super::document::Subject;
use super::tasks::{self, Task, TaskResult};
use crate::base::files::watch::POLL_INTERVAL;
use crate::base::progress::Progress;
use crate::gpu::context::{self, PendingContext};
use crate::gpu::shader::{Addition, Tweak};
use crate::gpu::{Gpu, LazyGpu};
use crate::raster::Renderer;
use crate::tool::{Bed, Flags, Job, Report, Session, Staging, Wanted};
use crate::{Difference, Picture, Result, picture, techniques};

/// The settings of one side of the view.
#[derive(Clone, Default, PartialEq)]
pub struct Side {
    pub flags: Flags,
    pub tweaks: Vec<Tweak>,
}

/// A picture from disk, compared by identity.
#[derive(Clone)]
pub struct Reference(pub Arc<Picture>);

impl PartialEq for Reference {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, PartialEq)]
pub enum Second {
    None,
    Side(Side),
    Reference(Reference),
}

/// Everything that a view depends on, but for the shaders.
#[derive(Clone, PartialEq)]
pub struct Request {
    pub subject: Subject,
    /// Into [`techniques::ALL`].
    pub tab: usize,
    pub staging: Staging,
    pub a: Side,
    pub b: Second,
    pub tolerance: u8,
    pub wants_heat_map: bool,
}

impl Request {
    /// Whether the two need the same slow work, and differ only in how it is looked at.
    pub fn has_same_work(&self, other: &Self) -> bool {
        (&self.subject, self.tab, &self.a, &self.b)
            == (&other.subject, other.tab, &other.a, &other.b)
    }
}

pub struct Drawn {
    pub picture: Arc<Picture>,
    pub report: Report,
}

pub struct Frame {
    pub a: Drawn,
    pub b: Option<(Drawn, Difference)>,
    pub heat_map: Option<Picture>,
}

pub enum Order {
    Draw(Request, Arc<Progress>),
    Do(Task, Request, Arc<Progress>),
}

pub enum Event {
    /// The renderer's name and whether it is software, or why there is none.
    Driver(Result<(String, bool)>),
    Frame(Box<Result<Frame>>, Vec<String>, Vec<Addition>),
    ShadersSaved,
    Done(Result<TaskResult>),
}

pub struct Worker {
    orders: Option<Sender<Order>>,
    pub events: Receiver<Event>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(
        context: Result<PendingContext, String>,
        shader_folder: Option<PathBuf>,
        wake: egui::Context,
    ) -> Self {
        let (orders, inbox) = mpsc::channel();
        let (outbox, events) = mpsc::channel();
        let thread = thread::spawn(move || {
            let tell = |event| {
                let _ = outbox.send(event);
                wake.request_repaint();
            };
            let gpu = context
                .map_err(context::needs_opengl)
                .and_then(PendingContext::make_current)
                .and_then(Gpu::new);
            if let Ok(gpu) = &gpu {
                gpu.shaders().go_live();
                if let Some(folder) = shader_folder {
                    gpu.use_shader_folder(folder);
                }
            }
            tell(Event::Driver(
                gpu.clone().map(|gpu| (gpu.renderer(), gpu.is_software())),
            ));
            Studio {
                gpu: LazyGpu::ready(gpu),
                showing: None,
                sessions: [None, None],
                picker: None,
            }
            .serve(&inbox, tell);
        });
        Self {
            orders: Some(orders),
            events,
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
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// What the worker keeps from one order to the next.
pub struct Studio {
    gpu: LazyGpu,
    /// The scene and the tab that the rest was built for.
    showing: Option<(Subject, usize)>,
    sessions: [Option<Session>; 2],
    pub picker: Option<Renderer>,
}

impl Studio {
    fn serve(mut self, orders: &Receiver<Order>, tell: impl Fn(Event)) {
        let mut polled = std::time::Instant::now();
        loop {
            match orders.recv_timeout(POLL_INTERVAL.saturating_sub(polled.elapsed())) {
                Ok(Order::Draw(request, progress)) => {
                    let frame = self.draw(&request, &progress);
                    let (errors, additions) = self
                        .gpu
                        .in_use()
                        .map(|gpu| (gpu.shaders().errors(), gpu.shaders().additions()))
                        .unwrap_or_default();
                    tell(Event::Frame(Box::new(frame), errors, additions));
                }
                Ok(Order::Do(task, request, progress)) => tell(Event::Done(tasks::perform(
                    &mut self, task, &request, &progress,
                ))),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if polled.elapsed() >= POLL_INTERVAL {
                polled = std::time::Instant::now();
                if self
                    .gpu
                    .in_use()
                    .is_some_and(|gpu| gpu.shaders().reload_saved())
                {
                    tell(Event::ShadersSaved);
                }
            }
        }
    }

    /// The session of side A (0) or B (1) with these settings, and its job.
    pub fn prepare<'a>(
        &'a mut self,
        request: &'a Request,
        index: usize,
        side: &Side,
        progress: &'a Progress,
    ) -> Result<(&'a mut Session, Job<'a>)> {
        let wanted = Some((request.subject.clone(), request.tab));
        if self.showing != wanted {
            self.showing = wanted;
            self.sessions = [None, None];
            self.picker = None;
        }
        let session = self.sessions[index]
            .get_or_insert_with(|| Session::new(techniques::ALL[request.tab], false));
        session.set_flags(&side.flags)?;
        if let Some(gpu) = self.gpu.in_use() {
            gpu.shaders().set_tweaks(&side.tweaks);
        }
        let bed = Bed {
            gpu: &self.gpu,
            scene: &request.subject.scene,
            is_own_scene: request.subject.is_own_scene,
            progress,
        };
        let job = session.job(&request.staging, bed, Wanted::Picture);
        Ok((session, job))
    }

    pub fn draw(&mut self, request: &Request, progress: &Progress) -> Result<Frame> {
        let mut draw_side = |index, side| {
            let (session, job) = self.prepare(request, index, side, progress)?;
            let report = session.tool.frame(&job)?;
            Ok::<_, crate::Error>(Drawn {
                picture: Arc::new(session.picture(&job)?),
                report,
            })
        };
        let a = draw_side(0, &request.a)?;
        let b = match &request.b {
            Second::Side(side) => Some(draw_side(1, side)?),
            Second::Reference(Reference(picture)) => Some(Drawn {
                picture: picture.clone(),
                report: Report::default(),
            }),
            Second::None => None,
        };
        if !matches!(request.b, Second::Side(_)) {
            self.sessions[1] = None;
        }
        let heat_map = b
            .as_ref()
            .filter(|_| request.wants_heat_map)
            .map(|b| picture::heat_map(&a.picture, &b.picture, request.tolerance))
            .transpose()?;
        let b = b
            .map(|b| {
                Difference::between(&a.picture, &b.picture, request.tolerance)
                    .map(|difference| (b, difference))
            })
            .transpose()?;
        Ok(Frame { a, b, heat_map })
    }
}
