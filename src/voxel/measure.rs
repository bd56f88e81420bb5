//! The voxelizers' part of `rastrum check` and `rastrum bench`.

use serde_json::json;

use super::build::voxelize;
use super::settings::{Method, Settings};
use super::surface::gpu::GpuVoxelizer;
use super::tool::TECHNIQUE;
use crate::base::error::require;
use crate::mesh::shapes;
use crate::tool::Check;
use crate::tool::bench::{Bench, NEAR, Table, number, rounded};
use crate::{Gpu, Result, Scene};

pub const CHECKS: &[Check] = &[
    Check {
        name: "voxelize: a cube's shell",
        run: cube_shell,
    },
    Check {
        name: "voxelize: the GPU's cells are the CPU's",
        run: devices_agree,
    },
    Check {
        name: "voxelize: the report's method",
        run: report_is_near,
    },
];

fn cube_shell(gpu: &Gpu) -> Result<String> {
    let filled = GpuVoxelizer::new(gpu)
        .voxelize(
            &shapes::cube().into(),
            &Settings {
                grid: 100,
                ..Settings::default()
            },
        )?
        .filled();
    let expected = 100u64.pow(3) - 98u64.pow(3);
    require!(filled == expected, "{filled} cells, not {expected}");
    Ok(format!("{filled} cells"))
}

fn devices_agree(gpu: &Gpu) -> Result<String> {
    let scene = Scene::from(shapes::knot(2_000));
    let settings = Settings {
        grid: 300,
        ..Settings::default()
    };
    let mut voxelizer = GpuVoxelizer::new(gpu);
    voxelizer.most_slab_bytes = 1 << 19;
    let ours = voxelize(&scene, &settings)?;
    let theirs = voxelizer.voxelize(&scene, &settings)?;
    require!(
        ours == theirs,
        "the GPU's {} cells are not the CPU's {}",
        theirs.filled(),
        ours.filled()
    );
    Ok(format!("{} cells, in several slabs", ours.filled()))
}

/// It has no exact answer, but on a coarse grid it misses little and adds little.
fn report_is_near(gpu: &Gpu) -> Result<String> {
    let scene = Scene::from(shapes::knot(2_000));
    let settings = Settings {
        grid: 64,
        ..Settings::original()
    };
    let exact = voxelize(
        &scene,
        &Settings {
            method: Method::Exact,
            ..settings
        },
    )?;
    let theirs = GpuVoxelizer::new(gpu).voxelize(&scene, &settings)?;
    let both = theirs.cells().filter(|&cell| exact.contains(cell)).count() as f64;
    let overlap = 100.0 * both / ((exact.filled() + theirs.filled()) as f64 - both);
    require!(
        overlap >= 85.0,
        "it overlaps the exact cells by {overlap:.1}%, not by 85% or more"
    );
    Ok(format!("overlaps the exact cells by {overlap:.1}%"))
}

pub fn bench(bench: &Bench) -> Result<Vec<Table>> {
    let subject = bench.subject_up_to(200_000);
    let ways = [
        ("exact", "cpu", "surface"),
        ("exact", "cpu", "solid"),
        ("exact", "gpu", "surface"),
        ("conservative", "gpu", "surface"),
    ];
    let mut rows = Vec::new();
    for grid in ["128", "256", "512"] {
        for (method, device, fill) in ways
            .into_iter()
            .filter(|(_, device, _)| *device == "cpu" || bench.gpu.get().is_ok())
        {
            let run = || {
                bench.measure(
                    &TECHNIQUE,
                    &subject.scene,
                    &[
                        ("grid", grid),
                        ("method", method),
                        ("device", device),
                        ("fill", fill),
                    ],
                    NEAR,
                )
            };
            // The first run pays for the driver's compiler.
            let figures = run().and_then(|_| run())?;
            rows.push(json!({
                "mesh": subject.name,
                "grid": grid.parse::<u32>().ok(),
                "method": method,
                "device": device,
                "fill": fill,
                "filled": figures["filled"],
                "voxelize_ms": rounded(number(&figures, "voxelize_ms"), 1),
            }));
        }
    }
    Ok(vec![Table {
        name: "voxelize",
        title: "Voxelization".into(),
        rows,
    }])
}
