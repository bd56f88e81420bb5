//! The shader files that draw each kind of shape, fill a target's buffers with it, and capture it.

use std::ffi::CStr;

use crate::tessellate::model::{Model, Use};
use crate::tessellate::original;
use crate::tessellate::settings::{Settings, Spacing};
use crate::tessellate::shape::Recipe;
use crate::tessellate::subdivision::Rules;

type Files = &'static [&'static str];

const SHADE: &str = "tessellate/shade.frag";
const BUFFERS: &str = "tessellate/buffers.frag";
const QUAD_WIRE: &str = "tessellate/subdivision/quad_wire.geom";

pub struct Stages {
    pub drawing: Files,
    pub filling_buffers: Files,
}

const fn triangles(evaluation: &'static str) -> [&'static str; 5] {
    [
        "tessellate/patch.vert",
        "tessellate/levels.tesc",
        evaluation,
        "tessellate/wire.geom",
        SHADE,
    ]
}

const fn into_buffers([vertex, control, evaluation, ..]: [&'static str; 5]) -> [&'static str; 4] {
    [vertex, control, evaluation, BUFFERS]
}

const EQUAL: [&str; 5] = triangles("tessellate/equal.tese");
const FRACTIONAL: [&str; 5] = triangles("tessellate/fractional.tese");
const BICUBIC: [&str; 5] = [
    "tessellate/subdivision/control.vert",
    "tessellate/subdivision/patch.tesc",
    "tessellate/subdivision/bspline.tese",
    QUAD_WIRE,
    SHADE,
];
const REFINED: &str = "tessellate/subdivision/refined.vert";

/// The outputs of an evaluation shader that are recorded, in this order. Only bicubic patches have the last.
pub const CAPTURED: [&CStr; 6] = [
    c"point_position",
    c"point_normal",
    c"point_uv",
    c"point_color",
    c"gl_Position",
    c"point_place",
];

impl Stages {
    pub const OF_MESHES: Self = Self {
        drawing: &[REFINED, QUAD_WIRE, SHADE],
        filling_buffers: &[REFINED, BUFFERS],
    };
    const OF_BICUBIC: Self = Self {
        drawing: &BICUBIC,
        filling_buffers: &const { into_buffers(BICUBIC) },
    };

    /// Spacing is fixed when a program is compiled, so each has its own.
    const fn of_triangles(spacing: Spacing) -> Self {
        match spacing {
            Spacing::Equal => Self {
                drawing: &EQUAL,
                filling_buffers: &const { into_buffers(EQUAL) },
            },
            Spacing::Fractional => Self {
                drawing: &FRACTIONAL,
                filling_buffers: &const { into_buffers(FRACTIONAL) },
            },
        }
    }

    pub fn of(recipe: Recipe, spacing: Spacing) -> Self {
        match recipe {
            Recipe::Triangles { .. } => Self::of_triangles(spacing),
            Recipe::Bicubic { .. } => Self::OF_BICUBIC,
            Recipe::Refined { .. } => Self::OF_MESHES,
        }
    }
}

/// The vertex, control and evaluation shaders that shape this surface. Loop's has none.
pub fn capture_stages(settings: &Settings) -> Option<Files> {
    let stages = match settings.rules() {
        None => Stages::of_triangles(settings.spacing),
        Some(Rules::CatmullClark) => Stages::OF_BICUBIC,
        Some(Rules::Loop) => return None,
    };
    Some(&stages.drawing[..3])
}

impl Model {
    /// The warning for edited shaders that shape the picture, and take no part in an export.
    pub fn warning_of_edits(
        &self,
        settings: &Settings,
        has_edited: impl Fn(Files) -> bool,
    ) -> Option<String> {
        let stages = Stages::of(self.recipe(settings, Use::Capture), settings.spacing).drawing;
        if self.is_octants
            && original::can_draw(settings)
            && (has_edited(&original::STAGES[..4]) || has_edited(&stages[..3]))
        {
            return Some(
                "the picture is drawn with tessellate/original/ and the export is made with tessellate/evaluate.glsl, \
                 so an edit shows in only one of them; leave out --original".into(),
            );
        }
        if capture_stages(settings).is_none() {
            return has_edited(&stages[..2]).then(|| {
                "loop is exported from the CPU, so it lacks your edits to its shaders".into()
            });
        }
        has_edited(&stages[3..4]).then(|| {
            format!(
                "an export is captured before the geometry shader, so it lacks your edits to {}",
                stages[3]
            )
        })
    }
}
