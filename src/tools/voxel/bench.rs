//! The voxelizers' part of `rastrum bench`.

use serde_json::json;

use super::options::VoxelOptions;
use super::runner::VoxelRunner;
use crate::Result;
use crate::base::choice::Choice;
use crate::settings::Preset;
use crate::tools::bench::{Bench, NEAR, NamedModel, Table};
use crate::tools::run::device::Device;
use crate::tools::run::figure::rounded;
use crate::voxel::{Fill, Method, Settings};

const CASES: [(Method, Device, Fill); 4] = [
    (Method::Exact, Device::Cpu, Fill::Surface),
    (Method::Exact, Device::Cpu, Fill::Solid),
    (Method::Exact, Device::Gpu, Fill::Surface),
    (Method::Conservative, Device::Gpu, Fill::Surface),
];

pub fn tables(bench: &Bench) -> Result<Vec<Table>> {
    let NamedModel { name, model } = bench.model_up_to(200_000);
    let mut rows = Vec::new();
    for grid in [128, 256, 512] {
        for (method, device, fill) in CASES {
            if device == Device::Gpu && !bench.has_gpu() {
                continue;
            }
            let options = VoxelOptions {
                settings: Settings {
                    grid,
                    method,
                    fill,
                    ..Settings::default()
                },
                device,
                ..VoxelOptions::new(Preset::Default)
            };
            let measure = || {
                let mut runner = VoxelRunner::new(model);
                bench.measure(model, NEAR, |job| Ok(runner.run(&options, job)?.report))
            };
            // The first run is a warm-up, since it pays for the driver's shader compiler.
            measure()?;
            let figures = measure()?
                .last
                .figures
                .cells
                .expect("a benchmark asks for the figures");
            rows.push(json!({
                "mesh": name,
                "grid": grid,
                "method": method.name(),
                "device": device.name(),
                "fill": fill.name(),
                "filled": figures.filled,
                "voxelize_ms": rounded(figures.voxelize_ms, 1),
            }));
        }
    }
    Ok(vec![Table {
        name: "voxelize",
        title: "Voxelization",
        rows,
    }])
}
