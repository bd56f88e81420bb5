//! Tessellation's part of `rastrum bench`.

use serde_json::json;

use super::options::TessellateOptions;
use super::runner::TessellateRunner;
use crate::Result;
use crate::base::choice::Choice;
use crate::tessellate::{Settings, Surface};
use crate::tools::bench::{Bench, MEDIUM, NamedModel, Table};
use crate::tools::run::figure::rounded;

/// The cases to measure: the row's label, and the values of `--level` and `--edge-pixels`.
const LEVELS: [(&str, Option<u32>, Option<f32>); 4] = [
    ("--level 1", Some(1), None),
    ("--level 4", Some(4), None),
    ("--level 8", Some(8), None),
    ("--edge-pixels 8", None, Some(8.0)),
];

pub fn tables(bench: &Bench) -> Result<Vec<Table>> {
    if !bench.has_gpu() {
        return Ok(Vec::new());
    }
    let NamedModel { name, model } = bench.model_up_to(20_000);
    let mut rows = Vec::new();
    for surface in [Surface::Pn, Surface::Phong] {
        for (levels, level, edge_pixels) in LEVELS {
            let settings = Settings {
                surface: Some(surface),
                level,
                edge_pixels,
                ..Settings::default()
            };
            let options = TessellateOptions::from(settings);
            let mut runner = TessellateRunner::new(model)?;
            let measured =
                bench.measure(model, MEDIUM, |job| Ok(runner.run(&options, job)?.report))?;
            rows.push(json!({
                "mesh": name,
                "surface": surface.name(),
                "levels": levels,
                "triangles": measured.last.figures.stats.triangles,
                "frame_ms": rounded(measured.frame_ms(), 1),
            }));
        }
    }
    Ok(vec![Table {
        name: "tessellate",
        title: "Tessellation",
        rows,
    }])
}
