//! What a technique gives the command line and the window, so that neither needs to know any of them:
//! its settings, each declared once, and a [`Tool`] that runs it.

pub mod bench;
mod session;
mod setting;
mod staging;

use std::path::{Path, PathBuf};

use glam::UVec2;
use serde_json::{Map, Value};

pub use self::session::{FRUSTUM_COLOR, Flags, Session};
pub use self::setting::{Control, Field, Setting};
pub use self::staging::{Samples, Staging};
pub use crate::base::cache::get_or_make;
use crate::base::progress::Progress;
use crate::gpu::LazyGpu;
use crate::{Camera, Color, Gpu, Picture, Result, Scene, Target};

/// One tab of the window, and one command.
pub struct Technique {
    pub name: &'static str,
    pub title: &'static str,
    /// One sentence on the method.
    pub summary: &'static str,
    pub examples: &'static str,
    /// The extensions that `-o` takes besides those of pictures.
    pub exports: &'static [&'static str],
    /// Outputs that have a flag of their own, each with its help. All are `.npy` files.
    pub arrays: &'static [(&'static str, &'static str)],
    pub has_original: bool,
    pub takes_many_files: bool,
    /// What it shows without a file, if not the sample.
    pub own_scene: Option<fn() -> Scene>,
    pub new_tool: fn() -> Box<dyn Tool>,
    /// The setting that picks the method, which `{algorithm}` stands for and a benchmark goes through.
    pub method_flag: &'static str,
    /// The figure that a benchmark compares.
    pub timing_field: &'static str,
    pub checks: &'static [Check],
    pub bench: fn(&bench::Bench) -> Result<Vec<bench::Table>>,
}

/// A known answer for `rastrum check`. It returns what it found, and a mismatch is an error.
pub struct Check {
    pub name: &'static str,
    pub run: fn(&Gpu) -> Result<String>,
}

/// A technique's settings, and what it has built for one scene.
pub trait Tool {
    fn settings(&mut self) -> Vec<Setting<'_>>;

    /// Back to the default settings, or to the report's.
    fn reset(&mut self, original: bool);

    /// Changes to the method that is most worth seeing beside this one, usually the report's.
    fn become_counterpart(&mut self);

    /// Where the report's program stood.
    fn original_camera(&self) -> Option<Camera> {
        None
    }

    fn default_background(&self) -> Color {
        Color::CHARCOAL
    }

    /// What + and - do.
    fn nudge(&mut self, _up: bool, _scene: &Scene) {}

    /// If the settings ask for several runs, the method of each.
    fn runs(&self) -> Option<Vec<&'static str>> {
        None
    }

    /// Whether a flag, or one of the names that it can take, is of use on this kind of scene.
    fn offers(&self, _name: &str, _is_own_scene: bool) -> bool {
        true
    }

    /// Refuses settings that do not go together, before any work is done.
    fn check_settings(&self) -> Result<()> {
        Ok(())
    }

    /// Does the work of one frame, and of what has to be built for it.
    fn frame(&mut self, job: &Job) -> Result<Report>;

    /// The last frame's picture, with any inspector's marks on it.
    fn picture(&mut self, job: &Job) -> Result<Picture>;

    /// Writes an output of the last frame that is not a picture.
    fn export(&mut self, job: &Job, output: &Output) -> Result<()>;
}

#[derive(Clone, Debug)]
pub struct Output {
    /// The flag of one of [`Technique::arrays`], or `None` for `-o`.
    pub array: Option<&'static str>,
    pub path: PathBuf,
}

impl Output {
    pub fn is_picture(&self) -> bool {
        self.array.is_none() && is_picture(&self.path)
    }
}

pub fn is_picture(path: &Path) -> bool {
    crate::picture::EXTENSIONS.contains(&crate::base::files::input::extension(path).as_str())
}

/// What a frame is wanted for, so that a tool can leave out what would need OpenGL in vain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    Picture,
    Exports,
    /// A picture and exports.
    Both,
    /// Only what `--json` prints.
    Figures,
}

/// What is worked on, and with what.
#[derive(Clone, Copy)]
pub struct Bed<'a> {
    pub gpu: &'a LazyGpu,
    pub scene: &'a Scene,
    /// Whether the scene is [`Technique::own_scene`].
    pub is_own_scene: bool,
    pub progress: &'a Progress,
}

/// One frame's worth of work.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub bed: Bed<'a>,
    pub camera: Camera,
    /// The camera that makes the technique's decisions, while `camera` looks on from elsewhere.
    pub frozen: Option<Camera>,
    pub size: UVec2,
    pub samples: u32,
    pub background: Color,
    /// Whether the user or the scene chose the background.
    pub has_chosen_background: bool,
    pub wanted: Wanted,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// What `--json` prints, but for the frame times.
    pub figures: Map<String, Value>,
    /// `None` if nothing was drawn.
    pub frame_ms: Option<f64>,
    pub warnings: Vec<String>,
    /// What the colours of an inspector mean.
    pub legend: Vec<(Color, String)>,
}

impl Report {
    /// `figures` is a JSON object.
    pub fn new(figures: Value, frame_ms: Option<f64>) -> Self {
        let Value::Object(figures) = figures else {
            unreachable!("figures have names")
        };
        Self {
            figures,
            frame_ms,
            ..Self::default()
        }
    }
}

/// Milliseconds to the microsecond, which is all that means anything.
pub fn rounded_ms(ms: f64) -> f64 {
    (ms * 1e3).round() / 1e3
}

/// A target that is kept for as long as the jobs fit it.
#[derive(Default)]
pub struct Canvas(Option<(Target, u32)>);

impl Canvas {
    pub fn fitted(&mut self, job: &Job) -> Result<&Target> {
        self.0
            .take_if(|(target, samples)| target.size() != job.size || *samples != job.samples);
        Ok(&get_or_make(&mut self.0, || {
            Ok((
                Target::new(job.bed.gpu.get()?, job.size, job.samples)?,
                job.samples,
            ))
        })?
        .0)
    }

    pub fn read(&mut self, job: &Job) -> Result<Picture> {
        self.fitted(job)?.read()
    }
}

/// A figure as people read it.
pub fn figure_text(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::Bool(is_so) => if *is_so { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Number(number) => match number.as_f64().filter(|_| number.is_f64()) {
            Some(number) if number != 0.0 && !(1e-4..1e9).contains(&number.abs()) => {
                format!("{:e}", number as f32)
            }
            Some(number) => (number as f32).to_string(),
            None => number.to_string(),
        },
        Value::Array(items) => items.iter().map(figure_text).collect::<Vec<_>>().join(
            if items.iter().any(Value::is_array) {
                " to "
            } else {
                ", "
            },
        ),
        Value::Object(parts) => parts
            .iter()
            .map(|(name, part)| format!("{} {}", figure_text(part), name.replace('_', " ")))
            .collect::<Vec<_>>()
            .join(", "),
    }
}
