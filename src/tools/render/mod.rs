//! `rastrum render`, and its tab.

mod arrays;
mod bench;
mod inspection;
mod inspectors;
mod options;
mod picked;
mod pixel_grid;
mod program;
mod runner;
mod steps;

pub use self::options::{Inspector, RenderOptions};
pub use self::pixel_grid::Pixel;
pub use self::runner::{RenderRunner, culled_as_json};
use super::description::Description;
use super::run::output::OutputFlag;
use crate::base::product::Product;

pub const DESCRIPTION: Description = Description {
    name: "render",
    title: "Render",
    summary: "Removes hidden surfaces on the CPU, \
              by five classic algorithms that give the same picture bit for bit.",
    examples: &[
        "rastrum render sample:knot.obj --shading smooth --samples 4 -o knot.png",
        "rastrum render sample:crowd.txt --algorithm all --frames 10 --orbit 1 --json",
        "rastrum render sample:knot.obj --depth depth.npy --ids ids.npy",
        "rastrum render sample:knot.obj --frames 12 --orbit 30 -o \"turntable/{frame}.png\"",
    ],
    outputs: &[
        OutputFlag::main(&[Product::Picture]),
        OutputFlag {
            name: "ids",
            products: &[Product::Ids],
            help: "Writes each pixel's triangle, as uint32 [row, column] with 0xFFFFFFFF where there is none",
        },
        OutputFlag {
            name: "depth",
            products: &[Product::Depth, Product::DepthLevels],
            help: "Writes each pixel's distance along the view, as float32 [row, column] \
                   with infinity where there is none; or as a PNG of 16 bits, with 0 there",
        },
        OutputFlag {
            name: "normals",
            products: &[Product::Normals],
            help: "Writes each pixel's smooth normal in the file's coordinates, as float32 [row, column, 3] \
                   with 0 where there is none",
        },
        OutputFlag {
            name: "barycentrics",
            products: &[Product::Barycentrics],
            help: "Writes the weights of the corners of each pixel's triangle, as float32 [row, column, 3] \
                   with 0 where there is none",
        },
        OutputFlag {
            name: "objects",
            products: &[Product::Objects],
            help: "Writes each pixel's instance, glTF node or OBJ object, as uint32 [row, column] \
                   with 0xFFFFFFFF where there is none, and lists their names",
        },
    ],
    takes_many_files: false,
    has_steps: true,
    bench: bench::tables,
};
