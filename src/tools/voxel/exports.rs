//! Voxelize's products other than its picture: the grid and the distance field.

use crate::base::product::Product;
use crate::formats::output::Contents;
use crate::tools::run::outcome::{Exports, not_made};
use crate::voxel::write::ColoredGrid;
use crate::voxel::{DistanceField, Grid};
use crate::{Result, Scene, Up};

/// The results that a run can export. The grid and the distance field are each present only if the job needed them.
pub struct VoxelExports<'a> {
    pub grid: Option<&'a Grid>,
    pub distances: Option<&'a DistanceField>,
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
            _ => None,
        };
        contents.ok_or_else(|| not_made(product))
    }
}
