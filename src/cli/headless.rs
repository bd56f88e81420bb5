//! Running a technique without a window.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use glam::UVec2;

use super::args::Request;
use super::outputs::{self, Inputs, Names};
use super::{Failure, Outcome, compare, sheet, terminal};
use crate::base::files::{input, output};
use crate::base::progress::Progress;
use crate::gpu::LazyGpu;
use crate::tool::{Bed, Field, Output, Report, Session, Staging, Wanted};
use crate::{Difference, Error, Picture, Result, techniques};

struct Run {
    request: Request,
    gpu: LazyGpu,
    inputs: Inputs,
    reference: Option<Picture>,
    /// The stems of the files done so far.
    names: HashSet<String>,
}

pub fn run(request: Request) -> Outcome {
    outputs::check_extensions(request.session.technique, &request.outputs)?;
    request
        .session
        .tool
        .check_settings()
        .map_err(|error| Failure::Usage(error.to_string()))?;
    if let Some(output) = request
        .outputs
        .iter()
        .find(|output| request.files.len() > 1 && !outputs::mentions(output, "{name}"))
    {
        return Err(Failure::Usage(format!(
            "{}: with several inputs, an output needs {{name}} in it",
            output.path.display()
        )));
    }
    let files: Vec<Option<PathBuf>> = if request.files.is_empty() {
        vec![None]
    } else {
        request.files.iter().cloned().map(Some).collect()
    };
    let mut inputs = Inputs::default();
    inputs.add(request.files.iter().chain(&request.reference));
    let reference = request.reference.as_ref().map(Picture::load).transpose()?;
    let mut run = Run {
        gpu: LazyGpu::headless(request.shader_folder.clone()),
        request,
        inputs,
        reference,
        names: HashSet::new(),
    };

    let mut outcome = Ok(());
    for file in &files {
        match (run.file(file.as_deref()), file) {
            (Ok(()), _) => continue,
            (Err(error @ Error::File { .. }), _) | (Err(error), None) => terminal::error(error),
            (Err(error), Some(_)) if files.len() == 1 => terminal::error(error),
            (Err(error), Some(file)) => terminal::error(Error::file(file, error)),
        }
        outcome = Err(Failure::Reported);
    }
    outcome
}

impl Run {
    fn file(&mut self, file: Option<&Path>) -> Result<()> {
        let stem = file.map(|file| {
            Path::new(&input::file_name(file))
                .with_extension("")
                .display()
                .to_string()
        });
        let name = stem.unwrap_or_else(|| "sample".into());
        if !self.names.insert(name.clone()) && !self.request.outputs.is_empty() {
            return Err(Error::invalid(format!(
                "an earlier input is called {name} too, and its outputs would be overwritten"
            )));
        }
        // A session of its own, as what a tool builds belongs to one scene.
        let mut session = Session::new(self.request.session.technique, false);
        session.set_flags(&self.request.session.flags())?;
        let method_flag = session.technique.method_flag;
        let runs = session.tool.runs();
        let methods: Vec<String> = runs.clone().map_or_else(
            || vec![session.get(method_flag).unwrap_or_else(|| "default".into())],
            |runs| runs.into_iter().map(Into::into).collect(),
        );
        let frames = self.request.frames;
        let names = |algorithm| Names {
            name: &name,
            algorithm,
            frames,
        };
        let last_outputs: Vec<Output> = methods
            .iter()
            .flat_map(|method| names(method).due(&self.request.outputs, frames - 1))
            .collect();
        for output in &last_outputs {
            self.inputs.check_writable(&output.path)?;
        }

        let (scene, is_own_scene) = terminal::with_progress(|progress| {
            session.load(file, &self.request.staging, progress)
        })?;
        self.inputs.add(&scene.sources);
        for output in &last_outputs {
            self.inputs.check_spares(&output.path)?;
        }
        let warn = |warning: &String| {
            terminal::warning(file.map_or(warning.clone(), |file| {
                format!("{}: {warning}", file.display())
            }));
        };
        for warning in &scene.warnings() {
            warn(warning);
        }

        for (index, method) in methods.iter().enumerate() {
            if runs.is_some() {
                session.set(method_flag, Some(method))?;
            }
            let (mut report, written) = terminal::with_progress(|progress| {
                self.frames(
                    &mut session,
                    Bed {
                        gpu: &self.gpu,
                        scene: &scene,
                        is_own_scene,
                        progress,
                    },
                    &names(method),
                )
            })?;
            for warning in &report.warnings {
                warn(warning);
            }
            if let Some(file) = file.filter(|_| session.technique.takes_many_files) {
                report
                    .figures
                    .shift_insert(0, "file".into(), file.display().to_string().into());
            }
            if !self.request.json && (index > 0 || self.names.len() > 1) {
                terminal::print("");
            }
            report.figures.insert(
                "outputs".into(),
                written
                    .iter()
                    .map(|path| path.display().to_string())
                    .collect(),
            );
            terminal::figures(report.figures, self.request.json);
        }
        Ok(())
    }

    fn frames(
        &self,
        session: &mut Session,
        bed: Bed,
        names: &Names,
    ) -> Result<(Report, Vec<PathBuf>)> {
        let Request {
            outputs,
            staging,
            frames,
            orbit,
            tweaks,
            ..
        } = &self.request;
        let wanted = match (
            outputs.iter().any(Output::is_picture) || self.reference.is_some(),
            outputs.iter().any(|output| !output.is_picture()),
        ) {
            (true, true) => Wanted::Both,
            (true, false) => Wanted::Picture,
            (false, true) => Wanted::Exports,
            (false, false) => Wanted::Figures,
        };
        if !tweaks.is_empty() {
            self.gpu.get()?.shaders().set_tweaks(tweaks);
        }
        let mut written = Vec::new();
        let mut difference = None;
        let mut is_blank = false;
        let mut report = session.run(
            session.job(staging, bed, wanted),
            *frames,
            *orbit,
            |session, job, frame| {
                self.gpu
                    .in_use()
                    .map_or(Ok(()), |gpu| gpu.shaders().check_tweaks())?;
                if let Some(reference) = self.reference.as_ref().filter(|_| frame + 1 == *frames) {
                    difference = Some(Difference::between(&session.picture(job)?, reference, 0)?);
                }
                for output in names.due(outputs, frame) {
                    self.inputs.check_spares(&output.path)?;
                    if output.is_picture() {
                        let picture = session.picture(job)?;
                        is_blank = picture
                            .pixels()
                            .iter()
                            .all(|&pixel| pixel == job.background.0);
                        picture.save(&output.path)?;
                    } else {
                        session.tool.export(job, &output)?;
                    }
                    written.push(output.path);
                }
                Ok(())
            },
        )?;
        if is_blank {
            report.warnings.push("the picture is blank: the model is out of view, edge-on or without area; try another --eye".into());
        }
        report
            .figures
            .extend(difference.iter().flat_map(compare::figures));
        Ok((report, written))
    }
}

/// One picture of every technique, for a machine without a display.
pub fn write_sheet(request: &Request, why_no_window: &str) -> Outcome {
    let gpu = LazyGpu::headless(request.shader_folder.clone());
    let progress = Progress::default();
    let staging = Staging {
        size: UVec2::new(640, 480),
        samples: Field::parse("4").map_err(Error::Invalid)?,
        ..request.staging.clone()
    };
    let file = request.files.first().map(PathBuf::as_path);
    let loaded = terminal::with_progress(|progress| staging.load(file, progress))?;
    terminal::warning(format!(
        "no window can be opened ({why_no_window}), so the techniques are drawn to a file"
    ));
    let mut panels = Vec::new();
    let mut failures = HashSet::new();
    for technique in techniques::ALL {
        let mut session = Session::new(technique, false);
        let own_scene = technique
            .own_scene
            .filter(|_| file.is_none())
            .map(|make| make());
        let bed = Bed {
            gpu: &gpu,
            scene: own_scene.as_ref().unwrap_or(&loaded),
            is_own_scene: own_scene.is_some(),
            progress: &progress,
        };
        let job = session.job(&staging, bed, Wanted::Picture);
        match session.tool.frame(&job).and_then(|_| session.picture(&job)) {
            Ok(picture) => panels.push((format!("rastrum {}", technique.name), picture)),
            Err(error) if failures.insert(error.to_string()) => {
                terminal::warning(format!("{} is left out: {error}", technique.name));
            }
            Err(_) => {}
        }
    }
    if panels.is_empty() {
        return Err(Failure::Reported);
    }
    let path = output::unused_path(Path::new(""), "rastrum", "png");
    sheet::compose(&panels, 2, None)?.save(&path)?;
    terminal::print(format_args!("wrote {}", path.display()));
    Ok(())
}
