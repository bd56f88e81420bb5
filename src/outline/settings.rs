//! What lines are drawn, and how.

use glam::DVec3;

use super::cuts::plane::Plane;
use crate::base::choice::{Choice, choice};
use crate::base::error::require;
use crate::scene::lighting::LightModel;
use crate::settings::{
    A_PICTURE, ABOVE_ZERO, ANY_NUMBER, Group, LENGTHS, Role, SharedUses, Usage, ZERO_OR_MORE,
    settings, table,
};
use crate::{Camera, Color, Lights, Projection, Repair, Result};

choice! {
    /// How lines are found and drawn.
    pub enum Method {
        /// The mesh's own edges, picked on the GPU and drawn at an exact width.
        Edges = "edges",
        /// The report's: a quad on every edge, which the vertex shader opens on silhouettes.
        CandidateQuads = "candidate-quads",
        /// Where the depth texture jumps.
        Depth = "depth",
        /// Where the surface is nearly edge-on.
        Normal = "normal",
        /// No lines.
        None = "none",
    }
}

choice! {
    /// How the surface between the lines looks.
    pub enum Shading {
        /// Phong lighting, with textures and normal maps.
        Smooth = "smooth",
        /// One shade a triangle.
        Flat = "flat",
        /// Three bands of light.
        Toon = "toon",
        /// The background's colour, for a pure line drawing.
        None = "none",
        /// glTF's metallic-roughness model, under the key light and the scene's environment.
        Pbr = "pbr",
        /// The base colour exactly.
        Unlit = "unlit",
    }
}

choice! {
    /// The light of [`Shading::Smooth`].
    pub enum Lighting {
        /// From above the viewer's left shoulder.
        Studio = "studio",
        /// The report's, worked out in tangent space.
        Report = "report",
    }
}

choice! {
    /// What a width is measured in.
    pub enum WidthUnit {
        /// Pixels, whatever the distance.
        Pixels = "pixels",
        /// The model's own units, so that far lines are thinner.
        Model = "model",
    }
}

choice! {
    /// How hidden lines look, if they are drawn.
    pub enum HiddenStyle {
        /// Dashed.
        Dashed = "dashed",
        /// Pale.
        Faint = "faint",
        /// Dashed, and in a vector drawing each dash is a path of its own, for a plotter.
        Strokes = "strokes",
    }
}

choice! {
    /// Whether a DXF file has circles and arcs.
    pub enum Arcs {
        /// What was round before the model was tessellated is round again.
        On = "on",
        /// Every path is straight between its points.
        Off = "off",
    }
}

choice! {
    /// The paper of a drawing sheet, which lies on its long side.
    pub enum Paper {
        /// 297 by 210 mm.
        A4 = "a4",
        /// 420 by 297 mm.
        A3 = "a3",
        /// 594 by 420 mm.
        A2 = "a2",
        /// 11 by 8.5 inches.
        Letter = "letter",
    }
}

choice! {
    /// Where a sheet's views lie around the front view.
    pub enum SheetAngle {
        /// The view from above lies below it, and that from the left at its right, as in Europe.
        First = "first",
        /// The view from above lies above it, and that from the right at its right, as in America.
        Third = "third",
    }
}

choice! {
    /// How the faces at each edge are found.
    pub enum Matching {
        /// By sorting, in linear time.
        Fast = "fast",
        /// The report's search of every face against every other.
        Pairwise = "pairwise",
    }
}

/// The part of the settings that decides how the faces at each edge are found.
#[derive(Clone, Copy, PartialEq)]
pub enum EdgeSearch {
    Sorting,
    Pairwise { threads: usize },
}

const KINDS: Group = Group("Kinds of line");
const STYLE: Group = Group("Style");
pub const VECTORS: Group = Group("Vector drawings");
const CUTS: Group = Group("Cuts and sheets");
const METHODS: Group = Group("Other methods");

/// Edges that bend by more than this many degrees are creases, unless a crease angle is given.
const USUAL_CREASE: f32 = 40.0;

const EDGES: &str = "--method edges, or a vector drawing";
const PATHS: &str = "a vector drawing among the outputs";

settings! {
    /// What an [`Outliner`](super::outliner::Outliner) or [`LineArt`](super::LineArt) is to draw.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct Settings {
        /// How lines are found: among the mesh's edges, by the original's quads, by jumps in depth, or by normals that
        /// are edge-on. Vector drawings always use the edges.
        method: Method = Method::Edges => choice("method").role(Role::Method),
        /// The width of lines: 2 pixels by default, or 0.01 in model units. Candidate quads always take model units.
        width: Option<f32> = None => number("width", LENGTHS)
            .usually(usual_widths)
            .if_unset(now.with_lengths_scaled(usage.surroundings.length_scale).line_width())
            .needs(has_drawn_width || has_stroke_width, "--method edges, or a picture of candidate-quads or depth"),
        /// What the width is measured in.
        width_unit: WidthUnit = WidthUnit::Pixels => choice("width-unit").group(STYLE).needs(has_edges, EDGES),
        /// The colour of lines; by default black, or white on a dark background.
        color: Option<Color> = None => color("color")
            .resolves_to(now.line_color(usage.surroundings.background))
            .needs(now.method != Method::None || has_paths, "a method that draws lines"),
        /// How the surface looks; `none` paints it in the background's colour.
        shading: Shading = Shading::Smooth => choice("shading")
            .for_subroutine("shade", "outline/surface.frag")
            .needs_output(is_drawn, A_PICTURE),
        /// The key light and the shadows.
        lights: Lights = Lights::DEFAULT => table(is_drawn, now.light_model() != LightModel::Unlit),
        /// The light of smooth shading.
        lighting: Lighting = Lighting::Studio => choice("light")
            .group(STYLE)
            .needs_output(is_drawn, A_PICTURE)
            .needs(now.shading == Shading::Smooth, "--shading smooth"),
        /// Whether the materials' textures are laid on.
        show_texture: bool = true => switch("show-texture")
            .group(STYLE)
            .needs_output(is_drawn, A_PICTURE)
            .needs(now.shading != Shading::None, "another shading than none"),
        /// Whether the materials' normal maps tilt the normals.
        show_normal_map: bool = true => switch("show-normal-map")
            .group(STYLE)
            .needs_output(is_drawn, A_PICTURE)
            .needs(now.shows_normal_maps(), "--shading smooth or pbr"),
        /// Lines where the surface turns away from the eye.
        silhouettes: bool = true => switch("silhouettes").group(KINDS).needs(has_edges, EDGES),
        /// Lines on edges with one face.
        boundaries: bool = true => switch("boundaries").group(KINDS).needs(has_edges, EDGES),
        /// Lines on edges with more than two faces.
        junctions: bool = true => switch("junctions").group(KINDS).needs(has_edges, EDGES),
        /// Lines between two materials.
        material_borders: bool = true => switch("material-borders").group(KINDS).needs(has_edges, EDGES),
        /// Lines where surfaces pierce each other.
        intersections: bool = true => switch("intersections").group(KINDS).needs(has_edges, EDGES),
        /// Lines on sharp edges.
        creases: bool = true => switch("creases").group(KINDS).needs(has_edges, EDGES),
        /// Edges are creases if their faces' normals differ by more than this many degrees. By default, edges of over
        /// 40 are, and so are the real edges between planes, however shallow.
        given_crease: Option<f32> = None => number("crease", 0.0..=180.0)
            .if_unset(now.crease)
            .needs(has_edges, EDGES)
            .needs(now.creases, "--creases on"),
        /// Stands in for `given_crease` if that is `None`, and this is not at its default.
        crease: f32 = USUAL_CREASE,
        /// Lines where a fillet meets a plane. In a vector drawing they are thin.
        tangents: bool = false => switch("tangents").group(KINDS).needs(has_edges, EDGES),
        /// Suggestive contours: lines where the surface almost turns away from the eye.
        suggestive: bool = false => switch("suggestive").group(KINDS).needs(has_edges, EDGES),
        /// How marked a fold has to be for a suggestive contour, against the mesh's usual curvature. A higher value
        /// gives fewer lines.
        suggestive_threshold: f32 = 0.5 => number("suggestive-threshold", ZERO_OR_MORE)
            .group(KINDS)
            .usually(0.02..=10.0)
            .needs(has_edges, EDGES)
            .needs(now.suggestive, "--suggestive on"),
        /// Gives the rough parts of a scan smooth contours and no specks; `off` draws their raw edges.
        clean_scans: bool = true => switch("clean-scans").group(KINDS).needs(has_edges, EDGES),
        /// Draws hidden lines too.
        hidden: bool = false => flag("hidden").needs(has_edges, EDGES),
        /// How hidden lines look.
        hidden_style: HiddenStyle = HiddenStyle::Dashed => choice("hidden-style")
            .group(STYLE)
            .needs(has_edges, EDGES)
            .needs(now.hidden || now.sheet.is_some(), "--hidden"),
        /// Cuts the model, and takes away what lies on the plane's positive side: `z=12`, or `z` for the middle, or the
        /// four numbers of Ax + By + Cz + D = 0.
        section: Option<Plane> = None => text("section", "PLANE").group(CUTS),
        /// Moves the plane of the section along its normal, in the model's units.
        section_shift: f64 = 0.0 => number("section-shift", ANY_NUMBER)
            .group(CUTS)
            .usually(-0.6 * longest_side..=0.6 * longest_side)
            .needs(now.section.is_some(), "--section"),
        /// Draws only the cuts at the middles of layers of this thickness, along the up axis. They lie numbered on one
        /// sheet, or with `{layer}` in a file's name each in its own.
        layers: Option<f64> = None => number("layers", LENGTHS)
            .group(CUTS)
            .usually(longest_side / 200.0..=longest_side / 2.0)
            .resolves_to("off"),
        /// Draws only the border of the model's shadow, holes included, as closed paths.
        profile: bool = false => flag("profile").group(CUTS),
        /// The width of a laser's cut, in the drawing's millimetres or pixels. The loops of a section, of layers or of
        /// a profile move outward by half of it.
        kerf: f64 = 0.0 => number("kerf", 0.0..=1000.0)
            .group(CUTS)
            .usually(0.0..=2.0)
            .role(Role::Export)
            .needs_output(has_paths, PATHS)
            .needs(now.has_loops() && now.sheet.is_none(), "--section, --layers or --profile, and no --sheet"),
        /// Lays out four views on this paper at a standard scale, with hidden lines, sizes and a title block.
        sheet: Option<Paper> = None => choice("sheet").group(CUTS).resolves_to("off"),
        /// The projection of a sheet: by default third-angle on letter paper, and first-angle on any other.
        sheet_angle: Option<SheetAngle> = None => choice("sheet-angle")
            .group(CUTS)
            .resolves_to(now.angle_of_sheet().name())
            .needs(now.sheet.is_some(), "--sheet"),
        /// Makes a vector drawing a parallel one at this scale, on a sheet in millimetres that fits it. Of the camera
        /// only the direction and the clip planes then count, and a pixel is a 96th of an inch. With `--sheet` it
        /// is the length of the model's unit, by default 1 mm.
        mm_per_unit: Option<f64> = None => number("mm-per-unit", LENGTHS)
            .group(VECTORS)
            .usually(0.1..=1000.0)
            .resolves_to("off")
            .role(Role::Export)
            .needs_output(has_paths, PATHS),
        /// How far simplifying may move a path: by default 0.2 pixel, or 0.005 mm with `--mm-per-unit`.
        tolerance: Option<f64> = None => number("tolerance", 0.0..=1000.0)
            .group(VECTORS)
            .usually(0.001..=2.0)
            .if_unset(now.tolerance_in_effect())
            .role(Role::Export)
            .needs_output(has_paths, PATHS),
        /// Whether a DXF file has circles and arcs where the model had them. By default cuts and sheets do, and plain
        /// views do not.
        arcs: Option<Arcs> = None => choice("arcs")
            .group(VECTORS)
            .resolves_to(if now.has_arcs() { "on" } else { "off" })
            .role(Role::Export)
            .needs_output(has_paths, PATHS),
        /// Gives each kind of line a colour of its own, for a plotter's pens.
        kind_colors: bool = false => switch("kind-colors")
            .group(VECTORS)
            .role(Role::Export)
            .needs_output(has_paths, PATHS),
        /// Shades the surface with strokes, which lie the denser the less light there is.
        hatching: bool = false => switch("hatching")
            .group(VECTORS)
            .role(Role::Export)
            .needs_output(has_paths, PATHS)
            .needs(!now.is_only_a_drawing(), "no --layers, --profile or --sheet"),
        /// For the depth method: the least jump, as a share of the scene's radius.
        depth_jump: f32 = 0.03 => number("depth-jump", ABOVE_ZERO..=2.0)
            .group(METHODS)
            .usually(0.001..=0.5)
            .unchecked_in_rust()
            .needs(now.method == Method::Depth, "--method depth")
            .needs_output(is_drawn, A_PICTURE),
        /// For the normal method: within how many degrees of edge-on the surface takes the line's colour.
        grazing: f32 = 18.0 => number("grazing", 0.0..=90.0)
            .group(METHODS)
            .usually(0.0..=60.0)
            .unchecked_in_rust()
            .needs(now.method == Method::Normal, "--method normal")
            .needs_output(is_drawn, A_PICTURE),
        /// How the faces at each edge are found; `pairwise` is the original's search, and takes quadratic time.
        matching: Matching = Matching::Fast => choice("adjacency").group(Group::ADVANCED),
        /// How many threads share the pairwise search; by default all that there are.
        search_threads: Option<u32> = None => number("search-threads", 1.0..=256.0)
            .group(Group::ADVANCED)
            .usually(1.0..=32.0)
            .if_unset(usage.surroundings.threads)
            .needs(now.matching == Matching::Pairwise, "--adjacency pairwise"),
        /// Whether gaps, T-junctions, doubled faces and mixed winding are mended before the edges are found.
        repair: Repair = Repair::On => choice("repair").group(Group::ADVANCED),
    }

    fn table(now, usage: Usage) {
        let is_drawn = usage.products.has_frame() && !now.is_only_a_drawing();
        let has_paths = usage.products.has_exports() || now.is_only_a_drawing();
        let has_edges = now.method == Method::Edges || has_paths;
        let has_drawn_width = is_drawn && !matches!(now.method, Method::None | Method::Normal);
        let has_stroke_width = has_paths && now.unit() == now.width_unit;
        let longest_side = usage.surroundings.longest_side;
        let usual_widths = match now.unit() {
            WidthUnit::Pixels => 0.5..=20.0,
            WidthUnit::Model => 0.00025 * longest_side..=0.05 * longest_side,
        };
    }
}

/// The widest line, in pixels.
pub const MOST_PIXELS: f32 = 200.0;
/// The least tolerance of simplification. Below it, rounding would leave points in straight runs and gaps in loops.
const LEAST_TOLERANCE: f64 = 1e-4;
/// A line on a scan that spans fewer pixels than this is a speck.
pub const SPECK: f32 = 10.0;
/// The opacity of [`HiddenStyle::Faint`].
pub const FAINT: f32 = 0.3;

impl Settings {
    /// The report's method, light and colour.
    pub fn original() -> Self {
        Self {
            method: Method::CandidateQuads,
            color: Some(Color::MAGENTA),
            lighting: Lighting::Report,
            intersections: false,
            clean_scans: false,
            repair: Repair::Off,
            ..Self::default()
        }
    }

    /// The camera of the original program.
    pub(crate) fn original_camera() -> Camera {
        Camera {
            projection: Projection::Parallel(1.0),
            ..Camera::new(DVec3::Z * 5.0, DVec3::ZERO)
        }
    }

    pub(crate) fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = usage.products.has_frame() && !self.is_only_a_drawing();
        SharedUses {
            frozen_camera: is_drawn,
            samples: is_drawn,
            texture: is_drawn && self.shading != Shading::None && self.show_texture,
            normal_map: is_drawn && self.shows_normal_maps() && self.show_normal_map,
            environment: is_drawn && self.shading == Shading::Pbr,
            height_map: false,
            ..SharedUses::ALL
        }
    }

    fn shows_normal_maps(&self) -> bool {
        matches!(self.shading, Shading::Smooth | Shading::Pbr)
    }

    /// The report's light has no settings, and so counts as unlit.
    pub(super) fn light_model(&self) -> LightModel {
        match self.shading {
            Shading::Smooth if self.lighting == Lighting::Report => LightModel::Unlit,
            Shading::Smooth | Shading::Flat | Shading::Toon => LightModel::Classic,
            Shading::Pbr => LightModel::Physical,
            Shading::None | Shading::Unlit => LightModel::Unlit,
        }
    }

    /// These settings, with an automatic width in model units set to its default times `scale`.
    pub(crate) fn with_lengths_scaled(mut self, scale: f64) -> Self {
        if self.width.is_none() && self.unit() == WidthUnit::Model && scale != 1.0 {
            // Going by way of a whole number keeps the width a short decimal.
            let thousandths = (1000.0 * self.line_width()).round();
            self.width = Some((f64::from(thousandths) * scale / 1000.0) as f32);
        }
        self
    }

    /// The settings for a vector drawing, which always has the lines of [`Method::Edges`].
    pub(crate) fn for_paths(&self) -> Self {
        Self {
            method: Method::Edges,
            // A width that was meant in another method's unit would be far off.
            width: self.width.filter(|_| self.unit() == self.width_unit),
            ..*self
        }
    }

    /// Whether the settings ask for something that exists only as a vector drawing. A picture then shows that drawing.
    pub(crate) fn is_only_a_drawing(&self) -> bool {
        self.layers.is_some() || self.profile || self.sheet.is_some()
    }

    /// Whether the drawing has the closed loops of a cut or of a shadow.
    fn has_loops(&self) -> bool {
        self.section.is_some() || self.layers.is_some() || self.profile
    }

    pub(super) fn has_arcs(&self) -> bool {
        self.arcs
            .map_or(self.has_loops() || self.sheet.is_some(), |arcs| {
                arcs == Arcs::On
            })
    }

    pub(super) fn angle_of_sheet(&self) -> SheetAngle {
        let usual = if self.sheet == Some(Paper::Letter) {
            SheetAngle::Third
        } else {
            SheetAngle::First
        };
        self.sheet_angle.unwrap_or(usual)
    }

    /// The light that is used. The report's applies only to smooth shading.
    pub(crate) fn lighting_in_effect(&self) -> Lighting {
        match self.shading {
            Shading::Smooth => self.lighting,
            _ => Lighting::Studio,
        }
    }

    /// The angle in degrees above which every edge is a crease.
    pub(super) fn crease_angle(&self) -> f32 {
        self.given_crease.unwrap_or(self.crease)
    }

    /// Whether the real edges below the crease angle are drawn too.
    pub(super) fn draws_shallow_creases(&self) -> bool {
        self.creases && self.given_crease.is_none() && self.crease == USUAL_CREASE
    }

    pub(super) fn edge_search(&self) -> EdgeSearch {
        match self.matching {
            Matching::Fast => EdgeSearch::Sorting,
            Matching::Pairwise => EdgeSearch::Pairwise {
                threads: self
                    .search_threads
                    .map_or_else(rayon::current_num_threads, |threads| threads as usize),
            },
        }
    }

    pub(crate) fn unit(&self) -> WidthUnit {
        match self.method {
            Method::CandidateQuads => WidthUnit::Model,
            Method::Depth => WidthUnit::Pixels,
            _ => self.width_unit,
        }
    }

    pub(crate) fn line_width(&self) -> f32 {
        self.width.unwrap_or(if self.unit() == WidthUnit::Pixels {
            2.0
        } else {
            0.01
        })
    }

    /// The most pixels that a line in a picture may be wide.
    pub(super) fn widest(&self) -> f32 {
        match self.unit() {
            WidthUnit::Pixels => self.line_width(),
            WidthUnit::Model => MOST_PIXELS,
        }
    }

    pub(crate) fn tolerance_in_effect(&self) -> f64 {
        let usual = if self.mm_per_unit.is_some() || self.sheet.is_some() {
            0.005
        } else {
            0.2
        };
        self.tolerance.unwrap_or(usual).max(LEAST_TOLERANCE)
    }

    /// The decimals of a coordinate in a file: enough that rounding moves it by much less than the tolerance.
    pub(super) fn decimals(&self) -> usize {
        (1.0 - self.tolerance_in_effect().log10()).ceil().max(2.0) as usize
    }

    /// The length in pixels of a dash and its gap.
    pub(super) fn dash_period(&self) -> f32 {
        if self.unit() == WidthUnit::Pixels {
            6.0 + 3.0 * self.line_width()
        } else {
            12.0
        }
    }

    pub(crate) fn line_color(&self, background: Color) -> Color {
        self.color.unwrap_or(if background.is_dark() {
            Color::WHITE
        } else {
            Color::BLACK
        })
    }

    pub(crate) fn check(&self) -> Result<()> {
        let mut copy = Self {
            given_crease: Some(self.crease_angle()),
            ..*self
        };
        table::check_ranges(copy.table(Usage::ANY))?;
        let has_other_cut = self.section.is_some() || self.profile || self.sheet.is_some();
        require!(
            self.layers.is_none() || !has_other_cut,
            "--layers cannot go with --section, --profile or --sheet"
        );
        require!(
            !self.profile || self.sheet.is_none(),
            "--profile cannot go with --sheet"
        );
        let width = self.line_width();
        require!(
            self.unit() == WidthUnit::Model || width <= MOST_PIXELS,
            "a width of {width} pixels is past the limit of {MOST_PIXELS}"
        );
        Ok(())
    }
}
