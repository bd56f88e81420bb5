//! The frames of one result: one method on one model, from one camera and the orbit that starts there.

use std::path::PathBuf;

use super::invocation::Invocation;
use super::outbox::{Contents, Outbox, UnsavedFile};
use crate::cli::outputs::{Inputs, Placeholders, Written};
use crate::cli::terminal::{self, ReportStyle};
use crate::tools::run::calibration::camera_figures;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::run::outcome::{Exports, Report};
use crate::tools::run::output::{Array, Output, OutputKind};
use crate::tools::{Configuration, Job, Model, Runner, ViewOptions, Wanted};
use crate::{Camera, Difference, Picture, Result};

const BLANK: &str = "the picture is blank: the model is out of view, edge-on or without area; \
                     try another --eye";

pub struct Frames<'a> {
    pub invocation: &'a Invocation,
    pub configuration: &'a Configuration,
    pub view: &'a ViewOptions,
    pub model: &'a Model,
    pub gpu: &'a LazyGpu,
    pub inputs: &'a Inputs,
    /// For the last frame.
    pub reference: Option<&'a Picture>,
    pub placeholders: Placeholders<'a>,
}

/// What a run's frames leave besides their reports.
#[derive(Default)]
struct Findings {
    written: Vec<PathBuf>,
    unsaved: Vec<UnsavedFile>,
    difference: Option<Difference>,
    is_blank: bool,
    /// The warning of the first frame whose depths did not fit a PNG.
    misfit_depths: Option<String>,
    last_camera: Option<Camera>,
}

impl Frames<'_> {
    /// The last frame's report, with the times and the outputs of all.
    pub fn run(&self, runner: &mut Runner, outbox: &mut Outbox) -> Result<Report> {
        let Self {
            configuration,
            view,
            model,
            ..
        } = *self;
        let Invocation { orbit, outputs, .. } = self.invocation;
        let mut findings = Findings::default();
        let measured = terminal::with_progress(|progress| {
            let job = configuration.job(
                view,
                &model.scene,
                self.invocation.wanted(),
                self.gpu,
                progress,
            );
            orbit.run(&job, |job, frame| {
                let due = self.placeholders.due(outputs, frame);
                let reference = self.reference.filter(|_| frame + 1 == orbit.frames);
                let report =
                    self.run_frame(runner, *job, due, reference, &outbox.written, &mut findings)?;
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
        mut job: Job,
        due: Vec<Output>,
        reference: Option<&Picture>,
        written: &Written,
        findings: &mut Findings,
    ) -> Result<Report> {
        // Beside pictures, exports are made only for the frames that write them.
        if job.wanted == Wanted::Both && due.iter().all(|output| output.kind == OutputKind::Picture)
        {
            job.wanted = Wanted::Picture;
        }
        let mut outcome = runner.run(self.configuration, &job)?;
        findings.last_camera = Some(job.camera);
        if !self.configuration.tweaks.is_empty() {
            self.gpu.get()?.shaders().check_tweaks()?;
        }
        if let Some(reference) = reference {
            findings.difference = Some(Difference::between(&outcome.picture()?, reference, 0)?);
        }
        for output in due {
            self.inputs.check_spares(&output.path)?;
            let subject = self.placeholders.subject_of(&output);
            let contents = match (output.kind, &outcome.exports) {
                (OutputKind::Picture, _) => {
                    let picture = outcome.picture()?;
                    findings.is_blank = picture
                        .pixels()
                        .iter()
                        .all(|&pixel| pixel == job.background.0);
                    Some(Contents::Picture(picture))
                }
                (OutputKind::Array(array), Some(Exports::Arrays(arrays))) => {
                    let (array, warning) = if output.is_depth_picture() {
                        arrays.depth_levels(self.invocation.depth_scale)
                    } else {
                        (arrays.get(array)?, None)
                    };
                    findings.misfit_depths = findings.misfit_depths.take().or(warning);
                    Some(Contents::Array(array))
                }
                _ => None,
            };
            if let Some(contents) = contents {
                let path = output.path.clone();
                findings.unsaved.push(UnsavedFile {
                    path,
                    subject,
                    contents,
                });
            } else {
                written.add(&output.path, subject, || outcome.write(&output))?;
                let warnings = outcome.warnings_for(&output);
                outcome.report.warnings.extend(warnings);
            }
            findings.written.push(output.path);
        }
        Ok(outcome.report)
    }
}
