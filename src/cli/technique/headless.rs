//! Running a technique without a window.

use std::collections::HashSet;
use std::path::Path;

use super::frames::Frames;
use super::invocation::Invocation;
use super::outbox::Outbox;
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs::{self, Inputs, Placeholders};
use crate::cli::terminal;
use crate::tools::run::figure::Figure;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::output::{Output, stem_of};
use crate::tools::{Options, Runner};
use crate::{Error, Picture, Result};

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
            let frames = Frames {
                invocation,
                configuration: &invocation.configuration.with_options(options),
                view: &invocation.view,
                model: &model,
                gpu: &self.gpu,
                inputs: &self.inputs,
                reference: self.reference.as_ref(),
                placeholders: placeholders(options),
            };
            let report = frames.run(&mut runner, outbox);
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
}

fn warn_of(file: Option<&Path>, warnings: &[String]) {
    for warning in warnings {
        match file {
            Some(file) => terminal::warning(format_args!("{}: {warning}", file.display())),
            None => terminal::warning(warning),
        }
    }
}
