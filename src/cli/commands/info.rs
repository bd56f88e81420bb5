//! `rastrum info`: reports what a file holds, whether it is closed, and what was skipped or repaired.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command};

use crate::base::timing::timed;
use crate::cli::args::{self, file_arg, json_arg, threads_arg};
use crate::cli::failure::CommandResult;
use crate::cli::terminal::{self, ReportStyle};
use crate::mesh::topology::Analysis;
use crate::tools::run::figure::Figure;
use crate::{Repair, Scene, voxel};

pub fn command() -> Command {
    let repair = Arg::new("repair")
        .long("repair")
        .value_name("on|off")
        .value_parser(["on", "off"])
        .default_value("on")
        .hide_possible_values(true)
        .help("Whether the edges that are counted are those of the repaired mesh");
    Command::new("info")
        .about("Says what a file holds, whether it is closed, its volume, and what was skipped or repaired")
        .after_help("Example:\n  rastrum info sample:nozzle.obj --json")
        .args([file_arg().required(true), repair, json_arg(), threads_arg()])
}

/// Rounds `number` to the digits of single precision, like the file's own numbers. That also hides rounding differences
/// from the order of a parallel sum. A number that would overflow or become zero is left as it is.
fn round_to_single(number: f64) -> f64 {
    match (number as f32).to_string().parse::<f64>() {
        Ok(short) if short.is_normal() => short,
        _ => number,
    }
}

/// Like [`round_to_single`], but what is only the rounding of a sum of terms as large as `scale` becomes zero.
fn round_beside(number: f64, scale: f64) -> f64 {
    if number.abs() < 1e-12 * scale {
        0.0
    } else {
        round_to_single(number)
    }
}

pub fn run(matches: &ArgMatches) -> CommandResult {
    let path: &PathBuf = matches.get_one("file").expect("it is required");
    let (scene, load_ms) =
        terminal::with_progress(|progress| timed(|| Scene::load_with_progress(path, progress)));
    let scene = scene?;
    let is_off = matches
        .get_one::<String>("repair")
        .is_some_and(|name| name == "off");
    let repair = if is_off { Repair::Off } else { Repair::On };
    terminal::with_progress(|progress| {
        scene.analyse_with_progress(repair, Analysis::Enclosure, progress)
    })?;
    let info = scene.info_with(repair);
    let mass = terminal::with_progress(|progress| {
        voxel::mass_properties_with_progress(&scene, repair, progress)
    })?;
    let mut centre = mass.centre_of_mass.to_array();
    let mut corners = [info.bounds.low, info.bounds.high].map(|corner| corner.to_array());
    if !info.bounds.needs_doubles() {
        corners = corners.map(|corner| corner.map(round_to_single));
        centre = centre.map(|place| round_beside(place, info.bounds.size().max_element()));
    }
    let greatest_moment = mass.inertia.to_cols_array().into_iter().fold(0.0, f64::max);
    let inertia = mass
        .inertia
        .to_cols_array_2d()
        .map(|row| row.map(|moment| round_beside(moment, greatest_moment)));
    let mut figures = vec![
        Figure::fact("format", info.format),
        Figure::fact("meshes", info.meshes),
        Figure::fact("instances", info.instances),
        Figure::fact("vertices", info.vertices),
        Figure::fact("triangles", info.triangles),
        Figure::fact("bounds", corners.map(Vec::from)),
        Figure::fact("area", round_to_single(info.area)),
        Figure::fact("volume", round_to_single(mass.volume)),
        Figure::fact("centre_of_mass", centre),
        Figure::fact("inertia", inertia.map(Vec::from)),
        Figure::fact("volume_is_estimate", mass.is_estimate),
        Figure::fact("closed", info.is_closed()),
        Figure::fact("boundary_edges", info.boundary_edges),
        Figure::fact("non_manifold_edges", info.non_manifold_edges),
        Figure::fact("degenerate_triangles", info.degenerate_triangles),
        Figure::fact("normals", info.has_normals),
        Figure::fact("texture_coordinates", info.has_texture_coordinates),
        Figure::fact("vertex_colors", info.has_vertex_colors),
        Figure::fact("materials", info.materials),
        Figure::fact("textures", info.textures),
        Figure::time("load", load_ms),
    ];
    figures.extend(scene.analyse_meshes(repair, Analysis::Enclosure).figures());
    for warning in scene.warnings() {
        terminal::warning(format_args!("{}: {warning}", path.display()));
    }
    let style = args::report_style(matches);
    if style == ReportStyle::Json {
        figures.push(Figure::fact("warnings", scene.warnings()));
    }
    terminal::figures(figures, style);
    Ok(())
}
