//! The distance from a point to the nearest surface. The CPU renderers' depths are integers, so their near plane has to
//! be as far from the eye as it can be without clipping anything.

use glam::DVec3;

use super::world::Scene;
use crate::mesh::search::nearest_point;
use crate::mesh::{Bounds, TRIANGLES_PER_BOX};

impl Scene {
    /// The distance from `point` to the nearest triangle, or `most` if none is nearer than that.
    pub(crate) fn clearance(&self, point: DVec3, most: f64) -> f64 {
        let mut clearance = most;
        for instance in &self.instances {
            let world_from_mesh = &instance.world_from_mesh;
            let distance_to =
                |bounds: Bounds| bounds.transformed(world_from_mesh).distance_to(point);
            let mesh = self.mesh_of(instance);
            if distance_to(mesh.bounds) >= clearance {
                continue;
            }
            for (index, &bounds) in mesh.boxes().iter().enumerate() {
                if distance_to(bounds) >= clearance {
                    continue;
                }
                let first = index * TRIANGLES_PER_BOX;
                for triangle in first..mesh.triangles.len().min(first + TRIANGLES_PER_BOX) {
                    let corners = mesh
                        .exact_corners(triangle)
                        .map(|corner| world_from_mesh.transform_point3(corner));
                    if Bounds::around(corners).distance_to(point) < clearance {
                        let (_, distance) = nearest_point(corners, point);
                        clearance = clearance.min(distance);
                    }
                }
            }
        }
        clearance
    }
}
