//! `rastrum compare`: measures how two pictures differ, and can write them beside a heat map of the difference.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use crate::base::files::input;
use crate::base::product::Product;
use crate::cli::args::{self, all, json_arg, one, output_arg, path_arg, threads_arg};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs::Inputs;
use crate::cli::terminal;
use crate::formats::output::Output;
use crate::settings::text::TextForm;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::sheet;
use crate::{Difference, Error, Picture};

const EXAMPLES: &str = "Examples:
  rastrum compare ours.png theirs.png -o sheet.png
  rastrum compare ours.png theirs.png --tolerance 2 --threshold 0.5";

pub fn command() -> Command {
    let a = path_arg("a")
        .value_name("A")
        .required(true)
        .help("A PNG, JPEG, WebP, BMP, TIFF or TGA picture");
    let b = path_arg("b")
        .value_name("B")
        .required(true)
        .help("Another of the same size");
    let output = output_arg()
        .value_name("SHEET")
        .help("Writes both beside a heat map of their difference (png, jpg)");
    let tolerance = Arg::new("tolerance")
        .long("tolerance")
        .value_name("LEVELS")
        .allow_negative_numbers(true)
        .value_parser(value_parser!(u8))
        .default_value("0")
        .help("How far, out of 255, a channel may differ unnoticed");
    let threshold = Arg::new("threshold")
        .long("threshold")
        .value_name("PERCENT")
        .allow_negative_numbers(true)
        .value_parser(percentage)
        .help("Exits with 3 if more than this share of all pixels differs");
    Command::new("compare")
        .about("Says how two pictures differ")
        .after_help(EXAMPLES)
        .args([a, b, output, tolerance, threshold])
        .args([json_arg(), threads_arg()])
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    match f64::from_text(text.trim_end_matches('%')) {
        Ok(percent) if (0.0..=100.0).contains(&percent) => Ok(percent),
        _ => Err("it has to be a number from 0 to 100"),
    }
}

impl ListFigures for Difference {
    fn list(&self) -> Vec<Figure> {
        vec![
            Figure::fact("differing_pixels", self.differing_pixels),
            Figure::fact("max_error", self.max_error),
            Figure::fact("psnr_db", self.psnr_db),
            Figure::fact("agreement", self.agreement),
            Figure::fact("overlap", self.overlap),
        ]
    }
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let path_a: PathBuf = one(matches, "a").expect("it is required");
    let path_b: PathBuf = one(matches, "b").expect("it is required");
    let sheets: Vec<PathBuf> = all(matches, "output");
    let mut inputs = Inputs::default();
    inputs.add([&path_a, &path_b]);
    for path in &sheets {
        Output::new(path, &[Product::Picture]).map_err(Failure::usage)?;
        inputs.check_writable(path)?;
    }

    let a = Picture::load(&path_a)?;
    let b = Picture::load(&path_b)?;
    let tolerance = one(matches, "tolerance").unwrap_or(0);
    let difference = Difference::between(&a, &b, tolerance).map_err(|cause| {
        Error::invalid(format!(
            "{} and {}: {cause}",
            path_a.display(),
            path_b.display()
        ))
    })?;
    let percent = 100.0 * difference.differing_pixels as f64 / a.pixels().len() as f64;
    if !sheets.is_empty() {
        let heat_map = Difference::heat_map(&a, &b, tolerance)?;
        let panels = [
            (format!("A: {}", input::file_name(&path_a)), a),
            (format!("B: {}", input::file_name(&path_b)), b),
            (
                "Difference: blue is slight, yellow is large".into(),
                heat_map,
            ),
        ];
        let footer = format!(
            "{difference}; agreement {:.1}%, overlap {:.1}%",
            100.0 * difference.agreement,
            100.0 * difference.overlap
        );
        let sheet = sheet::compose(&panels, 3, Some(&footer))?;
        for path in &sheets {
            sheet.save(path)?;
        }
    }
    terminal::figures(difference.list(), args::report_style(matches));

    if let Some(threshold) = one::<f64>(matches, "threshold")
        && percent > threshold
    {
        terminal::note(format_args!(
            "{percent:.4}% of the pixels differ, which is more than the threshold of {threshold}%"
        ));
        return Err(Failure::OverThreshold);
    }
    Ok(())
}
