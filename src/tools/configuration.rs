//! Everything that the user has chosen for one technique, as a plain value that can be cloned and compared.

use std::collections::BTreeSet;

use super::outline::OutlineOptions;
use super::own_shaders::OwnShaders;
use super::render::RenderOptions;
use super::run::job::Job;
use super::run::lazy_gpu::LazyGpu;
use super::technique::Technique;
use super::technique_options::TechniqueOptions;
use super::tessellate::TessellateOptions;
use super::voxel::VoxelOptions;
use crate::base::product::Products;
use crate::gpu::shader::Tweak;
use crate::raster::RenderMethod;
use crate::scene::ViewOptions;
use crate::settings::{Choices, ModelKind, Preset, Role, Setting, Usage, Value, table};
use crate::{Camera, Color, Progress, Scene};

#[derive(Clone, Debug, PartialEq)]
pub struct Configuration {
    /// The preset that the options started from. It also gives the default camera and background.
    pub preset: Preset,
    pub options: Options,
    /// Values for the uniforms and subroutine uniforms that the user has added to the shaders.
    pub tweaks: Vec<Tweak>,
    pub shaders: OwnShaders,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Options {
    Outline(OutlineOptions),
    Tessellate(TessellateOptions),
    Voxelize(VoxelOptions),
    Render(RenderOptions),
}

/// How a run's picture follows a camera's lens.
#[derive(Clone, Copy, PartialEq)]
pub enum LensSupport {
    /// Each pixel has its own ray.
    Exact,
    /// The picture is drawn through a pinhole and resampled.
    Resampled,
    /// The picture is about the pixels of an algorithm that knows only pinholes.
    None,
}

impl Options {
    /// The flag of the outlines' line width. Its unit depends on other settings, so its value cannot always be copied.
    pub const WIDTH: &str = "width";
    pub fn new(technique: Technique, preset: Preset) -> Self {
        match technique {
            Technique::Outline => Self::Outline(OutlineOptions::new(preset)),
            Technique::Tessellate => Self::Tessellate(TessellateOptions::new(preset)),
            Technique::Voxelize => Self::Voxelize(VoxelOptions::new(preset)),
            Technique::Render => Self::Render(RenderOptions::new(preset)),
        }
    }

    pub fn technique(&self) -> Technique {
        match self {
            Self::Outline(_) => Technique::Outline,
            Self::Tessellate(_) => Technique::Tessellate,
            Self::Voxelize(_) => Technique::Voxelize,
            Self::Render(_) => Technique::Render,
        }
    }

    /// The options, as the trait object that all techniques have in common.
    pub fn common(&self) -> &dyn TechniqueOptions {
        match self {
            Self::Outline(options) => options,
            Self::Tessellate(options) => options,
            Self::Voxelize(options) => options,
            Self::Render(options) => options,
        }
    }

    pub fn common_mut(&mut self) -> &mut dyn TechniqueOptions {
        match self {
            Self::Outline(options) => options,
            Self::Tessellate(options) => options,
            Self::Voxelize(options) => options,
            Self::Render(options) => options,
        }
    }

    pub fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        self.common_mut().settings(usage)
    }

    /// The flags of the settings whose values differ. `other` must be of the same technique.
    pub fn flags_that_differ(mut self, mut other: Self) -> BTreeSet<&'static str> {
        let mut flags = BTreeSet::new();
        for (mut own, mut other) in self
            .settings(Usage::ANY)
            .into_iter()
            .zip(other.settings(Usage::ANY))
        {
            if own.field().text() != other.field().text() {
                flags.insert(own.flag);
            }
        }
        flags
    }

    /// Copies from `other` each setting whose flag `is_copied` accepts. `other` must be of the same technique.
    pub fn copy_settings(&mut self, mut other: Self, is_copied: impl Fn(&str) -> bool) {
        table::copy(
            self.settings(Usage::ANY),
            other.settings(Usage::ANY),
            is_copied,
        );
    }

    /// Whether both have the same unit of line width. This is always true of a technique other than Outline.
    pub fn has_same_width_unit(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Outline(own), Self::Outline(other)) => {
                own.settings.unit() == other.settings.unit()
            }
            _ => true,
        }
    }

    /// The name of the chosen method, or `None` if the choice is left to the program.
    pub fn method_name(mut self) -> Option<&'static str> {
        let method = self.method(ModelKind::Loaded).field;
        Some(method.names()[method.index()?])
    }

    /// One copy of these options for each method that can be used on this kind of model.
    pub fn with_each_method(mut self, model: ModelKind) -> Vec<Self> {
        let mut all = Vec::new();
        for index in self.method(model).offered {
            self.method(model).field.choose(index);
            all.push(self);
        }
        all
    }

    /// The options of each run to make: one for each algorithm with `--algorithm all`, and otherwise just these.
    pub fn runs(self) -> Vec<Self> {
        match self {
            Self::Render(options) => options.runs().into_iter().map(Self::Render).collect(),
            _ => vec![self],
        }
    }

    fn method(&mut self, model: ModelKind) -> Choices<'_> {
        for setting in self.settings(Usage {
            model,
            ..Usage::ANY
        }) {
            if let (Role::Method, Value::Choice(choices)) = (setting.role, setting.value) {
                return choices;
            }
        }
        unreachable!("every table has a choice of methods")
    }
}

impl Configuration {
    pub fn new(technique: Technique, preset: Preset) -> Self {
        Self {
            preset,
            options: Options::new(technique, preset),
            tweaks: Vec::new(),
            shaders: OwnShaders::default(),
        }
    }

    pub fn technique(&self) -> Technique {
        self.options.technique()
    }

    /// Whether the window starts with first-person navigation. Every original's report but the voxelizer's says that
    /// its camera is flown with the mouse and W, A, S and D.
    pub fn starts_in_first_person(&self) -> bool {
        self.preset == Preset::Original && self.technique() != Technique::Voxelize
    }

    /// Whether an original runs that can be stopped at a step. None does in place of the user's own program.
    pub fn has_steps(&self) -> bool {
        self.shaders.program.is_empty() && self.options.common().has_steps()
    }

    pub fn watched_step(&self) -> Option<u32> {
        self.options
            .common()
            .watched_step()
            .filter(|_| self.has_steps())
    }

    pub fn lens_support(&self, has_frozen_camera: bool) -> LensSupport {
        match &self.options {
            _ if has_frozen_camera || self.watched_step().is_some() => LensSupport::None,
            Options::Render(options) if options.shows_its_algorithm() => LensSupport::None,
            Options::Render(options)
                if options.given.method != RenderMethod::Gl && self.shaders.program.is_empty() =>
            {
                LensSupport::Exact
            }
            Options::Outline(options) if options.shows_drawing() => LensSupport::Exact,
            _ => LensSupport::Resampled,
        }
    }

    pub fn with_options(&self, options: Options) -> Self {
        Self {
            options,
            ..self.clone()
        }
    }

    pub fn camera(&self, view: &ViewOptions, scene: &Scene) -> Camera {
        match self.preset {
            Preset::Default => view.resolved_camera(scene, None),
            Preset::Original => {
                view.resolved_camera(scene, self.options.common().original_camera())
            }
        }
    }

    pub fn background(&self, view: &ViewOptions, scene: &Scene) -> Color {
        if let (Preset::Original, Options::Render(options)) = (self.preset, self.options)
            && options.given.original_truncates_background()
        {
            return view.background.unwrap_or(scene.truncated_background());
        }
        let default = match self.preset {
            Preset::Default => self.options.common().default_background(),
            Preset::Original => Color::CHARCOAL,
        };
        view.background.or(scene.background()).unwrap_or(default)
    }

    pub fn job<'a>(
        &self,
        view: &ViewOptions,
        scene: &Scene,
        products: Products,
        gpu: &'a LazyGpu,
        progress: &'a Progress,
    ) -> Job<'a> {
        let camera = self.camera(view, scene);
        Job {
            gpu,
            progress,
            products,
            camera,
            frozen: view.frozen_camera(camera),
            size: view.size,
            samples: view.samples.count(),
            background: self.background(view, scene),
            chosen_background: view.background.or(scene.background()),
            has_buffers: false,
            seconds: 0.0,
            reference_cells: None,
        }
    }
}
