//! Outlines of alpha cut-outs. A leaf that is painted on a square is outlined along its own rim, and not the square's.
//!
//! Each triangle is sampled on a grid about as fine as its texture. The rim runs between the samples that are
//! solid and those that are not, as in marching squares, and bisection finds where.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::intervals::Intervals;
use crate::mesh::search::nearest_point;
use crate::scene::paint::PaintedTriangle;
use crate::{Mesh, Scene};

/// The most grid steps along one side of a triangle.
const MOST_STEPS: f32 = 1024.0;
/// The sample budget of a whole mesh. The grids are coarsened to fit it, but every triangle keeps at least one cell.
const MOST_SAMPLES: f32 = 8e6;
const BISECTIONS: u32 = 12;

/// Samples are moved this fraction of the way towards their triangle's centroid. Exactly on a side, filtering would mix
/// a repeating texture with its opposite border.
const INSET: f32 = 1e-3;

/// The part of a hole's rim that runs through one triangle. Its points are relative to the mesh's origin, and a closed
/// rim ends with its first.
pub struct Rim {
    pub points: Vec<Vec3>,
    pub triangle: u32,
}

/// A piece of an edge, and which of the edge's two faces are solid along it.
pub struct EdgeInterval {
    pub ends: [Vec3; 2],
    pub is_solid: [bool; 2],
}

pub struct Holes<'a> {
    scene: &'a Scene,
    mesh: &'a Mesh,
    /// The indices of the triangles that may have holes.
    triangles: Vec<u32>,
    /// The factor on each triangle's grid steps: 1, or less if the mesh would exceed `MOST_SAMPLES`.
    steps_a_texel: f32,
}

impl<'a> Holes<'a> {
    /// Returns `None` if no material of the mesh can have holes.
    pub fn new(scene: &'a Scene, mesh: &'a Mesh) -> Option<Self> {
        let parts = mesh
            .parts()
            .filter(|&(_, material)| scene.paint_of_mesh(mesh, material).may_have_holes());
        let mut holes = Self {
            scene,
            mesh,
            triangles: parts.flat_map(|(triangles, _)| triangles).collect(),
            steps_a_texel: 1.0,
        };
        let steps = holes
            .triangles
            .iter()
            .map(|&triangle| f64::from(holes.steps(&holes.painted(triangle))));
        let samples: f64 = steps.map(|steps| steps * steps / 2.0).sum();
        holes.steps_a_texel = (MOST_SAMPLES / samples as f32).sqrt().min(1.0);
        (!holes.triangles.is_empty()).then_some(holes)
    }

    fn painted(&self, triangle: u32) -> PaintedTriangle<'a> {
        self.scene.painted_of_mesh(self.mesh, triangle)
    }

    fn steps(&self, painted: &PaintedTriangle) -> u32 {
        let Some(map) = painted.paint.opacity_map else {
            return 1;
        };
        let [a, b, c] = painted
            .corners_in(map.mapping)
            .map(|uv| uv * map.picture.size().as_vec2());
        let texels = a.distance(b).max(b.distance(c)).max(c.distance(a));
        // A tiny texture gets several steps a texel, because filtering curves the rim between its texels.
        let wanted = texels.max((16.0 * texels).min(64.0)).min(MOST_STEPS);
        ((wanted * self.steps_a_texel) as u32).max(1)
    }

    pub fn rims(&self) -> Vec<Rim> {
        let by_triangle = self
            .triangles
            .par_iter()
            .map(|&triangle| self.rim_in(triangle));
        by_triangle.flatten_iter().collect()
    }

    fn rim_in(&self, triangle: u32) -> Vec<Rim> {
        let painted = self.painted(triangle);
        let is_solid = |weights: Vec3| !painted.has_hole_at(inset(weights));
        let steps = self.steps(&painted);
        let row = |along_c: u32| -> Vec<(Vec3, bool)> {
            let sample = |along_b: u32| {
                let counts = [steps - along_b - along_c, along_b, along_c];
                let weights = Vec3::from(counts.map(|count| count as f32)) / steps as f32;
                (weights, is_solid(weights))
            };
            (0..=steps - along_c).map(sample).collect()
        };

        let [a, b, c] = self.mesh.corners(triangle as usize);
        let mut pieces = Vec::new();
        let mut cross = |cell: [(Vec3, bool); 3]| {
            // If the rim crosses this cell, it separates one corner from the other two.
            let Some(lone) = (0..3)
                .find(|&k| cell[k].1 != cell[(k + 1) % 3].1 && cell[k].1 != cell[(k + 2) % 3].1)
            else {
                return;
            };
            // Every piece has the solid on the same side, so that one ends where the next begins.
            let turns = if cell[lone].1 { [1, 2] } else { [2, 1] };
            let ends = turns.map(|turn| {
                let mut pair = [cell[lone].0, cell[(lone + turn) % 3].0];
                // Bisect from the solid end, so that the neighbouring cell finds exactly the same point.
                if !cell[lone].1 {
                    pair.reverse();
                }
                let share = bisect(|share| is_solid(pair[0].lerp(pair[1], share)), 0.0, 1.0);
                let weights = pair[0].lerp(pair[1], share);
                a + (b - a) * weights.y + (c - a) * weights.z
            });
            pieces.push(ends);
        };
        let mut lower = row(0);
        for along_c in 1..=steps {
            let upper = row(along_c);
            for place in 0..upper.len() {
                cross([lower[place], lower[place + 1], upper[place]]);
                if place + 1 < upper.len() {
                    cross([lower[place + 1], upper[place + 1], upper[place]]);
                }
            }
            lower = upper;
        }
        let lines = chained(&pieces).into_iter();
        lines.map(|points| Rim { points, triangle }).collect()
    }

    /// The intervals of a segment on a triangle that lie outside holes, or `None` if the triangle can have no holes.
    /// `weights_at` maps the segment's parameter, from 0 to 1, to barycentric coordinates.
    pub fn solid_intervals(
        &self,
        triangle: u32,
        weights_at: impl Fn(f64) -> DVec3,
    ) -> Option<Intervals> {
        let painted = self.painted(triangle);
        if !painted.paint.may_have_holes() {
            return None;
        }
        let weights_at = |share: f32| {
            weights_at(share.into())
                .as_vec3()
                .clamp(Vec3::ZERO, Vec3::ONE)
        };
        let is_solid_at = |share: f32| !painted.has_hole_at(inset(weights_at(share)));
        let share_of_triangle = (weights_at(1.0) - weights_at(0.0)).abs().max_element();
        let steps = (self.steps(&painted) as f32 * share_of_triangle) as u32 + 1;

        let mut solid = Intervals::default();
        let mut was_solid = is_solid_at(0.0);
        let mut start = 0.0;
        for step in 0..steps {
            let [before, after] = [step, step + 1].map(|step| step as f32 / steps as f32);
            if is_solid_at(after) != was_solid {
                let cut = f64::from(bisect(
                    |share| is_solid_at(share) == was_solid,
                    before,
                    after,
                ));
                if was_solid {
                    solid.add([start, cut]);
                }
                start = cut;
                was_solid = !was_solid;
            }
        }
        if was_solid {
            solid.add([start, 1.0]);
        }
        Some(solid)
    }

    /// Splits an edge wherever a hole begins or ends in one of the two triangles beside it.
    pub fn split_edge(&self, ends: [Vec3; 2], triangles: [u32; 2]) -> Vec<EdgeInterval> {
        let faces = triangles.map(|triangle| {
            let corners = self
                .mesh
                .corners(triangle as usize)
                .map(|corner| corner.as_dvec3());
            let weights = ends.map(|end| inset(nearest_point(corners, end.as_dvec3()).0.as_vec3()));
            (self.painted(triangle), weights)
        });
        let solid_at = |share: f32| {
            faces
                .each_ref()
                .map(|(painted, [from, to])| !painted.has_hole_at(from.lerp(*to, share)))
        };
        let steps = self.steps(&faces[0].0).max(self.steps(&faces[1].0));

        let mut intervals = Vec::new();
        let mut current = EdgeInterval {
            ends,
            is_solid: solid_at(0.0),
        };
        for step in 0..steps {
            let [before, after] = [step, step + 1].map(|step| step as f32 / steps as f32);
            let is_solid = solid_at(after);
            if is_solid != current.is_solid {
                let cut = ends[0].lerp(
                    ends[1],
                    bisect(|share| solid_at(share) == current.is_solid, before, after),
                );
                intervals.push(EdgeInterval {
                    ends: [current.ends[0], cut],
                    ..current
                });
                current = EdgeInterval {
                    ends: [cut, ends[1]],
                    is_solid,
                };
            }
        }
        intervals.push(current);
        intervals
    }
}

/// Joins each piece to the one that starts exactly where it ends.
fn chained(pieces: &[[Vec3; 2]]) -> Vec<Vec<Vec3>> {
    let key = |point: Vec3| point.to_array().map(f32::to_bits);
    let mut by_start: Vec<usize> = (0..pieces.len()).collect();
    by_start.sort_unstable_by_key(|&piece| (key(pieces[piece][0]), piece));
    let mut is_followed = vec![false; pieces.len()];
    let mut nexts = Vec::with_capacity(pieces.len());
    for [_, end] in pieces {
        let place = by_start.partition_point(|&piece| key(pieces[piece][0]) < key(*end));
        let next = by_start
            .get(place)
            .copied()
            .filter(|&next| pieces[next][0] == *end);
        if let Some(next) = next {
            is_followed[next] = true;
        }
        nexts.push(next);
    }

    // Open lines are followed from their first pieces. All that remains after that is loops.
    let firsts = (0..pieces.len()).filter(|&piece| !is_followed[piece]);
    let mut is_used = vec![false; pieces.len()];
    let mut lines = Vec::new();
    for first in firsts.chain(0..pieces.len()) {
        if is_used[first] {
            continue;
        }
        let mut points = vec![pieces[first][0]];
        let mut next = Some(first);
        while let Some(piece) = next.filter(|&piece| !is_used[piece]) {
            is_used[piece] = true;
            points.push(pieces[piece][1]);
            next = nexts[piece];
        }
        lines.push(points);
    }
    lines
}

fn inset(weights: Vec3) -> Vec3 {
    weights.lerp(Vec3::splat(1.0 / 3.0), INSET)
}

/// Finds by bisection where a predicate turns false, given that it is true at `low` and false at `high`.
fn bisect(holds: impl Fn(f32) -> bool, mut low: f32, mut high: f32) -> f32 {
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low.midpoint(high)
}
