//! One frame of a renderer: a picture, perhaps with an inspector on it, and arrays.

use std::sync::Arc;

use serde_json::{Value, json};

use super::arrays::Arrays;
use super::inspection::Inspection;
use super::inspectors;
use super::options::RenderOptions;
use super::program::ProgramBackend;
use crate::base::cache::get_or_make;
use crate::base::choice::Choice;
use crate::base::timing::timed;
use crate::raster::{Cull, Culled, Frame, GpuRenderer, RenderMethod, Renderer, Shading, Stats};
use crate::tools::OwnShaders;
use crate::tools::run::canvas::Canvas;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::job::Job;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Exports, Image, Outcome, Report};
use crate::{Result, Scene};

pub struct RenderRunner {
    scene: Arc<Scene>,
    on_cpu: CpuBackend,
    on_gpu: Option<GpuBackend>,
    program: Option<ProgramBackend>,
}

struct CpuBackend {
    renderer: Renderer,
    /// The total time of all that the renderer has built for the scene, such as its octree.
    build_ms: f64,
    /// The cached frame, and its number of samples per pixel.
    frame: Option<(Frame, u32)>,
    /// The picture on the GPU, if passes are to run over it.
    canvas: Canvas,
}

struct GpuBackend {
    renderer: GpuRenderer,
    build_ms: f64,
    canvas: Canvas,
}

pub struct RenderFigures {
    pub method: RenderMethod,
    pub triangles: u32,
    /// The frame's statistics. Their `build_ms` covers all that has been built for the scene, in this frame or before.
    pub stats: Stats,
}

pub(super) type RenderOutcome<'a> = Outcome<'a, RenderFigures>;

impl RenderRunner {
    pub fn new(model: &Model) -> Result<Self> {
        Ok(Self {
            scene: model.scene.clone(),
            on_cpu: CpuBackend {
                renderer: Renderer::new(&model.scene)?,
                build_ms: 0.0,
                frame: None,
                canvas: Canvas::default(),
            },
            on_gpu: None,
            program: None,
        })
    }

    pub fn run(
        &mut self,
        options: &RenderOptions,
        shaders: &OwnShaders,
        job: &Job,
    ) -> Result<RenderOutcome<'_>> {
        self.program
            .take_if(|program| program.paths != shaders.program);
        if job.camera.has_lens() {
            // OpenGL's picture has been drawn through a pinhole, so only arrays are asked of it here.
            self.on_cpu.run(&self.scene, options, job)
        } else if !shaders.program.is_empty() {
            self.on_gpu = None;
            let program = get_or_make(&mut self.program, || {
                ProgramBackend::new(&self.scene, &shaders.program, job)
            })?;
            program.run(&self.scene, &self.on_cpu.renderer, options, shaders, job)
        } else if options.given.method == RenderMethod::Gl {
            let on_gpu = get_or_make(&mut self.on_gpu, || GpuBackend::new(&self.scene, job))?;
            on_gpu.run(&self.scene, &self.on_cpu.renderer, options, job)
        } else {
            self.on_cpu.run(&self.scene, options, job)
        }
    }

    pub fn count_steps(&mut self, options: &RenderOptions, job: &Job) -> Result<Option<u32>> {
        let mut settings = options.given.settings();
        settings.step = Some(0);
        let mut frame = Frame::new(options.pixel_grid(job.size).size, 1)?;
        let stats =
            self.on_cpu
                .renderer
                .draw_unshaded(&settings, job.culling_camera(), &mut frame)?;
        Ok(stats.steps)
    }
}

impl CpuBackend {
    fn run<'a>(
        &'a mut self,
        scene: &'a Scene,
        options: &RenderOptions,
        job: &Job,
    ) -> Result<RenderOutcome<'a>> {
        let is_shaded = job.products.has_frame();
        let samples = if options.shows_single_samples() || !is_shaded {
            1
        } else {
            job.samples
        };
        let size = options.pixel_grid(job.size).size;
        self.frame
            .take_if(|(frame, own)| frame.size() != size || *own != samples);
        let (frame, _) = get_or_make(&mut self.frame, || {
            Ok((Frame::new(size, samples)?, samples))
        })?;

        let mut settings = options.library_settings();
        if !is_shaded {
            settings.shading = Shading::Id;
        }
        let renderer = &mut self.renderer;
        let (prepared, build_ms) =
            timed(|| renderer.prepare_with_progress(&settings, job.progress));
        prepared?;
        self.build_ms += build_ms;
        let mut shown_with = settings;
        let mut stats = match &job.frozen {
            None if !is_shaded => renderer.draw_unshaded(&settings, &job.camera, frame)?,
            None => renderer.draw(&settings, &job.camera, job.background, frame)?,
            Some(frozen) => {
                // The viewing camera has to see the faces that the frozen camera culls.
                shown_with.cull = Cull::None;
                shown_with.step = None;
                let cameras = [&job.camera, frozen];
                renderer.draw_fates(
                    &settings,
                    cameras,
                    job.background,
                    inspectors::fate_color,
                    frame,
                )?
            }
        };
        stats.build_ms = self.build_ms;
        let frame = &*frame;

        let mut report = report(scene, RenderMethod::Cpu(settings.algorithm), stats);
        let mut inspection = Inspection {
            renderer,
            scene,
            options,
            job,
            frame,
            shown_with,
            report: &mut report,
        };
        let (picture, marks) = inspection.run()?;

        let image = if job.has_buffers {
            let target = self.canvas.fitted(&Job { samples: 1, ..*job })?;
            renderer.fill_target(&shown_with, &job.camera, &picture, target)?;
            Image::Texture(target)
        } else {
            Image::Pixels(picture)
        };

        let mut exports: Option<Box<dyn Exports>> = None;
        if job.products.has_exports() {
            // Arrays have one sample a pixel, however the picture was drawn.
            let (ids, depths) = if samples == 1 {
                (frame.id_array().into(), frame.depth_array().into())
            } else {
                let mut plain = Frame::new(size, 1)?;
                renderer.draw_unshaded(&shown_with, &job.camera, &mut plain)?;
                (plain.ids().into(), plain.depths().into())
            };
            exports = Some(Box::new(Arrays {
                depth_scale: options.depth_scale,
                renderer,
                scene,
                settings,
                camera: job.camera,
                size,
                ids,
                depths,
            }));
        }
        Ok(Outcome {
            report,
            image: is_shaded.then_some(image),
            marks,
            exports,
        })
    }
}

impl GpuBackend {
    fn new(scene: &Scene, job: &Job) -> Result<Self> {
        let gpu = job.gpu.get()?;
        let (renderer, build_ms) = timed(|| GpuRenderer::new(gpu, scene));
        Ok(Self {
            renderer: renderer?,
            build_ms,
            canvas: Canvas::default(),
        })
    }

    /// Draws a frame with OpenGL. The CPU renderer `on_cpu` only derives normals and barycentrics from the triangle
    /// ids.
    fn run<'a>(
        &'a mut self,
        scene: &'a Scene,
        on_cpu: &'a Renderer,
        options: &RenderOptions,
        job: &Job,
    ) -> Result<RenderOutcome<'a>> {
        let settings = options.given.settings();
        let mut stats = Stats::default();
        let mut exports: Option<Box<dyn Exports>> = None;
        if job.products.has_exports() {
            let (found, ms) = timed(|| {
                self.renderer
                    .ids_and_depths(&settings, &job.camera, job.size)
            });
            let (ids, depths) = found?;
            stats.visibility_ms = ms;
            exports = Some(Box::new(Arrays {
                depth_scale: options.depth_scale,
                renderer: on_cpu,
                scene,
                settings,
                camera: job.camera,
                size: job.size,
                ids: ids.into(),
                depths: depths.into(),
            }));
        }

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
        Ok(Outcome {
            report: report(scene, RenderMethod::Gl, stats),
            image,
            marks: Vec::new(),
            exports,
        })
    }
}

pub(super) fn report(scene: &Scene, method: RenderMethod, stats: Stats) -> Report<RenderFigures> {
    let triangles = scene.triangle_count();
    Report::new(
        RenderFigures {
            method,
            triangles,
            stats,
        },
        Some(stats.frame_ms()),
    )
}

pub fn culled_as_json(culled: Culled) -> Value {
    json!({
        "outside": culled.outside,
        "back_facing": culled.back_facing,
        "between_pixels": culled.between_pixels,
        "occluded": culled.occluded,
    })
}

impl ListFigures for RenderFigures {
    fn list(&self) -> Vec<Figure> {
        let mut list = vec![
            Figure::detail("algorithm", self.method.name()),
            Figure::fact("triangles", self.triangles),
            Figure::fact("culled", culled_as_json(self.stats.culled)),
            Figure::time("build", self.stats.build_ms),
        ];
        if self.method != RenderMethod::Gl {
            list.push(Figure::time("visibility", self.stats.visibility_ms));
            list.push(Figure::time("shading", self.stats.shading_ms));
        }
        list
    }
}
