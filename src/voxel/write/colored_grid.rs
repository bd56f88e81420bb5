//! What the writers of grids are given.

use crate::voxel::colors::CellColors;
use crate::voxel::grid::Grid;
use crate::{Scene, Up};

/// A grid, with what some formats need besides its cells.
pub struct ColoredGrid<'a> {
    pub grid: &'a Grid,
    /// The scene that the grid was made from, which gives the cells their colours.
    pub scene: &'a Scene,
    pub up: Up,
}

impl ColoredGrid<'_> {
    pub(super) fn colors(&self) -> CellColors {
        CellColors::of_materials(self.scene, self.grid)
    }
}
