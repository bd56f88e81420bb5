//! What a solver needs of a solid, besides its cells.

pub mod cell_array;
pub mod fractions;
pub mod labels;
pub mod mass;
pub mod moments;
pub mod particles;
pub mod queries;
mod slices;
