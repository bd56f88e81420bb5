//! The voxelizers' part of `rastrum check`.

use super::run::CheckRun;
use super::{Check, Finding, known_picture, scenes};
use crate::base::error::require;
use crate::mesh::shapes;
use crate::settings::Preset;
use crate::tools::Options;
use crate::tools::voxel::{Inspector, VoxelOptions};
use crate::voxel::{GpuVoxelizer, Method, Settings, Shape, voxelize};
use crate::{Gpu, Picture, Result, Scene};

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
        run: original_overlaps_exact,
    },
    Check {
        name: "voxelize: cubes, with the mesh over them",
        run: cubes,
    },
    Check {
        name: "voxelize: spheres",
        run: spheres,
    },
    Check {
        name: "voxelize: the report's projections",
        run: projections,
    },
    Check {
        name: "voxelize: a slice of distances",
        run: slice,
    },
    Check {
        name: "voxelize: a hollowed solid, cut open",
        run: solid,
    },
];

fn cube_shell(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        grid: 100,
        ..Settings::default()
    };
    let grid = GpuVoxelizer::new(gpu).voxelize(&shapes::cube().into(), &settings)?;
    let filled = grid.filled();
    let expected = 100u64.pow(3) - 98u64.pow(3);
    require!(filled == expected, "{filled} cells, not {expected}");
    Ok(Finding::Right(format!("{filled} cells")))
}

fn devices_agree(gpu: &Gpu) -> Result<Finding> {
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
    Ok(Finding::Right(format!(
        "{} cells, in several slabs",
        ours.filled()
    )))
}

/// The report's method has no exact answer to compare with, but on a coarse grid it misses few cells and adds few.
fn original_overlaps_exact(gpu: &Gpu) -> Result<Finding> {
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
    Ok(Finding::Right(format!(
        "overlaps the exact cells by {overlap:.1}%"
    )))
}

fn coarse(preset: Preset) -> VoxelOptions {
    let mut options = VoxelOptions::new(preset);
    options.settings.grid = 12;
    options
}

fn knot_against(expected: Picture, gpu: &Gpu, options: VoxelOptions) -> Result<Finding> {
    CheckRun::of(Scene::from(shapes::knot(2_000))).against(
        expected,
        gpu,
        Options::Voxelize(options),
    )
}

fn cubes(gpu: &Gpu) -> Result<Finding> {
    let mut options = coarse(Preset::Default);
    options.view.show_mesh = true;
    CheckRun::of(scenes::ribbon()?).against(
        known_picture!("cubes.png"),
        gpu,
        Options::Voxelize(options),
    )
}

fn spheres(gpu: &Gpu) -> Result<Finding> {
    let mut options = coarse(Preset::Default);
    options.view.shape = Shape::Spheres;
    knot_against(known_picture!("spheres.png"), gpu, options)
}

fn projections(gpu: &Gpu) -> Result<Finding> {
    let mut options = coarse(Preset::Original);
    options.inspector = Inspector::Projections;
    knot_against(known_picture!("projections.png"), gpu, options)
}

fn slice(gpu: &Gpu) -> Result<Finding> {
    let mut options = coarse(Preset::Default);
    options.show_distance = true;
    knot_against(known_picture!("slice.png"), gpu, options)
}

fn solid(gpu: &Gpu) -> Result<Finding> {
    let mut options = coarse(Preset::Default);
    options.show_solid = true;
    let cube = Scene::from(shapes::cube());
    options.remeshing.hollow = Some(0.2 * cube.bounds().size().x);
    options.view.cut = Some(0.55);
    CheckRun::of(cube).against(known_picture!("solid.png"), gpu, Options::Voxelize(options))
}
