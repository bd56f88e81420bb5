//! Exact hidden-line removal (after Roberts, "Machine Perception of Three-Dimensional Solids", 1963). Everything here
//! is in view space, in double precision.
//!
//! A triangle hides what lies behind its own plane and within the three planes through its sides and the eye. Each of
//! those four conditions is linear along a segment, so the triangle hides one interval of it.
//!
//! In a drawing from straight on, edges lie exactly behind other edges, and rounding would decide. So a segment is
//! tested twice, shifted slightly to its left and to its right, and is hidden only where both copies are.

use std::cell::Cell;

use glam::{DAffine3, DVec3};

use super::beam::Beam;
use crate::mesh::area_normal;
use crate::mesh::search::BoxTree;
use crate::outline::lines::SceneLines;
use crate::outline::lines::faces::{Faces, PlacedInstance};
use crate::outline::lines::intervals::Intervals;
use crate::outline::lines::segment::Segment;
use crate::scene::{View, positive_part};

/// How far a segment is shifted to each side, in multiples of its rounding slack.
const SLACKS_ASIDE: f64 = 3.0;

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

    pub fn hidden_intervals(&self, segment: Segment) -> Intervals {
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
        };
        let beam = Beam::new(segment.ends, across, 2.0 * search.aside, self.view);
        let beam_in_world = beam.pulled_back(&self.view_from_world);
        let is_all_hidden = Cell::new(false);
        self.tree
            .search(&|bounds| beam_in_world.meets(bounds), &mut |instance| {
                let placed = &self.instances[instance as usize];
                let faces = &self.faces[placed.mesh];
                let beam_in_mesh = beam.pulled_back(&placed.transform);
                let is_near = |bounds| !is_all_hidden.get() && beam_in_mesh.meets(bounds);
                faces.tree.search(&is_near, &mut |face| {
                    if beam_in_mesh.meets_triangle(faces.corners(face)) {
                        search.try_face(faces, placed, face);
                        is_all_hidden.set(search.hidden.iter().all(Intervals::is_whole));
                    }
                });
            });
        let [left, right] = &search.hidden;
        left.intersection(right)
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
}

impl Search<'_> {
    fn try_face(&mut self, faces: &Faces, placed: &PlacedInstance, face: u32) {
        let corners = faces
            .corners(face)
            .map(|corner| placed.transform.transform_point3(corner));
        let Some(volume) = OcclusionVolume::new(corners, self.view) else {
            return;
        };
        let [from, to] = self.segment.ends;
        let of_face = faces.slack_across(face, volume.backward, placed.transform.matrix3);
        let slack = self.segment.slack.max(of_face);
        for (hidden, aside) in self.hidden.iter_mut().zip([-self.aside, self.aside]) {
            let shift = aside * self.across;
            let Some([start, end]) = volume.hidden_interval([from, to], shift, slack) else {
                continue;
            };
            let on_segment = |share: f64| start + (end - start) * share;
            let weights_at = |share: f64| volume.weights(from.lerp(to, on_segment(share)) + shift);
            match faces.solid_intervals(face, weights_at) {
                None => hidden.add([start, end]),
                Some(solid) => {
                    for interval in solid.iter() {
                        hidden.add(interval.map(on_segment));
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
        let inward = [0, 1, 2].map(|corner| {
            let from = corners[(corner + 1) % 3];
            let to = corners[(corner + 2) % 3];
            facing.signum() * view.vector_to_eye(from).cross(to - from)
        });
        Some(Self {
            view,
            corners,
            backward: -facing.signum() * normal,
            inward,
        })
    }

    /// The three edge functions at a point. All are positive if the triangle covers the point in the picture.
    fn edge_functions(&self, point: DVec3) -> [f64; 3] {
        [0, 1, 2].map(|corner| self.inward[corner].dot(point - self.corners[(corner + 1) % 3]))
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
