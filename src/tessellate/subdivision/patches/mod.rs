//! A Catmull-Clark surface as patches (Nießner, Loop, Meyer and DeRose, "Feature-Adaptive GPU Rendering of
//! Catmull-Clark Subdivision Surfaces", 2012).
//!
//! A quad whose four vertices are *regular* is exactly a bicubic B-spline patch. The other faces are subdivided, and
//! most of their children are regular. What is left after the last round lies around extraordinary vertices and along
//! semi-sharp creases. Each such face is drawn as one quad between its limit points.
//!
//! ```text
//! ┌───────────┬───────────┐
//! │           │           │
//! │           │           │    A regular quad has a side in common with two patches
//! ├─────┬─────┤           │    of the next round, or with one of its own. So the curve
//! ├──┬──┤     │           │    of each side, or half of one, is made once, and the
//! ●──┴──┴─────┴───────────┘    patches on both sides of it evaluate that.
//! ```

mod borders;
mod bspline;
mod evaluation;
mod isolation;
mod regularity;

pub use self::borders::{Curve, CurveUse};
use crate::tessellate::point::Point;
use crate::tessellate::runs::PatchRun;

/// The indices of a patch's corners among its control points, counter-clockwise from (u, v) = (0, 0).
const CORNERS: [usize; 4] = [5, 6, 10, 9];

#[derive(Clone, Copy, PartialEq)]
pub enum PatchKind {
    /// A B-spline patch among others of its size.
    Regular,
    /// A B-spline patch on a boundary or a sharp crease.
    Creased,
    /// A B-spline patch that borders on smaller patches.
    Transition,
    /// A single quad.
    Irregular,
}

#[derive(Clone, Copy)]
pub struct Patch {
    /// Four rows of four, from (u, v) = (0, 0) on. Only those of an irregular patch have normals: each is a copy of the
    /// limit point at its nearest corner.
    pub control_points: [Point; 16],
    /// The curve of each side, counter-clockwise, or the curves of its two halves.
    pub sides: [(CurveUse, Option<CurveUse>); 4],
    pub kind: PatchKind,
}

pub struct BicubicPatches {
    /// In the order of the cage's faces.
    pub patches: Vec<Patch>,
    pub curves: Vec<Curve>,
    pub runs: Vec<PatchRun>,
}

impl PatchKind {
    /// Each kind's colour with `--color-by kind`, and its meaning.
    pub const LEGEND: [(crate::Color, &str); 4] = [
        (crate::Color::rgb(225, 225, 230), "regular"),
        (
            crate::Color::rgb(110, 200, 120),
            "on a boundary or a crease",
        ),
        (crate::Color::rgb(100, 160, 245), "beside smaller patches"),
        (crate::Color::rgb(245, 90, 70), "irregular"),
    ];
}
