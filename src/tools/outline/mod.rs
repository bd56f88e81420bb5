//! `rastrum outline`, and its tab.

mod bench;
mod options;
mod preview;
mod runner;

pub use self::options::OutlineOptions;
pub use self::runner::OutlineRunner;
use super::description::Description;
use super::run::output::OutputFlag;
use crate::base::product::Product;

pub const DESCRIPTION: Description = Description {
    name: "outline",
    title: "Outline",
    summary: "Draws silhouettes, creases, cuts and workshop sheets, in a picture, SVG, DXF or PDF.",
    examples: &[
        "rastrum outline sample:knot.obj --shading toon --width 3 -o knot.png",
        "rastrum outline sample:nozzle.obj --eye 2,2,3 --hidden -o nozzle.svg",
        "rastrum outline sample:nozzle.obj --view top --mm-per-unit 25 -o nozzle.dxf",
        "rastrum outline sample:nozzle.obj --sheet a4 --mm-per-unit 25 --section x -o nozzle.pdf",
        "rastrum outline sample:knot.obj --original --turn 60 -o original.png",
    ],
    outputs: &[OutputFlag::main(&[Product::Picture, Product::Lines])],
    takes_many_files: false,
    has_steps: false,
    bench: bench::tables,
};
