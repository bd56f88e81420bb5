//! The Hermite data of a body's own boundary, straight from its faces and its rims.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::contour::edges::{CrossedEdge, CrossedEdges, Source};
use super::lattice::Lattice;
use super::signs::Signs;
use crate::mesh::area_normal;
use crate::voxel::inside::body::Body;
use crate::voxel::inside::crossings::each_hit_along;
use crate::voxel::inside::rim_tree::RimTree;
use crate::{Progress, Result};

/// A face this near to a sample, in cells, is offered to the edges on both sides of it.
const TIE: f64 = 1e-6;

/// The distance from an edge's outer end is stored as a fraction of this.
const WHOLE_EDGE: f64 = u32::MAX as f64 - 1.0;
const NO_FACE: u64 = u64::MAX;

/// The crossed edges of a body whose samples have these signs. Of the faces that cross an edge, the outermost counts,
/// so buried ones never do.
pub fn crossed_edges(
    body: &Body,
    signs: &Signs,
    lattice: &Lattice,
    progress: &Progress,
) -> Result<CrossedEdges> {
    let mut edges = CrossedEdges::of(signs)?;
    // For each edge, the distance from its outer end to the nearest face so far, and below that the face's index.
    let outermost: Vec<AtomicU64> = edges.list.iter().map(|_| AtomicU64::new(NO_FACE)).collect();
    let offer = |low: UVec3, axis: usize, point: DVec3, face: usize| {
        if let Some(index) = edges.find(low, axis) {
            let edge = &edges.list[index];
            let depth = (edge.at(1.0) - point).dot(edge.outward()).clamp(0.0, 1.0);
            outermost[index]
                .fetch_min((((depth * WHOLE_EDGE) as u64) << 32) | face as u64, Relaxed);
        }
    };
    progress.begin("finding the surface", 1);
    body.faces
        .par_iter()
        .enumerate()
        .try_for_each(|(face, &corners)| {
            for axis in 0..3 {
                each_hit_along(axis, corners, lattice.dims, |point| {
                    if !(0.0..f64::from(lattice.dims[axis])).contains(&point[axis]) {
                        return;
                    }
                    let [before, after] =
                        [-TIE, TIE].map(|tie| (point + tie * DVec3::AXES[axis]).as_uvec3());
                    offer(before, axis, point, face);
                    if after != before {
                        offer(after, axis, point, face);
                    }
                });
            }
            progress.check()
        })?;

    let walls = lattice.walls();
    edges
        .list
        .par_iter_mut()
        .zip(outermost)
        .try_for_each(|(edge, outermost)| {
            let outermost = outermost.into_inner();
            let outer_end = edge.at(1.0);
            if outermost != NO_FACE {
                edge.share = (1.0 - (outermost >> 32) as f64 / WHOLE_EDGE) as f32;
                set_normal(edge, area_normal(body.faces[outermost as u32 as usize]));
            } else if walls.distance_to(outer_end) == 0.0 {
                edge.share = 0.5;
                if let Some(rims) = &body.rims {
                    cross_membrane(edge, rims);
                }
            }
            progress.check()
        })?;
    edges.cut_at(walls);
    Ok(edges)
}

fn set_normal(edge: &mut CrossedEdge, direction: DVec3) {
    let side = direction.dot(edge.outward()).signum();
    edge.normal = (side * direction).normalize_or_zero().as_vec3();
}

/// Finds where the rim term passes a half along an edge, by Newton's method.
fn cross_membrane(edge: &mut CrossedEdge, rims: &RimTree) {
    const STEPS: usize = 3;
    edge.source = Source::Membrane;
    for _ in 0..STEPS {
        let point = edge.point();
        let term = f64::from(rims.term_at(point));
        let gradient = rims.gradient_at(point);
        let step = (term.floor() + 0.5 - term) / gradient.dot(edge.outward());
        if step.is_finite() {
            edge.share = (edge.share + step as f32).clamp(0.0, 1.0);
            set_normal(edge, gradient);
        }
    }
}
