//! `rastrum compare`: measures how results differ from a reference, and says why.

mod csv;
mod outputs;

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};

use self::outputs::Outputs;
use crate::Up;
use crate::cli::args::{self, all, choice_arg, json_arg, one, output_arg, path_arg, threads_arg};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::terminal::{self, ReportStyle};
use crate::cli::thresholds::{coverage_arg, exceeds, threshold_arg, tolerance_arg};
use crate::compare::{Input, Kind, Pair, Settings};
use crate::settings::text::TextForm;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::{Error, Result};

const EXAMPLES: &str = "Examples:
  rastrum compare ours.png theirs.png -o sheet.png
  rastrum compare ours.png theirs.png --tolerance 2 --threshold 0.5";

pub fn command() -> Command {
    let reference = path_arg("a")
        .value_name("A")
        .required(true)
        .help("The reference: a picture, depth map, array of indices or normals, voxel grid, distance field or mesh");
    let others = path_arg("b")
        .value_name("B")
        .required(true)
        .action(ArgAction::Append)
        .help("One or more results of the same kind and size");
    let output = output_arg().help(
        "Writes a sheet with heat maps (png, jpg), the figures (csv), or a mesh coloured by its distances (ply, obj)",
    );
    let depth_scale = Arg::new("depth-scale")
        .long("depth-scale")
        .value_name("N")
        .allow_negative_numbers(true)
        .value_parser(above_zero)
        .help("Reads 16-bit grey as depths that were multiplied by this [beside floats: 1000]");
    let clip = Arg::new("clip")
        .long("clip")
        .value_name("NEAR,FAR")
        .allow_hyphen_values(true)
        .value_parser(<[f64; 2]>::from_text)
        .help("Reads depths from 0 to 1 as OpenGL's, between these planes");
    let kind = choice_arg::<Kind>("kind")
        .help("What the files hold; by default it is told from their types and shapes");
    let up =
        choice_arg::<Up>("up").help("Which axis of a grid is up, beside a vox file [default: y]");
    Command::new("compare")
        .about("Says how results differ from a reference, and why")
        .after_help(EXAMPLES)
        .args([
            reference,
            others,
            output,
            tolerance_arg("tolerance"),
            threshold_arg(),
            coverage_arg(),
        ])
        .args([depth_scale, clip, kind, up, json_arg(), threads_arg()])
}

fn above_zero(text: &str) -> Result<f64, &'static str> {
    let number = f64::from_text(text).ok();
    number
        .filter(|&number| number > 0.0)
        .ok_or("it has to be a number above 0")
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let reference_path: PathBuf = one(matches, "a").expect("it is required");
    let paths: Vec<PathBuf> = all(matches, "b");
    let is_class = paths.len() > 1;
    let style = args::report_style(matches);
    let settings = Settings {
        kind: one(matches, "kind"),
        tolerance: one(matches, "tolerance"),
        coverage: one(matches, "coverage").unwrap_or(false),
        depth_scale: one(matches, "depth-scale"),
        clip: one(matches, "clip"),
        up: one(matches, "up").unwrap_or(Up::Y),
        ..Settings::default()
    };
    let mut outputs = Outputs::new(all(matches, "output"), &reference_path, &paths)?;
    let reference = Input::load(&reference_path)?;
    let mut warned = Vec::new();
    warn_once(reference.warnings(), &mut warned);

    let mut has_failed = false;
    let mut is_over_threshold = false;
    for path in &paths {
        let pair = match pair_with(&reference, path, &settings, &mut warned) {
            Ok(pair) => pair,
            Err(error) if !is_class => return Err(error.into()),
            Err(error) => {
                let error = with_path(error, path);
                outputs.add_failure(path, &error);
                terminal::error(error);
                has_failed = true;
                continue;
            }
        };
        let comparison = pair.compare();
        outputs.add(path, &pair, &comparison)?;
        let mut figures = comparison.list();
        if is_class {
            figures.insert(0, Figure::fact("file", path.display().to_string()));
        }
        if is_class && style == ReportStyle::Text {
            let explanation = comparison
                .explanation
                .as_ref()
                .map(|explanation| format!(". {explanation}"));
            terminal::print(format_args!(
                "{}: {comparison}{}",
                path.display(),
                explanation.unwrap_or_default()
            ));
        } else {
            terminal::figures(figures, style);
        }
        is_over_threshold |= exceeds(
            &comparison,
            one(matches, "threshold"),
            is_class.then_some(path),
        );
    }
    outputs.write()?;

    if has_failed {
        return Err(Failure::Reported);
    }
    if is_over_threshold {
        return Err(Failure::OverThreshold);
    }
    Ok(())
}

fn pair_with(
    reference: &Input,
    path: &Path,
    settings: &Settings,
    warned: &mut Vec<String>,
) -> Result<Pair> {
    let input = Input::load(path)?;
    let pair = Pair::new(reference, &input, settings)?;
    warn_once([input.warnings(), pair.warnings()].concat(), warned);
    Ok(pair)
}

fn warn_once(warnings: Vec<String>, warned: &mut Vec<String>) {
    for warning in warnings {
        if !warned.contains(&warning) {
            terminal::warning(&warning);
            warned.push(warning);
        }
    }
}

/// A class's files often have one name, in different folders, so each error has to give the whole path.
fn with_path(error: Error, path: &Path) -> Error {
    match error {
        Error::File { .. } => error,
        other => Error::file(path, other),
    }
}
