//! `rastrum check`.

use clap::{ArgMatches, Command};
use serde_json::json;

use super::args::{self, glsl_arg, json_arg, threads_arg};
use super::{Failure, Outcome, terminal};
use crate::base::timing::timed;
use crate::gpu::LazyGpu;
use crate::techniques;
use crate::tool::{Report, rounded_ms};

pub fn command() -> Command {
    Command::new("check")
        .about("Runs each GPU technique against its known answer, on this machine's driver")
        .after_help("Paste the output into a bug report. The exit code is 1 if anything differs.")
        .args([json_arg(), glsl_arg(), threads_arg()])
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let gpu = LazyGpu::headless(args::shader_folder(matches)?);
    let as_json = matches.get_flag("json");
    let gpu = gpu.get()?;
    let [vendor, version] = gpu.vendor_and_version();
    let limits = gpu.limits();
    let driver = json!({
        "rastrum": env!("CARGO_PKG_VERSION"),
        "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        "renderer": gpu.renderer(),
        "vendor": vendor,
        "version": version,
        "context": gpu.context_kind(),
        "software": gpu.is_software(),
        "max_picture_side": limits.picture_side,
        "max_samples": limits.samples,
        "max_storage_bytes": limits.storage_bytes,
        "max_buffer_texels": limits.buffer_texels,
        "max_tessellation_level": limits.tessellation_level,
    });
    terminal::figures(Report::new(driver, None).figures, as_json);
    if gpu.is_software() {
        terminal::warning(
            "this is software rendering, not a GPU; if the machine has one, its driver is not in use",
        );
    }

    let mut outcome = Ok(());
    for check in techniques::ALL
        .iter()
        .flat_map(|technique| technique.checks)
    {
        let (result, ms) =
            timed(|| (check.run)(gpu).and_then(|found| gpu.finish().map(|()| found)));
        let passed = result.is_ok();
        let found = result.unwrap_or_else(|error| error.to_string());
        if as_json {
            terminal::print(
                json!({ "check": check.name, "passed": passed, "found": found, "check_ms": rounded_ms(ms) }),
            );
        } else {
            terminal::print(format_args!(
                "{:4} {ms:6.0} ms  {}: {found}",
                if passed { "ok" } else { "FAIL" },
                check.name
            ));
        }
        if !passed {
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}
