//! Meshes as people really have them: with gaps, doubled and flipped faces, chamfers and map coordinates.

mod colors;
mod flat;
mod measures;
#[expect(dead_code, reason = "these tests need only some of its strategies")]
#[path = "../../src/testing/properties.rs"]
mod properties;
mod repair;
mod scale;
mod shapes;
mod spoiled;
