//! What the front ends ask of any technique's options.

use super::entry::Setting;
use super::surroundings::Surroundings;
use crate::base::product::Products;
use crate::scene::RepairReport;
use crate::tools::run::model::ModelKind;
use crate::{Camera, Color, Repair, Result, Scene};

/// What a setting lacks, for [`Setting::needs`], if it shows only in pictures.
pub const A_PICTURE: &str = "a picture among the outputs";

/// The defaults that options start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Preset {
    Default,
    /// The report's method, camera, light and colours.
    Original,
}

/// What options are used for, which decides some of their effects.
#[derive(Clone, Copy)]
pub struct Usage {
    pub products: Products,
    pub model: ModelKind,
    pub surroundings: Surroundings,
}

impl Usage {
    /// For uses of a table in which only the flags and their values matter.
    pub const ANY: Self = Self {
        products: Products::ALL,
        model: ModelKind::Loaded,
        surroundings: Surroundings::UNKNOWN,
    };
}

/// Which of the settings that all techniques share a run looks at.
#[derive(Clone, Copy)]
pub struct SharedUses {
    /// With the picture's size.
    pub camera: bool,
    pub up: bool,
    pub frozen_camera: bool,
    pub background: bool,
    pub samples: bool,
    pub texture: bool,
    pub normal_map: bool,
}

impl SharedUses {
    pub const ALL: Self = Self {
        camera: true,
        up: true,
        frozen_camera: true,
        background: true,
        samples: true,
        texture: true,
        normal_map: true,
    };
}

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

/// The last entry of every technique's table.
pub fn repair_setting(repair: &mut Repair) -> Setting<'_> {
    Setting::choice("repair", repair)
        .help("Whether gaps, T-junctions, doubled faces and mixed winding are mended first")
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
