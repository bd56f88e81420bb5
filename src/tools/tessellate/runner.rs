//! One frame of tessellation: a picture, a mesh, or both.

use super::options::TessellateOptions;
use crate::base::product::Product;
use crate::base::timing::timed;
use crate::formats::output::Contents;
use crate::picture::heat_color;
use crate::settings::ModelKind;
use crate::tessellate::{Coloring, Stats, Tessellator};
use crate::tools::run::canvas::Canvas;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::job::Job;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Exports, Image, Outcome, Report};
use crate::{Color, Gpu, Mesh, Result};

pub struct TessellateRunner {
    model: Model,
    tessellator: Tessellator,
    canvas: Canvas,
}

pub struct TessellateFigures {
    /// The statistics of the picture, or of the exported mesh if no picture was drawn.
    pub stats: Stats,
    pub highest_level: u32,
    /// The greatest distance from a vertex of the exported mesh to the model, in the model's units.
    pub moved: Option<f64>,
}

impl Exports for Mesh {
    fn contents(&self, _: Product, _: &mut Vec<String>) -> Result<Contents<'_>> {
        Ok(Contents::Mesh(self))
    }
}

impl TessellateRunner {
    pub fn new(model: &Model, gpu: &Gpu) -> Result<Self> {
        let tessellator = match model.kind {
            ModelKind::Loaded => Tessellator::new(gpu, &model.scene)?,
            ModelKind::Octants => Tessellator::octants(gpu)?,
        };
        Ok(Self {
            model: model.clone(),
            tessellator,
            canvas: Canvas::default(),
        })
    }

    pub fn run(
        &mut self,
        options: &TessellateOptions,
        job: &Job,
    ) -> Result<Outcome<'_, TessellateFigures>> {
        let settings = &options.settings;
        let tessellator = &mut self.tessellator;
        let mut stats = Stats::default();

        // The mesh comes first, so that one that is too large is refused before a slow picture.
        let mut exports: Option<Box<dyn Exports>> = None;
        let mut moved = None;
        let mut warnings = tessellator.warnings();
        if job.products.has_exports() {
            let (mesh, frame_ms) = timed(|| {
                tessellator.capture_with_progress(
                    settings,
                    job.culling_camera(),
                    job.size,
                    job.progress,
                )
            });
            let mesh = mesh?;
            stats = Stats {
                patches: self.model.scene.triangle_count().into(),
                triangles: mesh.triangles().len() as u64,
                frame_ms,
            };
            moved = Some(self.model.scene.greatest_distance(&mesh.exact_positions()));
            warnings = mesh.warnings();
            exports = Some(Box::new(mesh));
        }

        let mut image = None;
        if job.products.has_frame() {
            let target = self.canvas.fitted(job)?;
            let cameras = [&job.camera, job.culling_camera()];
            stats = tessellator.draw_judged(settings, cameras, job.background, target)?;
            image = Some(Image::Texture(target));
        }

        let highest_level = tessellator.highest_level(settings, job.culling_camera(), job.size)?;
        let figures = TessellateFigures {
            stats,
            highest_level,
            moved,
        };
        Ok(Outcome {
            report: Report {
                legend: legend(settings.coloring),
                warnings,
                ..Report::new(figures, Some(stats.frame_ms))
            },
            image,
            marks: Vec::new(),
            exports,
        })
    }
}

fn legend(coloring: Coloring) -> Vec<(Color, String)> {
    let [cold, warm, hot] = match coloring {
        Coloring::Material => return Vec::new(),
        Coloring::Level => ["level 1", "level 8", "level 64"],
        Coloring::Distance => [
            "on the sphere",
            "as far in as an even triangle's middle",
            "twice that or more",
        ],
        Coloring::Area => [
            "no area, or folded over",
            "the mean area",
            "twice that or more",
        ],
    };
    vec![
        (heat_color(0.0), cold.into()),
        (heat_color(0.5), warm.into()),
        (heat_color(1.0), hot.into()),
    ]
}

impl ListFigures for TessellateFigures {
    fn list(&self) -> Vec<Figure> {
        let mut figures = vec![
            Figure::fact("patches", self.stats.patches),
            Figure::fact("triangles", self.stats.triangles),
            Figure::fact("highest_level", self.highest_level),
        ];
        figures.extend(self.moved.map(|moved| Figure::fact("moved", moved)));
        figures
    }
}
