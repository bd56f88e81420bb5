//! Alpha cut-outs. A triangle with holes is trimmed to the cells in which some of it is solid. That is done before any
//! voxelizer sees it, so they all agree.

use glam::DVec3;

use super::polygon::{clipped, clipped_to_side, fan};
use crate::Bounds;
use crate::mesh::search::nearest_point;
use crate::scene::paint::PaintedTriangle;
use crate::voxel::layout::GridLayout;

/// One step of the lattice, in cells. A piece ends this far before the next cell, which it would otherwise touch.
const GAP: f64 = 1.0 / 256.0;

/// The solid parts of a triangle, or `None` if the whole triangle is kept. All corners are in grid space.
pub fn trimmed(
    painted: &PaintedTriangle,
    corners: [DVec3; 3],
    layout: &GridLayout,
) -> Option<Vec<[DVec3; 3]>> {
    if !painted.paint.may_have_holes() {
        return None;
    }
    let mut trimming = Trimming {
        painted,
        corners,
        kept: Vec::new(),
    };
    let dims = layout.dims.as_dvec3();
    let grid = Bounds {
        low: DVec3::splat(-GAP / 2.0),
        high: dims + GAP / 2.0,
    };
    let is_finite = corners.iter().all(|corner| corner.is_finite());
    if painted.paint.is_absent() || !is_finite {
        return Some(Vec::new());
    }
    let is_whole = trimming.keep_solid_cells(clipped(corners, grid), dims);
    (!is_whole).then_some(trimming.kept)
}

struct Trimming<'a> {
    painted: &'a PaintedTriangle<'a>,
    corners: [DVec3; 3],
    kept: Vec<[DVec3; 3]>,
}

impl Trimming<'_> {
    /// Adds the solid parts of a polygon to `kept`, and returns whether all of it is solid. The polygon is halved until
    /// each part lies in one cell, but is kept in one piece if all its parts are solid. It must not touch the cells
    /// from `ceiling` on.
    fn keep_solid_cells(&mut self, polygon: Vec<DVec3>, ceiling: DVec3) -> bool {
        if polygon.len() < 3 {
            return true;
        }
        let bounds = Bounds::around(polygon.iter().copied());
        let first = bounds.low.floor().max(DVec3::ZERO);
        let counts = bounds.high.ceil().min(ceiling) - first;
        let axis = counts.max_position();
        let kept_before = self.kept.len();
        let is_solid = if counts[axis] <= 1.0 {
            self.is_solid_somewhere(&polygon)
        } else {
            let level = first[axis] + (counts[axis] / 2.0).floor();
            let mut lower_ceiling = ceiling;
            lower_ceiling[axis] = level;
            let lower =
                self.keep_solid_cells(clipped_to_side(&polygon, axis, level, -1.0), lower_ceiling);
            let upper = self.keep_solid_cells(clipped_to_side(&polygon, axis, level, 1.0), ceiling);
            lower && upper
        };
        if is_solid {
            self.kept.truncate(kept_before);
            let inside = |corner: DVec3| corner.min(ceiling - GAP).max(DVec3::ZERO);
            self.kept
                .extend(fan(&polygon).map(|corners| corners.map(inside)));
        }
        is_solid
    }

    /// Whether a polygon is solid at any of its sample points: the mean of its corners, and the points halfway from
    /// there to each corner.
    fn is_solid_somewhere(&self, polygon: &[DVec3]) -> bool {
        let middle = polygon.iter().sum::<DVec3>() / polygon.len() as f64;
        let halfway = polygon.iter().map(|corner| corner.midpoint(middle));
        [middle].into_iter().chain(halfway).any(|point| {
            let (weights, _) = nearest_point(self.corners, point);
            !self.painted.has_hole_at(weights.as_vec3())
        })
    }
}
