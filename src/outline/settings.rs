//! What lines are drawn, and how.

use crate::Repair;
use crate::base::choice::choice;
use crate::base::error::require;
use crate::{Color, Result};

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

/// All that decides how edges are found.
#[derive(Clone, Copy, PartialEq)]
pub enum EdgeSearch {
    Sorting,
    Pairwise { threads: usize },
}

/// What an [`Outliner`](super::outliner::Outliner) is to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// [`Method::Edges`] unless set. SVG and DXF always use that.
    pub method: Method,
    /// Unless set, 2 pixels or 0.01 model units. Candidate quads always take model units.
    pub width: Option<f32>,
    /// Pixels unless set.
    pub width_unit: WidthUnit,
    /// Unless set, black, or white on a dark background.
    pub color: Option<Color>,
    /// Where the surface turns away from the eye.
    pub silhouettes: bool,
    /// Edges with one face.
    pub boundaries: bool,
    /// Edges with more than two faces.
    pub junctions: bool,
    /// Edges sharper than `crease`.
    pub creases: bool,
    /// Edges between two materials.
    pub material_borders: bool,
    /// Where surfaces pierce each other. On unless set, and off in [`Self::original`].
    pub intersections: bool,
    /// Where the surface almost turns away from the eye. Off unless set.
    pub suggestive: bool,
    /// How marked a fold has to be for that, compared with the mesh's usual curvature; 0.5 unless set.
    pub suggestive_threshold: f32,
    /// Whether the parts of a mesh that are rough, as scans are, get smooth contours and no specks. On unless set, and
    /// off in [`Self::original`].
    pub clean_scans: bool,
    /// In degrees between the faces' normals; 40 unless set.
    pub crease: f32,
    /// Whether hidden lines are drawn too.
    pub hidden: bool,
    /// Dashed unless set.
    pub hidden_style: HiddenStyle,
    /// If set, SVG and DXF are parallel drawings at this scale, on a sheet in millimetres that fits them. Of the camera
    /// only the direction and the clip planes then count, and a pixel is a 96th of an inch.
    pub mm_per_unit: Option<f64>,
    /// How far simplifying may move a path, in the units of the drawing. Unless set, 0.2 pixel or 0.005 mm.
    pub tolerance: Option<f64>,
    /// For [`Method::Depth`]: the least jump, as a share of the scene's radius.
    pub depth_jump: f32,
    /// For [`Method::Normal`]: within how many degrees of edge-on the surface takes the line's colour.
    pub grazing: f32,
    /// Smooth unless set.
    pub shading: Shading,
    /// The studio's unless set.
    pub lighting: Lighting,
    /// Whether the materials' textures are laid on; they are unless set.
    pub show_texture: bool,
    /// The same for their normal maps.
    pub show_normal_map: bool,
    /// Fast unless set.
    pub matching: Matching,
    /// For [`Matching::Pairwise`]: from 1 to 256. Unless set, as many as rayon has.
    pub search_threads: Option<u32>,
    /// On unless set, and off in [`Self::original`].
    pub repair: Repair,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Edges,
            width: None,
            width_unit: WidthUnit::Pixels,
            color: None,
            silhouettes: true,
            boundaries: true,
            junctions: true,
            creases: true,
            material_borders: true,
            intersections: true,
            suggestive: false,
            suggestive_threshold: 0.5,
            clean_scans: true,
            crease: 40.0,
            hidden: false,
            hidden_style: HiddenStyle::Dashed,
            mm_per_unit: None,
            tolerance: None,
            depth_jump: 0.03,
            grazing: 18.0,
            shading: Shading::Smooth,
            lighting: Lighting::Studio,
            show_texture: true,
            show_normal_map: true,
            matching: Matching::Fast,
            search_threads: None,
            repair: Repair::On,
        }
    }
}

/// The widest line, in pixels.
pub const MOST_PIXELS: f32 = 200.0;
pub const MOST_SEARCH_THREADS: u32 = 256;
/// Below this, rounding would leave points in straight runs and gaps in loops.
const LEAST_TOLERANCE: f64 = 1e-4;
pub const MOST_TOLERANCE: f64 = 1000.0;
/// In pixels. A mark of a scan's that is narrower than this is a speck.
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

    /// Paths always have the lines of [`Method::Edges`].
    pub(crate) fn for_paths(&self) -> Self {
        Self {
            method: Method::Edges,
            // A width that was meant in another method's unit would be far off.
            width: self.width.filter(|_| self.unit() == self.width_unit),
            ..*self
        }
    }

    /// The report's is a kind of smooth shading.
    pub(crate) fn lighting_in_effect(&self) -> Lighting {
        match self.shading {
            Shading::Smooth => self.lighting,
            _ => Lighting::Studio,
        }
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
        let usual = if self.mm_per_unit.is_some() {
            0.005
        } else {
            0.2
        };
        self.tolerance.unwrap_or(usual).max(LEAST_TOLERANCE)
    }

    /// Enough that rounding a coordinate moves it by much less than the tolerance.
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
        let width = self.line_width();
        require!(
            width > 0.0 && width.is_finite(),
            "the width is {width}, but must be above 0"
        );
        require!(
            self.unit() == WidthUnit::Model || width <= MOST_PIXELS,
            "a width of {width} pixels is past the limit of {MOST_PIXELS}"
        );
        require!(
            (0.0..=180.0).contains(&self.crease),
            "the crease angle is {}, but must be from 0 to 180 degrees",
            self.crease
        );
        require!(
            self.suggestive_threshold >= 0.0 && self.suggestive_threshold.is_finite(),
            "the threshold of suggestive contours is {}, but must be 0 or more",
            self.suggestive_threshold
        );
        if let Some(scale) = self.mm_per_unit {
            require!(
                scale > 0.0 && scale.is_finite(),
                "the scale is {scale} mm a unit, but must be above 0"
            );
        }
        if let Some(tolerance) = self.tolerance {
            require!(
                (0.0..=MOST_TOLERANCE).contains(&tolerance),
                "the tolerance is {tolerance}, but must be from 0 to {MOST_TOLERANCE}"
            );
        }
        if let Some(threads) = self.search_threads {
            require!(
                (1..=MOST_SEARCH_THREADS).contains(&threads),
                "the search has {threads} threads, but must have from 1 to {MOST_SEARCH_THREADS}"
            );
        }
        Ok(())
    }
}
