//! `rastrum compare`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use serde_json::{Map, Value, json};

use super::args::{all, json_arg, one, path_arg, threads_arg};
use super::outputs::{self, Inputs};
use super::{Failure, Outcome, sheet, terminal};
use crate::base::files::input;
use crate::tool::{Field, Report};
use crate::{Difference, Error, Picture, picture};

pub fn command() -> Command {
    let percent = |text: &str| {
        f64::parse(text.trim_end_matches('%'))
            .ok()
            .filter(|share| (0.0..=100.0).contains(share))
            .ok_or("it has to be a number from 0 to 100")
    };
    Command::new("compare")
        .about("Says how two pictures differ")
        .after_help("Examples:\n  rastrum compare ours.png theirs.png -o sheet.png\n  rastrum compare ours.png theirs.png --tolerance 2 --threshold 0.5")
        .args([
            path_arg("a").value_name("A").required(true).help("A PNG, JPEG or TGA picture"),
            path_arg("b").value_name("B").required(true).help("Another of the same size"),
            path_arg("output").short('o').long("output").value_name("SHEET").action(ArgAction::Append).help("Writes both beside a heat map of their difference (png, jpg)"),
            Arg::new("tolerance").long("tolerance").value_name("LEVELS").allow_negative_numbers(true).value_parser(value_parser!(u8)).default_value("0").help("How far, out of 255, a channel may differ unnoticed"),
            Arg::new("threshold").long("threshold").value_name("PERCENT").allow_negative_numbers(true).value_parser(percent).help("Exits with 3 if more than this share of all pixels differs"),
            json_arg(),
            threads_arg(),
        ])
}

pub fn figures(difference: &Difference) -> Map<String, Value> {
    let Difference {
        differing_pixels,
        max_error,
        psnr_db,
        agreement,
        overlap,
    } = difference;
    Report::new(json!({ "differing_pixels": differing_pixels, "max_error": max_error, "psnr_db": psnr_db, "agreement": agreement, "overlap": overlap }), None).figures
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let paths: Vec<PathBuf> = [all(matches, "a"), all(matches, "b")].concat();
    let sheets: Vec<PathBuf> = all(matches, "output");
    let mut inputs = Inputs::default();
    inputs.add(&paths);
    for path in &sheets {
        outputs::check_extension(path, picture::EXTENSIONS)?;
        inputs.check_writable(path)?;
    }

    let a = Picture::load(&paths[0])?;
    let b = Picture::load(&paths[1])?;
    let tolerance = one(matches, "tolerance").unwrap_or(0);
    let difference = Difference::between(&a, &b, tolerance).map_err(|cause| {
        Error::invalid(format!(
            "{} and {}: {cause}",
            paths[0].display(),
            paths[1].display()
        ))
    })?;
    let percent = 100.0 * difference.differing_pixels as f64 / a.pixels().len() as f64;
    if !sheets.is_empty() {
        let heat = picture::heat_map(&a, &b, tolerance)?;
        let [name_a, name_b] = [0, 1].map(|index| input::file_name(&paths[index]));
        let panels = [
            (format!("A: {name_a}"), a),
            (format!("B: {name_b}"), b),
            ("Difference: blue is slight, yellow is large".into(), heat),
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
    terminal::figures(figures(&difference), matches.get_flag("json"));
    match one::<f64>(matches, "threshold") {
        Some(threshold) if percent > threshold => {
            terminal::note(format_args!(
                "{percent:.4}% of the pixels differ, which is more than the threshold of {threshold}%"
            ));
            Err(Failure::OverThreshold)
        }
        _ => Ok(()),
    }
}
