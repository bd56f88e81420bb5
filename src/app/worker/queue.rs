//! The UI thread's queue of work. It asks the worker for one view at a time, and only when the view has changed.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::request::{DrawnView, Measurement, ViewRequest};
use super::tasks::{Task, TaskResult};
use super::thread::{Driver, Order, Reply, ShaderStatus, Work, Worker};
use crate::tools::split::Side;
use crate::{Error, Progress, Result};

/// Work counts as slow once it has run for this long. A slow drawing is cancelled if it is no longer wanted.
pub const SLOW_WORK_TIME: Duration = Duration::from_millis(250);

/// A view is measured once it has been on show for this long, plus the time that it took to draw.
const MEASURE_AFTER: Duration = Duration::from_millis(120);

const STOPPED: &str = "Cancelled. This is the last finished picture; change a setting to go on.";

pub struct WorkQueue {
    worker: Worker,
    requested: Option<ViewRequest>,
    drawing: Option<PendingWork>,
    /// When to measure the view on show, unless it is replaced first.
    pub measure_at: Option<Instant>,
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
            measure_at: None,
            tasks: VecDeque::new(),
            is_stopped: false,
            error: None,
            shaders: ShaderStatus::default(),
            driver: None,
        }
    }

    /// Asks for a view to be drawn, or measured if it has stopped changing. Call this on every pass: a request that
    /// comes while the worker is busy with another view is not stored.
    pub fn want(&mut self, request: ViewRequest) {
        let last = self.requested.as_ref();
        let is_same_work = last.is_some_and(|last| last.has_same_work(&request));
        if let Some(drawing) = &self.drawing {
            if !is_same_work && drawing.since.elapsed() > SLOW_WORK_TIME {
                drawing.progress.cancel();
            }
            return;
        }
        if last == Some(&request) {
            if self
                .measure_at
                .take_if(|when| *when <= Instant::now())
                .is_some()
            {
                self.drawing = Some(self.order(Work::Measure, request));
            }
            return;
        }
        self.measure_at = None;
        if self.is_stopped && is_same_work {
            return;
        }
        self.drawing = Some(self.order(Work::Draw, request.clone()));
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
        let took = self.drawing.take().map(|work| work.since.elapsed());
        self.error = None;
        match drawn {
            Ok(view) => {
                self.is_stopped = false;
                if self
                    .requested
                    .as_ref()
                    .is_some_and(|request| request.wants_measurement)
                {
                    self.measure_at =
                        Some(Instant::now() + MEASURE_AFTER + took.unwrap_or_default());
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
