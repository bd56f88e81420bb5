//! The flags that say how strict a comparison is, which `compare` and `--reference` share.

use std::path::PathBuf;

use clap::{Arg, ArgAction};

use super::terminal;
use crate::compare::{Comparison, Kind};
use crate::settings::text::TextForm;

pub fn tolerance_arg(name: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name("N")
        .allow_negative_numbers(true)
        .value_parser(at_least_zero)
        .help("How far two results may differ unnoticed: in levels of 255, degrees, cells, or the mesh's units")
}

pub fn threshold_arg() -> Arg {
    Arg::new("threshold")
        .long("threshold")
        .value_name("PERCENT")
        .allow_negative_numbers(true)
        .value_parser(percentage)
        .help("Exits with 3 if more than this share of the pixels, cells or area differs")
}

pub fn coverage_arg() -> Arg {
    Arg::new("coverage")
        .long("coverage")
        .action(ArgAction::SetTrue)
        .help("Compares pictures only by which pixels they cover, as random colours need")
}

fn at_least_zero(text: &str) -> Result<f64, &'static str> {
    let number = f64::from_text(text).ok();
    number
        .filter(|&number| number >= 0.0)
        .ok_or("it has to be a number, 0 or more")
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    match f64::from_text(text.trim_end_matches('%')) {
        Ok(percent) if (0.0..=100.0).contains(&percent) => Ok(percent),
        _ => Err("it has to be a number from 0 to 100"),
    }
}

/// Whether more differs than the threshold allows. If so, it says so, with the name of `file` if that is one of many.
pub fn exceeds(comparison: &Comparison, threshold: Option<f64>, file: Option<&PathBuf>) -> bool {
    let percent = 100.0 * comparison.differing_share;
    // The share times 100 may be rounded up, where it equals the threshold.
    let Some(threshold) = threshold.filter(|&threshold| percent * (1.0 - 1e-12) > threshold) else {
        return false;
    };
    let what = match comparison.kind {
        Kind::Mesh => "area differs",
        Kind::Voxels => "filled cells differ",
        Kind::Distances => "cells differ",
        _ => "pixels differ",
    };
    let name = file
        .map(|file| format!("{}: ", file.display()))
        .unwrap_or_default();
    terminal::note(format_args!(
        "{name}{percent:.4}% of the {what}, which is more than the threshold of {threshold}%"
    ));
    true
}
