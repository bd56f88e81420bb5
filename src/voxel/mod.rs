//! Turning a mesh into a grid of cells: its surface, its inside, or both.
//!
//! ```
//! use rastrum::voxel::{self, Fill, Settings};
//! use rastrum::Scene;
//!
//! let scene = Scene::load("sample:knot.obj")?;
//! let mut settings = Settings::default();
//! settings.grid = 64;
//! settings.fill = Fill::Inside;
//! let grid = voxel::voxelize(&scene, &settings)?;
//! let particles: Vec<_> = grid.cells().map(|cell| grid.centre(cell)).collect();
//! assert_eq!(particles.len() as u64, grid.filled());
//! # Ok::<(), rastrum::Error>(())
//! ```

mod colors;
mod grid;
mod inside;
mod layout;
mod measure;
mod surface;
pub(crate) mod tool;
mod viewer;
mod write;

pub use self::grid::Grid;
use self::inside::fill;
use self::layout::Layout;
use self::surface::cpu;
pub use self::surface::gpu::GpuVoxelizer;
use crate::base::choice::{Choice, choice};
use crate::base::error::require;
use crate::base::progress::Progress;
use crate::{Bounds, Result, Scene};

choice! {
    /// How the surface's cells are found.
    pub enum Method {
        /// Every cell that a triangle touches, and no other. The only one that the CPU has too.
        Exact = "exact",
        /// The report's first step: every triangle seen along one axis. It leaves cracks.
        SingleAxis = "single-axis",
        /// Its second: each triangle seen along the axis in which it is largest. It leaves holes.
        DominantAxis = "dominant-axis",
        /// Its third: the same, with each triangle dilated. It adds cells, and on fine grids misses some.
        Conservative = "conservative",
    }
}

choice! {
    /// Which cells are filled.
    pub enum Fill {
        /// Those that the surface touches.
        Surface = "surface",
        /// Both of the others.
        Solid = "solid",
        /// Those whose centres are inside: the particles for a simulation.
        Inside = "inside",
    }
}

choice! {
    /// An axis of the grid.
    pub enum Axis {
        /// The first.
        X = "x",
        /// The second.
        Y = "y",
        /// The third.
        Z = "z",
    }
}

choice! {
    /// Where the grid lies on the mesh.
    pub enum Anchor {
        /// Centred on it, with as few cells as hold it.
        Centre = "centre",
        /// As in the report: from its low corner, with a spare cell where its size is a whole number of them.
        Corner = "corner",
    }
}

/// What grid is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Cells along the longest side; 128 unless set.
    pub grid: u32,
    /// The side of a cell. If set, it takes the place of `grid`.
    pub voxel_size: Option<f64>,
    /// The box to fill with cells, from its low corner; unless set, the scene's own.
    pub bounds: Option<Bounds>,
    /// Centred unless set.
    pub anchor: Anchor,
    /// Exact unless set.
    pub method: Method,
    /// The surface unless set.
    pub fill: Fill,
    /// What [`Method::SingleAxis`] looks along; z unless set.
    pub axis: Axis,
    /// Whether [`Method::Conservative`] trims each dilated triangle to its box; it does unless set.
    pub discard: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            grid: 128,
            voxel_size: None,
            bounds: None,
            anchor: Anchor::Centre,
            method: Method::Exact,
            fill: Fill::Surface,
            axis: Axis::Z,
            discard: true,
        }
    }
}

impl Settings {
    /// The report's final method, on its grid.
    pub fn original() -> Self {
        Self {
            method: Method::Conservative,
            anchor: Anchor::Corner,
            ..Self::default()
        }
    }
}

/// Voxelizes on all of rayon's threads, without OpenGL. The cells are those of [`GpuVoxelizer`].
pub fn voxelize(scene: &Scene, settings: &Settings) -> Result<Grid> {
    voxelize_on_cpu(scene, settings, &Progress::default())
}

fn voxelize_on_cpu(scene: &Scene, settings: &Settings, progress: &Progress) -> Result<Grid> {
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
fn build(
    scene: &Scene,
    settings: &Settings,
    progress: &Progress,
    add_surface: impl FnOnce(&mut Grid) -> Result<()>,
) -> Result<Grid> {
    scene.require_triangles()?;
    let mut grid = Grid::empty(Layout::new(settings, scene.bounds())?)?;
    if settings.fill != Fill::Surface {
        fill::fill_inside(scene, &mut grid, progress)?;
    }
    if settings.fill != Fill::Inside {
        add_surface(&mut grid)?;
    }
    Ok(grid)
}

#[cfg(test)]
mod tests;
