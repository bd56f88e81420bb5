//! Running a technique without a window.

use std::cell::Cell;
use std::collections::HashSet;
use std::path::Path;

use super::frames::Frames;
use super::invocation::Invocation;
use super::outbox::Outbox;
use super::shots::Shot;
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs::{self, Inputs, Placeholders};
use crate::cli::terminal::{self, ReportStyle};
use crate::formats::output::Output;
use crate::tools::run::figure::Figure;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::Report;
use crate::tools::run::output::stem_of;
use crate::tools::{Model, Options, Runner};
use crate::{Error, Gpu, Result};

pub fn run(invocation: &Invocation) -> CommandResult {
    check_usage(invocation)?;
    for warning in invocation.warnings() {
        terminal::warning(warning);
    }
    if invocation.is_headless() {
        make_results(invocation)?;
    } else {
        // Only the view is wanted, but one whose model cannot be read is of no use.
        terminal::with_progress(|progress| {
            invocation
                .technique()
                .load(&invocation.model_files(), progress)
        })?;
    }
    if let Some(path) = &invocation.view_to_save {
        invocation.as_view().save(path)?;
        if invocation.style == ReportStyle::Text {
            terminal::print(format_args!("wrote {}", path.display()));
        }
    }
    Ok(())
}

fn make_results(invocation: &Invocation) -> CommandResult {
    let mut batch = Batch::new(invocation);
    let mut outbox = Outbox::new(invocation.style);
    if invocation.files.is_empty() {
        batch.run_on(None, &mut outbox)?;
    }

    // An input that fails is reported, and the remaining inputs are still processed.
    let mut all_are_done = true;
    for file in &invocation.files {
        let Err(mut error) = batch.run_on(Some(file), &mut outbox) else {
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

    let has_used_shaders = batch
        .gpu
        .in_use()
        .is_some_and(|gpu| gpu.shaders().has_been_used());
    if invocation.is_given("glsl") && !has_used_shaders {
        terminal::no_effect("glsl", "work that the GPU does");
    }
    let has_clock = |gpu: &Gpu| gpu.shaders().has_had_clock();
    if invocation.is_given("fps")
        && invocation.orbit.frames > 1
        && !invocation.writes_a_film()
        && !batch.gpu.in_use().is_some_and(has_clock)
    {
        terminal::no_effect(
            "fps",
            "a .gif or .apng, or a shader with `uniform float time`",
        );
    }
    if batch.is_over_threshold.get() {
        return Err(Failure::OverThreshold);
    }
    Ok(())
}

fn check_usage(invocation: &Invocation) -> CommandResult {
    invocation
        .configuration
        .options
        .common()
        .check()
        .map_err(Failure::usage)?;
    if invocation.view_to_save.is_some() && invocation.files.len() > 1 {
        return Err(Failure::usage("--save-view takes one model"));
    }
    for output in &invocation.outputs {
        let clashes = |other: &Output| other.path == output.path && other.product != output.product;
        if invocation.outputs.iter().any(clashes) {
            return Err(Failure::Usage(format!(
                "{}: two different outputs have this name",
                output.path.display()
            )));
        }
        if invocation.files.len() > 1 && !outputs::mentions(output, "{name}") {
            return Err(Failure::Usage(format!(
                "{}: with several inputs, an output needs {{name}} in it",
                output.path.display()
            )));
        }
        if invocation.shots.all.len() > 1 && !outputs::mentions(output, "{camera}") {
            return Err(Failure::Usage(format!(
                "{}: with several cameras, an output needs {{camera}} in it",
                output.path.display()
            )));
        }
    }
    Ok(())
}

/// The state that one command keeps while it processes its input files in turn.
struct Batch<'a> {
    invocation: &'a Invocation,
    gpu: LazyGpu,
    inputs: Inputs,
    /// Whether any result has differed from the reference by more than `--threshold`.
    is_over_threshold: Cell<bool>,
    /// The stems of the inputs so far. Two inputs with the same stem would get the same output paths.
    stems: HashSet<String>,
}

impl<'a> Batch<'a> {
    fn new(invocation: &'a Invocation) -> Self {
        let mut inputs = Inputs::default();
        inputs.add(&invocation.files);
        inputs.add(invocation.reference.iter().map(|reference| &reference.path));
        inputs.add(invocation.model_files().paths());
        inputs.add(&invocation.shots.sources);
        // A value that is no picture's path names no file, and so adds nothing.
        let tweaks_of_b = invocation.split.iter().flat_map(|split| &split.b.tweaks);
        for tweak in invocation.configuration.tweaks.iter().chain(tweaks_of_b) {
            inputs.add([&tweak.value.clone().into()]);
        }
        Self {
            invocation,
            gpu: LazyGpu::headless(invocation.shader_folder.clone()),
            inputs,
            is_over_threshold: Cell::new(false),
            stems: HashSet::new(),
        }
    }

    fn run_on(&mut self, file: Option<&Path>, outbox: &mut Outbox) -> Result<()> {
        let invocation = self.invocation;
        let stem = stem_or_sample(file);
        if !self.stems.insert(stem.clone()) && !invocation.outputs.is_empty() {
            return Err(Error::invalid(format!(
                "an earlier input is called {stem} too, and its outputs would be overwritten"
            )));
        }
        let runs = invocation.configuration.options.runs();
        let mut last_outputs = Vec::new();
        for &options in &runs {
            for shot in &invocation.shots.all {
                let placeholders = self.placeholders(&stem, options, shot);
                last_outputs
                    .extend(placeholders.due(&invocation.outputs, invocation.orbit.frames - 1));
            }
        }
        for output in &last_outputs {
            self.inputs
                .check_writable(&outputs::of_layer(output, 0, 1).path)?;
        }

        let files = invocation.view().model_files(file.map(Into::into));
        let model =
            terminal::with_progress(|progress| invocation.technique().load(&files, progress))?;
        self.inputs.add(model.scene.sources());
        for output in &last_outputs {
            self.inputs.check_not_an_input(&output.path)?;
        }
        warn_of(file, &model.scene.warnings());

        let mut runner = Runner::new(&model);
        for options in runs {
            let drawn = self.run_shots(file, &model, &mut runner, options, outbox);
            // Wait for the files, so that saving them does not slow down the next method of `--algorithm all`.
            outbox.finish()?;
            drawn?;
        }
        Ok(())
    }

    fn placeholders<'b>(
        &self,
        stem: &'b str,
        options: Options,
        shot: &'b Shot,
    ) -> Placeholders<'b> {
        Placeholders {
            name: stem,
            algorithm: options.method_name().unwrap_or("default"),
            camera: shot.name.as_deref().unwrap_or("default"),
            frames: self.invocation.orbit.frames,
        }
    }

    fn run_shots(
        &self,
        file: Option<&Path>,
        model: &Model,
        runner: &mut Runner,
        options: Options,
        outbox: &mut Outbox,
    ) -> Result<()> {
        let invocation = self.invocation;
        let configuration = &invocation.configuration.with_options(options);
        let stem = stem_or_sample(file);
        let mut warned = HashSet::new();
        for (index, shot) in invocation.shots.all.iter().enumerate() {
            let frames = Frames {
                invocation,
                configuration,
                view: &shot.view,
                model,
                gpu: &self.gpu,
                inputs: &self.inputs,
                is_over_threshold: &self.is_over_threshold,
                reference: invocation
                    .reference
                    .as_ref()
                    .filter(|_| index == invocation.shots.chosen),
                placeholders: self.placeholders(&stem, options, shot),
            };
            let Report {
                mut figures,
                mut warnings,
                ..
            } = frames.run(runner, outbox)?;
            if let Some(name) = &shot.name {
                figures.insert(0, Figure::fact("camera", name.as_str()));
                warnings.retain(|warning| warned.insert(warning.clone()));
                for warning in &mut warnings {
                    *warning = format!("camera {name}: {warning}");
                }
            }
            warn_of(file, &warnings);
            if let Some(file) = file
                && invocation.technique().description().takes_many_files
            {
                figures.insert(0, Figure::fact("file", file.display().to_string()));
            }
            outbox.report(figures);
        }
        Ok(())
    }
}

fn stem_or_sample(file: Option<&Path>) -> String {
    file.map_or("sample".into(), stem_of)
}

fn warn_of(file: Option<&Path>, warnings: &[String]) {
    for warning in warnings {
        match file {
            Some(file) => terminal::warning(format_args!("{}: {warning}", file.display())),
            None => terminal::warning(warning),
        }
    }
}
