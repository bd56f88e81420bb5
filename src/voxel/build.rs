//! A grid from start to finish.

use super::grid::Grid;
use super::inside::fill;
use super::settings::{Fill, Method, Settings};
use super::surface::cpu;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::progress::Progress;
use crate::{Result, Scene};

/// Voxelizes on all of rayon's threads, without OpenGL. The cells are those of
/// [`GpuVoxelizer`](super::GpuVoxelizer).
pub fn voxelize(scene: &Scene, settings: &Settings) -> Result<Grid> {
    voxelize_with_progress(scene, settings, &Progress::default())
}

/// As [`voxelize`], but it can be followed and cancelled.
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

/// What both devices do: the inside, and then the surface on top of it.
pub fn build(
    scene: &Scene,
    settings: &Settings,
    progress: &Progress,
    add_surface: impl FnOnce(&mut Grid) -> Result<()>,
) -> Result<Grid> {
    scene.require_triangles()?;
    let mut grid = Grid::empty(settings, scene.bounds())?;
    if settings.fill != Fill::Surface {
        fill::fill_inside(scene, &mut grid, progress)?;
    }
    if settings.fill != Fill::Inside {
        add_surface(&mut grid)?;
    }
    Ok(grid)
}
