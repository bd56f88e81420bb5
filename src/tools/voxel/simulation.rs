//! The part of a Voxelize run that makes a simulation's inputs. They are only ever written, so none is cached.

use super::figures::{SimulationFigures, VoxelFigures};
use crate::base::product::Product;
use crate::tools::run::job::Job;
use crate::tools::run::outcome::Report;
use crate::voxel::{self, CellArray, Grid, Settings, SurfaceParticles};
use crate::{Result, Scene};

/// Each is present only if the job asked for it.
#[derive(Default)]
pub struct SimulationInputs {
    pub labels: Option<CellArray<u32>>,
    pub fractions: Option<CellArray<f32>>,
    pub particles: Option<SurfaceParticles>,
}

impl SimulationInputs {
    /// Makes what the job asks for, and adds its figures and warnings to the report.
    pub fn new(
        scene: &Scene,
        settings: &Settings,
        grid: Option<&Grid>,
        job: &Job,
        report: &mut Report<VoxelFigures>,
    ) -> Result<Self> {
        let mut made = Self::default();
        let mut figures = SimulationFigures::default();
        if let Some(grid) = grid.filter(|_| job.products.has(Product::Labels)) {
            made.labels = Some(voxel::labels_with_progress(scene, grid, job.progress)?);
            figures.object_names = Some(scene.object_names().map(String::from).collect());
        }
        if job.products.has(Product::Fractions) {
            let fractions = voxel::fractions_with_progress(scene, settings, job.progress)?;
            report.warn_once(fractions.warnings());
            made.fractions = Some(fractions);
        }
        if job.products.has(Product::SurfaceParticles) {
            let particles = voxel::surface_particles_with_progress(scene, settings, job.progress)?;
            report.warn_once(particles.warnings());
            figures.surface_particles = Some(particles.positions().len());
            made.particles = Some(particles);
        }
        report.figures.simulation = figures;
        Ok(made)
    }
}
