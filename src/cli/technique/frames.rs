//! Draws and writes the frames of one result: one method on one model, along the orbit that starts at one camera.

use std::cell::Cell;
use std::path::PathBuf;

use super::invocation::Invocation;
use super::outbox::{Outbox, UnsavedFile};
use crate::base::product::Product;
use crate::cli::outputs::{Inputs, Placeholders, WrittenFiles};
use crate::cli::terminal::{self, ReportStyle};
use crate::cli::thresholds::exceeds;
use crate::compare::Comparison;
use crate::formats::output::{Contents, Output};
use crate::scene::ViewOptions;
use crate::tools::comparing::Reference;
use crate::tools::run::calibration::camera_figures;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::Report;
use crate::tools::{Configuration, Job, Model, Runner};
use crate::{Camera, Result};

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
        let Invocation { orbit, outputs, .. } = self.invocation;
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
                let due = self.placeholders.due(outputs, frame);
                let reference = self.reference.filter(|_| frame + 1 == orbit.frames);
                let job = Job {
                    seconds: f64::from(frame) / self.invocation.frames_per_second,
                    ..*job
                };
                let report =
                    self.run_frame(runner, job, due, reference, &outbox.written, &mut state)?;
                outbox.save(std::mem::take(&mut state.unsaved))?;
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
        due: Vec<Output>,
        reference: Option<&Reference>,
        written: &WrittenFiles,
        state: &mut RunState,
    ) -> Result<Report> {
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
        let outcome = runner.run(self.configuration, &job)?;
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
        for output in due {
            self.inputs.check_not_an_input(&output.path)?;
            let key = self.placeholders.result_key(&output);
            let mut warnings = Vec::new();
            let contents = outcome.contents(output.product, &mut warnings)?;
            if let Contents::Picture(picture) = &contents {
                state.last_picture_warnings = picture.warnings(job.background);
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
