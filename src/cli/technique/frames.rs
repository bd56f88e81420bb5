//! Draws and writes the frames of one result: one method on one model, along the orbit that starts at one camera.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::invocation::Invocation;
use super::outbox::{Outbox, UnsavedFile};
use super::saved;
use crate::base::product::{Product, Products};
use crate::cli::outputs::{self, Inputs, Placeholders, WrittenFiles};
use crate::cli::terminal::{self, ReportStyle};
use crate::cli::thresholds::exceeds;
use crate::compare::Comparison;
use crate::formats::output::{Contents, Output};
use crate::scene::ViewOptions;
use crate::settings::table;
use crate::tools::annotations::{SECONDS_ON_LAST_STEP, Steps, step_of_frame};
use crate::tools::comparing::Reference;
use crate::tools::run::calibration::camera_figures;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::{Outcome, Report};
use crate::tools::{Configuration, Job, Model, Runner};
use crate::{Camera, Film, Picture, Result};

pub struct Frames<'a> {
    pub invocation: &'a Invocation,
    pub configuration: &'a Configuration,
    pub view: &'a ViewOptions,
    pub model: &'a Model,
    pub gpu: &'a LazyGpu,
    pub inputs: &'a Inputs,
    /// What the last frame is compared with.
    pub reference: Option<&'a Reference>,
    pub is_over_threshold: &'a Cell<bool>,
    pub placeholders: Placeholders<'a>,
}

/// What accumulates over a run's frames, apart from their reports.
#[derive(Default)]
struct RunState {
    /// The paths of all outputs so far, including those that are still being saved.
    written: Vec<PathBuf>,
    /// The current frame's files that are to be saved in the background.
    unsaved: Vec<UnsavedFile>,
    comparison: Option<Comparison>,
    /// The warnings of the last picture that was written.
    last_picture_warnings: Vec<String>,
    /// The warnings from making and writing the files' contents.
    warnings: Vec<String>,
    /// The pairs of product and format name that have already given warnings. Later frames would only repeat those
    /// warnings with other numbers.
    warned_of: Vec<(Product, &'static str)>,
    last_camera: Option<Camera>,
    /// The films that each frame is added to, by their paths.
    films: BTreeMap<PathBuf, Film>,
    /// The step at which a film of steps ends.
    last_step: Option<u32>,
    /// The runner of a saved view's side B, and its picture of the current frame.
    runner_of_b: Option<Runner>,
    picture_of_b: Option<Arc<Picture>>,
}

impl RunState {
    fn note_warnings(&mut self, output: &Output, warnings: Vec<String>) {
        let kind = (output.product, output.format.name);
        if !warnings.is_empty() && !self.warned_of.contains(&kind) {
            self.warned_of.push(kind);
            self.warnings.extend(warnings);
        }
    }
}

impl Frames<'_> {
    /// Runs all frames. Returns the last frame's report, extended with the timings and the output paths of all frames.
    pub fn run(&self, runner: &mut Runner, outbox: &mut Outbox) -> Result<Report> {
        let Self {
            configuration,
            view,
            model,
            ..
        } = *self;
        let orbit = self.invocation.orbit;
        let mut state = RunState::default();
        let measured = terminal::with_progress(|progress| {
            let job = configuration.job(
                view,
                &model.scene,
                self.invocation.products(),
                self.gpu,
                progress,
            );
            orbit.run(&job, |job, frame| {
                let job = Job {
                    seconds: f64::from(frame) / self.invocation.frames_per_second,
                    ..*job
                };
                let mut report = self.run_frame(runner, job, frame, &outbox.written, &mut state)?;
                outbox.save(std::mem::take(&mut state.unsaved))?;
                if frame + 1 == orbit.frames {
                    self.add_steps(runner, &job, &mut report)?;
                }
                Ok(report)
            })
        })?;

        let times = measured.time_figures();
        let mut report = measured.last;
        report.figures.extend(times);
        if let Some(comparison) = state.comparison {
            report.figures.extend(comparison.list());
            if exceeds(&comparison, self.invocation.threshold, None) {
                self.is_over_threshold.set(true);
            }
        }
        if let Some(camera) = state.last_camera
            && self.invocation.shared_uses().camera
            && self.invocation.style == ReportStyle::Json
        {
            report.figures.extend(camera_figures(&camera, view.size));
        }
        if self.invocation.style == ReportStyle::Json && configuration.shaders.has_files() {
            report.figures.push(self.filled_inputs(&report));
        }
        if self.invocation.writes(Product::Objects) {
            let names: Vec<&str> = model.scene.object_names().collect();
            report.figures.push(Figure::fact("objects", names));
        }
        let written: Vec<String> = state
            .written
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        report.figures.push(Figure::fact("outputs", written));
        report.warnings.extend(state.warnings);
        report.warnings.extend(state.last_picture_warnings);
        Ok(report)
    }

    /// Adds what the JSON says of an original's steps, and the warnings of `--step` and `--legend`.
    fn add_steps(&self, runner: &mut Runner, job: &Job, report: &mut Report) -> Result<()> {
        let invocation = self.invocation;
        if invocation.has_legend && invocation.writes(Product::Picture) && !report.has_legend() {
            report.warnings.push(table::no_effect(
                "legend",
                "--inspect, --step or colours with a meaning",
            ));
        }
        let steps = report.annotations.steps;
        if let (Some(steps), Some(asked)) = (steps, self.configuration.watched_step())
            && asked > steps.total
            && asked != u32::MAX
        {
            report.warnings.push(format!(
                "--step {asked} is past the last step, which is {}",
                steps.total
            ));
        }
        if invocation.style != ReportStyle::Json {
            return Ok(());
        }
        // Counting takes a run of its own, which would disturb the times of a series of frames.
        if steps.is_none() && invocation.orbit.frames == 1 {
            let count = runner.count_steps(self.configuration, job)?;
            report
                .figures
                .extend(count.map(|count| Figure::detail("steps", count)));
        }
        report.figures.extend(report.annotations.tables_figure());
        Ok(())
    }

    /// The settings of one frame. In a film of steps they have that frame's step.
    fn configuration_of(
        &self,
        runner: &mut Runner,
        job: &Job,
        frame: u32,
        state: &mut RunState,
    ) -> Result<Cow<'_, Configuration>> {
        let Invocation {
            orbit,
            is_film_of_steps,
            ..
        } = *self.invocation;
        if !is_film_of_steps {
            return Ok(Cow::Borrowed(self.configuration));
        }
        // Another camera has another number of steps.
        if frame == 0 || orbit.degrees != 0.0 {
            state.last_step = runner
                .count_steps(self.configuration, job)?
                .min(self.configuration.watched_step());
        }
        let mut configuration = self.configuration.clone();
        if let Some(last) = state.last_step {
            configuration
                .options
                .common_mut()
                .stop_at(step_of_frame(frame, orbit.frames, last));
        }
        Ok(Cow::Owned(configuration))
    }

    /// The frame's picture, with its legend if that is asked for.
    fn picture_of(&self, outcome: &Outcome, job: &Job, state: &mut RunState) -> Result<Picture> {
        let mut picture = outcome.picture()?;
        // An original's picture may well be blank before its last step.
        let is_finished = outcome
            .report
            .annotations
            .steps
            .is_none_or(Steps::is_finished);
        state.last_picture_warnings = if is_finished {
            picture.warnings(job.background)
        } else {
            Vec::new()
        };
        if let (Some(split), Some(of_b)) = (self.invocation.drawn_split(), &state.picture_of_b) {
            picture = split.layout.picture_of(
                &[Arc::new(picture), of_b.clone()],
                self.invocation.comparing,
            )?;
        }
        if self.invocation.has_legend {
            return outcome.report.beside(picture);
        }
        Ok(picture)
    }

    /// Draws a saved view's side B, if it has one. `a` is side A in this frame.
    fn draw_side_b(&self, a: &Configuration, job: &Job, state: &mut RunState) -> Result<()> {
        let Some(split) = self
            .invocation
            .drawn_split()
            .filter(|_| job.products.has_picture())
        else {
            return Ok(());
        };
        let mut b = split.b.clone();
        saved::let_b_follow(&mut b, &self.invocation.configuration, a);
        let job = Job {
            products: Products::PICTURE,
            ..*job
        };
        let runner = state
            .runner_of_b
            .get_or_insert_with(|| Runner::new(self.model));
        state.picture_of_b = Some(Arc::new(runner.run(&b, &job)?.picture()?));
        Ok(())
    }

    fn add_to_films(
        &self,
        outcome: &Outcome,
        job: &Job,
        frame: u32,
        state: &mut RunState,
    ) -> Result<()> {
        let invocation = self.invocation;
        let mut seconds = invocation.frames_per_second.recip();
        if invocation.is_film_of_steps && frame + 1 == invocation.orbit.frames {
            seconds = seconds.max(SECONDS_ON_LAST_STEP);
        }
        if frame == 0 {
            for output in invocation
                .outputs
                .iter()
                .filter(|output| outputs::is_film(output))
            {
                let path = self.placeholders.expand(&output.path, frame);
                state.films.insert(path.clone(), Film::new(path)?);
            }
        }
        if state.films.is_empty() {
            return Ok(());
        }
        let picture = self.picture_of(outcome, job, state)?;
        for film in state.films.values_mut() {
            film.add(&picture, seconds)?;
        }
        Ok(())
    }

    /// The attributes and uniforms of the user's own shaders that were filled by their names, each with what.
    fn filled_inputs(&self, report: &Report) -> Figure {
        let mut filled = serde_json::Map::new();
        for (name, meaning) in &report.shaders.attributes {
            filled.insert(name.clone(), (*meaning).into());
        }
        for addition in self
            .gpu
            .in_use()
            .iter()
            .flat_map(|gpu| gpu.shaders().additions())
        {
            if let Some(filling) = addition.filling {
                filled.insert(addition.name, filling.meaning.into());
            }
        }
        Figure::detail("filled", filled)
    }

    fn run_frame(
        &self,
        runner: &mut Runner,
        job: Job,
        frame: u32,
        written: &WrittenFiles,
        state: &mut RunState,
    ) -> Result<Report> {
        let mut due = self.placeholders.due(&self.invocation.outputs, frame);
        // A film that is named twice has one set of frames.
        let mut paths = HashSet::new();
        due.retain(|output| {
            output.format.film_writer().is_none() || paths.insert(output.path.clone())
        });
        let reference = self
            .reference
            .filter(|_| frame + 1 == self.invocation.orbit.frames);
        let mut job = Job {
            reference_cells: self.reference.and_then(Reference::cells),
            ..job
        };
        // If the run draws pictures, its other products are made only for the frames that write them.
        if job.products.has_picture() {
            for output in &self.invocation.outputs {
                let is_due = due.iter().any(|due| due.product == output.product);
                if !is_due && output.product != Product::Picture {
                    job.products = job.products.without(output.product);
                }
            }
        }
        if let Some(compared) = reference.and(self.invocation.compared) {
            job.products = job.products.with(compared);
        }
        let configuration = self.configuration_of(runner, &job, frame, state)?;
        self.draw_side_b(&configuration, &job, state)?;
        let outcome = runner.run(&configuration, &job)?;
        state.last_camera = Some(job.camera);
        if !self.configuration.tweaks.is_empty() {
            self.gpu.get()?.shaders().check_tweaks()?;
        }
        if let Some(reference) = reference {
            let pair = reference.pair(&outcome, self.model, self.configuration, &job)?;
            state
                .warnings
                .extend([reference.input.warnings(), pair.warnings()].concat());
            state.comparison = Some(Reference::compare(&pair));
        }
        self.add_to_films(&outcome, &job, frame, state)?;
        for output in due {
            self.inputs.check_not_an_input(&output.path)?;
            let key = self.placeholders.result_key(&output);
            let mut warnings = Vec::new();
            let contents = if let Some(film) = state.films.remove(&output.path) {
                Contents::Film(film.into_bytes()?)
            } else if output.product == Product::Picture {
                Contents::Picture(Cow::Owned(self.picture_of(&outcome, &job, state)?))
            } else {
                outcome.contents(output.product, &mut warnings)?
            };
            if let Contents::Lines(drawing, background) = contents
                && !drawing.layers().is_empty()
                && outputs::mentions(&output, outputs::LAYER)
            {
                for (index, layer) in drawing.layers().iter().enumerate() {
                    let output = outputs::of_layer(&output, index, drawing.layers().len());
                    self.inputs.check_writable(&output.path)?;
                    written.write(&output, key.clone(), &Contents::Lines(layer, background))?;
                    state.written.push(output.path);
                }
                continue;
            }
            match contents.into_owned() {
                Ok(contents) => state.unsaved.push(UnsavedFile {
                    output: output.clone(),
                    key,
                    contents,
                }),
                Err(borrowed) => warnings.extend(written.write(&output, key, &borrowed)?),
            }
            state.note_warnings(&output, warnings);
            state.written.push(output.path);
        }
        Ok(outcome.report)
    }
}
