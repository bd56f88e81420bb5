//! The entry point for running any technique, which the window and the command line both use.

use super::configuration::{Configuration, Options};
use super::outline::OutlineRunner;
use super::render::RenderRunner;
use super::run::job::Job;
use super::run::marks::Marks;
use super::run::model::Model;
use super::run::outcome::Outcome;
use super::tessellate::TessellateRunner;
use super::voxel::VoxelRunner;
use crate::base::cache::get_or_make;
use crate::scene::View;
use crate::shaders::read_texels;
use crate::{Color, Result};

/// Runs techniques on one model. What it caches between runs only saves time.
pub struct Runner {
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
            model: model.clone(),
            outline: None,
            tessellate: None,
            voxel: None,
            render: None,
        }
    }

    pub fn run(&mut self, configuration: &Configuration, job: &Job) -> Result<Outcome<'_>> {
        // Shader tweaks must not make CPU work fail when there is no driver, so the error is ignored here.
        let gpu = if configuration.tweaks.is_empty() {
            job.gpu.in_use()
        } else {
            job.gpu.get().ok()
        };
        if let Some(gpu) = gpu {
            gpu.shaders().set_tweaks(&configuration.tweaks, read_texels);
            gpu.shaders().set_elapsed_seconds(job.seconds);
        }

        let model = &self.model;
        let repair_report = configuration
            .options
            .common()
            .analyse_meshes(&model.scene, job.products);
        let mut outcome = match &configuration.options {
            Options::Outline(options) => {
                let runner = get_or_make(&mut self.outline, || OutlineRunner::new(model))?;
                runner.run(options, job)?.listed()
            }
            Options::Tessellate(options) => {
                let make = || TessellateRunner::new(model, job.gpu.get()?);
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
                runner.run(options, job)?.listed()
            }
        };

        outcome.report.figures.extend(repair_report.figures());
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
