//! The trait through which the command line and the window use any technique's options.

use std::path::PathBuf;

use super::own_shaders::checkouts_shader_folder;
use crate::base::product::Products;
use crate::scene::RepairReport;
use crate::settings::{ModelKind, Setting, SharedUses, Surroundings, Usage};
use crate::{Camera, Color, Lights, Progress, Result, Scene};

/// The direction in which the window's `+` or `-` key changes a setting.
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

/// What the window shows before anything is chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum WindowLook {
    /// Phong's lighting, whose shaders are the ones that people edit.
    Smooth,
    /// Physically based shading, with the shadows that suit the technique.
    Best,
}

impl WindowLook {
    /// The look for a window that draws with the shaders of this folder.
    pub fn with_folder(shader_folder: &Option<PathBuf>) -> Self {
        if shader_folder.is_none() || *shader_folder == checkouts_shader_folder() {
            Self::Best
        } else {
            Self::Smooth
        }
    }
}

pub trait TechniqueOptions {
    /// The technique's table of settings, from which its flags and controls are made.
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>>;

    /// Which of the settings that all techniques share have an effect on this run.
    fn shared_uses(&self, usage: Usage) -> SharedUses;

    /// Repairs as much of the meshes as a run needs, so that the technique's own times leave that out.
    fn analyse_meshes(
        &self,
        scene: &Scene,
        products: Products,
        progress: &Progress,
    ) -> Result<RepairReport>;

    /// Switches to the method that is most worth comparing with this one in a split view, usually the report's. Returns
    /// the flags that must not follow the other side of the view, even if the switch did not change them.
    fn switch_to_comparison_method(&mut self, model: ModelKind) -> &'static [&'static str];

    /// Steps the setting that is most often tried at several values, for the `+` and `-` keys.
    fn step(&mut self, step: Step, surroundings: Surroundings);

    fn next_inspector(&mut self) {}

    /// Closes one thing that looks inside the method: a picked pixel, or else the inspector and the steps. Returns
    /// whether any was open.
    fn close_inspector(&mut self) -> bool {
        false
    }

    /// Whether the method is an original that can be stopped at a step.
    fn has_steps(&self) -> bool {
        false
    }

    /// The step at which the original is stopped, if it is. It may be past the last.
    fn watched_step(&self) -> Option<u32> {
        None
    }

    fn stop_at(&mut self, _step: u32) {}

    /// Opens the inspector of steps, unless another is open. A method without steps gives way to the nearest original.
    fn mark_steps(&mut self) {}

    /// Chooses the shading and the light that the window starts with.
    fn use_window_look(&mut self, _look: WindowLook) {}

    /// The settings of the light, if the technique has any.
    fn lights(&mut self) -> Option<&mut Lights> {
        None
    }

    /// Sets each automatic length to its default times `scale`. The command line takes the defaults as they are.
    fn scale_automatic_lengths(&mut self, _scale: f64) {}

    /// Resets the lengths that are in the model's units. It is called when another model is opened, whose units may be
    /// anything.
    fn forget_lengths(&mut self) {}

    /// Refuses settings that do not go together, before any work is done.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// The camera of the original program, which `--original` uses in place of the scene's own.
    fn original_camera(&self) -> Option<Camera> {
        None
    }

    fn default_background(&self) -> Color {
        Color::CHARCOAL
    }
}
