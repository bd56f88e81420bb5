//! The UI thread's queue of work. It asks the worker for one view at a time, and only when the view has changed.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::drafts::{Drafts, Quality};
use super::request::{DrawnView, Measurement, ViewRequest};
use super::tasks::{Task, TaskResult};
use super::thread::{Driver, Order, Reply, ShaderStatus, Work, Worker};
use crate::tools::split::Side;
use crate::{Error, Progress, Result};

/// Work counts as slow once it has run for this long. A slow drawing is cancelled if it is no longer wanted.
pub const SLOW_WORK_TIME: Duration = Duration::from_millis(250);

/// A view is measured once it has been on show for this long, plus the time that it took to draw.
const MEASURE_AFTER: Duration = Duration::from_millis(120);

/// A draft is drawn again in full once it has been on show for this long.
const REFINE_AFTER: Duration = Duration::from_millis(150);

const STOPPED: &str = "Cancelled. This is the last finished picture; change a setting to go on.";

pub struct WorkQueue {
    worker: Worker,
    requested: Option<ViewRequest>,
    drawing: Option<PendingWork>,
    drafts: Drafts,
    /// The quality at which `requested` was last ordered.
    quality: Quality,
    /// When to refine the draft on show or to measure the full view, unless it is replaced first.
    pub follow_up_at: Option<Instant>,
    tasks: VecDeque<PendingWork>,
    /// Whether the user stopped the work for `requested`, so that moving the camera does not restart it.
    is_stopped: bool,
    /// The error that kept the requested view from being drawn or measured.
    pub error: Option<Error>,
    pub shaders: ShaderStatus,
    pub driver: Option<Result<Driver>>,
}

pub struct PendingWork {
    pub progress: Arc<Progress>,
    pub since: Instant,
}

pub enum Finished {
    /// A view could not be drawn because of a file, such as a shader that has never compiled. Holds the error.
    BrokenFile(String),
    View(Box<DrawnView>),
    Measurement(Measurement),
    Task(Result<TaskResult>),
    ShadersSaved(BTreeSet<String>),
}

impl WorkQueue {
    pub fn new(worker: Worker) -> Self {
        Self {
            worker,
            requested: None,
            drawing: None,
            drafts: Drafts::default(),
            quality: Quality::Full,
            follow_up_at: None,
            tasks: VecDeque::new(),
            is_stopped: false,
            error: None,
            shaders: ShaderStatus::default(),
            driver: None,
        }
    }

    /// Asks for a view to be drawn, or refined and measured if it has stopped changing. Call this on every pass: a
    /// request that comes while the worker is busy with another view is not stored. In the middle of a drag
    /// (`is_in_gesture`), a draft stays.
    pub fn want(&mut self, request: ViewRequest, is_in_gesture: bool) {
        let last = self.requested.as_ref();
        let is_same_work = last.is_some_and(|last| last.has_same_work(&request));
        if let Some(drawing) = &self.drawing {
            if !is_same_work && drawing.since.elapsed() > SLOW_WORK_TIME {
                drawing.progress.cancel();
            }
            return;
        }
        if last == Some(&request) {
            let is_draft = self.quality != Quality::Full;
            if self
                .follow_up_at
                .take_if(|when| *when <= Instant::now())
                .is_none()
            {
                return;
            }
            if is_draft && is_in_gesture {
                self.follow_up_at = Some(Instant::now() + REFINE_AFTER);
                return;
            }
            self.quality = Quality::Full;
            self.drawing =
                Some(self.order(if is_draft { Work::Draw } else { Work::Measure }, request));
            return;
        }
        self.follow_up_at = None;
        if self.is_stopped && is_same_work {
            return;
        }
        let draft = request.draft(self.drafts.quality);
        self.quality = if draft.is_some() {
            self.drafts.quality
        } else {
            Quality::Full
        };
        self.drawing = Some(self.order(Work::Draw, draft.unwrap_or_else(|| request.clone())));
        self.requested = Some(request);
        self.is_stopped = false;
    }

    pub fn start(&mut self, task: Task, side: Side, request: ViewRequest) {
        let work = self.order(Work::Task(task, side), request);
        self.tasks.push_back(work);
    }

    fn order(&self, work: Work, request: ViewRequest) -> PendingWork {
        let progress = Arc::<Progress>::default();
        self.worker.send(Order {
            work,
            request,
            progress: progress.clone(),
        });
        PendingWork {
            progress,
            since: Instant::now(),
        }
    }

    pub fn oldest(&self) -> Option<&PendingWork> {
        self.tasks
            .iter()
            .chain(&self.drawing)
            .min_by_key(|work| work.since)
    }

    pub fn stop(&mut self) {
        self.is_stopped = self.drawing.is_some();
        for work in self.tasks.iter().chain(&self.drawing) {
            work.progress.cancel();
        }
    }

    pub fn receive(&mut self) -> Option<Finished> {
        loop {
            match self.worker.replies.try_recv().ok()? {
                Reply::Driver(driver) => self.driver = Some(driver),
                Reply::ShadersSaved(files) => {
                    self.requested = None;
                    return Some(Finished::ShadersSaved(files));
                }
                Reply::Done(result) => {
                    self.tasks.pop_front();
                    return Some(Finished::Task(result));
                }
                Reply::Measured(result) => {
                    self.drawing = None;
                    self.is_stopped = false;
                    match result {
                        Ok(measurement) => return Some(Finished::Measurement(measurement)),
                        Err(Error::Cancelled) => {}
                        Err(error) => self.error = Some(error),
                    }
                }
                Reply::Drawn(drawn, shaders) => {
                    self.shaders = shaders;
                    if let Some(view) = self.end_drawing(*drawn) {
                        return Some(Finished::View(Box::new(view)));
                    }
                    if let Some(error @ (Error::Shader(_) | Error::File { .. })) = &self.error {
                        return Some(Finished::BrokenFile(error.to_string()));
                    }
                }
            }
        }
    }

    fn end_drawing(&mut self, drawn: Result<DrawnView>) -> Option<DrawnView> {
        let took = self
            .drawing
            .take()
            .map_or(Duration::ZERO, |work| work.since.elapsed());
        self.error = None;
        match drawn {
            Ok(view) => {
                self.is_stopped = false;
                self.drafts.note_frame(self.quality, took);
                if self.quality != Quality::Full {
                    self.follow_up_at = Some(Instant::now() + REFINE_AFTER);
                } else if self
                    .requested
                    .as_ref()
                    .is_some_and(|request| request.wants_measurement)
                {
                    self.follow_up_at = Some(Instant::now() + MEASURE_AFTER + took);
                }
                return Some(view);
            }
            Err(Error::Cancelled) if self.is_stopped => self.error = Some(Error::invalid(STOPPED)),
            Err(Error::Cancelled) => self.requested = None,
            Err(error) => self.error = Some(error),
        }
        None
    }
}

impl Drop for WorkQueue {
    fn drop(&mut self) {
        self.stop();
    }
}
