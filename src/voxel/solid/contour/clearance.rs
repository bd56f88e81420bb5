//! Keeps a cavity's surface at its distance from the outer one. Only the points on the lattice's edges are exactly at
//! that distance. A vertex on a ridge may overshoot, and a flat triangle cuts across a curve, so both are pushed back.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::surface::{Surface, sorted_set};
use crate::voxel::distance::nearest::NearestSearch;
use crate::{Progress, Result};

const MOST_ROUNDS: usize = 8;

/// A point is left where it is if it has this share of the distance.
const ENOUGH: f64 = 0.98;

/// The distance that a surface has to keep from other triangles, in cells.
#[derive(Clone, Copy)]
pub struct Clearance<'a> {
    pub from: &'a NearestSearch,
    pub distance: f64,
}

impl Clearance<'_> {
    /// The shortest vector from the other triangles to a triangle's corners, the middles of its sides and its centroid.
    pub fn shortest_offset(&self, [a, b, c]: [DVec3; 3]) -> DVec3 {
        let points = [
            a,
            b,
            c,
            a.midpoint(b),
            b.midpoint(c),
            c.midpoint(a),
            (a + b + c) / 3.0,
        ];
        let offsets = self
            .from
            .nearest(points.map(|point| point.as_vec3()))
            .map(|nearest| nearest.offset);
        let shorter = |a: Vec3, b: Vec3| {
            if b.length_squared() < a.length_squared() {
                b
            } else {
                a
            }
        };
        offsets.into_iter().fold(offsets[0], shorter).as_dvec3()
    }

    /// Pushes vertices away until their triangles are clear. Returns the quads that it has changed.
    pub(super) fn enforce(&self, surface: &mut Surface, progress: &Progress) -> Result<Vec<u32>> {
        let points: Vec<Vec3> = surface
            .vertices
            .iter()
            .map(|vertex| vertex.position().as_vec3())
            .collect();
        let distances = self.from.map_nearest(&points, progress, |_, nearest| {
            f64::from(nearest.offset.length())
        })?;
        let mut moved = Vec::new();
        for (index, (vertex, distance)) in (0..).zip(surface.vertices.iter_mut().zip(distances)) {
            if distance < ENOUGH * self.distance {
                vertex.fit.point = vertex.centroid;
                moved.push(index);
            }
        }

        let mut quads: Vec<u32> = (0..surface.edges.len() as u32).collect();
        for _ in 0..MOST_ROUNDS {
            progress.check()?;
            let pushes = quads.par_iter().map_init(Vec::new, |triangles, &quad| {
                surface.triangulate(quad, triangles);
                let offsets = triangles
                    .iter()
                    .map(|triangle| self.shortest_offset(triangle.corners));
                let offset = offsets.min_by(|a, b| a.length().total_cmp(&b.length()))?;
                let push = offset.normalize_or_zero() * (self.distance - offset.length());
                (offset.length() < ENOUGH * self.distance)
                    .then(|| surface.vertices_of(quad).map(|vertex| (vertex, push)))
            });
            // Each vertex takes the longest push of its quads.
            let mut pushes: Vec<(u32, DVec3)> = pushes.flatten_iter().flatten_iter().collect();
            pushes.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.length().total_cmp(&a.1.length())));
            pushes.dedup_by_key(|&mut (vertex, _)| vertex);
            let first = moved.len();
            for (vertex, push) in pushes {
                surface.vertices[vertex as usize].fit.point += push;
                moved.push(vertex);
            }
            quads = sorted_set(surface.quads_around(&moved[first..]));
        }
        Ok(surface.quads_around(&moved).collect())
    }
}
