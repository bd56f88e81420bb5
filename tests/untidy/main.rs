//! Meshes as people really have them: with gaps, doubled and flipped faces, chamfers and map coordinates.

mod colors;
mod flat;
mod harmless;
mod measures;
#[path = "../../src/testing/properties.rs"]
mod properties;
mod repair;
mod scale;
mod shapes;
mod spoiled;
