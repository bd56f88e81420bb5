//! The outlines' part of `rastrum bench`.

use std::sync::Arc;

use glam::DAffine3;
use serde_json::json;

use super::options::OutlineOptions;
use super::runner::OutlineRunner;
use crate::base::choice::Choice;
use crate::outline::{LineArt, Matching, Method, Settings};
use crate::tools::bench::{Bench, MEDIUM, NamedModel, Table};
use crate::tools::run::figure::rounded;
use crate::{Error, Mesh, Repair, Result, Scene};

/// The largest triangle count for which the pairwise search for adjacency, which takes quadratic time, is bearable.
const MAX_PAIRWISE_TRIANGLES: u32 = 50_000;

pub fn tables(bench: &Bench) -> Result<Vec<Table>> {
    let mut tables = vec![thread_scaling(bench)?];
    if bench.has_gpu() {
        tables.push(methods(bench)?);
    }
    Ok(tables)
}

fn methods(bench: &Bench) -> Result<Table> {
    let NamedModel { name, model } = bench.model_up_to(200_000);
    let mut first_ms = None;
    let mut rows = Vec::new();
    // The order is reversed so that `none`, the baseline, comes first.
    for &method in Method::ALL.iter().rev() {
        let mut options = OutlineOptions::default();
        options.settings.method = method;
        let mut runner = OutlineRunner::new(model)?;
        let measured = bench.measure(model, MEDIUM, |job| Ok(runner.run(&options, job)?.report))?;
        let stats = measured.last.figures.lines.expect("a view has lines");
        let frame_ms = measured.frame_ms();
        let none_ms = *first_ms.get_or_insert(frame_ms);
        rows.push(json!({
            "mesh": name,
            "method": method.name(),
            "frame_ms": rounded(frame_ms, 2),
            "times_none": rounded(frame_ms / none_ms, 2),
            "vertices": stats.vertices,
            "bytes_an_edge": rounded(stats.edge_bytes as f64 / stats.edges as f64, 1),
        }));
    }
    Ok(Table {
        name: "outline",
        title: "Outline methods",
        rows,
    })
}

/// The outline report's table: the time to find adjacency, by the number of threads.
fn thread_scaling(bench: &Bench) -> Result<Table> {
    let NamedModel { name, model } = bench.model_up_to(MAX_PAIRWISE_TRIANGLES);
    let triangles: usize = model
        .scene
        .meshes()
        .iter()
        .map(|mesh| mesh.triangles().len())
        .sum();
    let mut rows = Vec::new();
    for matching in [Matching::Pairwise, Matching::Fast] {
        if matching == Matching::Pairwise && triangles > MAX_PAIRWISE_TRIANGLES as usize {
            continue;
        }
        let settings = Settings {
            method: Method::None,
            matching,
            repair: Repair::Off,
            ..Settings::default()
        };
        let mut first_ms = None;
        for threads in thread_counts() {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let pool = pool.map_err(Error::invalid)?;
            let mut line_art = LineArt::new(&copy_without_topology(&model.scene)?)?;
            let progress = bench.progress;
            let ms = pool
                .install(|| line_art.prepare(&settings, progress))?
                .adjacency_ms;
            let alone_ms = *first_ms.get_or_insert(ms);
            rows.push(json!({
                "mesh": name,
                "adjacency": matching.name(),
                "threads": threads,
                "adjacency_ms": rounded(ms, 2),
                "speedup": rounded(alone_ms / ms, 2),
            }));
        }
    }
    Ok(Table {
        name: "adjacency",
        title: "Matching faces, by the number of threads",
        rows,
    })
}

/// Copies the scene's meshes without their cached topology, so that their edges have to be found again.
fn copy_without_topology(scene: &Scene) -> Result<Scene> {
    let mut copy = Scene::default();
    for mesh in scene.meshes() {
        copy.add(&Arc::new(Mesh::clone(mesh)), DAffine3::IDENTITY, None)?;
    }
    Ok(copy)
}

/// The thread counts to measure: the powers of two below the size of rayon's pool, and then that size.
fn thread_counts() -> impl Iterator<Item = usize> {
    let most = rayon::current_num_threads();
    let powers = (0..).map(|power| 1 << power);
    powers
        .take_while(move |&threads| threads < most)
        .chain([most])
}
