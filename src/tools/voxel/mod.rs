//! `rastrum voxelize`, and its tab.

mod bench;
mod distances;
mod exports;
mod figures;
mod inspectors;
mod options;
mod runner;
mod steps;

pub use self::options::{Inspector, VoxelOptions};
pub use self::runner::VoxelRunner;
use super::description::Description;
use super::run::output::OutputFlag;
use crate::base::product::Product;

pub const DESCRIPTION: Description = Description {
    name: "voxelize",
    title: "Voxelize",
    summary: "Turns a mesh into cells, particles or a signed distance field.",
    examples: &[
        "rastrum voxelize sample:knot.obj --grid 96 -o knot.vox -o knot.png",
        "rastrum voxelize sample:knot.obj --voxel-size 0.02 --fill inside -o particles.bgeo",
        "rastrum voxelize sample:knot.obj sample:pawn.obj --fill solid -o \"out/{name}.binvox\"",
        "rastrum voxelize sample:knot.obj --padding 3 --distance knot.npy --distance knot.vdb",
        "rastrum voxelize sample:knot.obj --original --grid 48 --color-by error -o errors.png",
    ],
    outputs: &[
        OutputFlag::main(&[Product::Picture, Product::Cells]),
        OutputFlag {
            name: "distance",
            products: &[Product::Distances, Product::DistanceBand],
            help: "Writes the distance from each cell's centre to the nearest triangle, negative inside",
        },
    ],
    takes_many_files: true,
    has_steps: true,
    bench: bench::tables,
};
