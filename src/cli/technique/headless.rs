//! Running a technique without a window.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::invocation::Invocation;
use super::outbox::{Contents, Outbox};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs::{self, Inputs, Placeholders};
use crate::cli::terminal::{self, ReportStyle};
use crate::tools::run::calibration::camera_figures;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::{Exports, Report};
use crate::tools::run::output::{Array, Output, OutputKind, stem_of};
use crate::tools::{Configuration, Job, Model, Options, Runner, Wanted};
use crate::{Camera, Difference, Error, Picture, Result};

const BLANK: &str = "the picture is blank: the model is out of view, edge-on or without area; \
                     try another --eye";

pub fn run(invocation: &Invocation) -> CommandResult {
    check_usage(invocation)?;
    for (flag, lack) in invocation.idle_flags() {
        terminal::no_effect(flag, lack);
    }
    let mut conversion = Conversion::new(invocation)?;
    let mut outbox = Outbox::new(invocation.style);
    if invocation.files.is_empty() {
        conversion.run_on(None, &mut outbox)?;
    }

    // Of several files, a bad one is reported and the rest are done.
    let mut all_are_done = true;
    for file in &invocation.files {
        let Err(mut error) = conversion.run_on(Some(file), &mut outbox) else {
            continue;
        };
        if invocation.files.len() > 1 && !matches!(error, Error::File { .. }) {
            error = Error::file(file, error);
        }
        terminal::error(error);
        all_are_done = false;
    }
    if !all_are_done {
        return Err(Failure::Reported);
    }

    let has_used_shaders = conversion
        .gpu
        .in_use()
        .is_some_and(|gpu| gpu.shaders().has_been_used());
    if invocation.is_given("glsl") && !has_used_shaders {
        terminal::no_effect("glsl", "work that the GPU does");
    }
    Ok(())
}

fn check_usage(invocation: &Invocation) -> CommandResult {
    outputs::check_extensions(invocation.technique(), &invocation.outputs)?;
    invocation
        .configuration
        .options
        .common()
        .check()
        .map_err(Failure::usage)?;
    for output in &invocation.outputs {
        if invocation.files.len() > 1 && !outputs::mentions(output, "{name}") {
            return Err(Failure::Usage(format!(
                "{}: with several inputs, an output needs {{name}} in it",
                output.path.display()
            )));
        }
    }
    Ok(())
}

/// The work of one command, file after file.
struct Conversion<'a> {
    invocation: &'a Invocation,
    gpu: LazyGpu,
    inputs: Inputs,
    reference: Option<Picture>,
    /// The stems of the files so far.
    stems: HashSet<String>,
}

/// What a run's frames leave besides their reports.
#[derive(Default)]
struct Findings {
    written: Vec<PathBuf>,
    unsaved: Vec<(PathBuf, Contents)>,
    difference: Option<Difference>,
    is_blank: bool,
    /// The warning of the first frame whose depths did not fit a PNG.
    misfit_depths: Option<String>,
    last_camera: Option<Camera>,
}

impl<'a> Conversion<'a> {
    fn new(invocation: &'a Invocation) -> Result<Self> {
        let mut inputs = Inputs::default();
        inputs.add(invocation.files.iter().chain(&invocation.reference));
        inputs.add(invocation.model_files().paths());
        Ok(Self {
            invocation,
            gpu: LazyGpu::headless(invocation.shader_folder.clone()),
            inputs,
            reference: invocation
                .reference
                .as_ref()
                .map(Picture::load)
                .transpose()?,
            stems: HashSet::new(),
        })
    }

    fn run_on(&mut self, file: Option<&Path>, outbox: &mut Outbox) -> Result<()> {
        let invocation = self.invocation;
        let stem = file.map_or("sample".into(), stem_of);
        if !self.stems.insert(stem.clone()) && !invocation.outputs.is_empty() {
            return Err(Error::invalid(format!(
                "an earlier input is called {stem} too, and its outputs would be overwritten"
            )));
        }
        let runs = invocation.configuration.options.runs();
        let placeholders = |options: Options| Placeholders {
            name: &stem,
            algorithm: options.method_name().unwrap_or("default"),
            frames: invocation.orbit.frames,
        };
        let last_frame = invocation.orbit.frames - 1;
        let due_last =
            |&options: &Options| placeholders(options).due(&invocation.outputs, last_frame);
        let last_outputs: Vec<Output> = runs.iter().flat_map(due_last).collect();
        for output in &last_outputs {
            self.inputs.check_writable(&output.path)?;
        }

        let files = invocation.view.model_files(file.map(Into::into));
        let model =
            terminal::with_progress(|progress| invocation.technique().load(&files, progress))?;
        self.inputs.add(model.scene.sources());
        for output in &last_outputs {
            self.inputs.check_spares(&output.path)?;
        }
        warn_of(file, &model.scene.warnings());

        let mut runner = Runner::new(&model);
        for options in runs {
            let configuration = invocation.configuration.with_options(options);
            let report = self.run_frames(
                &mut runner,
                &model,
                &configuration,
                &placeholders(options),
                outbox,
            );
            outbox.finish()?;
            let mut report = report?;
            warn_of(file, &report.warnings);
            if let Some(file) = file
                && invocation.technique().description().takes_many_files
            {
                report
                    .figures
                    .insert(0, Figure::fact("file", file.display().to_string()));
            }
            outbox.report(report.figures);
        }
        Ok(())
    }

    /// The last frame's report, with the times and the outputs of all.
    fn run_frames(
        &self,
        runner: &mut Runner,
        model: &Model,
        configuration: &Configuration,
        placeholders: &Placeholders,
        outbox: &mut Outbox,
    ) -> Result<Report> {
        let Invocation {
            view,
            orbit,
            outputs,
            ..
        } = self.invocation;
        let mut findings = Findings::default();
        let measured = terminal::with_progress(|progress| {
            let job = configuration.job(
                view,
                &model.scene,
                self.invocation.wanted(),
                &self.gpu,
                progress,
            );
            orbit.run(&job, |job, frame| {
                let due = placeholders.due(outputs, frame);
                let reference = self
                    .reference
                    .as_ref()
                    .filter(|_| frame + 1 == orbit.frames);
                let report =
                    self.run_frame(runner, configuration, *job, due, reference, &mut findings)?;
                outbox.save(std::mem::take(&mut findings.unsaved))?;
                Ok(report)
            })
        })?;

        let times = measured.time_figures();
        let mut report = measured.last;
        report.figures.extend(times);
        if let Some(difference) = findings.difference {
            report.figures.extend(difference.list());
        }
        if let Some(camera) = findings.last_camera
            && self.invocation.shared_uses().camera
            && self.invocation.style == ReportStyle::Json
        {
            report.figures.extend(camera_figures(&camera, view.size));
        }
        if self.invocation.writes(Array::Objects) {
            let names: Vec<&str> = model.scene.object_names().collect();
            report.figures.push(Figure::fact("objects", names));
        }
        let written: Vec<String> = findings
            .written
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        report.figures.push(Figure::fact("outputs", written));
        report.warnings.extend(findings.misfit_depths);
        if findings.is_blank {
            report.warnings.push(BLANK.into());
        }
        Ok(report)
    }

    fn run_frame(
        &self,
        runner: &mut Runner,
        configuration: &Configuration,
        mut job: Job,
        due: Vec<Output>,
        reference: Option<&Picture>,
        findings: &mut Findings,
    ) -> Result<Report> {
        // Beside pictures, exports are made only for the frames that write them.
        if job.wanted == Wanted::Both && due.iter().all(|output| output.kind == OutputKind::Picture)
        {
            job.wanted = Wanted::Picture;
        }
        let mut outcome = runner.run(configuration, &job)?;
        findings.last_camera = Some(job.camera);
        if !configuration.tweaks.is_empty() {
            self.gpu.get()?.shaders().check_tweaks()?;
        }
        if let Some(reference) = reference {
            findings.difference = Some(Difference::between(&outcome.picture()?, reference, 0)?);
        }
        for output in due {
            self.inputs.check_spares(&output.path)?;
            match (output.kind, &outcome.exports) {
                (OutputKind::Picture, _) => {
                    let picture = outcome.picture()?;
                    findings.is_blank = picture
                        .pixels()
                        .iter()
                        .all(|&pixel| pixel == job.background.0);
                    findings
                        .unsaved
                        .push((output.path.clone(), Contents::Picture(picture)));
                }
                (OutputKind::Array(array), Some(Exports::Arrays(arrays))) => {
                    let (array, warning) = if output.is_depth_picture() {
                        arrays.depth_levels(self.invocation.depth_scale)
                    } else {
                        (arrays.get(array)?, None)
                    };
                    findings.misfit_depths = findings.misfit_depths.take().or(warning);
                    findings
                        .unsaved
                        .push((output.path.clone(), Contents::Array(array)));
                }
                _ => {
                    outcome.write(&output)?;
                    let warnings = outcome.warnings_for(&output);
                    outcome.report.warnings.extend(warnings);
                }
            }
            findings.written.push(output.path);
        }
        Ok(outcome.report)
    }
}

fn warn_of(file: Option<&Path>, warnings: &[String]) {
    for warning in warnings {
        match file {
            Some(file) => terminal::warning(format_args!("{}: {warning}", file.display())),
            None => terminal::warning(warning),
        }
    }
}
