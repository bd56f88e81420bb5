//! `rastrum voxelize`, and its tab.

mod bench;
mod distances;
mod exports;
mod figures;
mod inspectors;
mod options;
mod runner;
mod simulation;
mod solid;
mod steps;

pub use self::options::{Inspector, VoxelOptions};
pub use self::runner::VoxelRunner;
use super::description::Description;
use super::run::output::OutputFlag;
use crate::base::product::Product;

pub const DESCRIPTION: Description = Description {
    name: "voxelize",
    title: "Voxelize",
    summary: "Turns a mesh into cells, particles, a signed distance field or one closed solid.",
    examples: &[
        "rastrum voxelize sample:knot.obj --grid 96 -o knot.vox -o knot.png",
        "rastrum voxelize sample:knot.obj --voxel-size 0.02 --fill inside -o particles.bgeo",
        "rastrum voxelize sample:knot.obj sample:pawn.obj --fill solid -o \"out/{name}.binvox\"",
        "rastrum voxelize sample:knot.obj --padding 3 --distance knot.npy --distance knot.vdb",
        "rastrum voxelize sample:pawn.obj --hollow 0.05 --simplify 0.002 --remesh pawn.stl",
        "rastrum voxelize sample:knot.obj --original --grid 48 --color-by error -o errors.png",
    ],
    outputs: &[
        OutputFlag::main(&[Product::Picture, Product::Cells]),
        OutputFlag {
            name: "distance",
            products: &[Product::Distances, Product::DistanceBand],
            help: "Writes the distance from each cell's centre to the nearest triangle, negative inside",
        },
        OutputFlag {
            name: "remesh",
            products: &[Product::Mesh],
            help: "Writes the solid as one closed mesh with sharp edges, whatever went in",
        },
        OutputFlag {
            name: "labels",
            products: &[Product::Labels],
            help: "Writes 0 for each empty cell, and else 1 plus its object's number; --json lists their names",
        },
        OutputFlag {
            name: "fractions",
            products: &[Product::Fractions],
            help: "Writes the share of each cell that is inside",
        },
        OutputFlag {
            name: "surface-particles",
            products: &[Product::SurfaceParticles],
            help: "Writes points on the skin, a cell apart and with normals",
        },
    ],
    takes_many_files: true,
    has_steps: true,
    bench: bench::tables,
};
