//! The surface at a given distance from some triangles.
//!
//! A distance changes no faster than its point moves. So the lattice is cut into eighths, and those again, and a cube
//! is left whole as soon as its middle is too far from the surface for any of its samples to lie on the other side. The
//! work follows the surface's area, however large the offset. Newton's method then finds the point on each crossed
//! edge.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::contour::edges::{CrossedEdge, CrossedEdges, check_count};
use super::lattice::Lattice;
use super::signs::{SampleKey, Signs, cancel_pairs, key_of};
use crate::base::morton;
use crate::voxel::distance::nearest::{LANES, NearestSearch};
use crate::voxel::distance::search::Cube;
use crate::voxel::inside::body::Body;
use crate::{Progress, Result};

/// Cubes of this many samples a side are the smallest pieces of work that threads share.
const TASK_SIDE: u32 = 16;

/// The solid of the points whose signed distance is below `distance`. Lengths are in cells.
pub struct Offset<'a> {
    pub search: &'a NearestSearch,
    pub distance: f64,
    /// The body within the triangles, and its signs. Without one, all distances are positive.
    pub inside: Option<(&'a Body, &'a Signs)>,
}

/// The state of Newton's method on one edge. The point lies between the shares `inner` and `outer`.
struct Bracket {
    edge: CrossedEdge,
    inner: f32,
    outer: f32,
    is_found: bool,
}

impl Offset<'_> {
    pub fn crossed_edges(&self, lattice: &Lattice, progress: &Progress) -> Result<CrossedEdges> {
        const EDGES_A_TASK: usize = 512;
        let dims = lattice.dims;
        progress.begin("offsetting", dims.as_usizevec3().element_product());
        let descent = Descent {
            offset: self,
            dims,
            progress,
            change_count: AtomicU64::new(0),
        };
        let side = dims.max_element().next_power_of_two().max(2 * TASK_SIDE);
        let signs = Signs::new(dims, descent.changes_in_parallel(UVec3::ZERO, side)?);
        let mut edges = CrossedEdges::of(&signs)?;

        if let Some((body, _)) = self.inside.filter(|_| self.may_cross_triangles()) {
            body.tree();
        }
        let coarseness = dims.max_element().div_ceil(morton::CELLS);
        let keys = (0..)
            .zip(&edges.list)
            .map(|(index, edge)| morton::key(edge.low / coarseness, index));
        let order = morton::sorted(keys.collect());
        progress.begin("finding the surface", order.len());
        let of_task = |keys: &[u64]| {
            progress.advance(keys.len())?;
            Ok(self.with_points(keys.iter().map(|&key| edges.list[key as u32 as usize])))
        };
        let found: Vec<Vec<Bracket>> = order
            .par_chunks(EDGES_A_TASK)
            .map(of_task)
            .collect::<Result<_>>()?;
        for (key, bracket) in order.into_iter().zip(found.into_iter().flatten()) {
            edges.list[key as u32 as usize] = bracket.edge;
        }
        edges.cut_at(lattice.walls());
        Ok(edges)
    }

    /// Whether an edge that crosses this surface may cross the triangles too, so that a point on it can be on either
    /// side.
    fn may_cross_triangles(&self) -> bool {
        self.distance.abs() <= 1.0
    }

    fn with_points(&self, edges: impl Iterator<Item = CrossedEdge>) -> Vec<Bracket> {
        const MOST_STEPS: usize = 12;
        let start = |edge| Bracket {
            edge: CrossedEdge { share: 0.5, ..edge },
            inner: 0.0,
            outer: 1.0,
            is_found: false,
        };
        let mut brackets: Vec<Bracket> = edges.map(start).collect();
        let mut pending: Vec<&mut Bracket> = brackets.iter_mut().collect();
        for _ in 0..MOST_STEPS {
            for packet in pending.chunks_mut(LANES) {
                let found = self
                    .search
                    .nearest(packet.iter().map(|bracket| bracket.edge.point().as_vec3()));
                for (bracket, nearest) in packet.iter_mut().zip(found) {
                    self.step(bracket, nearest.offset.as_dvec3());
                }
            }
            pending.retain(|bracket| !bracket.is_found);
        }
        brackets
    }

    /// One step of Newton's method, or of bisection if that would leave the bracket. `offset` is the vector from the
    /// triangles to the edge's point.
    fn step(&self, bracket: &mut Bracket, offset: DVec3) {
        /// After a step this short, in cells, the error is about its square.
        const LAST_STEP: f32 = 0.02;
        let edge = &mut bracket.edge;
        let is_inside = match self.inside {
            Some((body, _)) if self.may_cross_triangles() => body.contains(edge.point()),
            _ => self.distance < 0.0,
        };
        let sign = if is_inside { -1.0 } else { 1.0 };
        let excess = sign * offset.length() - self.distance;
        let normal = sign * offset.normalize_or_zero();
        edge.normal = normal.as_vec3();
        if excess < 0.0 {
            bracket.inner = edge.share;
        } else {
            bracket.outer = edge.share;
        }
        let slope = normal.dot(edge.outward());
        let step = (-excess / slope) as f32;
        if slope > 0.0 && (bracket.inner..=bracket.outer).contains(&(edge.share + step)) {
            edge.share += step;
            bracket.is_found = step.abs() < LAST_STEP;
        } else {
            edge.share = bracket.inner.midpoint(bracket.outer);
        }
    }

    /// Whether the samples within `radius` of `middle` are inside, or `None` if they may differ. The middle is at
    /// `distance` from the triangles.
    fn is_all_inside(&self, middle: DVec3, distance: f64, radius: f64) -> Option<bool> {
        if distance + radius < self.distance.abs() {
            return Some(self.distance > 0.0);
        }
        let mut signed = distance;
        if let Some((_, signs)) = self.inside {
            // The middle has the sign of a sample nearby, unless a triangle may lie between them.
            let sample = middle.as_uvec3().clamp(UVec3::ONE, signs.dims - 2);
            if radius > 0.0 && distance <= middle.distance(sample.as_dvec3()) {
                return None;
            }
            if signs.is_inside(sample) {
                signed = -distance;
            }
        }
        let excess = signed - self.distance;
        (excess.abs() >= radius).then_some(excess < 0.0)
    }
}

/// The search for the samples at which the sign changes along z.
struct Descent<'a> {
    offset: &'a Offset<'a>,
    dims: UVec3,
    progress: &'a Progress,
    change_count: AtomicU64,
}

impl Descent<'_> {
    fn changes_in_parallel(&self, low: UVec3, side: u32) -> Result<Vec<SampleKey>> {
        let mut changes = Vec::new();
        if side == TASK_SIDE {
            self.add_changes(low, side, &mut changes);
            changes.sort_unstable();
            cancel_pairs(&mut changes);
            self.count(changes.len())?;
            self.progress.advance(self.samples_in(low, side))?;
            return Ok(changes);
        }
        let mixed = self.mixed_eighths(low, side, &mut changes);
        let in_mixed: usize = mixed
            .clone()
            .map(|low| self.samples_in(low, side / 2))
            .sum();
        self.progress
            .advance(self.samples_in(low, side) - in_mixed)?;
        let eighths = mixed.collect::<Vec<_>>().into_par_iter();
        let found: Vec<_> = eighths
            .map(|low| self.changes_in_parallel(low, side / 2))
            .collect::<Result<_>>()?;
        changes.extend(found.into_iter().flatten());
        changes.sort();
        cancel_pairs(&mut changes);
        Ok(changes)
    }

    /// Stops a search whose surface is far too large, before it has filled the memory. At least half of the changes
    /// that the tasks find lie on the surface.
    fn count(&self, changes: usize) -> Result<()> {
        const STEP: u64 = 1 << 22;
        let before = self.change_count.fetch_add(changes as u64, Relaxed);
        let after = before + changes as u64;
        if after / STEP > before / STEP {
            check_count(after / STEP * STEP / 2)?;
        }
        Ok(())
    }

    fn add_changes(&self, low: UVec3, side: u32, changes: &mut Vec<SampleKey>) {
        for eighth in self.mixed_eighths(low, side, changes) {
            self.add_changes(eighth, side / 2, changes);
        }
    }

    /// Adds the changes of a cube's eighths that are all inside. Returns the low corners of those that may be mixed.
    fn mixed_eighths(
        &self,
        low: UVec3,
        side: u32,
        changes: &mut Vec<SampleKey>,
    ) -> impl Iterator<Item = UVec3> + Clone + use<> {
        let half = side / 2;
        let to_middle = (half - 1) as f32 / 2.0;
        let radius = 3f64.sqrt() * f64::from(to_middle);
        let lows: [UVec3; LANES] =
            std::array::from_fn(|lane| low + Cube::corner(lane as u32) * half);
        let found = self
            .offset
            .search
            .nearest(lows.map(|low| low.as_vec3() + to_middle));
        let mut mixed = [None; LANES];
        for (lane, low) in lows.into_iter().enumerate() {
            if self.samples_in(low, half) == 0 {
                continue;
            }
            let middle = low.as_dvec3() + f64::from(to_middle);
            match self
                .offset
                .is_all_inside(middle, f64::from(found[lane].offset.length()), radius)
            {
                Some(true) => self.add_cube(low, half, changes),
                Some(false) => {}
                None => mixed[lane] = Some(low),
            }
        }
        mixed.into_iter().flatten()
    }

    fn add_cube(&self, low: UVec3, side: u32, changes: &mut Vec<SampleKey>) {
        let high = (low + side).min(self.dims);
        for x in low.x..high.x {
            for y in low.y..high.y {
                changes.extend([low.z, high.z].map(|z| key_of(UVec3::new(x, y, z))));
            }
        }
    }

    fn samples_in(&self, low: UVec3, side: u32) -> usize {
        self.dims
            .saturating_sub(low)
            .min(UVec3::splat(side))
            .as_usizevec3()
            .element_product()
    }
}
