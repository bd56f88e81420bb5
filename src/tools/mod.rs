//! What the techniques offer the command line and the window: their settings as tables, a way to run
//! them for a typed result, inspectors, checks and benchmarks.
//!
//! A front end holds a [`Configuration`] and [`ViewOptions`], makes a [`Job`] of them, and hands that to
//! a [`Runner`], which returns an [`Outcome`](run::outcome::Outcome). Nothing here prints or knows egui.

pub mod bench;
pub mod check;
mod command;
mod configuration;
pub mod description;
mod outline;
pub mod render;
pub mod run;
mod runner;
pub mod setting;
mod technique;
mod tessellate;
mod voxel;

pub use self::command::{camera_words, command_words};
pub use self::configuration::{Configuration, Options};
pub use self::run::job::Job;
pub use self::run::model::{Model, ModelKind};
pub use self::runner::Runner;
pub use self::setting::technique_options::{Preset, Usage};
pub use self::setting::view_options::{Samples, ViewOptions};
pub use self::technique::Technique;
