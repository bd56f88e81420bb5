//! `rastrum check`: runs every shader program on this machine's driver, against the CPU's result or a known answer.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};

use crate::base::files::output::unused_path;
use crate::base::timing::timed;
use crate::cli::args::{self, glsl_arg, json_arg, threads_arg};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::terminal::{self, ReportStyle};
use crate::tools::check::{self, Check, Finding};
use crate::tools::run::figure::Figure;
use crate::{Gpu, Picture, Result, app};

const PICTURE_FOLDER: &str = "result";

pub fn command() -> Command {
    Command::new("check")
        .about(
            "Runs every shader program against the CPU or a known answer, on this machine's driver",
        )
        .after_help(
            "Paste the output into a bug report, with any pictures that it saves in result/. \
             The exit code is 1 if anything differs.",
        )
        .args([json_arg(), glsl_arg(), threads_arg()])
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let style = args::report_style(matches);
    let shader_folder = args::shader_folder(matches)?;
    let headless = Gpu::for_checks()?;
    let gpu = &headless;
    if let Some(folder) = &shader_folder {
        gpu.use_shader_folder(folder);
    }
    terminal::figures(driver_figures(gpu), style);
    if gpu.is_software() {
        terminal::warning(
            "this is software rendering, not a GPU; if the machine has one, its driver is not in use",
        );
    }
    let mut all_passed = true;
    for check in all_checks() {
        all_passed &= passes(check, check.name, gpu, style);
    }

    let renderer = gpu.renderer();
    let is_display_driver = gpu.has_window();
    // A thread has only one current GL context, so drop this one before making the window's.
    drop(headless);
    if !is_display_driver && has_display() {
        match Gpu::of_hidden_window() {
            Ok(gpu) => {
                if let Some(folder) = shader_folder {
                    gpu.use_shader_folder(folder);
                }
                all_passed &= display_driver_passes(&gpu, &renderer, style);
            }
            Err(error) => terminal::warning(format_args!(
                "the window's driver could not be checked: {error}"
            )),
        }
    }
    if all_passed {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// Runs the window's checks on the display's driver, or all checks if that is not `checked_renderer`, and returns
/// whether they passed. On Linux, commands use the first EGL device and a window uses the display's driver, and on a
/// laptop these may be different GPUs.
fn display_driver_passes(gpu: &Gpu, checked_renderer: &str, style: ReportStyle) -> bool {
    let mut checks: Vec<&Check> = app::CHECKS.iter().collect();
    if gpu.renderer() != checked_renderer {
        terminal::warning(format_args!(
            "commands run on {checked_renderer}, but the window on {}. To move the window to a laptop's faster GPU, \
             set __NV_PRIME_RENDER_OFFLOAD=1 and __GLX_VENDOR_LIBRARY_NAME=nvidia, or with Mesa DRI_PRIME=1",
            gpu.renderer()
        ));
        checks = all_checks().collect();
    }
    let mut all_passed = true;
    for check in checks {
        all_passed &= passes(
            check,
            &format!("on the display, {}", check.name),
            gpu,
            style,
        );
    }
    all_passed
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

/// Runs a check, prints its result, and returns whether it passed.
fn passes(check: &Check, name: &str, gpu: &Gpu, style: ReportStyle) -> bool {
    let (finding, ms) = timed(|| finding_of(check, gpu));
    let passed = matches!(finding, Ok(Finding::Right(_)));
    let found = match finding {
        Ok(Finding::Right(found)) => found,
        Ok(Finding::WrongPicture {
            cause,
            expected,
            found,
        }) => match save_both(name, &expected, &found) {
            Ok([expected, found]) => format!(
                "{cause}; see {} and {}",
                expected.display(),
                found.display()
            ),
            Err(error) => format!("{cause}; {error}"),
        },
        Err(error) => error.to_string(),
    };
    if style == ReportStyle::Json {
        let figures = vec![
            Figure::fact("check", name),
            Figure::fact("passed", passed),
            Figure::fact("found", found),
            Figure::time("check", ms),
        ];
        terminal::figures(figures, style);
    } else {
        let verdict = if passed { "ok" } else { "FAIL" };
        terminal::print(format_args!("{verdict:4} {ms:6.0} ms  {name}: {found}"));
    }
    passed
}

fn save_both(name: &str, expected: &Picture, found: &Picture) -> Result<[PathBuf; 2]> {
    let name = name.replace([':', ',', '\''], "").replace(' ', "-");
    let save = |picture: &Picture, role: &str| {
        let path = unused_path(Path::new(PICTURE_FOLDER), &format!("{name}-{role}"), "png");
        picture.save(&path).map(|()| path)
    };
    Ok([save(expected, "expected")?, save(found, "found")?])
}

#[cfg(test)]
mod tests;
