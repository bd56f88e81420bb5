//! `rastrum info`.

use std::path::PathBuf;

use clap::{ArgMatches, Command};
use rayon::prelude::*;
use serde_json::json;

use super::args::{file_arg, json_arg, threads_arg};
use super::{Outcome, terminal};
use crate::base::timing::timed;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::read::MeshFormat;
use crate::mesh::{area_normal, weld};
use crate::tool::{Report, rounded_ms};
use crate::{Mesh, Scene};

pub fn command() -> Command {
    Command::new("info")
        .about("Says what a file holds, whether it is closed, and what was skipped or repaired")
        .after_help("Example:\n  rastrum info sample:nozzle.obj --json")
        .args([file_arg().required(true), json_arg(), threads_arg()])
}

/// Vertices, edges with one face, edges with more than two, and triangles without area; with
/// vertices welded by position.
fn census(mesh: &Mesh) -> [usize; 4] {
    let firsts = weld::first_equal_points(&mesh.positions);
    let vertices = (0..)
        .zip(&firsts)
        .filter(|(vertex, first)| vertex == *first)
        .count();
    let adjacency = Adjacency::new(mesh);
    let flat = (0..mesh.triangles.len())
        .into_par_iter()
        .filter(|&triangle| area_normal(mesh.exact_corners(triangle)) == glam::DVec3::ZERO)
        .count();
    [
        vertices,
        adjacency.count_edges(|faces| faces == 1),
        adjacency.count_edges(|faces| faces > 2),
        flat,
    ]
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let path: &PathBuf = matches.get_one("file").expect("it is required");
    let (scene, load_ms) =
        terminal::with_progress(|progress| timed(|| Scene::load_with_progress(path, progress)));
    let scene = scene?;
    let counts: Vec<_> = scene.meshes.iter().map(|mesh| census(mesh)).collect();
    let [vertices, boundary_edges, non_manifold_edges, degenerate] = std::array::from_fn(|kind| {
        scene.total(&counts.iter().map(|counts| counts[kind]).collect::<Vec<_>>())
    });
    let area: f64 = scene
        .world_triangles()
        .map(|(_, corners)| area_normal(corners).length() / 2.0)
        .sum();
    // To single precision, like the file's own numbers, which also hides the order in which threads added.
    let short = |number: f64| {
        format!("{}", number as f32)
            .parse()
            .ok()
            .filter(|short: &f64| short.is_normal())
            .unwrap_or(number)
    };
    let any = |has: fn(&Mesh) -> bool| scene.meshes.iter().any(|mesh| has(mesh));
    let figures = json!({
        "format": scene.format.map_or("scene", MeshFormat::name),
        "meshes": scene.meshes.len(),
        "instances": scene.instances.len(),
        "vertices": vertices,
        "triangles": scene.triangle_count(),
        "bounds": ([scene.bounds().low, scene.bounds().high].map(|corner| corner.to_array().map(short))),
        "area": short(area),
        "closed": boundary_edges == 0,
        "boundary_edges": boundary_edges,
        "non_manifold_edges": non_manifold_edges,
        "degenerate_triangles": degenerate,
        "normals": any(|mesh| !mesh.normals.is_empty()),
        "texture_coordinates": any(|mesh| !mesh.uvs.is_empty()),
        "vertex_colors": any(|mesh| !mesh.colors.is_empty()),
        "materials": scene.meshes.iter().map(|mesh| mesh.materials.len()).sum::<usize>(),
        "textures": scene.meshes.iter().flat_map(|mesh| &mesh.materials).flat_map(|material| [&material.texture, &material.normal_map]).flatten().count(),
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
