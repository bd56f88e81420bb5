//! `rastrum check`.

use std::env::consts::{ARCH, OS};

use clap::{ArgMatches, Command};

use crate::Gpu;
use crate::base::timing::timed;
use crate::cli::args::{self, glsl_arg, json_arg, threads_arg};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::terminal::{self, ReportStyle};
use crate::tools::Technique;
use crate::tools::description::Check;
use crate::tools::run::figure::Figure;
use crate::tools::run::lazy_gpu::LazyGpu;

pub fn command() -> Command {
    Command::new("check")
        .about("Runs each GPU technique against its known answer, on this machine's driver")
        .after_help("Paste the output into a bug report. The exit code is 1 if anything differs.")
        .args([json_arg(), glsl_arg(), threads_arg()])
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let style = args::report_style(matches);
    let gpu = LazyGpu::headless(args::shader_folder(matches)?);
    let gpu = gpu.get()?;
    terminal::figures(driver_figures(gpu), style);
    if gpu.is_software() {
        terminal::warning(
            "this is software rendering, not a GPU; if the machine has one, its driver is not in use",
        );
    }

    let mut all_passed = true;
    for technique in Technique::ALL {
        for check in technique.description().checks {
            all_passed &= passes(check, gpu, style);
        }
    }
    if all_passed {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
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
        Figure::fact("context", gpu.context_kind()),
        Figure::fact("software", gpu.is_software()),
        Figure::fact("max_picture_side", limits.picture_side),
        Figure::fact("max_samples", limits.samples),
        Figure::fact("max_storage_bytes", limits.storage_bytes),
        Figure::fact("max_buffer_texels", limits.buffer_texels),
        Figure::fact("max_tessellation_level", limits.tessellation_level),
    ]
}

/// Runs the check and prints its line.
fn passes(check: &Check, gpu: &Gpu, style: ReportStyle) -> bool {
    let (result, ms) = timed(|| -> crate::Result<String> {
        let found = (check.run)(gpu)?;
        gpu.finish()?;
        Ok(found)
    });
    let passed = result.is_ok();
    let found = result.unwrap_or_else(|error| error.to_string());
    if style == ReportStyle::Json {
        let figures = vec![
            Figure::fact("check", check.name),
            Figure::fact("passed", passed),
            Figure::fact("found", found),
            Figure::time("check", ms),
        ];
        terminal::figures(figures, style);
    } else {
        let verdict = if passed { "ok" } else { "FAIL" };
        terminal::print(format_args!(
            "{verdict:4} {ms:6.0} ms  {}: {found}",
            check.name
        ));
    }
    passed
}
