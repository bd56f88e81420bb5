//! One frame of a user's own program.

use std::path::PathBuf;

use super::arrays::Arrays;
use super::options::RenderOptions;
use super::runner::{RenderOutcome, report};
use crate::base::product::Product;
use crate::raster::{RenderMethod, Renderer, Stats};
use crate::shaders::ProgramRenderer;
use crate::tools::OwnShaders;
use crate::tools::run::canvas::Canvas;
use crate::tools::run::job::Job;
use crate::tools::run::outcome::{Exports, Image, Outcome};
use crate::{Result, Scene};

/// The arrays that are worked out from each pixel's triangle.
const FROM_IDS: [Product; 4] = [
    Product::Ids,
    Product::Objects,
    Product::Normals,
    Product::Barycentrics,
];

pub struct ProgramBackend {
    pub paths: Vec<PathBuf>,
    renderer: ProgramRenderer,
    build_ms: f64,
    canvas: Canvas,
}

impl ProgramBackend {
    pub fn new(scene: &Scene, paths: &[PathBuf], job: &Job) -> Result<Self> {
        Ok(Self {
            paths: paths.to_vec(),
            renderer: ProgramRenderer::new(job.gpu.get()?, scene, paths)?,
            build_ms: 0.0,
            canvas: Canvas::default(),
        })
    }

    /// The CPU renderer `on_cpu` only derives normals and barycentrics from the triangle ids.
    pub fn run<'a>(
        &'a mut self,
        scene: &'a Scene,
        on_cpu: &'a Renderer,
        options: &RenderOptions,
        shaders: &OwnShaders,
        job: &Job,
    ) -> Result<RenderOutcome<'a>> {
        let settings = options.given.settings();
        let mut exports: Option<Box<dyn Exports>> = None;
        if job.products.has_exports() {
            let mut ids = Vec::new();
            if FROM_IDS.iter().any(|&product| job.products.has(product)) {
                ids = self.renderer.ids(&settings, &job.camera, job.size)?;
            }
            exports = Some(Box::new(Arrays {
                depth_scale: options.depth_scale,
                renderer: on_cpu,
                scene,
                settings,
                camera: job.camera,
                size: job.size,
                ids: ids.into(),
                depths: self
                    .renderer
                    .depths(&settings, &job.camera, job.size)?
                    .into(),
            }));
        }

        let mut stats = Stats::default();
        let mut image = None;
        if job.products.has_frame() {
            let target = self.canvas.fitted(job)?;
            stats = self
                .renderer
                .draw(&settings, &job.camera, job.background, target)?;
            image = Some(Image::Texture(target));
        }
        self.build_ms += stats.build_ms;
        stats.build_ms = self.build_ms;

        let mut report = report(scene, RenderMethod::Gl, stats);
        report.shaders.attributes = self.renderer.filled_attributes();
        report.warnings = self.renderer.warnings();
        let passes: Vec<_> = shaders
            .passes
            .iter()
            .filter_map(|pass| pass.canonicalize().ok())
            .collect();
        for path in self.renderer.unused_files() {
            if !path.canonicalize().is_ok_and(|path| passes.contains(&path)) {
                report.warnings.push(format!(
                    "{} is no part of the program, and is not used",
                    path.display()
                ));
            }
        }
        if job.products.has(Product::Normals) || job.products.has(Product::Barycentrics) {
            report.warnings.push("normals and barycentrics are those of the model's own triangles, wherever the program has moved them".into());
        }
        Ok(Outcome {
            report,
            image,
            marks: Vec::new(),
            exports,
        })
    }
}
