//! `rastrum check`: runs every shader program on this machine's driver, against the CPU's result or a known answer.

mod report;

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};

use self::report::BugReport;
use crate::base::files::output::unused_path;
use crate::base::timing::timed;
use crate::cli::args::{self, glsl_arg, json_arg, threads_arg};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::terminal::{self, ReportStyle};
use crate::tools::check::{self, Check, Finding};
use crate::tools::run::figure::{self, Figure};
use crate::{Gpu, Picture, Result, app};

const PICTURE_FOLDER: &str = "result";

pub fn command() -> Command {
    let report = Arg::new("report")
        .long("report")
        .value_name("DIR")
        .value_parser(value_parser!(PathBuf))
        .help("Gathers what a bug report needs in DIR: the driver, each result, wrong pictures and a short benchmark");
    Command::new("check")
        .about(
            "Runs every shader program against the CPU or a known answer, on this machine's driver",
        )
        .after_help(
            "Pictures that differ are saved in result/, or in the folder of --report. \
             The exit code is 1 if anything differs.",
        )
        .args([report, json_arg(), glsl_arg(), threads_arg()])
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let shader_folder = args::shader_folder(matches)?;
    let mut session = CheckSession {
        style: args::report_style(matches),
        report: args::one(matches, "report")
            .map(BugReport::new)
            .transpose()?,
        all_passed: true,
    };
    let outcome = session.check_drivers(shader_folder);
    if let Some(mut report) = session.report {
        report.error = outcome.as_ref().err().map(ToString::to_string);
        let folder = report.save()?;
        terminal::note(format_args!("wrote the report to {}", folder.display()));
    }
    outcome?;
    if session.all_passed {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

/// One run of the command, which prints each result as it comes.
struct CheckSession {
    style: ReportStyle,
    report: Option<BugReport>,
    all_passed: bool,
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

impl CheckSession {
    fn check_drivers(&mut self, shader_folder: Option<PathBuf>) -> Result<()> {
        let with_shaders = |gpu: Gpu| {
            if let Some(folder) = &shader_folder {
                gpu.use_shader_folder(folder);
            }
            gpu
        };
        let gpu = with_shaders(Gpu::for_checks()?);
        terminal::figures(driver_figures(&gpu), self.style);
        if gpu.is_software() {
            self.warn("this is software rendering, not a GPU; if the machine has one, its driver is not in use".into());
        }
        for check in all_checks() {
            self.run_check(check, check.name, &gpu);
        }
        if let Some(report) = &mut self.report {
            report.driver = figure::json_object(driver_figures(&gpu));
            report.run_benchmark(&gpu);
        }

        let renderer = gpu.renderer();
        let is_display_driver = gpu.has_window();
        // A thread has only one current GL context, so drop this one before making the window's.
        drop(gpu);
        if !is_display_driver && has_display() {
            match Gpu::of_hidden_window() {
                Ok(gpu) => self.check_display_driver(&with_shaders(gpu), &renderer),
                Err(error) => {
                    self.warn(format!("the window's driver could not be checked: {error}"));
                }
            }
        }
        Ok(())
    }

    /// Runs the window's checks on the display's driver, or all checks if that is not `checked_renderer`. On Linux,
    /// commands use the first EGL device and a window uses the display's driver, and on a laptop these may be different
    /// GPUs.
    fn check_display_driver(&mut self, gpu: &Gpu, checked_renderer: &str) {
        let mut checks: Vec<&Check> = app::CHECKS.iter().collect();
        if gpu.renderer() != checked_renderer {
            self.warn(format!(
                "commands run on {checked_renderer}, but the window on {}. To move the window to a laptop's faster GPU, \
                 set __NV_PRIME_RENDER_OFFLOAD=1 and __GLX_VENDOR_LIBRARY_NAME=nvidia, or with Mesa DRI_PRIME=1",
                gpu.renderer()
            ));
            checks = all_checks().collect();
        }
        for check in checks {
            self.run_check(check, &format!("on the display, {}", check.name), gpu);
        }
    }

    fn warn(&mut self, warning: String) {
        terminal::warning(&warning);
        if let Some(report) = &mut self.report {
            report.warnings.push(warning);
        }
    }

    fn run_check(&mut self, check: &Check, name: &str, gpu: &Gpu) {
        let (finding, ms) = timed(|| finding_of(check, gpu));
        let passed = matches!(finding, Ok(Finding::Right(_)));
        self.all_passed &= passed;
        let folder = self
            .report
            .as_ref()
            .map_or(Path::new(PICTURE_FOLDER), |report| &report.folder);
        let found = match finding {
            Ok(Finding::Right(found)) => found,
            Ok(Finding::WrongPicture {
                cause,
                expected,
                found,
            }) => match save_both(folder, name, &expected, &found) {
                Ok([expected, found]) => format!(
                    "{cause}; see {} and {}",
                    expected.display(),
                    found.display()
                ),
                Err(error) => format!("{cause}; {error}"),
            },
            Err(error) => error.to_string(),
        };
        let figures = vec![
            Figure::fact("check", name),
            Figure::fact("passed", passed),
            Figure::fact("found", found.as_str()),
            Figure::time("check", ms),
        ];
        if let Some(report) = &mut self.report {
            report.checks.push(figure::json_object(figures.clone()));
        }
        if self.style == ReportStyle::Json {
            terminal::figures(figures, self.style);
        } else {
            let verdict = if passed { "ok" } else { "FAIL" };
            terminal::print(format_args!("{verdict:4} {ms:6.0} ms  {name}: {found}"));
        }
    }
}

fn all_checks() -> impl Iterator<Item = &'static Check> {
    check::of_techniques().chain(app::CHECKS)
}

fn driver_figures(gpu: &Gpu) -> Vec<Figure> {
    let [vendor, version] = gpu.vendor_and_version();
    let limits = gpu.limits();
    vec![
        Figure::fact("rastrum", env!("CARGO_PKG_VERSION")),
        Figure::fact("system", format!("{OS} {ARCH}")),
        Figure::fact("renderer", gpu.renderer()),
        Figure::fact("vendor", vendor),
        Figure::fact("version", version),
        Figure::fact(
            "context",
            if gpu.has_window() {
                "hidden window"
            } else {
                "EGL device"
            },
        ),
        Figure::fact("software", gpu.is_software()),
        Figure::fact("max_picture_side", limits.picture_side),
        Figure::fact("max_samples", limits.samples),
        Figure::fact("max_storage_bytes", limits.storage_bytes),
        Figure::fact("max_buffer_texels", limits.buffer_texels),
        Figure::fact("max_tessellation_level", limits.tessellation_level),
    ]
}

/// Runs a check and then collects the driver's errors, so that a GL error fails the check that caused it and not a
/// later one.
fn finding_of(check: &Check, gpu: &Gpu) -> Result<Finding> {
    let finding = (check.run)(gpu);
    let gl_errors = gpu.finish();
    let finding = finding?;
    gl_errors?;
    Ok(finding)
}

fn save_both(
    folder: &Path,
    name: &str,
    expected: &Picture,
    found: &Picture,
) -> Result<[PathBuf; 2]> {
    let name = name.replace([':', ',', '\''], "").replace(' ', "-");
    let save = |picture: &Picture, role: &str| {
        let path = unused_path(folder, &format!("{name}-{role}"), "png");
        picture.save(&path).map(|()| path)
    };
    Ok([save(expected, "expected")?, save(found, "found")?])
}

#[cfg(test)]
mod tests;
