//! The figures of a run of a voxelizer.

use crate::base::choice::Choice;
use crate::tools::run::device::Device;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::voxel::{self, Grid, GridLayout, Method, RemeshFigures, Settings};
use crate::{Progress, Result, Scene};

#[derive(Clone)]
pub struct VoxelFigures {
    pub layout: GridLayout,
    /// The grid's figures, or `None` if the run needed no cells.
    pub cells: Option<CellFigures>,
    pub distance_ms: Option<f64>,
    pub solid: Option<SolidFigures>,
    pub simulation: SimulationFigures,
}

#[derive(Clone, Copy)]
pub struct SolidFigures {
    pub triangles: usize,
    /// The time from the mesh to the solid, without simplifying.
    pub remesh_ms: f64,
    pub measured: RemeshFigures,
}

#[derive(Clone, Default)]
pub struct SimulationFigures {
    /// The name that goes with each label from 1 up.
    pub object_names: Option<Vec<String>>,
    pub surface_particles: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct CellFigures {
    pub filled: u64,
    pub device: Device,
    pub voxelize_ms: f64,
    /// The differences from the exact method. They are counted only for `--color-by error`.
    pub errors: Option<CellErrors>,
}

/// The numbers of cells in which a grid differs from that of the exact method, or from a reference.
#[derive(Clone, Copy)]
pub struct CellErrors {
    pub missing: u64,
    pub extra: u64,
}

impl CellErrors {
    pub fn count(
        scene: &Scene,
        grid: &Grid,
        mut settings: Settings,
        progress: &Progress,
    ) -> Result<Self> {
        settings.method = Method::Exact;
        let exact = voxel::voxelize_with_progress(scene, &settings, progress)?;
        Ok(Self::between(grid, &exact))
    }

    pub fn between(grid: &Grid, right: &Grid) -> Self {
        let mut errors = Self {
            missing: 0,
            extra: 0,
        };
        for (own, right) in grid.words().iter().zip(right.words()) {
            errors.missing += u64::from((right & !own).count_ones());
            errors.extra += u64::from((own & !right).count_ones());
        }
        errors
    }
}

impl ListFigures for VoxelFigures {
    fn list(&self) -> Vec<Figure> {
        let GridLayout {
            dims,
            origin,
            voxel_size,
            ..
        } = self.layout;
        let mut list = vec![
            Figure::fact("dims", dims.to_array()),
            Figure::detail("origin", origin.to_array()),
            Figure::fact("voxel_size", voxel_size),
        ];
        if let Some(cells) = self.cells {
            list.push(Figure::fact("filled", cells.filled));
            list.push(Figure::fact(
                "volume",
                cells.filled as f64 * voxel_size.powi(3),
            ));
            list.push(Figure::fact("device", cells.device.name()));
            list.push(Figure::time("voxelize", cells.voxelize_ms));
        }
        list.extend(self.distance_ms.map(|ms| Figure::time("distance", ms)));
        if let Some(SolidFigures {
            triangles,
            remesh_ms,
            measured,
        }) = self.solid
        {
            list.push(Figure::fact("solid_triangles", triangles));
            list.extend(
                measured
                    .thinnest_wall
                    .map(|wall| Figure::fact("thinnest_wall", wall)),
            );
            list.push(Figure::time("remesh", remesh_ms));
            list.extend(measured.simplify_ms.map(|ms| Figure::time("simplify", ms)));
        }
        let SimulationFigures {
            object_names,
            surface_particles,
        } = self.simulation.clone();
        list.extend(object_names.map(|names| Figure::detail("objects", names)));
        list.extend(surface_particles.map(|count| Figure::fact("surface_particles", count)));
        if let Some(errors) = self.cells.and_then(|cells| cells.errors) {
            list.push(Figure::fact("missing", errors.missing));
            list.push(Figure::fact("extra", errors.extra));
        }
        list
    }
}
