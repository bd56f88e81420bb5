//! Voxelize's products other than its picture.

use super::simulation::SimulationInputs;
use crate::base::product::Product;
use crate::formats::output::Contents;
use crate::tools::run::outcome::{Exports, not_made};
use crate::voxel::write::ColoredGrid;
use crate::voxel::{DistanceField, Grid};
use crate::{Mesh, Result, Scene, Up};

/// The results that a run can export. Each is present only if the job needed it.
pub struct VoxelExports<'a> {
    pub grid: Option<&'a Grid>,
    pub distances: Option<&'a DistanceField>,
    pub solid: Option<&'a Mesh>,
    pub simulation: SimulationInputs,
    pub scene: &'a Scene,
    pub up: Up,
}

impl Exports for VoxelExports<'_> {
    fn contents(&self, product: Product, _: &mut Vec<String>) -> Result<Contents<'_>> {
        let Self { scene, up, .. } = *self;
        let contents = match product {
            Product::Cells => self
                .grid
                .map(|grid| Contents::Cells(ColoredGrid { grid, scene, up })),
            Product::Distances | Product::DistanceBand => self.distances.map(Contents::Distances),
            Product::Mesh => self.solid.map(Contents::Mesh),
            Product::Labels => self.simulation.labels.as_ref().map(Contents::Labels),
            Product::Fractions => self.simulation.fractions.as_ref().map(Contents::Fractions),
            Product::SurfaceParticles => self
                .simulation
                .particles
                .as_ref()
                .map(Contents::SurfaceParticles),
            _ => None,
        };
        contents.ok_or_else(|| not_made(product))
    }
}
