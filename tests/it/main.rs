//! Tests of the `rastrum` program as users run it. Start them with `tests/run`.
#![cfg(all(feature = "app", target_os = "linux"))]

mod arrays;
mod cameras;
mod commands;
mod comparing;
mod cuts;
mod distances;
mod drivers;
mod exports;
mod failures;
mod films;
mod flags;
mod instances;
mod interop;
mod lenses;
mod light;
mod looks;
mod manual;
mod originals;
mod own_shaders;
mod products;
mod released;
mod repair;
mod round_trip;
mod safety;
mod screen;
mod solids;
mod steps;
mod subdivision;
mod support;
mod tricky_files;
mod tricky_shapes;
mod views;
mod window;
