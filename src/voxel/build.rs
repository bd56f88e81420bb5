//! The steps of a voxelization: allocate the grid, fill the inside, and add the surface.

use super::grid::Grid;
use super::inside::fill;
use super::settings::{Fill, Method, Settings};
use super::surface::cpu;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::progress::Progress;
use crate::{Result, Scene};

/// Voxelizes a scene on all of rayon's threads, without OpenGL. The result has the same cells as that of
/// [`GpuVoxelizer`](super::GpuVoxelizer).
pub fn voxelize(scene: &Scene, settings: &Settings) -> Result<Grid> {
    voxelize_with_progress(scene, settings, &Progress::default())
}

/// Like [`voxelize`], but reports its progress and can be cancelled.
pub fn voxelize_with_progress(
    scene: &Scene,
    settings: &Settings,
    progress: &Progress,
) -> Result<Grid> {
    require!(
        settings.method == Method::Exact,
        "the method {} runs only on the GPU; the CPU has exact",
        settings.method.name()
    );
    // From inside the pool, each parallel step starts at once instead of waking a thread.
    rayon::scope(|_| {
        build(scene, settings, progress, |grid| {
            cpu::add_surface(scene, grid, progress)
        })
    })
}

/// Makes a grid in the steps that the CPU and the GPU share: fills the inside, and then lets `add_surface` add the
/// surface cells.
pub fn build(
    scene: &Scene,
    settings: &Settings,
    progress: &Progress,
    add_surface: impl FnOnce(&mut Grid) -> Result<()>,
) -> Result<Grid> {
    scene.require_triangles()?;
    let mut grid = Grid::empty(settings, scene.bounds())?;
    let is_finished = settings.triangles_done(scene.triangle_count()) == scene.triangle_count();
    if settings.fill != Fill::Surface && is_finished {
        fill::fill_inside(scene, &mut grid, progress)?;
    }
    if settings.fill != Fill::Inside {
        add_surface(&mut grid)?;
    }
    Ok(grid)
}
