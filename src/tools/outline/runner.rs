//! One frame of outlines: a picture, vector paths, or both.

use super::options::OutlineOptions;
use crate::base::product::Product;
use crate::base::timing::timed;
use crate::formats::output::Contents;
use crate::outline::{Drawing, Outliner, Stats};
use crate::tools::run::canvas::Canvas;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::job::Job;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Exports, Image, Outcome, Report};
use crate::{Color, Result};

pub struct OutlineRunner {
    outliner: Outliner,
    canvas: Canvas,
}

struct Paths {
    drawing: Drawing,
    background: Option<Color>,
}

impl Exports for Paths {
    fn contents(&self, _: Product, _: &mut Vec<String>) -> Result<Contents<'_>> {
        Ok(Contents::Lines(&self.drawing, self.background))
    }
}

impl OutlineRunner {
    pub fn new(model: &Model) -> Result<Self> {
        Ok(Self {
            outliner: Outliner::new(&model.scene)?,
            canvas: Canvas::default(),
        })
    }

    pub fn run(&mut self, options: &OutlineOptions, job: &Job) -> Result<Outcome<'_, Stats>> {
        let settings = &options.settings;
        let outliner = &mut self.outliner;
        let mut stats = outliner.prepare(settings, job.progress)?;
        let mut warnings = Vec::new();

        let mut exports: Option<Box<dyn Exports>> = None;
        if job.products.has_exports() {
            stats = outliner.prepare(&settings.for_paths(), job.progress)?;
            let (drawing, drawing_ms) = timed(|| {
                outliner
                    .line_art
                    .drawing(settings, &job.camera, job.size, job.progress)
            });
            exports = Some(Box::new(Paths {
                drawing: drawing?,
                background: job.chosen_background,
            }));
            stats.frame_ms = drawing_ms;
            warnings = outliner.warnings();
        }

        let mut image = None;
        if job.products.has_frame() {
            let target = self.canvas.fitted(job)?;
            let cameras = [&job.camera, job.culling_camera()];
            stats =
                outliner.draw_judged(job.gpu.get()?, settings, cameras, job.background, target)?;
            image = Some(Image::Texture(target));
            for warning in outliner.warnings() {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }

        Ok(Outcome {
            report: Report {
                warnings,
                ..Report::new(stats, Some(stats.frame_ms))
            },
            image,
            marks: Vec::new(),
            exports,
        })
    }
}

impl ListFigures for Stats {
    fn list(&self) -> Vec<Figure> {
        vec![
            Figure::fact("edges", self.edges),
            Figure::fact("boundary_edges", self.boundary_edges),
            Figure::fact("vertices", self.vertices),
            Figure::fact("triangles", self.triangles),
            Figure::fact("edge_bytes", self.edge_bytes),
            Figure::time("adjacency", self.adjacency_ms),
            Figure::time("analysis", self.analysis_ms),
        ]
    }
}
