//! Where new vertices go, how many there are, and how they are shown.

use std::f64::consts::TAU;

use glam::DVec3;

use super::subdivision::Rules;
use crate::base::choice::choice;
use crate::mesh::normals::DEFAULT_CREASE;
use crate::scene::lighting::LightModel;
use crate::settings::{
    A_PICTURE, ANY_NUMBER, Group, LENGTHS, ModelKind, Role, SharedUses, Surroundings, Usage,
    ZERO_OR_MORE, settings, table,
};
use crate::{Camera, Lights, Projection, Repair, Result};

/// The highest tessellation level that OpenGL guarantees.
pub const MOST_LEVEL: u32 = 64;
/// With more rounds, even a single triangle would pass the limit of an export.
pub const MOST_ROUNDS: u32 = 12;
/// The most rounds around the irregular faces of bicubic patches. What is left of a crease's sharpness after them moves
/// the surface by less than a thousandth of an edge of the cage.
pub const MOST_PATCH_ROUNDS: u32 = 8;

/// The numbers of triangles that the default level and the default rounds stay under, if they can.
const TRIANGLES_FOR_LEVELS: f64 = 5_000.0;
const TRIANGLES_FOR_ROUNDS: f64 = 40_000.0;
/// The same if there is more to show: a height map, or creases that take several rounds to wear off.
const TRIANGLES_FOR_DETAIL: f64 = 600_000.0;
/// The number of patches that the default rounds stay under with `--edge-pixels`. A cage's triangle adds at most 18 in
/// a round.
const PATCHES_FOR_PIXELS: u32 = 400_000;

choice! {
    /// Where the new vertices go. Each but the last two is a subroutine of the evaluation shader.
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
        /// On the limit surface of a cage of any polygons, best of quads (Catmull and Clark, 1978).
        CatmullClark = "catmull-clark",
        /// On the limit surface of a cage of triangles (Loop, 1987).
        Loop = "loop",
    }
}

impl Surface {
    pub(crate) fn needs_octants(self) -> bool {
        matches!(self, Self::Normalized | Self::Angles | Self::Polar)
    }

    /// The rules of a subdivision surface.
    pub(crate) fn rules(self) -> Option<Rules> {
        match self {
            Self::CatmullClark => Some(Rules::CatmullClark),
            Self::Loop => Some(Rules::Loop),
            _ => None,
        }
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
        /// Catmull-Clark only: whether the patch is regular, creased, beside smaller ones, or irregular.
        Kind = "kind",
    }
}

impl Coloring {
    pub(crate) fn needs_octants(self) -> bool {
        matches!(self, Self::Distance | Self::Area)
    }
}

choice! {
    /// How the surface is lit.
    pub enum Shading {
        /// Phong lighting, with textures and normal maps.
        Smooth = "smooth",
        /// glTF's metallic-roughness model, under the key light and the scene's environment.
        Pbr = "pbr",
        /// The base colour exactly.
        Unlit = "unlit",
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
const DISPLACEMENT: Group = Group("Displacement");
const OCTANTS: Group = Group("The original's look");

const BY_DEPTH: &str = "--by-depth on";
const SUBDIVISION: &str = "--surface catmull-clark or loop";
const NOT_LOOP: &str = "another surface than loop";

settings! {
    /// What a [`Tessellator`](super::Tessellator) or [`refine`](super::refine) is to make.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct Settings {
        /// Where new vertices go: `pn` by default for a mesh, and `catmull-clark` or `loop` to subdivide it.
        /// `normalized`, `angles` and `polar` are for the octants, which by default show two side by side.
        surface: Option<Surface> = None => choice_among("surface", |surface| if is_octants { surface.rules().is_none() } else { !surface.needs_octants() })
            .role(Role::Method)
            .resolves_to(automatic_surfaces)
            .for_subroutine("evaluate", "tessellate/equal.tese"),
        /// How many times a cage is subdivided. By default it is 1 to 4, fewer for a denser cage, and more for creases
        /// or a height map.
        rounds: Option<u32> = None => number("rounds", 1.0..=f64::from(MOST_ROUNDS))
            .usually(1.0..=6.0)
            .if_unset(now.rounds_in_effect(usage.surroundings))
            .needs(now.rules().is_some(), SUBDIVISION),
        /// Pairs triangles that clearly were quads, before Catmull-Clark subdivides them.
        quads: bool = false => switch("quads").needs(is_catmull_clark, "--surface catmull-clark"),
        /// The number of segments on each edge, or the most if they vary. By default it is 2 to 8, fewer for a denser
        /// mesh, or what `--rounds` gives, or 64 with `--edge-pixels`.
        level: Option<u32> = None => number("level", 1.0..=f64::from(MOST_LEVEL))
            .if_unset(now.most_level(usage.surroundings))
            .needs(!is_loop || now.rounds.is_none(), "another surface than loop, or no --rounds"),
        /// Divides each edge into segments of about this many pixels.
        edge_pixels: Option<f32> = None => number("edge-pixels", LENGTHS)
            .usually(2.0..=200.0)
            .resolves_to("off")
            .needs(!is_loop, NOT_LOOP),
        /// The original's rule: the full level up to `--near-depth`, falling to `--far-level` at `--far-depth`.
        by_depth: bool = false => switch("by-depth")
            .group(LEVELS)
            .needs(now.edge_pixels.is_none(), "levels that --edge-pixels does not set")
            .needs(!is_loop, NOT_LOOP),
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
        spacing: Spacing = Spacing::Equal => choice("spacing")
            .group(LEVELS)
            .needs(now.rules().is_none(), "a surface of curved triangles"),
        /// Edges that bend by more than this many degrees stay sharp, and all others are rounded. By default, edges of
        /// over 50 stay sharp, and so do the real edges between planes; a subdivision surface has only its file's
        /// creases.
        given_crease: Option<f32> = None => number("crease", 0.0..=180.0)
            .if_unset(if now.rules().is_some() { 180.0 } else { now.crease })
            .needs(!is_octants, "a file to tessellate"),
        /// Stands in for `given_crease` if that is `None`, and this is not at its default.
        crease: f32 = DEFAULT_CREASE,
        /// How far a height of 1 lies above one of 0, in the model's units. By default it is a fiftieth of the model's
        /// longest side.
        displace_scale: Option<f32> = None => number("displace-scale", ANY_NUMBER)
            .group(DISPLACEMENT)
            .usually(-0.1 * usage.surroundings.longest_side..=0.1 * usage.surroundings.longest_side)
            .if_unset(now.displace_scale_in_effect(usage.surroundings))
            .needs(may_be_displaced, "--displace"),
        /// The height that does not move the surface. Black is 0 and white is 1.
        displace_middle: f32 = 0.5 => number("displace-middle", ANY_NUMBER)
            .group(DISPLACEMENT)
            .usually(0.0..=1.0)
            .needs(may_be_displaced, "--displace"),
        /// Draws the cage over its subdivision surface.
        show_cage: bool = false => flag("show-cage")
            .needs(now.rules().is_some(), SUBDIVISION)
            .needs_output(is_drawn, A_PICTURE),
        /// Shows the edges of the triangles or quads.
        wireframe: bool = true => switch("wireframe").needs_output(is_drawn, A_PICTURE),
        /// What the colour shows. `distance` from the true sphere and `area` are for the octants, and `kind` is for
        /// Catmull-Clark's patches.
        coloring: Coloring = Coloring::Material
            => choice_among("color-by", |coloring| is_octants || !coloring.needs_octants())
            .for_subroutine("color_by", "tessellate/shade.frag")
            .needs_output(is_drawn, A_PICTURE),
        /// How the surface is lit.
        shading: Shading = Shading::Smooth => choice("shading")
            .for_subroutine("shade", "tessellate/shade.frag")
            .needs_output(is_drawn, A_PICTURE)
            .needs(now.look == Look::Mended, "--look mended"),
        /// The key light and the shadows.
        lights: Lights = Lights::DEFAULT => table(is_drawn, now.light_model() != LightModel::Unlit),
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
        let may_be_displaced = usage.surroundings.has_height_map != Some(false);
        let is_catmull_clark = now.rules() == Some(Rules::CatmullClark);
        let is_loop = now.rules() == Some(Rules::Loop);
        let is_by_depth = now.by_depth && now.edge_pixels.is_none() && !is_loop;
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
        let has_camera = is_drawn || self.has_adaptive_levels();
        let shows_mesh = is_drawn && usage.model == ModelKind::Loaded;
        SharedUses {
            camera: has_camera,
            up: has_camera,
            frozen_camera: has_camera,
            background: is_drawn,
            samples: is_drawn,
            texture: shows_mesh && self.coloring == Coloring::Material,
            normal_map: shows_mesh,
            height_map: usage.model == ModelKind::Loaded,
            environment: is_drawn && self.light_model() == LightModel::Physical,
        }
    }

    /// The report's look has no settings of the light, and so counts as unlit.
    pub(crate) fn light_model(&self) -> LightModel {
        match (self.look, self.shading) {
            (Look::Report, _) | (_, Shading::Unlit) => LightModel::Unlit,
            (_, Shading::Smooth) => LightModel::Classic,
            (_, Shading::Pbr) => LightModel::Physical,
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

    pub(crate) fn rules(&self) -> Option<Rules> {
        self.surface?.rules()
    }

    /// Whether the levels depend on the camera.
    pub(super) fn has_adaptive_levels(&self) -> bool {
        (self.by_depth || self.edge_pixels.is_some()) && self.rules() != Some(Rules::Loop)
    }

    /// Whether the levels are other than those of uniform rounds.
    pub(crate) fn has_given_levels(&self) -> bool {
        self.level.is_some() || self.has_adaptive_levels()
    }

    /// These settings, with the defaults of those that act after a mesh has been tessellated.
    pub(super) fn of_undisplaced_mesh(&self) -> Self {
        let Self {
            displace_scale,
            displace_middle,
            show_cage,
            wireframe,
            coloring,
            shading,
            lights,
            ..
        } = Self::default();
        Self {
            displace_scale,
            displace_middle,
            show_cage,
            wireframe,
            coloring,
            shading,
            lights,
            ..*self
        }
    }

    pub(super) fn displace_scale_in_effect(&self, surroundings: Surroundings) -> f32 {
        self.displace_scale
            .unwrap_or((surroundings.longest_side / 50.0) as f32)
    }

    /// The highest level that an edge can get.
    pub(crate) fn most_level(&self, surroundings: Surroundings) -> u32 {
        if let Some(level) = self.level {
            return level;
        }
        if self.edge_pixels.is_some() && self.has_adaptive_levels() {
            return MOST_LEVEL;
        }
        if self.rules().is_some() {
            let rounds = self.rounds.unwrap_or(rounds_for_size(surroundings));
            return 1 << rounds.min(MOST_LEVEL.ilog2());
        }
        let (triangles, most) = if surroundings.has_height_map == Some(true) {
            (TRIANGLES_FOR_DETAIL, MOST_LEVEL)
        } else {
            (TRIANGLES_FOR_LEVELS, 8)
        };
        let affordable = (triangles / (1.5 * f64::from(surroundings.triangles))).sqrt() as u32;
        affordable.clamp(2, most)
    }

    pub(crate) fn rounds_in_effect(&self, surroundings: Surroundings) -> u32 {
        if let Some(rounds) = self.rounds {
            return rounds;
        }
        if self.edge_pixels.is_some() && self.has_adaptive_levels() {
            let affordable = PATCHES_FOR_PIXELS / 18 / surroundings.triangles.max(1);
            return affordable.clamp(1, rounds_for_level(self.most_level(surroundings)));
        }
        if let Some(level) = self.level {
            return rounds_for_level(level);
        }
        let for_creases = (surroundings.sharpest_crease.ceil() as u32)
            .min(rounds_within(TRIANGLES_FOR_DETAIL, surroundings));
        rounds_for_size(surroundings).max(for_creases)
    }
}

/// The fewest rounds that divide an edge into so many segments.
fn rounds_for_level(level: u32) -> u32 {
    level.clamp(2, MOST_LEVEL).next_power_of_two().ilog2()
}

fn rounds_for_size(surroundings: Surroundings) -> u32 {
    if surroundings.has_height_map == Some(true) {
        return rounds_within(TRIANGLES_FOR_DETAIL, surroundings);
    }
    rounds_within(TRIANGLES_FOR_ROUNDS, surroundings).min(4)
}

/// The most rounds that keep a cage under so many triangles, but at least one.
fn rounds_within(triangles: f64, surroundings: Surroundings) -> u32 {
    let growth = triangles / f64::from(surroundings.triangles.max(1));
    (growth.log(4.0) as u32).max(1)
}
