//! Where new vertices go, how many there are, and how they are shown.

use crate::Repair;
use crate::base::choice::choice;

choice! {
    /// Where the new vertices go. Each is a subroutine of the evaluation shader.
    pub enum Surface {
        /// They stay in the triangle: the report's first pass.
        Flat = "flat",
        /// Octants only: pushed out onto the sphere, the report's second pass.
        Normalized = "normalized",
        /// Octants only: placed by two angles, the report's third pass. It folds.
        Angles = "angles",
        /// Octants only: placed by two angles that cover the octant once.
        Polar = "polar",
        /// On a cubic patch made from the corners' normals (Vlachos and others, 2001).
        Pn = "pn",
        /// On a quadratic patch made from the corners' tangent planes (Boubekeur and Alexa, 2008).
        Phong = "phong",
    }
}

impl Surface {
    pub(crate) fn needs_octants(self) -> bool {
        matches!(self, Self::Normalized | Self::Angles | Self::Polar)
    }
}

choice! {
    /// How an edge is divided at a level that is not a whole number.
    pub enum Spacing {
        /// Into the next whole number of equal parts.
        Equal = "equal",
        /// Into the next odd number, two of them shorter, so that detail grows without popping.
        Fractional = "fractional",
    }
}

choice! {
    /// What the surface's colour shows.
    pub enum Coloring {
        /// The material.
        Material = "material",
        /// The patch's level, from blue at 1 to yellow at 64.
        Level = "level",
        /// Octants only: how far the surface is from the true sphere.
        Distance = "distance",
        /// Octants only: each triangle's area, from blue at none or folded over to yellow at twice
        /// the mean.
        Area = "area",
    }
}

impl Coloring {
    pub(crate) fn needs_octants(self) -> bool {
        matches!(self, Self::Distance | Self::Area)
    }
}

choice! {
    /// Whose lighting, wires and pair of octants are shown.
    pub enum Look {
        /// Lit by the side that faces the viewer, with `normalized` beside `polar`.
        Mended = "mended",
        /// The report's, with its seam in the lighting, and `normalized` beside `angles`.
        Report = "report",
    }
}

/// What a [`Tessellator`](super::tessellator::Tessellator) is to make.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Unless set, [`Surface::Pn`] for a mesh, and for the octants the pair that `look` says.
    pub surface: Option<Surface>,
    /// Parts to an edge, from 1 to 64; with `edge_pixels` or `by_depth`, the most. Unless set, 64 with
    /// `edge_pixels`, and otherwise from 2 to 8, fewer for a denser mesh.
    pub level: Option<u32>,
    /// Divides each edge into parts of about this many pixels.
    pub edge_pixels: Option<f32>,
    /// The report's rule: `level` up to `near_depth`, falling to `far_level` at `far_depth`.
    pub by_depth: bool,
    /// From the eye, in radii of the model; 5 unless set.
    pub near_depth: f32,
    /// The same; 20 unless set.
    pub far_depth: f32,
    /// 2 unless set. More than `level` counts as `level`.
    pub far_level: u32,
    /// Equal unless set.
    pub spacing: Spacing,
    /// Edges that bend by more than this many degrees stay sharp; 50 unless set.
    pub crease: f32,
    /// On unless set.
    pub wireframe: bool,
    /// The material unless set.
    pub coloring: Coloring,
    /// Mended unless set.
    pub look: Look,
    /// Whether the octants are drawn one radius lower, as the report has them.
    pub lowered: bool,
    /// On unless set, and off in [`Self::original`].
    pub repair: Repair,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            surface: None,
            level: None,
            edge_pixels: None,
            by_depth: false,
            near_depth: 5.0,
            far_depth: 20.0,
            far_level: 2,
            spacing: Spacing::Equal,
            crease: crate::mesh::normals::DEFAULT_CREASE,
            wireframe: true,
            coloring: Coloring::Material,
            look: Look::Mended,
            lowered: false,
            repair: Repair::On,
        }
    }
}

impl Settings {
    /// The report's levels and look.
    pub fn original() -> Self {
        Self {
            level: Some(5),
            by_depth: true,
            look: Look::Report,
            lowered: true,
            repair: Repair::Off,
            ..Self::default()
        }
    }
}
