//! One frame of tessellation: a picture, a mesh, or both.

use super::options::TessellateOptions;
use crate::base::choice::Choice;
use crate::base::product::Product;
use crate::base::timing::timed;
use crate::formats::output::Contents;
use crate::picture::heat_color;
use crate::tessellate::{
    self, CAGE_LEGEND, Coloring, PatchKind, Rules, Settings, Stats, Tessellator, Use,
    capture_stages,
};
use crate::tools::run::canvas::Canvas;
use crate::tools::run::device::Device;
use crate::tools::run::figure::{Figure, ListFigures};
use crate::tools::run::job::Job;
use crate::tools::run::model::Model;
use crate::tools::run::outcome::{Exports, Image, Outcome, Report};
use crate::{Color, Gpu, Mesh, Result};

pub struct TessellateRunner {
    model: tessellate::Model,
    /// It is made when a GPU is first needed.
    tessellator: Option<Tessellator>,
    canvas: Canvas,
}

#[derive(Default)]
pub struct TessellateFigures {
    /// The statistics of the picture, or of the exported mesh if no picture was drawn.
    pub stats: Stats,
    pub highest_level: u32,
    pub rounds: Option<u32>,
    pub export: Option<ExportFigures>,
}

pub struct ExportFigures {
    pub device: Device,
    /// The number of faces in an OBJ or PLY file, in which a quad is one.
    pub faces: usize,
    /// The greatest distance from a vertex of the exported mesh to the model, in the model's units.
    pub moved: f64,
    /// The time from the model in memory to the mesh in memory.
    pub subdivide_ms: f64,
}

impl Exports for Mesh {
    fn contents(&self, _: Product, _: &mut Vec<String>) -> Result<Contents<'_>> {
        Ok(Contents::Mesh(self))
    }
}

impl TessellateRunner {
    pub fn new(model: &Model) -> Result<Self> {
        Ok(Self {
            model: tessellate::Model::new(&model.scene, model.kind)?,
            tessellator: None,
            canvas: Canvas::default(),
        })
    }

    pub fn run(
        &mut self,
        options: &TessellateOptions,
        job: &Job,
    ) -> Result<Outcome<'_, TessellateFigures>> {
        let settings = &options.settings;
        let mut figures = TessellateFigures {
            rounds: settings.rules().map(|_| self.model.rounds(settings)),
            ..Default::default()
        };
        let mut warnings = Vec::new();

        // The mesh comes first, so that one that is too large is refused before a slow picture.
        let mut exports: Option<Box<dyn Exports>> = None;
        if job.products.has_exports() {
            let mesh = self.export(options, job, &mut figures, &mut warnings)?;
            exports = Some(Box::new(mesh));
        }

        let mut image = None;
        let mut legend = Vec::new();
        if job.products.has_frame() {
            let gpu = job.gpu.get()?;
            let tessellator = self
                .tessellator
                .get_or_insert_with(|| Tessellator::of(gpu, self.model.clone()));
            let target = self.canvas.fitted(job)?;
            let cameras = [&job.camera, job.culling_camera()];
            figures.stats =
                tessellator.draw_judged(settings, cameras, job.background, target, job.progress)?;
            figures.highest_level =
                tessellator.highest_level(settings, job.culling_camera(), job.size)?;
            image = Some(Image::Texture(target));
            legend = legend_of(settings, self.model.has_patch_kinds(settings));
            for warning in self.model.warnings(settings, Use::Picture) {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }

        let frame_ms = figures.stats.frame_ms;
        Ok(Outcome {
            report: Report {
                legend,
                warnings,
                ..Report::new(figures, Some(frame_ms))
            },
            image,
            marks: Vec::new(),
            exports,
        })
    }

    fn tessellator(&mut self, gpu: &Gpu) -> &mut Tessellator {
        self.tessellator
            .get_or_insert_with(|| Tessellator::of(gpu, self.model.clone()))
    }

    fn export(
        &mut self,
        options: &TessellateOptions,
        job: &Job,
        figures: &mut TessellateFigures,
        warnings: &mut Vec<String>,
    ) -> Result<Mesh> {
        let settings = &options.settings;
        let camera = job.culling_camera();
        let gpu = gpu_for(options, job)?;
        let (made, subdivide_ms) = timed(|| match gpu {
            Some(gpu) => {
                let tessellator = self.tessellator(gpu);
                let mesh =
                    tessellator.capture_with_progress(settings, camera, job.size, job.progress)?;
                Ok((mesh, tessellator.highest_level(settings, camera, job.size)?))
            }
            None => self
                .model
                .refine(settings, camera, job.size, job.progress)
                .map(|made| (made.mesh, made.highest_level)),
        });
        let (mesh, highest_level) = made?;
        *warnings = mesh.warnings();
        if gpu.is_none() {
            if capture_stages(settings).is_some_and(|stages| job.gpu.has_edited(stages)) {
                warnings.push("an export from the CPU lacks your edits to the shaders; leave out --device cpu".into());
            } else {
                warnings.extend(
                    self.model
                        .warning_of_edits(settings, |stages| job.gpu.has_edited(stages)),
                );
            }
        }

        let scene = &self.model.scene;
        figures.highest_level = highest_level;
        figures.stats = Stats {
            patches: scene.triangle_count().into(),
            triangles: mesh.triangles().len() as u64,
            frame_ms: subdivide_ms,
        };
        figures.export = Some(ExportFigures {
            device: if gpu.is_some() {
                Device::Gpu
            } else {
                Device::Cpu
            },
            faces: mesh.saved_face_count(),
            moved: scene.greatest_distance(&mesh.exact_positions()),
            subdivide_ms,
        });
        Ok(mesh)
    }
}

/// The GPU to export from, or `None` for the CPU.
fn gpu_for<'a>(options: &TessellateOptions, job: &Job<'a>) -> Result<Option<&'a Gpu>> {
    let Some(stages) = capture_stages(&options.settings) else {
        return Ok(None);
    };
    Ok(match options.device {
        Device::Cpu => None,
        Device::Gpu => Some(job.gpu.get()?),
        // A uniform can choose another subroutine without any edit.
        Device::Auto
            if job
                .gpu
                .in_use()
                .is_some_and(|gpu| gpu.shaders().has_tweaks()) =>
        {
            Some(job.gpu.get()?)
        }
        // Only the CPU's uniform rounds give nothing but quads.
        Device::Auto
            if options.settings.rules() == Some(Rules::CatmullClark)
                && !job.gpu.has_edited(stages) =>
        {
            None
        }
        Device::Auto => job.gpu.if_preferred(stages),
    })
}

fn legend_of(settings: &Settings, has_patch_kinds: bool) -> Vec<(Color, String)> {
    let mut legend = Vec::from_iter(heat_legend(settings.coloring).into_iter().flatten());
    if settings.coloring == Coloring::Kind && has_patch_kinds {
        legend.extend(PatchKind::LEGEND);
    }
    if settings.show_cage && settings.rules().is_some() {
        legend.extend(CAGE_LEGEND);
    }
    legend
        .into_iter()
        .map(|(color, meaning)| (color, meaning.into()))
        .collect()
}

fn heat_legend(coloring: Coloring) -> Option<[(Color, &'static str); 3]> {
    let [cold, warm, hot] = match coloring {
        Coloring::Material | Coloring::Kind => return None,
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
    Some([
        (heat_color(0.0), cold),
        (heat_color(0.5), warm),
        (heat_color(1.0), hot),
    ])
}

impl ListFigures for TessellateFigures {
    fn list(&self) -> Vec<Figure> {
        let mut figures = vec![
            Figure::fact("patches", self.stats.patches),
            Figure::fact("triangles", self.stats.triangles),
            Figure::fact("highest_level", self.highest_level),
        ];
        figures.extend(self.rounds.map(|rounds| Figure::fact("rounds", rounds)));
        if let Some(export) = &self.export {
            figures.extend([
                Figure::fact("faces", export.faces),
                Figure::fact("moved", export.moved),
                Figure::fact("device", export.device.name()),
                Figure::time("subdivide", export.subdivide_ms),
            ]);
        }
        figures
    }
}
