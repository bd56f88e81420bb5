//! Tessellation levels: the number of segments into which an edge is divided. `tessellate/levels.tesc` has the
//! same rule for the GPU.

use std::ops::Range;

use glam::{DMat4, DVec3};

use super::triangles::corners::PatchCorner;

use super::settings::{MOST_LEVEL, Settings, Spacing};
use crate::Result;
use crate::base::error::require;
use crate::gpu::Pass;
use crate::scene::View;
use crate::settings::Surroundings;

/// The maximum number of vertices that one draw may generate. llvmpipe numbers them in 16 bits, and joins the wrong
/// ones if there are more. Such a draw is also far too short for any time-out.
pub const VERTICES_A_BATCH: u64 = 65_535;

#[derive(Clone, Copy)]
pub struct Levels {
    /// The maximum level, which every edge gets unless levels depend on depth or on `edge_pixels`.
    pub most: f64,
    pub far_level: f64,
    edge_pixels: Option<f64>,
    /// The near and far depths in view space, if levels depend on depth.
    pub depth_range: Option<[f64; 2]>,
    pub spacing: Spacing,
    view: View,
}

impl Levels {
    /// Checks the settings and sets up their rule for levels. `radius` is the model's, in world space.
    pub fn new(
        settings: &Settings,
        surroundings: Surroundings,
        radius: f64,
        view: &View,
    ) -> Result<Self> {
        settings.check()?;
        let most = settings.most_level(surroundings);
        let mut depth_range = None;
        if settings.by_depth && settings.edge_pixels.is_none() {
            let Settings {
                near_depth,
                far_depth,
                ..
            } = *settings;
            require!(
                near_depth < far_depth,
                "the near depth is {near_depth} and the far one {far_depth}, but they must rise from 0 in that order"
            );
            depth_range =
                Some([near_depth, far_depth].map(|radii| f64::from(radii) * radius / view.unit));
        }
        Ok(Self {
            most: most.into(),
            far_level: settings.far_level.min(most).into(),
            edge_pixels: settings.edge_pixels.map(f64::from),
            depth_range,
            spacing: settings.spacing,
            view: *view,
        })
    }

    pub fn set_uniforms(&self, pass: &mut Pass) {
        let pixels_per_unit = self
            .edge_pixels
            .map_or(0.0, |pixels| self.view.pixels_per_unit() / pixels);
        pass.uniform("most_level", self.most as f32)
            .uniform("far_level", self.far_level as f32)
            .uniform(
                "depth_range",
                glam::DVec2::from(self.depth_range.unwrap_or_default()).as_vec2(),
            )
            .uniform("parts_per_unit", pixels_per_unit as f32)
            .uniform("judges_in_perspective", self.view.is_perspective);
    }

    /// The level of each edge of a triangle, from a corner to the next.
    pub fn of_patch(&self, patch: &[PatchCorner; 3], view_from_local: DMat4) -> [f32; 3] {
        let [a, b, c] =
            patch.map(|corner| view_from_local.transform_point3(corner.position.as_dvec3()));
        [[a, b], [b, c], [c, a]]
            .map(|[from, to]| self.level_within(from.midpoint(to), 0.0, from.distance(to)) as f32)
    }

    /// The largest number of segments that the tessellator makes of any edge of a patch.
    pub fn segments_of_patch(&self, patch: &[PatchCorner; 3], view_from_local: DMat4) -> u32 {
        let highest = self
            .of_patch(patch, view_from_local)
            .into_iter()
            .fold(1.0, f32::max);
        self.spacing.segments_at(highest.into())
    }

    /// The number of segments at [`Self::level_within`].
    pub fn most_segments_within(&self, centre: DVec3, radius: f64, length: f64) -> u32 {
        self.spacing
            .segments_at(self.level_within(centre, radius, length))
    }

    /// An upper bound on the level of an edge of this length whose midpoint lies in the given sphere. All arguments are
    /// in view space.
    pub fn level_within(&self, centre: DVec3, radius: f64, length: f64) -> f64 {
        let level = match (self.edge_pixels, self.depth_range) {
            (Some(pixels), _) => {
                let mut distance = 1.0;
                if self.view.is_perspective {
                    distance = (centre.length() - radius).max(1e-6);
                }
                length * self.view.pixels_per_unit() / pixels / distance
            }
            (None, Some([near, far])) => {
                let share = ((centre.z.abs() - radius - near) / (far - near)).clamp(0.0, 1.0);
                self.most + (self.far_level - self.most) * share
            }
            (None, None) => self.most,
        };
        level.clamp(1.0, self.most)
    }
}

impl Spacing {
    pub(super) fn segments_at(self, level: f64) -> u32 {
        let segments = level.ceil() as u32;
        if self == Self::Fractional {
            (segments | 1).min(MOST_LEVEL - 1)
        } else {
            segments
        }
    }
}

/// The number of triangles in a patch that has this many segments on every edge.
pub fn triangles_at(segments: u32) -> u64 {
    u64::from(3 * segments * segments / 2)
}

/// Patches that one call draws.
pub struct Batch {
    pub patches: Range<u32>,
    /// An upper bound on the number of vertices that these patches generate.
    pub vertices: u64,
}

/// Splits patches into draws that each generate at most [`VERTICES_A_BATCH`] vertices. `runs` are consecutive ranges of
/// patches, each with the most vertices that one of them gets.
pub fn batches(runs: impl IntoIterator<Item = (Range<u32>, u64)>) -> Vec<Batch> {
    let mut batches: Vec<Batch> = Vec::new();
    for (mut patches, vertices_a_patch) in runs {
        while !patches.is_empty() {
            let has_room = |batch: &Batch| batch.vertices + vertices_a_patch <= VERTICES_A_BATCH;
            let mut batch = batches.pop_if(|last| has_room(last)).unwrap_or(Batch {
                patches: patches.start..patches.start,
                vertices: 0,
            });
            let fitting = (VERTICES_A_BATCH - batch.vertices) / vertices_a_patch;
            let taken = fitting.min(patches.len() as u64);
            batch.patches.end += taken as u32;
            batch.vertices += taken * vertices_a_patch;
            patches.start = batch.patches.end;
            batches.push(batch);
        }
    }
    batches
}

/// The most vertices of a triangle with this many segments on every edge. It follows from Euler's formula, since the
/// boundary has as many vertices as segments.
pub fn vertices_a_triangle(segments: u32) -> u64 {
    // The GPU's rounding may put a patch one step above the level that is expected here.
    let segments = segments + 2;
    (triangles_at(segments) + 3 * u64::from(segments)) / 2 + 1
}
