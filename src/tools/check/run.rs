//! Draws a check's picture through the same `Runner` that the commands and the window use.

use glam::{DVec3, UVec2};

use super::Finding;
use super::judge::judge;
use crate::base::product::Products;
use crate::raster::Shading;
use crate::settings::Preset;
use crate::tools::render::RenderOptions;
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::tools::{Configuration, Job, Model, Options, OwnShaders, Runner};
use crate::{Camera, Color, Gpu, Picture, Progress, Result};

pub const SIZE: UVec2 = UVec2::new(200, 150);

/// The model, camera and samples per pixel that a check's pictures are drawn with.
pub struct CheckRun {
    pub model: Model,
    pub camera: Camera,
    pub samples: u32,
}

impl CheckRun {
    /// A run whose camera sees the model from the front, and a little from the right and above.
    pub fn of(model: impl Into<Model>) -> Self {
        let model = model.into();
        let bounds = model.scene.bounds();
        let eye = bounds.centre() + bounds.size().max_element() * DVec3::new(0.3, 0.4, 1.5);
        Self {
            model,
            camera: Camera::new(eye, bounds.centre()),
            samples: 1,
        }
    }

    pub fn picture(&self, gpu: &Gpu, options: Options) -> Result<Picture> {
        self.picture_with(gpu, options, OwnShaders::default())
    }

    /// The picture that the user's own `shaders` give.
    pub fn picture_with(
        &self,
        gpu: &Gpu,
        options: Options,
        shaders: OwnShaders,
    ) -> Result<Picture> {
        let configuration = Configuration {
            preset: Preset::Default,
            options,
            tweaks: Vec::new(),
            shaders,
        };
        let job = Job {
            gpu: &LazyGpu::of(gpu),
            progress: &Progress::default(),
            products: Products::PICTURE,
            camera: self.camera,
            frozen: None,
            size: SIZE,
            samples: self.samples,
            background: Color::WHITE,
            chosen_background: None,
            has_buffers: false,
            seconds: 0.0,
            reference_cells: None,
        };
        Runner::new(&self.model)
            .run(&configuration, &job)?
            .picture()
    }

    /// The CPU renderer's picture, with smooth shading.
    pub fn cpu_picture(&self, gpu: &Gpu) -> Result<Picture> {
        let options = RenderOptions::default().with_shading(Shading::Smooth);
        self.picture(gpu, Options::Render(options))
    }

    pub fn against_the_cpu(&self, gpu: &Gpu, options: Options) -> Result<Finding> {
        self.against(self.cpu_picture(gpu)?, gpu, options)
    }

    pub fn against(&self, expected: Picture, gpu: &Gpu, options: Options) -> Result<Finding> {
        Ok(judge(expected, self.picture(gpu, options)?))
    }
}
