//! `rastrum tessellate`, and its tab.

use glam::DVec3;
use serde_json::json;

use super::levels::MOST_LEVEL;
use super::settings::{Coloring, Look, Settings, Surface};
use super::tessellator::Tessellator;
use super::{measure, octants};
use crate::base::choice::Choice;
use crate::base::timing::timed;
use crate::picture::heat_color;
use crate::tool::{
    Canvas, Control, Job, Output, Report, Setting, Technique, Tool, Wanted, get_or_make,
};
use crate::{Camera, Mesh, Picture, Projection, Result};

pub const TECHNIQUE: Technique = Technique {
    name: "tessellate",
    title: "Tessellate",
    summary: "Curves triangles on the GPU's tessellator, without cracks: two octants of a sphere, or any mesh.",
    examples: "  rastrum tessellate --level 12 --color-by area -o octants.png
  rastrum tessellate --original -o original.png
  rastrum tessellate sample:pawn.obj --level 6 -o refined.obj
  rastrum tessellate sample:pawn.obj --surface phong --edge-pixels 20 -o pawn.png",
    exports: crate::mesh::write::EXTENSIONS,
    arrays: &[],
    has_original: true,
    takes_many_files: false,
    own_scene: Some(octants::scene),
    new_tool: || Box::<TessellateTool>::default(),
    method_flag: "surface",
    timing_field: "frame_ms",
    checks: measure::CHECKS,
    bench: measure::bench,
};

#[derive(Default)]
struct TessellateTool {
    settings: Settings,
    tessellator: Option<Tessellator>,
    canvas: Canvas,
    /// The last frame's mesh, once it has been asked for.
    captured: Option<Mesh>,
}

fn tessellator<'a>(slot: &'a mut Option<Tessellator>, job: &Job) -> Result<&'a mut Tessellator> {
    let gpu = job.bed.gpu.get()?;
    get_or_make(slot, || {
        if job.bed.is_own_scene {
            Tessellator::octants(gpu)
        } else {
            Tessellator::new(gpu, job.bed.scene)
        }
    })
}

impl TessellateTool {
    fn capture(&mut self, job: &Job) -> Result<&mut Mesh> {
        let tessellator = tessellator(&mut self.tessellator, job)?;
        get_or_make(&mut self.captured, || {
            tessellator.capture_with_progress(
                &self.settings,
                &job.frozen.unwrap_or(job.camera),
                job.size,
                job.bed.progress,
            )
        })
    }
}

impl Tool for TessellateTool {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        let is_adaptive = self.settings.edge_pixels.is_some();
        let own = &mut self.settings;
        let levels = 1.0..=f64::from(MOST_LEVEL);
        vec![
            Setting::new("surface", &mut own.surface, "Where new vertices go: pn by default for a mesh; normalized, angles and polar are for the octants, which by default show two side by side").choosing("evaluate"),
            Setting::new("level", &mut own.level, "Parts to an edge, or the most if they vary; by default 2 to 8, fewer for a denser mesh").range(levels.clone(), levels),
            Setting::new("edge-pixels", &mut own.edge_pixels, "Divides each edge into parts of about this many pixels").range(Control::LENGTHS, 2.0..=200.0),
            Setting::new("by-depth", &mut own.by_depth, "The report's rule: the full level up to 5 radii from the eye, falling to 2 at 20").when(!is_adaptive),
            Setting::new("spacing", &mut own.spacing, "Whether parts are equal, or two of them grow smoothly as the level rises"),
            Setting::new("crease", &mut own.crease, "Edges that bend by more than this many degrees stay sharp").range(0.0..=180.0, 0.0..=180.0),
            Setting::new("wireframe", &mut own.wireframe, "Shows the triangles' edges"),
            Setting::new("color-by", &mut own.coloring, "What the colour shows; distance from the true sphere and area are for the octants").choosing("color_by"),
            Setting::new("look", &mut own.look, "The report's lighting has a seam where the normals turn from the viewer"),
 Setting::new("lowered", &mut own.lowered, "Draws the octants one radius lower, as the report does"),
        ]
    }

    fn reset(&mut self, original: bool) {
        self.settings = if original {
            Settings::original()
        } else {
            Settings::default()
        };
    }

    fn become_counterpart(&mut self) {
        let look = if self.settings.look == Look::Report {
            Look::Mended
        } else {
            Look::Report
        };
        self.settings = Settings {
            look,
            surface: None,
            ..self.settings
        };
    }

    fn original_camera(&self) -> Option<Camera> {
        // The program passed 45 where radians were wanted.
        let fov = (45.0 % std::f64::consts::TAU).to_degrees();
        Some(Camera {
            projection: Projection::Perspective(fov),
            ..Camera::new(DVec3::Z * 5.0, DVec3::ZERO)
        })
    }

    fn nudge(&mut self, up: bool, scene: &crate::Scene) {
        match &mut self.settings.edge_pixels {
            Some(pixels) => *pixels = (*pixels * if up { 0.8 } else { 1.25 }).clamp(0.5, 1000.0),
            None => {
                self.settings.level = Some(
                    self.settings
                        .most_level(scene.triangle_count())
                        .saturating_add_signed(if up { 1 } else { -1 })
                        .clamp(1, MOST_LEVEL),
                );
            }
        }
    }

    fn offers(&self, name: &str, is_own_scene: bool) -> bool {
        let needs_octants = name == "lowered"
            || Surface::from_name(name).is_some_and(Surface::needs_octants)
            || Coloring::from_name(name).is_some_and(Coloring::needs_octants);
        if is_own_scene {
            name != "crease"
        } else {
            !needs_octants
        }
    }

    fn frame(&mut self, job: &Job) -> Result<Report> {
        self.captured = None;
        let judging = job.frozen.unwrap_or(job.camera);
        let (patches, triangles, frame_ms) = if job.wanted == Wanted::Exports {
            let (triangles, frame_ms) =
                timed(|| self.capture(job).map(|mesh| mesh.triangles.len() as u64));
            (job.bed.scene.triangle_count().into(), triangles?, frame_ms)
        } else {
            let tessellator = tessellator(&mut self.tessellator, job)?;
            if job.wanted == Wanted::Both {
                tessellator.check_export_size(&self.settings, &judging, job.size)?;
            }
            let stats = tessellator.draw_judged(
                &self.settings,
                [&job.camera, &judging],
                job.background,
                self.canvas.fitted(job)?,
            )?;
            (stats.patches, stats.triangles, stats.frame_ms)
        };
        let highest_level = tessellator(&mut self.tessellator, job)?.highest_level(
            &self.settings,
            &judging,
            job.size,
        )?;
        let meanings = match self.settings.coloring {
            Coloring::Level => ["level 1", "level 8", "level 64"].as_slice(),
            Coloring::Distance => &[
                "on the sphere",
                "as far in as an even triangle's middle",
                "twice that or more",
            ],
            Coloring::Area => &[
                "no area, or folded over",
                "the mean area",
                "twice that or more",
            ],
            Coloring::Material => &[],
        };
        let legend = meanings
            .iter()
            .zip([0.0, 0.5, 1.0])
            .map(|(meaning, amount)| (heat_color(amount), (*meaning).into()))
            .collect();
        Ok(Report {
            legend,
            ..Report::new(
                json!({ "patches": patches, "triangles": triangles, "highest_level": highest_level }),
                Some(frame_ms),
            )
        })
    }

    fn picture(&mut self, job: &Job) -> Result<Picture> {
        self.canvas.read(job)
    }

    fn export(&mut self, job: &Job, output: &Output) -> Result<()> {
        self.capture(job)?.save(&output.path)
    }
}
