//! The file writers for grids. Each one streams: none holds a second copy of the cells.

pub mod array;
pub mod binvox;
mod colored_grid;
mod count;
pub mod faces;
pub mod npy;
pub mod particles;
pub mod vox;

pub use self::colored_grid::ColoredGrid;
