//! The entry point for running any technique, which the window and the command line both use.

use std::borrow::Cow;

use super::annotations::Steps;
use super::configuration::{Configuration, LensSupport, Options};
use super::outline::OutlineRunner;
use super::render::RenderRunner;
use super::run::hook::HookedModel;
use super::run::job::Job;
use super::run::marks::Marks;
use super::run::model::Model;
use super::run::outcome::{Image, Outcome};
use super::run::passes::PassRunner;
use super::run::warp;
use super::tessellate::TessellateRunner;
use super::voxel::VoxelRunner;
use crate::base::cache::get_or_make;
use crate::base::product::{Product, Products};
use crate::scene::View;
use crate::shaders::read_texels;
use crate::{Color, Gpu, Result};

/// Runs techniques on one model. What it caches between runs only saves time.
pub struct Runner {
    model: HookedModel,
    techniques: TechniqueRunners,
    passes: PassRunner,
    /// Whether the cached programs are the built-in ones, whatever the shader folder has.
    ignores_folder: bool,
}

/// Each technique's runner for one model, made when it is first needed.
struct TechniqueRunners {
    model: Model,
    outline: Option<OutlineRunner>,
    tessellate: Option<TessellateRunner>,
    voxel: Option<VoxelRunner>,
    render: Option<RenderRunner>,
}

impl Runner {
    pub const FRUSTUM_COLOR: Color = Color::rgb(255, 170, 0);

    pub fn new(model: &Model) -> Self {
        Self {
            model: HookedModel::new(model),
            techniques: TechniqueRunners::new(model),
            passes: PassRunner::default(),
            ignores_folder: false,
        }
    }

    pub fn run(&mut self, configuration: &Configuration, job: &Job) -> Result<Outcome<'_>> {
        let shaders = &configuration.shaders;
        if shaders.ignores_folder != self.ignores_folder {
            *self = Self::new(&self.model.loaded);
            self.ignores_folder = shaders.ignores_folder;
        }
        // Shader tweaks must not make CPU work fail when there is no driver, so the error is ignored here.
        let gpu = if configuration.tweaks.is_empty() {
            job.gpu.in_use()
        } else {
            job.gpu.get().ok()
        };
        let job = Job {
            has_buffers: shaders.needs_buffers() && job.products.has_frame(),
            ..*job
        };
        let Some(library) = gpu.map(Gpu::shaders) else {
            return self.run_through_lens(configuration, &job);
        };
        library.set_tweaks(&configuration.tweaks, read_texels);
        library.set_elapsed_seconds(job.seconds);
        if shaders.ignores_folder {
            return library.ignoring_folder(|| self.run_through_lens(configuration, &job));
        }
        self.run_through_lens(configuration, &job)
    }

    /// Runs a job whose camera may have a lens. What the CPU draws follows that by itself.
    fn run_through_lens(
        &mut self,
        configuration: &Configuration,
        job: &Job,
    ) -> Result<Outcome<'_>> {
        if !job.camera.has_lens() {
            return self.run_with_shaders(configuration, job);
        }
        let mut warnings = job.camera.intrinsics(job.size).warnings(job.size);
        let mut outcome = match configuration.lens_support(job.frozen.is_some()) {
            LensSupport::None => {
                warnings =
                    vec!["steps, inspectors and a frozen camera are shown without the lens".into()];
                self.run_with_shaders(configuration, &job.without_lens())?
            }
            LensSupport::Resampled if job.products.has_frame() => {
                self.run_resampled(configuration, job)?
            }
            _ => self.run_with_shaders(configuration, job)?,
        };
        outcome.report.warn_once(warnings);
        Ok(outcome)
    }

    /// Draws the picture through a pinhole and resamples it. The other products are made from the camera as it is.
    fn run_resampled(&mut self, configuration: &Configuration, job: &Job) -> Result<Outcome<'_>> {
        let cover = warp::cover_of(job)?;
        let through_pinhole = Job {
            camera: cover.camera,
            size: cover.size,
            products: Products::PICTURE,
            ..*job
        };
        let straight = self.run_with_shaders(configuration, &through_pinhole)?;
        let picture = warp::warped(&straight.picture()?, &cover, job.size, job.background)?;
        let mut report = straight.report.clone();
        drop(straight);
        report.warnings.push(warp::WARNING.into());
        report.warnings.extend(cover.warning_of_cut());
        // These are looked up by the pointer, in the pinhole's pixels.
        report.slice = None;
        report.shaders.buffer = None;

        let mut exports = None;
        if job.products.has_exports() {
            let products = job.products.without(Product::Picture);
            let rest = self.run_with_shaders(
                configuration,
                &Job {
                    products,
                    has_buffers: false,
                    ..*job
                },
            )?;
            report.warn_once(rest.report.warnings);
            exports = rest.exports;
        }
        Ok(Outcome {
            report,
            image: Some(Image::Pixels(Cow::Owned(picture))),
            marks: Vec::new(),
            exports,
        })
    }

    /// The number of steps in the whole frame or grid of an original, or `None` for any other method.
    pub fn count_steps(&mut self, configuration: &Configuration, job: &Job) -> Result<Option<u32>> {
        let TechniqueRunners { model, render, .. } = &mut self.techniques;
        match &configuration.options {
            _ if !configuration.has_steps() => Ok(None),
            Options::Render(options) => get_or_make(render, || RenderRunner::new(model))?
                .count_steps(options, &job.without_lens()),
            _ => Ok(Some(model.scene.triangle_count())),
        }
    }

    fn run_with_shaders(
        &mut self,
        configuration: &Configuration,
        job: &Job,
    ) -> Result<Outcome<'_>> {
        let mut hook_warnings = Vec::new();
        let model = self.model.current(job, &mut hook_warnings)?;
        // A hook that moves with time gives a new model for every frame, but its programs stay the same.
        let mut kept_programs = None;
        if *model != self.techniques.model {
            kept_programs = job.gpu.in_use().map(|gpu| gpu.shaders().keep_programs());
            self.techniques = TechniqueRunners::new(model);
        }
        let repair_report = configuration.options.common().analyse_meshes(
            &model.scene,
            job.products,
            job.progress,
        )?;
        let mut outcome = self.techniques.run(configuration, job)?;
        self.passes.run(&configuration.shaders, job, &mut outcome)?;
        drop(kept_programs);

        let steps = outcome.report.annotations.steps;
        outcome
            .report
            .figures
            .extend(steps.into_iter().flat_map(Steps::figures));
        outcome.report.figures.extend(repair_report.figures());
        outcome.report.warnings.extend(hook_warnings);
        outcome
            .report
            .warnings
            .extend(model.scene.warnings_of_late_textures());
        if let Some(gpu) = job.gpu.in_use() {
            outcome
                .report
                .warnings
                .extend(gpu.shaders().uniform_warnings());
        }
        if outcome.image.is_some() && *job.culling_camera() != job.camera {
            let view_of = |camera| View::new(camera, model.scene.bounds(), job.size);
            let mut frustum = Marks::new(view_of(&job.camera)?);
            frustum.add_frustum(&view_of(job.culling_camera())?, Self::FRUSTUM_COLOR);
            outcome.marks.push(frustum);
        }
        Ok(outcome)
    }
}

impl TechniqueRunners {
    fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            outline: None,
            tessellate: None,
            voxel: None,
            render: None,
        }
    }

    fn run(&mut self, configuration: &Configuration, job: &Job) -> Result<Outcome<'_>> {
        let model = &self.model;
        Ok(match &configuration.options {
            Options::Outline(options) => {
                let runner = get_or_make(&mut self.outline, || OutlineRunner::new(model))?;
                runner.run(options, job)?.listed()
            }
            Options::Tessellate(options) => {
                let make = || TessellateRunner::new(model);
                get_or_make(&mut self.tessellate, make)?
                    .run(options, job)?
                    .listed()
            }
            Options::Voxelize(options) => {
                let runner = self.voxel.get_or_insert_with(|| VoxelRunner::new(model));
                runner.run(options, job)?.listed()
            }
            Options::Render(options) => {
                let runner = get_or_make(&mut self.render, || RenderRunner::new(model))?;
                runner.run(options, &configuration.shaders, job)?.listed()
            }
        })
    }
}
