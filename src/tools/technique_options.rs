//! What the front ends ask of any technique's options.

use crate::base::product::Products;
use crate::scene::RepairReport;
use crate::settings::{ModelKind, Setting, SharedUses, Surroundings, Usage};
use crate::{Camera, Color, Result, Scene};

/// What + and - do.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    More,
    Less,
}

impl Step {
    pub fn sign(self) -> i32 {
        match self {
            Self::More => 1,
            Self::Less => -1,
        }
    }
}

pub trait TechniqueOptions {
    /// The table.
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>>;

    fn shared_uses(&self, usage: Usage) -> SharedUses;

    /// Repairs as much of the meshes as a run needs, so that the technique's own times leave that out.
    fn analyse_meshes(&self, scene: &Scene, products: Products) -> RepairReport;

    /// Changes to the method that is most worth seeing beside this one, usually the report's. Returns the flags
    /// that have to stay as they are for that, even if they did not change.
    fn become_counterpart(&mut self, model: ModelKind) -> &'static [&'static str];

    /// Changes the setting that is most often tried at several values.
    fn step(&mut self, step: Step, surroundings: Surroundings);

    fn next_inspector(&mut self) {}

    /// For a window that is told no `--shading`.
    fn take_window_shading(&mut self) {}

    /// Sets each automatic length to its default times `scale`. The command line takes the defaults as they are.
    fn scale_automatic_lengths(&mut self, _scale: f64) {}

    /// For when another model is opened, whose units may be anything.
    fn forget_lengths(&mut self) {}

    /// Refuses settings that do not go together, before any work is done.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// Where the report's program stood.
    fn original_camera(&self) -> Option<Camera> {
        None
    }

    fn default_background(&self) -> Color {
        Color::CHARCOAL
    }
}
