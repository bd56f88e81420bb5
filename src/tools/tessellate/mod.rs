//! `rastrum tessellate`, and its tab.

mod bench;
mod options;
mod runner;

pub use self::options::TessellateOptions;
pub use self::runner::TessellateRunner;
use super::description::Description;
use super::run::output::OutputFlag;
use crate::base::product::Product;

pub const DESCRIPTION: Description = Description {
    name: "tessellate",
    title: "Tessellate",
    summary: "Makes a coarse mesh smooth, without cracks: curved triangles, subdivision surfaces and displacement.",
    examples: &[
        "rastrum tessellate --level 12 --color-by area -o octants.png",
        "rastrum tessellate --original -o original.png",
        "rastrum tessellate sample:pawn.obj --level 6 -o refined.obj",
        "rastrum tessellate sample:pawn.obj --surface phong --edge-pixels 20 -o pawn.png",
        "rastrum tessellate sample:cage.obj --surface catmull-clark --rounds 3 -o smooth.obj",
    ],
    outputs: &[OutputFlag::main(&[Product::Picture, Product::Mesh])],
    takes_many_files: false,
    has_steps: false,
    bench: bench::tables,
};
