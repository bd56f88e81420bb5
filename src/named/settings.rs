//! From flags and their text to the techniques' own settings.

use std::path::Path;

use glam::UVec2;

use super::purpose::Purpose;
use super::values::Values;
use crate::base::error::require;
use crate::raster::RenderMethod;
use crate::scene::ViewOptions;
use crate::settings::{Preset, table};
use crate::{Camera, Color, Error, Result, Scene, outline, raster, tessellate, voxel};

/// The flags that have been given for one result.
#[derive(Clone, Debug)]
pub struct Settings {
    purpose: Purpose,
    preset: Preset,
    /// Each flag with its value. They are applied last, since `original` changes the defaults of the others.
    given: Vec<(String, String)>,
}

/// What [`Settings`] come to. The structs that their purpose has no use for hold defaults.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolved {
    /// The settings for [`Purpose::Outline`].
    pub outline: outline::Settings,
    /// The settings for [`Purpose::Tessellate`].
    pub tessellate: tessellate::Settings,
    /// The grid for [`Purpose::Voxelize`], and for the other results that are made on one.
    pub voxel: voxel::Settings,
    /// The settings for [`Purpose::Distance`] and [`Purpose::Query`].
    pub distances: voxel::DistanceSettings,
    /// The settings for [`Purpose::Remesh`].
    pub remeshing: voxel::RemeshSettings,
    /// The settings for [`Purpose::Render`].
    pub raster: raster::Settings,
    /// The picture's width and height in pixels.
    pub size: UVec2,
    /// The number of samples in a pixel.
    pub samples: u32,
    /// A warning for each flag that has no effect with the others.
    pub warnings: Vec<String>,
    purpose: Purpose,
    view: ViewOptions,
    original_camera: Option<Camera>,
    truncates_background: bool,
}

impl Settings {
    /// Settings in which no flag is given yet.
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            preset: Preset::Default,
            given: Vec::new(),
        }
    }

    /// Gives one of the purpose's [declared](Purpose::declarations) flags a value. The error says what the value has
    /// to be, and leaves naming the flag to the caller.
    pub fn set(&mut self, flag: &str, value: &str) -> Result<()> {
        let mut trial = Values::new(self.purpose, self.preset);
        apply(&mut trial, flag, value)?;
        require!(
            matches!(trial.raster.method, RenderMethod::Cpu(_)),
            "only the command line has this algorithm"
        );
        self.preset = trial.preset();
        self.given.push((flag.into(), value.into()));
        Ok(())
    }

    /// Applies the flags to the defaults. It fails if two of them exclude each other.
    pub fn resolve(&self) -> Result<Resolved> {
        let mut values = Values::new(self.purpose, self.preset);
        for (flag, value) in &self.given {
            apply(&mut values, flag, value)?;
        }
        values.view.check()?;
        values.raster.rest.lights.check()?;

        let is_given = |flag: &str| self.given.iter().any(|(given, _)| given == flag);
        let mut warnings = Vec::new();
        if !is_given("size") {
            warnings.extend(values.view.warning_of_default_size());
        }
        warnings.extend(table::no_effect_warnings(&values.in_use(), is_given));
        Ok(Resolved {
            outline: values.outline,
            tessellate: values.tessellate,
            voxel: values.voxel,
            distances: values.distances,
            remeshing: voxel::RemeshSettings {
                unsigned: values.distances.unsigned,
                ..values.remeshing
            },
            raster: values.raster.settings(),
            size: values.view.size,
            samples: values.view.samples.count(),
            warnings,
            purpose: self.purpose,
            original_camera: values.original_camera(),
            truncates_background: self.preset == Preset::Original
                && values.raster.original_truncates_background(),
            view: values.view,
        })
    }
}

fn apply(values: &mut Values, flag: &str, value: &str) -> Result<()> {
    let mut table = values.offered();
    match table.iter_mut().find(|setting| setting.flag == flag) {
        Some(setting) => setting.parse(value).map_err(Error::Invalid),
        None => Err(Error::invalid("this result has no such setting")),
    }
}

impl Resolved {
    /// The camera that the flags give for this scene.
    pub fn camera(&self, scene: &Scene) -> Camera {
        self.view.resolved_camera(scene, self.original_camera)
    }

    /// The name or the file of the environment that the flags give, for
    /// [`Environment::load`](crate::Environment::load).
    pub fn environment(&self) -> Option<&Path> {
        self.view.environment.as_deref()
    }

    /// The background that the flags or the scene give. Without either, a picture has the command line's grey,
    /// and a vector drawing has none.
    pub fn background(&self, scene: &Scene) -> Option<Color> {
        if self.truncates_background {
            return self.view.background.or(Some(scene.truncated_background()));
        }
        let default = (self.purpose == Purpose::Render).then(|| self.raster.default_background());
        self.view.background.or(scene.background()).or(default)
    }
}
