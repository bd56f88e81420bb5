//! Rays, nearest points and planes against a whole scene. Each query descends the scene's tree of instances, and then
//! the box tree of each mesh that it reaches. Boxes and triangles are measured in world coordinates, so an instance may
//! be stretched or mirrored.

use glam::{DVec3, DVec4};
use rayon::prelude::*;

use super::world::{Instance, Scene};
use crate::Bounds;
use crate::mesh::search::{line_hit, nearest_point};

/// A point on one of a scene's triangles, as a query found it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// The triangle's index in the scene. Of several triangles at the same distance, it is the lowest.
    pub triangle: u32,
    /// The point's barycentric coordinates, one for each vertex of the triangle in the mesh's order.
    pub weights: DVec3,
    /// The point, in world coordinates.
    pub position: DVec3,
    /// The distance from the query's point, or from the ray's origin.
    pub distance: f64,
}

impl Scene {
    /// The first point at which a ray meets a triangle, from its front or its back. Textures cut no holes here. Returns
    /// `None` if the ray meets nothing, or has no direction.
    pub fn first_hit(&self, origin: DVec3, direction: DVec3) -> Option<SurfacePoint> {
        let direction = direction.try_normalize().filter(|_| origin.is_finite())?;
        self.search_nearest(
            f64::INFINITY,
            |bounds| bounds.entered_by(origin, direction),
            |corners| line_hit(corners, origin, direction).filter(|&(_, distance)| distance >= 0.0),
        )
    }

    /// The point on the scene's triangles that is nearest to `point`. Returns `None` if the scene is empty, or the
    /// point is not finite.
    pub fn nearest_point(&self, point: DVec3) -> Option<SurfacePoint> {
        self.nearest_point_within(point, f64::INFINITY)
    }

    /// Like [`Self::nearest_point`], but ignores all that is farther than `reach`.
    pub(crate) fn nearest_point_within(&self, point: DVec3, reach: f64) -> Option<SurfacePoint> {
        if !point.is_finite() {
            return None;
        }
        self.search_nearest(
            reach,
            |bounds| Some(bounds.distance_to(point)),
            |corners| Some(nearest_point(corners, point)),
        )
    }

    /// The greatest distance from any of `points` to the scene's triangles, such as how far the vertices of a
    /// tessellated mesh are from the surface that it was made of. It is 0 if there is nothing to measure.
    pub fn greatest_distance(&self, points: &[DVec3]) -> f64 {
        const POINTS_PER_TASK: usize = 1 << 16;
        let tasks = points.par_chunks(POINTS_PER_TASK);
        tasks
            .map(|points| self.greatest_distance_in_turn(points))
            .reduce(|| 0.0, f64::max)
    }

    /// Neighbours in a list mostly share their nearest triangle. A point that is no farther from the last one's than
    /// the greatest distance so far cannot raise it, and needs no search (Taha and Hanbury, "An Efficient Algorithm for
    /// Calculating the Exact Hausdorff Distance", 2015).
    fn greatest_distance_in_turn(&self, points: &[DVec3]) -> f64 {
        let mut greatest = 0.0;
        let mut last_triangle = None;
        for &point in points {
            if last_triangle.is_some_and(|corners| nearest_point(corners, point).1 <= greatest) {
                continue;
            }
            if let Some(nearest) = self.nearest_point(point) {
                let instance = &self.instances[self.instance_of(nearest.triangle)];
                last_triangle =
                    Some(self.corners_in(instance, nearest.triangle - instance.first_triangle));
                greatest = nearest.distance.max(greatest);
            }
        }
        greatest
    }

    /// The indices of the triangles that the plane `ax + by + cz + d = 0` cuts or touches, in ascending order.
    pub fn triangles_across(&self, plane: DVec4) -> Vec<u32> {
        let mut triangles = Vec::new();
        let meets_plane = |bounds: Bounds| bounds.meets_plane(plane);
        self.tree().search(&meets_plane, &mut |index| {
            let instance = &self.instances[index as usize];
            let in_world = self.box_placer(instance);
            let tree = self.mesh_of(instance).tree();
            tree.search(&|bounds| meets_plane(in_world(bounds)), &mut |triangle| {
                let corners = self.corners_in(instance, triangle);
                let heights = DVec3::from(corners.map(|corner| plane.dot(corner.extend(1.0))));
                if heights.min_element() <= 0.0 && heights.max_element() >= 0.0 {
                    triangles.push(instance.first_triangle + triangle);
                }
            });
        });
        triangles.sort_unstable();
        triangles
    }

    /// Finds the triangle with the least distance, up to `reach`. `to_box` gives a lower bound of the distance for all
    /// that is in a box, and `to_triangle` barycentric coordinates and the distance. Either gives `None` for a miss.
    fn search_nearest(
        &self,
        reach: f64,
        to_box: impl Fn(Bounds) -> Option<f64>,
        to_triangle: impl Fn([DVec3; 3]) -> Option<(DVec3, f64)>,
    ) -> Option<SurfacePoint> {
        let mut nearest: Option<SurfacePoint> = None;
        let mut try_triangle = |instance: &Instance, own_index: u32, least: f64| {
            let [a, b, c] = self.corners_in(instance, own_index);
            let Some((weights, distance)) = to_triangle([a, b, c]) else {
                return least;
            };
            let triangle = instance.first_triangle + own_index;
            let wins_tie =
                distance == least && nearest.is_none_or(|other| triangle < other.triangle);
            if distance < least || wins_tie {
                nearest = Some(SurfacePoint {
                    triangle,
                    weights,
                    position: a * weights.x + b * weights.y + c * weights.z,
                    distance,
                });
            }
            least.min(distance)
        };

        self.tree()
            .search_nearest(reach, &to_box, &mut |index, least| {
                let instance = &self.instances[index as usize];
                // A mesh's tree is not built for a query that stays clear of it.
                if to_box(self.box_of(instance)).is_none_or(|distance| distance > least) {
                    return least;
                }
                let in_world = self.box_placer(instance);
                self.mesh_of(instance).search_nearest(
                    least,
                    &|bounds| to_box(in_world(bounds)),
                    &mut |triangle, least| try_triangle(instance, triangle, least),
                )
            });
        nearest
    }

    /// The function that takes a box of an instance's mesh tree to one that holds it in world coordinates.
    fn box_placer(&self, instance: &Instance) -> impl Fn(Bounds) -> Bounds + use<> {
        let world_from_offset = self.world_from_offset(instance);
        let slack = self
            .mesh_of(instance)
            .slack_after(&instance.world_from_mesh);
        move |bounds| bounds.transformed(&world_from_offset).grown(slack)
    }
}

#[cfg(test)]
mod tests;
