//! Exact hidden-line removal (after Roberts, "Machine Perception of Three-Dimensional Solids", 1963). Everything here
//! is in view space, in double precision.
//!
//! A triangle hides what lies behind its own plane and within the three planes through its sides and the eye. Each of
//! those four conditions is linear along a segment, so the triangle hides one interval of it.
//!
//! In a drawing from straight on, edges lie exactly behind other edges, and rounding would decide. So a segment is
//! tested twice, shifted slightly to its left and to its right, and is hidden only where both copies are.

use std::ops::ControlFlow;

use glam::{DAffine3, DVec3};

use super::beam::{Beam, Order};
use crate::base::hash::mix;
use crate::mesh::area_normal;
use crate::mesh::search::BoxTree;
use crate::outline::lines::SceneLines;
use crate::outline::lines::faces::{Faces, PlacedInstance};
use crate::outline::lines::intervals::Intervals;
use crate::outline::lines::segment::Segment;
use crate::scene::{View, positive_part};

/// How far a segment is shifted to each side, in multiples of its rounding slack.
const SLACKS_ASIDE: f64 = 3.0;

/// A search starts anew, with narrower beams, once it has hidden something and tried this many faces. Behind a surface
/// there may be any number of others, and those can add nothing where the segment is hidden already.
const FACES_BEFORE_NARROWING: usize = 8;

/// If this many faces have hidden nothing, the beam probably passes beside a stack of them, and boxes are tested with
/// care.
const FACES_BEFORE_CARE: usize = 32;

enum Restart {
    InTheGaps,
    Carefully,
}

pub struct Occluders<'a> {
    view: &'a View,
    /// The faces of each of the scene's meshes.
    faces: Vec<Faces<'a>>,
    pub instances: Vec<PlacedInstance>,
    /// The scene's tree of instances, whose boxes are in world space.
    tree: &'a BoxTree,
    view_from_world: DAffine3,
}

impl<'a> Occluders<'a> {
    pub fn new(lines: &'a SceneLines, view: &'a View) -> Self {
        let scene = &lines.scene;
        let view_from_world = DAffine3::from_mat4(view.view_from_world);
        let mut instances = Vec::new();
        for instance in &scene.instances {
            instances.push(PlacedInstance::new(
                instance,
                scene.mesh_of(instance),
                view_from_world,
            ));
        }
        Self {
            view,
            faces: lines.faces(),
            tree: scene.tree(),
            view_from_world,
            instances,
        }
    }

    /// The intervals of a segment that faces hide. Where many layers do, their ends may be off by `precision`, which is a
    /// fraction of the segment.
    pub fn hidden_intervals(&self, segment: Segment, precision: f64) -> Intervals {
        let [from, to] = segment.ends;
        let Some(across) = (to - from)
            .cross(self.view.vector_to_eye(from))
            .try_normalize()
        else {
            return Intervals::default();
        };
        let mut search = Search {
            view: self.view,
            segment,
            across,
            aside: SLACKS_ASIDE * segment.slack,
            hidden: Default::default(),
            round: 0,
            is_careful: false,
        };
        let mut pending = Vec::new();
        let mut next = Some([0.0, 1.0]);
        while let Some(span) = next {
            let inset = if search.round == 0 { 0.0 } else { precision };
            match self.search_span(&mut search, [span[0] + inset, span[1] - inset]) {
                ControlFlow::Continue(()) => {}
                ControlFlow::Break(Restart::Carefully) => {
                    search.is_careful = true;
                    pending.push(span);
                }
                ControlFlow::Break(Restart::InTheGaps) => {
                    let open = search.hidden().complement();
                    let is_within_span = |gap: &[f64; 2]| {
                        *gap != span && (span[0]..=span[1]).contains(&gap[0].midpoint(gap[1]))
                    };
                    pending.extend(open.iter().filter(is_within_span));
                }
            }
            search.round += 1;
            // A whole stack of faces may end exactly where a gap does, and none of them can close it.
            pending.retain(|[start, end]| end - start > 2.0 * precision);
            next = pending.pop();
        }
        search.hidden()
    }

    /// Tries the faces that may hide an interval of the segment. It breaks off if other beams would do better.
    fn search_span(&self, search: &mut Search, span: [f64; 2]) -> ControlFlow<Restart> {
        let mut beam = Beam::new(
            search.segment.part(span).ends,
            search.across,
            2.0 * search.aside,
            self.view,
        );
        beam.is_careful = search.is_careful;
        // In any fixed order, each of many layers may hide just a little more than the last. In a random one, about
        // half of those that are left drop out with each round. The orders take turns, as each has its bad cases.
        let order = match search.round % 3 {
            0 => Order::NearFirst,
            1 => Order::NearestOfAll,
            _ => Order::Shuffled(mix(search.round)),
        };
        let mut tries = 0;
        let beam_in_world = beam.pulled_back(&self.view_from_world);
        beam_in_world.search(self.tree, order, &mut |instance| {
            let placed = &self.instances[instance as usize];
            let faces = &self.faces[placed.mesh];
            let beam_in_mesh = beam.pulled_back(&placed.transform);
            beam_in_mesh.search(faces.tree, order, &mut |face| {
                if !beam_in_mesh.meets_triangle(faces.corners(face)) {
                    return ControlFlow::Continue(());
                }
                search.try_face(faces, placed, face);
                tries += 1;
                let is_done = search.hidden.iter().all(|hidden| hidden.covers(span));
                let is_time_to_narrow = tries % FACES_BEFORE_NARROWING == 0;
                if is_done || (is_time_to_narrow && search.hidden().reaches_into(span)) {
                    ControlFlow::Break(Restart::InTheGaps)
                } else if tries == FACES_BEFORE_CARE && !search.is_careful {
                    ControlFlow::Break(Restart::Carefully)
                } else {
                    ControlFlow::Continue(())
                }
            })
        })
    }
}

/// The state of the search for the faces that hide one segment.
struct Search<'a> {
    view: &'a View,
    segment: Segment,
    /// The unit vector that is perpendicular to the segment and to the direction to the eye.
    across: DVec3,
    /// How far the two copies of the segment are shifted along `across`.
    aside: f64,
    /// The intervals found hidden so far, on the left copy and on the right one.
    hidden: [Intervals; 2],
    /// The number of beams that have been searched.
    round: u64,
    is_careful: bool,
}

impl Search<'_> {
    fn hidden(&self) -> Intervals {
        let [left, right] = &self.hidden;
        left.intersection(right)
    }

    fn try_face(&mut self, faces: &Faces, placed: &PlacedInstance, face: u32) {
        let [a, b, c] = faces.corners(face);
        let transform = &placed.transform;
        let corners = [
            transform.transform_point3(a),
            transform.transform_point3(b),
            transform.transform_point3(c),
        ];
        let Some(volume) = OcclusionVolume::new(corners, self.view) else {
            return;
        };
        let [from, to] = self.segment.ends;
        let of_face = faces.slack_across(face, volume.backward, placed.transform.matrix3);
        let slack = self.segment.slack.max(of_face);
        let behind = [-self.aside, self.aside]
            .map(|aside| volume.hidden_interval([from, to], aside * self.across, slack));
        let [start, end] = match behind {
            [None, None] => return,
            [Some(one), None] | [None, Some(one)] => one,
            [Some(left), Some(right)] => [left[0].min(right[0]), left[1].max(right[1])],
        };
        // The shift is far smaller than a texel, so the two copies share their holes.
        let on_segment = |share: f64| start + (end - start) * share;
        let solid = faces.solid_intervals(face, |share| {
            volume.weights(from.lerp(to, on_segment(share)))
        });
        for (hidden, behind) in self.hidden.iter_mut().zip(behind) {
            match (behind, &solid) {
                (None, _) => {}
                (Some(interval), None) => hidden.add(interval),
                (Some([least, most]), Some(solid)) => {
                    for [first, last] in solid.iter() {
                        hidden.add([on_segment(first).max(least), on_segment(last).min(most)]);
                    }
                }
            }
        }
    }
}

/// The volume that one triangle hides from the eye.
struct OcclusionVolume<'a> {
    view: &'a View,
    corners: [DVec3; 3],
    /// The triangle's unit normal, pointing away from the eye.
    backward: DVec3,
    /// For each corner, the inward normal of the plane through the eye and the opposite side. They are not normalised.
    inward: [DVec3; 3],
}

impl<'a> OcclusionVolume<'a> {
    fn new(corners: [DVec3; 3], view: &'a View) -> Option<Self> {
        let normal = area_normal(corners).try_normalize()?;
        let facing = normal.dot(view.vector_to_eye(corners[0]));
        if facing == 0.0 {
            return None;
        }
        let [a, b, c] = corners;
        let inward_from =
            |from: DVec3, to: DVec3| facing.signum() * view.vector_to_eye(from).cross(to - from);
        let inward = [inward_from(b, c), inward_from(c, a), inward_from(a, b)];
        Some(Self {
            view,
            corners,
            backward: -facing.signum() * normal,
            inward,
        })
    }

    /// The three edge functions at a point. All are positive if the triangle covers the point in the picture.
    #[inline(always)]
    fn edge_functions(&self, point: DVec3) -> [f64; 3] {
        let [a, b, c] = self.corners;
        let [across_bc, across_ca, across_ab] = self.inward;
        [
            across_bc.dot(point - b),
            across_ca.dot(point - c),
            across_ab.dot(point - a),
        ]
    }

    /// The barycentric coordinates at which the line from a point to the eye meets the triangle's plane.
    fn weights(&self, point: DVec3) -> DVec3 {
        let edge_functions = DVec3::from(self.edge_functions(point));
        edge_functions / edge_functions.element_sum()
    }

    fn depth_behind(&self, point: DVec3) -> f64 {
        self.backward.dot(point - self.corners[0])
    }

    /// A value that is positive if the ray from a point to the eye meets the triangle before the near plane. A part of
    /// the triangle that is clipped away hides nothing.
    fn near_plane_clearance(&self, point: DVec3) -> f64 {
        let eye_height = -self.backward.dot(self.view.vector_to_eye(self.corners[0]));
        let beyond_near_plane = (-point.z - self.view.near) * eye_height;
        if self.view.is_perspective {
            beyond_near_plane - self.view.near * self.depth_behind(point)
        } else {
            beyond_near_plane - self.depth_behind(point)
        }
    }

    /// The interval of a segment that the triangle hides. `shift` moves the segment in the picture, but is ignored for
    /// its depth. The segment must get more than `slack` behind the triangle.
    fn hidden_interval(
        &self,
        [from, to]: [DVec3; 2],
        shift: DVec3,
        slack: f64,
    ) -> Option<[f64; 2]> {
        let conditions = |point: DVec3| {
            let [a, b, c] = self.edge_functions(point + shift);
            [
                a,
                b,
                c,
                self.depth_behind(point),
                self.near_plane_clearance(point),
            ]
        };
        let interval = positive_part(conditions(from), conditions(to))?;
        // A line is not hidden by a face that it lies on.
        let is_behind = |&share: &f64| self.depth_behind(from.lerp(to, share)) > slack;
        interval.iter().any(is_behind).then_some(interval)
    }
}

#[cfg(test)]
mod tests;
