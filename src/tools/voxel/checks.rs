//! The voxelizers' part of `rastrum check`.

use crate::base::error::require;
use crate::mesh::shapes;
use crate::tools::description::Check;
use crate::voxel::{GpuVoxelizer, Method, Settings, voxelize};
use crate::{Gpu, Result, Scene};

pub const ALL: &[Check] = &[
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
    let settings = Settings {
        grid: 100,
        ..Settings::default()
    };
    let grid = GpuVoxelizer::new(gpu).voxelize(&shapes::cube().into(), &settings)?;
    let filled = grid.filled();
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
    let exactly = Settings {
        method: Method::Exact,
        ..settings
    };
    let exact = voxelize(&scene, &exactly)?;
    let theirs = GpuVoxelizer::new(gpu).voxelize(&scene, &settings)?;
    let both = theirs.cells().filter(|&cell| exact.contains(cell)).count() as f64;
    let overlap = 100.0 * both / ((exact.filled() + theirs.filled()) as f64 - both);
    require!(
        overlap >= 85.0,
        "it overlaps the exact cells by {overlap:.1}%, not by 85% or more"
    );
    Ok(format!("overlaps the exact cells by {overlap:.1}%"))
}
