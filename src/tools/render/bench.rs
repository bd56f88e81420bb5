//! The renderers' part of `rastrum bench`: the z-buffer report's table, for the tuned forms and for the originals, with
//! the interval scanline and the driver added.

use serde_json::{Value, json};

use super::options::RenderOptions;
use super::runner::RenderRunner;
use crate::Result;
use crate::base::choice::Choice;
use crate::raster::{Algorithm, RenderMethod};
use crate::settings::Preset;
use crate::tools::OwnShaders;
use crate::tools::bench::{Bench, FAR, NEAR, NamedModel, Table};
use crate::tools::run::figure::rounded;

pub fn tables(bench: &Bench) -> Result<Vec<Table>> {
    let algorithms = [
        Algorithm::Scanline,
        Algorithm::Interval,
        Algorithm::Hzb,
        Algorithm::Octree,
    ];
    let mut methods = Vec::from(algorithms.map(RenderMethod::Cpu));
    let original_rows = rows(bench, &methods, Preset::Original)?;
    if bench.has_gpu() {
        methods.push(RenderMethod::Gl);
    }
    Ok(vec![
        Table {
            name: "render",
            title: "Hidden surfaces; the change is against the scanline",
            rows: rows(bench, &methods, Preset::Default)?,
        },
        Table {
            name: "render_original",
            title: "The same by the reports' own steps, on one thread",
            rows: original_rows,
        },
    ])
}

/// One row for each model, camera distance and method. The first of `methods` must be the scanline, which is the
/// baseline.
fn rows(bench: &Bench, methods: &[RenderMethod], preset: Preset) -> Result<Vec<Value>> {
    let mut rows = Vec::new();
    for NamedModel { name, model } in bench.models {
        for (view, distance) in [("near", NEAR), ("far", FAR)] {
            let mut first_ms = None;
            for &method in methods {
                let options = RenderOptions::new(preset).with_method(method);
                let mut runner = RenderRunner::new(model)?;
                let measured = bench.measure(model, distance, |job| {
                    Ok(runner.run(&options, &OwnShaders::default(), job)?.report)
                })?;
                let frame_ms = measured.frame_ms();
                let scanline_ms = *first_ms.get_or_insert(frame_ms);
                let figures = measured.last.figures;
                let culled = figures.stats.culled.total();
                rows.push(json!({
                    "mesh": name,
                    "view": view,
                    "algorithm": method.name(),
                    "frame_ms": rounded(frame_ms, 2),
                    "change_percent": whole_percent(frame_ms / scanline_ms - 1.0),
                    "culled": culled,
                    "culled_percent": whole_percent(culled as f64 / f64::from(figures.triangles)),
                }));
            }
        }
    }
    Ok(rows)
}

fn whole_percent(share: f64) -> i64 {
    (100.0 * share).round() as i64
}
