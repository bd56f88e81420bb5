//! The checks of `rastrum check`: one file for each technique, and the code that they share.

mod finding;
pub mod judge;
mod light;
mod outline;
mod own_shaders;
mod render;
pub mod run;
pub mod scenes;
mod subdivision;
mod tessellate;
mod voxel;

use self::finding::known_picture;
pub use self::finding::{Check, Finding};

/// The checks of all four techniques, in the order of their tabs, of their light, and of users' shaders in them.
pub fn of_techniques() -> impl Iterator<Item = &'static Check> {
    [
        outline::ALL,
        tessellate::ALL,
        subdivision::ALL,
        voxel::ALL,
        render::ALL,
        light::ALL,
        own_shaders::ALL,
    ]
    .into_iter()
    .flatten()
}
