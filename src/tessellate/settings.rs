//! Where new vertices go, how many there are, and how they are shown.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::base::choice::choice;
use crate::mesh::normals::DEFAULT_CREASE;
use crate::settings::{
    A_PICTURE, Group, LENGTHS, ModelKind, Role, SharedUses, Usage, ZERO_OR_MORE, settings, table,
};
use crate::{Camera, Projection, Repair, Result};

/// The highest tessellation level that OpenGL guarantees.
pub const MOST_LEVEL: u32 = 64;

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

const LEVELS: Group = Group("Levels");
const OCTANTS: Group = Group("The original's look");

const BY_DEPTH: &str = "--by-depth on";

settings! {
    /// What a [`Tessellator`](super::Tessellator) is to make.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct Settings {
        /// Where new vertices go: `pn` by default for a mesh. `normalized`, `angles` and `polar` are for the octants,
        /// which by default show two side by side.
        surface: Option<Surface> = None => choice_among("surface", |surface| is_octants || !surface.needs_octants())
            .role(Role::Method)
            .resolves_to(automatic_surfaces)
            .for_subroutine("evaluate", "tessellate/equal.tese"),
        /// The number of segments on each edge, or the most if they vary. By default it is 2 to 8, fewer for a denser
        /// mesh, or 64 with `--edge-pixels`.
        level: Option<u32> = None => number("level", 1.0..=f64::from(MOST_LEVEL))
            .if_unset(now.most_level(usage.surroundings.triangles)),
        /// Divides each edge into segments of about this many pixels.
        edge_pixels: Option<f32> = None => number("edge-pixels", LENGTHS).usually(2.0..=200.0).resolves_to("off"),
        /// The original's rule: the full level up to `--near-depth`, falling to `--far-level` at `--far-depth`.
        by_depth: bool = false => switch("by-depth")
            .group(LEVELS)
            .needs(now.edge_pixels.is_none(), "levels that --edge-pixels does not set"),
        /// Up to this far from the eye, in radii of the model, edges get the full level.
        near_depth: f32 = 5.0 => number("near-depth", ZERO_OR_MORE)
            .group(LEVELS)
            .usually(0.0..=20.0)
            .needs(is_by_depth, BY_DEPTH),
        /// From this far from the eye on, in radii of the model, edges get `--far-level`.
        far_depth: f32 = 20.0 => number("far-depth", LENGTHS)
            .group(LEVELS)
            .usually(1.0..=50.0)
            .needs(is_by_depth, BY_DEPTH),
        /// The number of segments on a far edge. It gets no more than a near one.
        far_level: u32 = 2 => number("far-level", 1.0..=f64::from(u32::MAX))
            .group(LEVELS)
            .usually(1.0..=f64::from(MOST_LEVEL))
            .needs(is_by_depth, BY_DEPTH),
        /// Whether an edge's segments are equal, or two of them grow smoothly as the level rises.
        spacing: Spacing = Spacing::Equal => choice("spacing").group(LEVELS),
        /// Edges that bend by more than this many degrees stay sharp, and all others are rounded. By default, edges of
        /// over 50 stay sharp, and so do the real edges between planes.
        given_crease: Option<f32> = None => number("crease", 0.0..=180.0)
            .if_unset(now.crease)
            .needs(!is_octants, "a file to tessellate"),
        /// Stands in for `given_crease` if that is `None`, and this is not at its default.
        crease: f32 = DEFAULT_CREASE,
        /// Shows the triangles' edges.
        wireframe: bool = true => switch("wireframe").needs_output(is_drawn, A_PICTURE),
        /// What the colour shows; `distance` from the true sphere and `area` are for the octants.
        coloring: Coloring = Coloring::Material
            => choice_among("color-by", |coloring| is_octants || !coloring.needs_octants())
            .for_subroutine("color_by", "tessellate/shade.frag")
            .needs_output(is_drawn, A_PICTURE),
        /// Whose lighting and wires are shown. The original's lighting has a seam where the normals turn from the
        /// viewer.
        look: Look = Look::Mended => choice("look").group(OCTANTS).needs_output(is_drawn || is_octants, A_PICTURE),
        /// Draws the octants one radius lower, as the original does.
        lowered: bool = false => switch("lowered")
            .group(OCTANTS)
            .needs_output(is_octants, "the octants, which are shown when there is no file"),
        /// Whether gaps, T-junctions, doubled faces and mixed winding are mended before the mesh is curved.
        repair: Repair = Repair::On => choice("repair").group(Group::ADVANCED),
    }

    fn table(now, usage: Usage) {
        let is_drawn = usage.products.has_frame();
        let is_octants = usage.model == ModelKind::Octants;
        let is_by_depth = now.by_depth && now.edge_pixels.is_none();
        let automatic_surfaces = match (is_octants, now.look) {
            (false, _) => "pn",
            (true, Look::Mended) => "normalized, polar",
            (true, Look::Report) => "normalized, angles",
        };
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

    /// The camera of the original program.
    pub(crate) fn original_camera() -> Camera {
        // The program passed 45 where radians were wanted.
        let fov = (45.0 % TAU).to_degrees();
        Camera {
            projection: Projection::Perspective(fov),
            ..Camera::new(DVec3::Z * 5.0, DVec3::ZERO)
        }
    }

    pub(crate) fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = usage.products.has_frame();
        let has_camera = is_drawn || self.by_depth || self.edge_pixels.is_some();
        let shows_mesh = is_drawn && usage.model == ModelKind::Loaded;
        SharedUses {
            camera: has_camera,
            up: has_camera,
            frozen_camera: has_camera,
            background: is_drawn,
            samples: is_drawn,
            texture: shows_mesh && self.coloring == Coloring::Material,
            normal_map: shows_mesh,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let mut copy = Self {
            given_crease: self.crease_in_effect(),
            ..*self
        };
        table::check_ranges(copy.table(Usage::ANY))
    }

    /// The crease angle that the user has given, through either field.
    pub(super) fn crease_in_effect(&self) -> Option<f32> {
        self.given_crease
            .or((self.crease != DEFAULT_CREASE).then_some(self.crease))
    }

    /// The highest level that an edge can get, in a scene of this many patches.
    pub(crate) fn most_level(&self, patches: u32) -> u32 {
        let affordable = (5_000.0 / (1.5 * f64::from(patches))).sqrt() as u32;
        self.level.unwrap_or(if self.edge_pixels.is_some() {
            MOST_LEVEL
        } else {
            affordable.clamp(2, 8)
        })
    }
}
