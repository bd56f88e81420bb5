//! What the techniques offer the command line and the window: their settings as tables, a way to run
//! them for a typed result, inspectors, checks and benchmarks.
//!
//! A front end holds a [`Configuration`] and [`ViewOptions`], makes a [`Job`] of them, and hands that to
//! a [`Runner`], which returns an [`Outcome`](run::outcome::Outcome). Nothing here prints or knows egui.

pub mod annotations;
pub mod bench;
pub mod check;
mod command;
pub mod comparing;
mod configuration;
pub mod description;
mod lettering;
mod outline;
mod own_shaders;
pub mod render;
pub mod reports;
pub mod run;
mod runner;
pub mod saved_view;
pub mod scale;
pub mod sheet;
pub mod split;
mod technique;
pub mod technique_options;
mod tessellate;
mod view;
mod voxel;

pub use self::command::{camera_words, command_words};
pub use self::configuration::{Configuration, Options};
pub use self::own_shaders::{OwnShaders, checkouts_shader_folder};
pub use self::run::job::Job;
pub use self::run::model::Model;
pub use self::runner::Runner;
pub use self::technique::Technique;
