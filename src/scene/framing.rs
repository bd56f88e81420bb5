//! Where a camera stands if nobody says where.

use glam::{DVec3, UVec2};

use super::camera::{Camera, Up, radius};
use super::world::Scene;
use crate::mesh::area_normal;

/// A model is seen edge-on if it shows less than this share of its area.
const LEAST_SHOWN_SHARE: f64 = 0.02;

impl Scene {
    /// From the model towards a viewer who can see it: its front, unless it is edge-on from there.
    /// Then it is halfway from the front to where its largest triangle faces.
    pub fn visible_side(&self, up: Up) -> DVec3 {
        const MOST_TRIANGLES_TO_MEASURE: usize = 1 << 12;
        let front = up.front();
        // About where framing puts it. From there the walls of a tube show, though they run straight back.
        let eye = self.bounds.centre() + 3.0 * radius(self.bounds) * front;
        let count = self.triangle_count();
        let mut area = 0.0;
        let mut shown = 0.0;
        let mut largest = DVec3::ZERO;
        // An odd step, so that it does not keep to one half of every quad.
        let step = (count as usize / MOST_TRIANGLES_TO_MEASURE) | 1;
        for triangle in (0..count).step_by(step) {
            let corners = self.world_corners(triangle);
            let normal = area_normal(corners);
            area += normal.length();
            shown += normal.dot((eye - corners[0]).normalize_or_zero()).abs();
            if normal.length() > largest.length() {
                largest = normal;
            }
        }
        if shown >= LEAST_SHOWN_SHARE * area {
            return front;
        }
        let mut facing = largest.normalize_or_zero();
        let is_seen_from_below = facing.dot(up.axis()) < -0.5;
        if is_seen_from_below {
            facing = -facing;
        }
        (front + facing).normalize_or(front)
    }

    /// The same camera, moved to where it sees everything however that is turned. The command line's
    /// default is this, from [`Self::visible_side`].
    pub fn framed(&self, camera: Camera, size: UVec2) -> Camera {
        camera.framed(self.bounds.centre(), self.bounding_radius(), size)
    }

    /// Of a sphere about the centre of the bounds that holds everything.
    fn bounding_radius(&self) -> f64 {
        const MOST_VERTICES_TO_MEASURE: usize = 1 << 22;
        let of_box = radius(self.bounds);
        if self.total(|mesh| self.meshes[mesh].positions.len()) > MOST_VERTICES_TO_MEASURE {
            return of_box;
        }
        let centre = self.bounds.centre();
        let mut farthest_squared: f64 = 0.0;
        for instance in &self.instances {
            let mesh = self.mesh_of(instance);
            for position in &mesh.positions {
                let point = instance
                    .world_from_mesh
                    .transform_point3(mesh.origin + position.as_dvec3());
                farthest_squared = farthest_squared.max(point.distance_squared(centre));
            }
        }
        if farthest_squared > 0.0 {
            farthest_squared.sqrt().min(of_box)
        } else {
            of_box
        }
    }
}
