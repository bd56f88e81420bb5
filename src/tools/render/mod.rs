//! `rastrum render`, and its tab.

mod bench;
mod inspectors;
mod options;
mod runner;

pub use self::options::{Inspector, RenderMethod, RenderOptions};
pub use self::runner::{RenderRunner, culled_as_json};
use super::description::Description;
use super::run::output::Array;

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
    exports: &[],
    arrays: &[
        Array::Ids,
        Array::Depth,
        Array::Normals,
        Array::Barycentrics,
        Array::Objects,
    ],
    distances: &[],
    takes_many_files: false,
    bench: bench::tables,
};
