//! Where a camera stands if nobody says where.

use glam::UVec2;

use super::camera::{Camera, radius};
use super::world::Scene;

impl Scene {
    /// The same camera, moved to where it sees everything however that is turned. The command line's
    /// default is this, from the front.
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
