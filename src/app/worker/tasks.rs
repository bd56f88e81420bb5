//! The worker's one-off tasks: screenshots, exports, benchmarks and picking. Each file that they write gets the first
//! free number, so none is overwritten.

use std::path::{Path, PathBuf};

use glam::UVec2;

use super::drawer::ViewDrawer;
use super::figures;
use super::request::{Measurement, ViewRequest};
use crate::base::cache::get_or_make;
use crate::base::choice::{Choice, choice};
use crate::base::files::output::unused_path;
use crate::base::product::{Product, Products};
use crate::formats::output::Output;
use crate::raster::{self, Algorithm, Frame, RenderMethod, Renderer};
use crate::tools::render::{RenderOptions, RenderRunner, culled_as_json};
use crate::tools::run::figure::readable;
use crate::tools::run::orbit::Orbit;
use crate::tools::run::output::{OutputFlag, stem_of};
use crate::tools::split::{Side, SplitLayout};
use crate::tools::technique_options::TechniqueOptions;
use crate::tools::{Configuration, Job, Model, Options, OwnShaders, Runner, sheet};
use crate::{Color, Error, Result};

const RESULTS: &str = "result";
const TIMED_FRAMES: u32 = 6;

choice! {
    /// By its extension.
    pub enum PictureFormat {
        Png = "png",
        Jpeg = "jpg",
    }
}

#[derive(Clone, Copy)]
pub enum Task {
    /// Saves the pictures as they are laid out, without the panels.
    Screenshot(SplitLayout),
    Export(Export),
    /// Exports a mesh, for the window to open as its model.
    Adopt(Export),
    /// Saves the edited side at this size, with its legend and tables.
    Figure(UVec2),
    /// Saves the same for each step of the original.
    Film(UVec2),
    /// Renders, times and saves the view with every CPU algorithm.
    RenderAll(PictureFormat),
    Benchmark,
    Pick(UVec2),
}

/// A file that an export button writes, as the output flag would on the command line.
#[derive(Clone, Copy)]
pub struct Export {
    pub flag: &'static OutputFlag,
    pub product: Product,
    pub extension: &'static str,
}

/// Each method's name and its time in milliseconds.
pub type Timings = Vec<(&'static str, f64)>;

#[derive(Default)]
pub struct TaskResult {
    pub lines: Vec<String>,
    pub timings: Option<Timings>,
    /// A file that the task has written, and that is to be opened.
    pub new_model: Option<PathBuf>,
}

impl From<String> for TaskResult {
    fn from(line: String) -> Self {
        Self {
            lines: vec![line],
            ..Self::default()
        }
    }
}

impl Task {
    pub fn products(self) -> Products {
        match self {
            Self::Screenshot(_) | Self::Figure(_) | Self::Film(_) | Self::RenderAll(_) => {
                Products::PICTURE
            }
            Self::Export(file) | Self::Adopt(file) => Products::NONE.with(file.product),
            Self::Benchmark | Self::Pick(_) => Products::FIGURES,
        }
    }

    pub(super) fn perform(
        self,
        drawer: &mut ViewDrawer,
        request: &ViewRequest,
        side: Side,
        job: &Job,
    ) -> Result<TaskResult> {
        let settings = request.settings_of(side);
        let model = &request.model;
        match self {
            Self::Screenshot(layout) => screenshot(drawer, request, job, layout),
            Self::Export(file) => Ok(export(drawer.runner(side), model, settings, job, file)?.0),
            Self::Adopt(file) => {
                let (result, path) = export(drawer.runner(side), model, settings, job, file)?;
                Ok(TaskResult {
                    new_model: Some(path),
                    ..result
                })
            }
            Self::Figure(size) => {
                let path = unused_path(Path::new(RESULTS), "figure", "png");
                figures::save_figure(drawer.runner(side), settings, job, size, &path)?;
                Ok(format!("wrote {}", path.display()).into())
            }
            Self::Film(size) => {
                let path = unused_path(Path::new(RESULTS), "film", "gif");
                figures::save_film(drawer.runner(side), settings, job, size, &path)?;
                Ok(format!("wrote {}", path.display()).into())
            }
            Self::RenderAll(format) => render_all(model, settings, job, format),
            Self::Benchmark => benchmark(model, settings, job),
            Self::Pick(pixel) => pick(drawer, model, settings, job, pixel),
        }
    }
}

fn screenshot(
    drawer: &mut ViewDrawer,
    request: &ViewRequest,
    job: &Job,
    layout: SplitLayout,
) -> Result<TaskResult> {
    let path = unused_path(Path::new(""), "screenshot", "png");
    let Measurement {
        pictures,
        comparisons,
    } = drawer.measure(request, job)?;
    if request.wants_difference {
        let outcome = drawer.difference(request, job)?;
        sheet::with_legend(&outcome.picture()?, &outcome.report.legend)?.save(&path)?;
    } else if let [only] = &pictures[..] {
        only.save(&path)?;
    } else {
        layout.compose(&pictures)?.save(&path)?;
    }
    let mut result = TaskResult::from(format!("wrote {}", path.display()));
    for (_, comparison) in comparisons {
        result.lines.push(comparison.to_string());
        result
            .lines
            .extend(comparison.explanation.as_ref().map(ToString::to_string));
    }
    Ok(result)
}

fn export(
    runner: &mut Runner,
    model: &Model,
    settings: &Configuration,
    job: &Job,
    file: Export,
) -> Result<(TaskResult, PathBuf)> {
    let mut stem = match model.scene.sources().first() {
        Some(source) => stem_of(source),
        None => settings.technique().name().into(),
    };
    if !file.flag.is_main() {
        stem = format!("{stem}-{}", file.flag.name);
    }
    let path = unused_path(Path::new(RESULTS), &stem, file.extension);
    let output = Output::new(&path, &[file.product])?;
    let outcome = runner.run(settings, job)?;
    let mut lines = vec![format!("wrote {}", path.display())];
    let contents = outcome.contents(file.product, &mut lines)?;
    lines.extend(output.write(&contents)?);
    lines.extend(outcome.report.warnings);
    Ok((
        TaskResult {
            lines,
            ..TaskResult::default()
        },
        path,
    ))
}

/// The Render options in `settings`, or the default ones if `settings` is for another technique.
fn render_options(settings: &Configuration) -> RenderOptions {
    match settings.options {
        Options::Render(options) => options,
        _ => RenderOptions::default(),
    }
}

fn render_all(
    model: &Model,
    settings: &Configuration,
    job: &Job,
    format: PictureFormat,
) -> Result<TaskResult> {
    let mut all = render_options(settings).with_method(RenderMethod::All);
    while all.close_inspector() {}
    let job = Job {
        frozen: None,
        ..*job
    };
    let standing_still = Orbit {
        frames: TIMED_FRAMES,
        degrees: 0.0,
    };
    let mut runner = RenderRunner::new(model)?;
    let mut runs = Vec::new();
    for options in all.runs() {
        let algorithm = options.given.method.name();
        let path = unused_path(Path::new(RESULTS), algorithm, format.name());
        let measured = standing_still.run(&job, |job, frame| {
            let outcome = runner.run(&options, &OwnShaders::default(), job)?;
            if frame + 1 == TIMED_FRAMES {
                outcome.picture()?.save(&path)?;
            }
            Ok(outcome.report)
        })?;
        runs.push((
            algorithm,
            path,
            measured.frame_ms(),
            measured.last.figures.stats.culled,
        ));
    }

    let timings: Timings = runs
        .iter()
        .map(|&(algorithm, _, ms, _)| (algorithm, ms))
        .collect();
    let scanline = timings
        .iter()
        .find(|(algorithm, _)| *algorithm == Algorithm::Scanline.name());
    let (_, scanline_ms) = scanline.expect("it is among all algorithms");
    let mut lines = Vec::new();
    for (_, path, ms, culled) in runs {
        let change = 100.0 * (ms / scanline_ms - 1.0);
        let share = 100.0 * culled.total() as f64 / f64::from(model.scene.triangle_count());
        let counts = readable(&culled_as_json(culled));
        lines.push(format!("wrote {}: {ms:.2} ms, {change:+.0}% against the scanline; culled {share:.0}%: {counts}", path.display()));
    }
    Ok(TaskResult {
        lines,
        timings: Some(timings),
        new_model: None,
    })
}

fn benchmark(model: &Model, settings: &Configuration, job: &Job) -> Result<TaskResult> {
    let orbit = Orbit {
        frames: TIMED_FRAMES,
        degrees: 1.0,
    };
    let mut left_out = Vec::new();
    let mut timings = Vec::new();
    for options in settings.options.with_each_method(model.kind) {
        let method = options.method_name().unwrap_or_default();
        let mut configuration = settings.with_options(options);
        configuration.shaders.program.clear();
        while configuration.options.common_mut().close_inspector() {}
        // Each method gets a new runner, so that none gains from what another has cached.
        let mut runner = Runner::new(model);
        match orbit.run(job, |job, _| Ok(runner.run(&configuration, job)?.report)) {
            Ok(measured) => timings.push((
                method,
                measured.last.method_ms.unwrap_or(measured.frame_ms()),
            )),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => left_out.push(format!("{method} is left out: {error}")),
        }
    }
    let times: Vec<String> = timings
        .iter()
        .map(|(method, ms)| format!("{method} {ms:.2} ms"))
        .collect();
    let mut lines = vec![times.join(", ")];
    lines.extend(left_out);
    Ok(TaskResult {
        lines,
        timings: Some(timings),
        new_model: None,
    })
}

fn pick(
    drawer: &mut ViewDrawer,
    model: &Model,
    settings: &Configuration,
    job: &Job,
    pixel: UVec2,
) -> Result<TaskResult> {
    let scene = &model.scene;
    let grid = render_options(settings).pixel_grid(job.size);
    let settings = raster::Settings {
        cull: render_options(settings).given.settings().cull,
        ..Default::default()
    };
    let mut frame = Frame::new(grid.size, 1)?;
    let picker = get_or_make(&mut drawer.picker, || Renderer::new(scene))?;
    picker.draw(&settings, &job.camera, Color::BLACK, &mut frame)?;

    let pixel = grid.pixel_at(pixel);
    let index = (pixel.y * grid.size.x + pixel.x) as usize;
    let found = match frame.id_array()[index] {
        Frame::NO_TRIANGLE => "nothing".into(),
        triangle => {
            let instance = scene.instance_of(triangle);
            let name = scene.mesh_of(&scene.instances()[instance]).name();
            let depth = frame.depth_array()[index];
            format!("triangle {triangle}, mesh {instance} ({name}), depth {depth}")
        }
    };
    Ok(format!("pixel {},{}: {found}", pixel.x, pixel.y).into())
}
