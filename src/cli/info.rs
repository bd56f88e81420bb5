//! `rastrum info`.

use std::path::PathBuf;

use clap::{ArgMatches, Command};
use serde_json::json;

use super::args::{file_arg, json_arg, threads_arg};
use super::{Outcome, terminal};
use crate::Scene;
use crate::base::timing::timed;
use crate::tool::{Report, rounded_ms};

pub fn command() -> Command {
    Command::new("info")
        .about("Says what a file holds, whether it is closed, and what was skipped or repaired")
        .after_help("Example:\n  rastrum info sample:nozzle.obj --json")
        .args([file_arg().required(true), json_arg(), threads_arg()])
}

/// To single precision, like the file's own numbers. That also hides the order in which threads added.
fn shortened(number: f64) -> f64 {
    match (number as f32).to_string().parse::<f64>() {
        Ok(short) if short.is_normal() => short,
        _ => number,
    }
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let path: &PathBuf = matches.get_one("file").expect("it is required");
    let (scene, load_ms) =
        terminal::with_progress(|progress| timed(|| Scene::load_with_progress(path, progress)));
    let scene = scene?;
    let info = scene.info();
    let corners =
        [info.bounds.low, info.bounds.high].map(|corner| corner.to_array().map(shortened));
    let figures = json!({
        "format": info.format,
        "meshes": info.meshes,
        "instances": info.instances,
        "vertices": info.vertices,
        "triangles": info.triangles,
        "bounds": corners,
        "area": shortened(info.area),
        "closed": info.is_closed(),
        "boundary_edges": info.boundary_edges,
        "non_manifold_edges": info.non_manifold_edges,
        "degenerate_triangles": info.degenerate_triangles,
        "normals": info.has_normals,
        "texture_coordinates": info.has_texture_coordinates,
        "vertex_colors": info.has_vertex_colors,
        "materials": info.materials,
        "textures": info.textures,
        "load_ms": rounded_ms(load_ms),
    });
    let mut figures = Report::new(figures, None).figures;
    for warning in &scene.warnings() {
        terminal::warning(format_args!("{}: {warning}", path.display()));
    }
    if matches.get_flag("json") {
        figures.insert("warnings".into(), scene.warnings().into());
    }
    terminal::figures(figures, matches.get_flag("json"));
    Ok(())
}
