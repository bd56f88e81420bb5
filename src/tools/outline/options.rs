//! The table of the outlines' settings.

use glam::DVec3;

use crate::base::product::Products;
use crate::mesh::topology::Analysis;
use crate::outline::{
    MOST_PIXELS, MOST_SEARCH_THREADS, MOST_TOLERANCE, Matching, Method, Settings, Shading,
    WidthUnit,
};
use crate::scene::RepairReport;
use crate::settings::{
    A_PICTURE, ABOVE_ZERO, LENGTHS, ModelKind, Preset, Role, Setting, SharedUses, Surroundings,
    Usage,
};
use crate::tools::technique_options::{Step, TechniqueOptions, repair_setting};
use crate::{Camera, Color, Projection, Result, Scene};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OutlineOptions {
    pub settings: Settings,
}

impl OutlineOptions {
    pub fn new(preset: Preset) -> Self {
        let settings = match preset {
            Preset::Default => Settings::default(),
            Preset::Original => Settings::original(),
        };
        Self { settings }
    }

    /// For the panel: a width means something else with another method or unit.
    pub fn drop_outdated_width(&mut self, before: &Self) {
        let [now, before] = [self.settings, before.settings];
        if now.method != before.method || now.width_unit != before.width_unit {
            self.settings.width = None;
        }
    }
}

impl TechniqueOptions for OutlineOptions {
    fn settings(&mut self, usage: Usage) -> Vec<Setting<'_>> {
        const EDGES: &str = "--method edges, or an SVG or DXF";
        const PATHS: &str = "an SVG or DXF among the outputs";
        let now = self.settings;
        let is_drawn = usage.products.has_frame();
        let has_paths = usage.products.has_exports();
        let has_edges = now.method == Method::Edges || has_paths;
        let has_lines = now.method != Method::None || has_paths;
        let has_drawn_width = is_drawn && !matches!(now.method, Method::None | Method::Normal);
        let has_stroke_width = has_paths && now.unit() == now.width_unit;
        let Surroundings {
            longest_side,
            length_scale,
            background,
            ..
        } = usage.surroundings;
        let usual_widths = match now.unit() {
            WidthUnit::Pixels => 0.5..=20.0,
            WidthUnit::Model => 0.00025 * longest_side..=0.05 * longest_side,
        };
        let mut scaled = *self;
        scaled.scale_automatic_lengths(length_scale);

        let own = &mut self.settings;
        vec![
            Setting::choice("method", &mut own.method)
                .help(
                    "How lines are found: among the mesh's edges, by the original's quads, \
                     by jumps in depth, or by normals that are edge-on",
                )
                .role(Role::Method),
            Setting::number("width", &mut own.width, LENGTHS)
                .help("The width of lines: 2 pixels by default, or 0.01 model units for candidate-quads")
                .usually(usual_widths)
                .if_unset(scaled.settings.line_width())
                .needs(has_drawn_width || has_stroke_width, "--method edges, or a picture of candidate-quads or depth"),
            Setting::choice("width-unit", &mut own.width_unit)
                .help("What the width is measured in")
                .needs(has_edges, EDGES),
            Setting::color("color", &mut own.color)
                .help("The colour of lines; by default black, or white on a dark background")
                .comes_to(now.line_color(background))
                .needs(has_lines, "a method that draws lines"),
            Setting::choice("shading", &mut own.shading)
                .help("How the surface looks; none paints it in the background's colour")
                .for_subroutine("shade")
                .needs(is_drawn, A_PICTURE),
            Setting::choice("light", &mut own.lighting)
                .help("The light of smooth shading")
                .needs(is_drawn, A_PICTURE)
                .needs(now.shading == Shading::Smooth, "--shading smooth"),
            Setting::switch("show-texture", &mut own.show_texture)
                .help("Whether the texture is laid on")
                .needs(is_drawn, A_PICTURE)
                .needs(matches!(now.shading, Shading::Smooth | Shading::Toon), "--shading smooth or toon"),
            Setting::switch("show-normal-map", &mut own.show_normal_map)
                .help("Whether the normal map tilts the normals")
                .needs(is_drawn, A_PICTURE)
                .needs(now.shading == Shading::Smooth, "--shading smooth"),
            Setting::switch("silhouettes", &mut own.silhouettes)
                .help("Lines where the surface turns away from the eye")
                .needs(has_edges, EDGES),
            Setting::switch("boundaries", &mut own.boundaries)
                .help("Lines on edges with one face")
                .needs(has_edges, EDGES),
            Setting::switch("junctions", &mut own.junctions)
                .help("Lines on edges with more than two faces")
                .needs(has_edges, EDGES),
            Setting::switch("material-borders", &mut own.material_borders)
                .help("Lines between materials")
                .needs(has_edges, EDGES),
            Setting::switch("intersections", &mut own.intersections)
                .help("Lines where surfaces pierce each other")
                .needs(has_edges, EDGES),
            Setting::switch("creases", &mut own.creases)
                .help("Lines on sharp edges")
                .needs(has_edges, EDGES),
            Setting::number("crease", &mut own.crease, 0.0..=180.0)
                .help("Edges that bend by more than this many degrees are creases")
                .needs(has_edges, EDGES)
                .needs(now.creases, "--creases on"),
            Setting::switch("suggestive", &mut own.suggestive)
                .help("Suggestive contours: lines where the surface almost turns away from the eye")
                .needs(has_edges, EDGES),
            Setting::number("suggestive-threshold", &mut own.suggestive_threshold, 0.0..=1000.0)
                .help("How marked a fold has to be for a suggestive contour; higher gives fewer")
                .usually(0.02..=10.0)
                .needs(has_edges, EDGES)
                .needs(now.suggestive, "--suggestive on"),
            Setting::switch("clean-scans", &mut own.clean_scans)
                .help("Gives scans smooth contours and no specks; off draws their raw edges")
                .needs(has_edges, EDGES),
            Setting::flag("hidden", &mut own.hidden)
                .help("Draws hidden lines too")
                .needs(has_edges, EDGES),
            Setting::choice("hidden-style", &mut own.hidden_style)
                .help("How hidden lines look")
                .needs(has_edges, EDGES)
                .needs(now.hidden, "--hidden"),
            Setting::number("depth-jump", &mut own.depth_jump, ABOVE_ZERO..=2.0)
                .help("For the depth method: the least jump, as a share of the scene's radius")
                .usually(0.001..=0.5)
                .needs(now.method == Method::Depth, "--method depth")
                .needs(is_drawn, A_PICTURE),
            Setting::number("grazing", &mut own.grazing, 0.0..=90.0)
                .help("For the normal method: within how many degrees of edge-on the surface is a line")
                .usually(0.0..=60.0)
                .needs(now.method == Method::Normal, "--method normal")
                .needs(is_drawn, A_PICTURE),
            Setting::choice("adjacency", &mut own.matching).help(
                "How the faces at each edge are found; \
                 pairwise is the original's search, and takes quadratic time",
            ),
            Setting::number("search-threads", &mut own.search_threads, 1.0..=f64::from(MOST_SEARCH_THREADS))
                .help("How many threads share the pairwise search; by default as many as --threads gives")
                .usually(1.0..=32.0)
                .if_unset(usage.surroundings.threads)
                .needs(now.matching == Matching::Pairwise, "--adjacency pairwise"),
            repair_setting(&mut own.repair),
            Setting::number("mm-per-unit", &mut own.mm_per_unit, LENGTHS)
                .help("Makes SVG and DXF parallel drawings at this scale, on a sheet in millimetres that fits them")
                .usually(0.1..=1000.0)
                .comes_to("off")
                .role(Role::Export)
                .needs(has_paths, PATHS),
            Setting::number("tolerance", &mut own.tolerance, 0.0..=MOST_TOLERANCE)
                .help("How far simplifying may move a path: by default 0.2 pixel, or 0.005 mm with --mm-per-unit")
                .usually(0.001..=2.0)
                .if_unset(now.tolerance_in_effect())
                .role(Role::Export)
                .needs(has_paths, PATHS),
        ]
    }

    fn analyse_meshes(&self, scene: &Scene, _: Products) -> RepairReport {
        scene.analyse_meshes(self.settings.repair, Analysis::Topology)
    }

    fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = usage.products.has_frame();
        let shading = self.settings.shading;
        SharedUses {
            frozen_camera: is_drawn,
            samples: is_drawn,
            texture: is_drawn && shading != Shading::None && self.settings.show_texture,
            normal_map: is_drawn && shading == Shading::Smooth && self.settings.show_normal_map,
            ..SharedUses::ALL
        }
    }

    fn become_counterpart(&mut self, _: ModelKind) -> &'static [&'static str] {
        self.settings.width = None;
        self.settings.method = match self.settings.method {
            Method::CandidateQuads => Method::Edges,
            _ => Method::CandidateQuads,
        };
        &["method"]
    }

    fn scale_automatic_lengths(&mut self, scale: f64) {
        let settings = &mut self.settings;
        if settings.width.is_none() && settings.unit() == WidthUnit::Model && scale != 1.0 {
            // By way of a whole number, so that it is still a short decimal.
            let thousandths = (1000.0 * settings.line_width()).round();
            settings.width = Some((f64::from(thousandths) * scale / 1000.0) as f32);
        }
    }

    fn forget_lengths(&mut self) {
        if self.settings.unit() == WidthUnit::Model {
            self.settings.width = None;
        }
    }

    fn step(&mut self, step: Step, surroundings: Surroundings) {
        let mut scaled = *self;
        scaled.scale_automatic_lengths(surroundings.length_scale);
        let settings = &mut self.settings;
        let sign = step.sign() as f32;
        if settings.method == Method::Normal {
            settings.grazing = (settings.grazing + 2.0 * sign).clamp(0.0, 90.0);
            return;
        }
        let (steps_a_unit, most) = match settings.unit() {
            WidthUnit::Pixels => (2.0, MOST_PIXELS),
            WidthUnit::Model => (1000.0 / surroundings.length_scale, f32::MAX),
        };
        let steps =
            (f64::from(scaled.settings.line_width()) * steps_a_unit).round() + f64::from(sign);
        settings.width = Some(((steps.max(1.0) / steps_a_unit) as f32).min(most));
    }

    fn check(&self) -> Result<()> {
        self.settings.check()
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
}
