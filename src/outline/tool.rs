//! `rastrum outline`, and its tab.

use glam::DVec3;
use serde_json::json;

use super::measure;
use super::outliner::Outliner;
use super::settings::{Method, Settings, Shading, WidthUnit};
use crate::base::files::output;
use crate::base::timing::timed;
use crate::tool::{
    Canvas, Control, Job, Output, Report, Setting, Technique, Tool, Wanted, get_or_make, rounded_ms,
};
use crate::{Camera, Color, Picture, Projection, Result};

pub const TECHNIQUE: Technique = Technique {
    name: "outline",
    title: "Outline",
    summary: "Draws silhouettes, creases and borders as lines of even width, in a picture or as SVG.",
    examples: "  rastrum outline sample:knot.obj --shading toon --width 3 -o knot.png
  rastrum outline sample:nozzle.obj --eye 2,2,3 --hidden -o nozzle.svg
  rastrum outline sample:knot.obj --original --turn 60 -o original.png",
    exports: &["svg"],
    arrays: &[],
    has_original: true,
    takes_many_files: false,
    own_scene: None,
    new_tool: || Box::<OutlineTool>::default(),
    method_flag: "method",
    timing_field: "frame_ms",
    checks: measure::CHECKS,
    bench: measure::bench,
};

#[derive(Default)]
struct OutlineTool {
    settings: Settings,
    outliner: Option<Outliner>,
    canvas: Canvas,
    /// The last frame, if it was wanted as SVG alone.
    svg: Option<String>,
}

impl OutlineTool {
    fn make_svg(&mut self, job: &Job) -> Result<String> {
        let background = job.has_chosen_background.then_some(job.background);
        get_or_make(&mut self.outliner, || Outliner::new(job.bed.scene))?.svg(
            &self.settings,
            &job.camera,
            job.size,
            background,
        )
    }
}

impl Tool for OutlineTool {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        let now = self.settings;
        let own = &mut self.settings;
        let is_edges = now.method == Method::Edges;
        let has_lines = now.method != Method::None;
        let widths = if now.unit() == WidthUnit::Pixels {
            0.5..=20.0
        } else {
            0.0005..=0.5
        };
        vec![
            Setting::new(
                "method",
                &mut own.method,
                "How lines are found: among the mesh's edges, by the report's quads, by jumps in depth, or by normals that are edge-on").outdating("width"),
            Setting::new(
                "width",
                &mut own.width,
                "The width of lines: 2 pixels by default, or 0.01 model units for candidate-quads",
            )
            .range(Control::LENGTHS, widths).if_unset(now.line_width())
            .when(has_lines && now.method != Method::Normal),
            Setting::new("width-unit", &mut own.width_unit, "What the width is measured in").outdating("width")
                .when(is_edges),
            Setting::new(
                "color",
                &mut own.color,
                "The colour of lines; by default black, or white on a dark background",
            )
            .when(has_lines),
            Setting::new(
                "shading",
                &mut own.shading,
                "How the surface looks; none paints it in the background's colour",
            )
            .choosing("shade"),
            Setting::new("light", &mut own.lighting, "The light of smooth shading")
                .when(now.shading == Shading::Smooth),
            Setting::new(
                "silhouettes",
                &mut own.silhouettes,
                "Lines where the surface turns away from the eye",
            )
            .when(is_edges),
            Setting::new("boundaries", &mut own.boundaries, "Lines on edges with one face")
                .when(is_edges),
            Setting::new(
                "junctions",
                &mut own.junctions,
                "Lines on edges with more than two faces",
            )
            .when(is_edges),
            Setting::new("material-borders", &mut own.material_borders, "Lines between materials")
                .when(is_edges),
            Setting::new("creases", &mut own.creases, "Lines on sharp edges").when(is_edges),
            Setting::new(
                "crease",
                &mut own.crease,
                "Edges that bend by more than this many degrees are creases",
            )
            .range(0.0..=180.0, 0.0..=180.0)
            .when(is_edges && now.creases),
            Setting::flag("hidden", &mut own.hidden, "Draws hidden lines too").when(is_edges),
            Setting::new("hidden-style", &mut own.hidden_style, "How hidden lines look")
                .when(is_edges && now.hidden),
            Setting::new(
                "depth-jump",
                &mut own.depth_jump,
                "For the depth method: the least jump, as a share of the scene's radius",
            )
            .range(Control::ABOVE_ZERO..=2.0, 0.001..=0.5)
            .when(now.method == Method::Depth),
            Setting::new(
                "grazing",
                &mut own.grazing,
                "For the normal method: within how many degrees of edge-on the surface is a line",
            )
            .range(0.0..=90.0, 0.0..=60.0)
            .when(now.method == Method::Normal),
            Setting::new(
                "adjacency",
                &mut own.matching,
                "How the faces at each edge are found; pairwise is the report's search, and takes quadratic time",
            ),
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
        let other = if self.settings.method == Method::CandidateQuads {
            Settings::default()
        } else {
            Settings::original()
        };
        self.settings = Settings {
            method: other.method,
            width: None,
            ..self.settings
        };
    }

    fn original_camera(&self) -> Option<Camera> {
        Some(Camera {
            projection: Projection::Parallel(1.0),
            ..Camera::new(DVec3::Z * 5.0, DVec3::ZERO)
        })
    }

    fn default_background(&self) -> Color {
        Color::WHITE
    }

    fn nudge(&mut self, up: bool, _: &crate::Scene) {
        let settings = &mut self.settings;
        let sign = if up { 1.0 } else { -1.0 };
        if settings.method == Method::Normal {
            settings.grazing = (settings.grazing + 2.0 * sign).clamp(0.0, 90.0);
        } else {
            let steps_a_unit = if settings.unit() == WidthUnit::Pixels {
                2.0
            } else {
                1000.0
            };
            settings.width = Some(
                (((settings.line_width() * steps_a_unit).round() + sign).max(1.0) / steps_a_unit)
                    .min(super::settings::MOST_PIXELS),
            );
        }
    }

    fn check_settings(&self) -> Result<()> {
        self.settings.check()
    }

    fn frame(&mut self, job: &Job) -> Result<Report> {
        let outliner = get_or_make(&mut self.outliner, || Outliner::new(job.bed.scene))?;
        let mut stats = outliner.prepare(&self.settings, job.bed.progress)?;
        self.svg = None;
        if job.wanted == Wanted::Exports {
            let svg;
            (svg, stats.frame_ms) = timed(|| self.make_svg(job));
            self.svg = Some(svg?);
        } else {
            let cameras = [&job.camera, job.frozen.as_ref().unwrap_or(&job.camera)];
            stats = outliner.draw_judged(
                job.bed.gpu.get()?,
                &self.settings,
                cameras,
                job.background,
                self.canvas.fitted(job)?,
            )?;
        }
        let figures = json!({
            "edges": stats.edges,
            "boundary_edges": stats.boundary_edges,
            "vertices": stats.vertices,
            "triangles": stats.triangles,
            "edge_bytes": stats.edge_bytes,
            "adjacency_ms": rounded_ms(stats.adjacency_ms),
        });
        let mut report = Report::new(figures, Some(stats.frame_ms));
        if matches!(job.wanted, Wanted::Exports | Wanted::Both)
            && self.settings.method != Method::Edges
        {
            report
                .warnings
                .push("an SVG always has the lines of --method edges".into());
        }
        Ok(report)
    }

    fn picture(&mut self, job: &Job) -> Result<Picture> {
        self.canvas.read(job)
    }

    fn export(&mut self, job: &Job, output: &Output) -> Result<()> {
        let svg = self.svg.clone().map_or_else(|| self.make_svg(job), Ok)?;
        output::write(&output.path, |out| out.write_all(svg.as_bytes()))
    }
}
