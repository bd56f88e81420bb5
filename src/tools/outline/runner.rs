//! One frame of outlines: a picture, vector paths, or both.

use std::borrow::Cow;

use glam::UVec2;

use super::options::OutlineOptions;
use super::preview;
use crate::base::cache::get_or_make;
use crate::base::product::Product;
use crate::base::timing::timed;
use crate::formats::output::Contents;
use crate::outline::{Drawing, Outliner, Settings, Stats};
use crate::tools::run::canvas::Canvas;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::job::Job;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Exports, Image, Outcome, Report};
use crate::{Camera, Color, Result};

pub struct OutlineRunner {
    outliner: Outliner,
    canvas: Canvas,
    drawn: Option<Drawn>,
}

/// The latest vector drawing, with what it was made from.
struct Drawn {
    inputs: (Settings, Camera, UVec2),
    drawing: Drawing,
    drawing_ms: f64,
    warnings: Vec<String>,
}

#[derive(Clone, Default)]
pub struct OutlineFigures {
    /// The figures of the mesh's lines. Layers, a profile and a sheet have none.
    pub lines: Option<Stats>,
    layers: Option<usize>,
    scale: Option<String>,
    section_ms: Option<f64>,
}

struct Paths<'a> {
    drawing: &'a Drawing,
    background: Option<Color>,
}

impl Exports for Paths<'_> {
    fn contents(&self, _: Product, _: &mut Vec<String>) -> Result<Contents<'_>> {
        Ok(Contents::Lines(self.drawing, self.background))
    }
}

impl OutlineRunner {
    pub fn new(model: &Model) -> Result<Self> {
        Ok(Self {
            outliner: Outliner::new(&model.scene)?,
            canvas: Canvas::default(),
            drawn: None,
        })
    }

    pub fn run(
        &mut self,
        options: &OutlineOptions,
        job: &Job,
    ) -> Result<Outcome<'_, OutlineFigures>> {
        let settings = &options.settings;
        let outliner = &mut self.outliner;
        let has_drawing = job.products.has_exports() || options.shows_drawing();
        let mut report = Report::new(OutlineFigures::default(), None);
        if !settings.is_only_a_drawing() {
            let prepared = if has_drawing {
                settings.for_paths()
            } else {
                *settings
            };
            report.figures.lines = Some(outliner.prepare(&prepared, job.progress)?);
        }

        let mut image = None;
        let mut exports: Option<Box<dyn Exports>> = None;
        if has_drawing {
            let Drawn {
                drawing,
                drawing_ms,
                warnings,
                ..
            } = drawn_cached(&mut self.drawn, outliner, settings, job)?;
            report.frame_ms = Some(*drawing_ms);
            report.warn_once(warnings.clone());
            report.figures.layers = settings.layers.map(|_| drawing.layers().len());
            report.figures.scale.clone_from(&drawing.scale);
            report.figures.section_ms = drawing.section_ms;
            if options.shows_drawing() && job.products.has_picture() {
                image = Some(Image::Pixels(Cow::Owned(preview::picture(
                    drawing,
                    job.size,
                    job.background,
                )?)));
            }
            exports = Some(Box::new(Paths {
                drawing,
                background: job.chosen_background,
            }));
        }
        if job.products.has_frame() && !options.shows_drawing() {
            let target = self.canvas.fitted(job)?;
            let cameras = [&job.camera, job.culling_camera()];
            let stats =
                outliner.draw_judged(job.gpu.get()?, settings, cameras, job.background, target)?;
            report.figures.lines = Some(stats);
            report.frame_ms = Some(stats.frame_ms);
            report.warn_once(outliner.warnings());
            image = Some(Image::Texture(target));
        }
        Ok(Outcome {
            report,
            image,
            marks: Vec::new(),
            exports,
        })
    }
}

/// The job's drawing. Layers and a sheet do not follow the camera, so they are kept while it moves.
fn drawn_cached<'a>(
    cached: &'a mut Option<Drawn>,
    outliner: &mut Outliner,
    settings: &Settings,
    job: &Job,
) -> Result<&'a Drawn> {
    let is_fixed = settings.layers.is_some() || settings.sheet.is_some();
    let camera = if is_fixed {
        Camera {
            up: job.camera.up,
            ..Settings::original_camera()
        }
    } else {
        job.camera
    };
    let inputs = (*settings, camera, job.size);
    cached.take_if(|cached| !is_fixed || cached.inputs != inputs);
    let drawn = get_or_make(cached, || {
        let (drawing, drawing_ms) = timed(|| {
            outliner
                .line_art
                .drawing_with_progress(settings, &camera, job.size, job.progress)
        });
        Ok(Drawn {
            inputs,
            drawing: drawing?,
            drawing_ms,
            warnings: outliner.warnings(),
        })
    })?;
    Ok(drawn)
}

impl ListFigures for OutlineFigures {
    fn list(&self) -> Vec<Figure> {
        let mut list = Vec::new();
        if let Some(lines) = self.lines {
            list.extend([
                Figure::fact("edges", lines.edges),
                Figure::fact("boundary_edges", lines.boundary_edges),
                Figure::fact("vertices", lines.vertices),
                Figure::fact("triangles", lines.triangles),
                Figure::fact("edge_bytes", lines.edge_bytes),
                Figure::time("adjacency", lines.adjacency_ms),
                Figure::time("analysis", lines.analysis_ms),
            ]);
        }
        list.extend(self.layers.map(|count| Figure::fact("layers", count)));
        list.extend(self.scale.clone().map(|scale| Figure::fact("scale", scale)));
        list.extend(self.section_ms.map(|ms| Figure::time("section", ms)));
        list
    }
}
