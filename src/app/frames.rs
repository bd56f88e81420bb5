//! Asking the worker for frames, one at a time and only when the view has changed, and keeping the
//! last good one on show.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{ColorImage, TextureHandle, TextureOptions};

use super::tasks::{Task, TaskResult};
use super::worker::{Event, Frame, Order, Request, Worker};
use crate::base::progress::Progress;
use crate::gpu::shader::Addition;
use crate::{Error, Picture, Result};

/// Work that has taken this long is shown as under way, and is given up if it is no longer wanted.
pub const PATIENCE: Duration = Duration::from_millis(250);

pub struct Frames {
    worker: Worker,
    requested: Option<Request>,
    drawing: Option<(Arc<Progress>, Instant)>,
    tasks: VecDeque<(Arc<Progress>, Instant)>,
    /// Whether the user stopped the work for `requested`, so that moving the camera does not restart it.
    is_stopped: bool,
    pub shown: Option<Shown>,
    /// Why the picture on show is not the one asked for.
    pub error: Option<Error>,
    pub shader_errors: Vec<String>,
    pub additions: Vec<Addition>,
    pub driver: Option<Result<(String, bool)>>,
}

pub struct Shown {
    pub frame: Frame,
    /// Of A, B and the heat map, as far as there are any.
    pub textures: [Option<TextureHandle>; 3],
}

pub enum News {
    Frame,
    Task(Result<TaskResult>),
}

impl Frames {
    pub fn new(worker: Worker) -> Self {
        Self {
            worker,
            requested: None,
            drawing: None,
            tasks: VecDeque::new(),
            is_stopped: false,
            shown: None,
            error: None,
            shader_errors: Vec::new(),
            additions: Vec::new(),
            driver: None,
        }
    }

    pub fn want(&mut self, request: &Request) {
        let is_same_work = self
            .requested
            .as_ref()
            .is_some_and(|requested| requested.has_same_work(request));
        match &self.drawing {
            Some((progress, since)) if !is_same_work && since.elapsed() > PATIENCE => {
                progress.cancel();
            }
            Some(_) => {}
            None if self.requested.as_ref() == Some(request) || self.is_stopped && is_same_work => {
            }
            None => {
                let progress = Arc::<Progress>::default();
                self.worker
                    .send(Order::Draw(request.clone(), progress.clone()));
                self.requested = Some(request.clone());
                self.drawing = Some((progress, Instant::now()));
                self.is_stopped = false;
            }
        }
    }

    pub fn start(&mut self, task: Task, request: Request) {
        let progress = Arc::<Progress>::default();
        self.worker.send(Order::Do(task, request, progress.clone()));
        self.tasks.push_back((progress, Instant::now()));
    }

    /// The oldest work under way, and when it began.
    pub fn under_way(&self) -> Option<&(Arc<Progress>, Instant)> {
        self.tasks
            .iter()
            .chain(&self.drawing)
            .min_by_key(|(_, since)| *since)
    }

    pub fn stop(&mut self) {
        self.is_stopped = self.drawing.is_some();
        for (progress, _) in self.tasks.iter().chain(&self.drawing) {
            progress.cancel();
        }
    }

    pub fn receive(&mut self, context: &egui::Context) -> Option<News> {
        loop {
            match self.worker.events.try_recv().ok()? {
                Event::Driver(driver) => self.driver = Some(driver),
                Event::ShadersSaved => self.requested = None,
                Event::Done(result) => {
                    self.tasks.pop_front();
                    return Some(News::Task(result));
                }
                Event::Frame(frame, shader_errors, additions) => {
                    self.drawing = None;
                    self.shader_errors = shader_errors;
                    self.additions = additions;
                    self.error = None;
                    match *frame {
                        Ok(frame) => {
                            self.is_stopped = false;
                            self.show(frame, context);
                            return Some(News::Frame);
                        }
                        Err(Error::Cancelled) if !self.is_stopped => self.requested = None,
                        Err(Error::Cancelled) => {
                            self.error = Some(Error::invalid(
                                "Cancelled. This is the last finished picture; change a setting to go on.",
                            ));
                        }
                        Err(error) => self.error = Some(error),
                    }
                }
            }
        }
    }

    fn show(&mut self, frame: Frame, context: &egui::Context) {
        let most = context.input(|input| input.max_texture_side);
        let upload = |picture: &Picture| {
            let image = ColorImage::from_rgba_unmultiplied(
                picture.size().to_array().map(|side| side as usize),
                picture.pixels().as_flattened(),
            );
            let options = TextureOptions {
                minification: egui::TextureFilter::Linear,
                ..TextureOptions::NEAREST
            };
            (picture.size().max_element() as usize <= most)
                .then(|| context.load_texture("picture", image, options))
        };
        let pictures = [
            Some(&*frame.a.picture),
            frame.b.as_ref().map(|(b, _)| &*b.picture),
            frame.heat_map.as_ref(),
        ];
        self.shown = Some(Shown {
            textures: pictures.map(|picture| picture.and_then(upload)),
            frame,
        });
    }
}

impl Drop for Frames {
    fn drop(&mut self) {
        self.stop();
    }
}
