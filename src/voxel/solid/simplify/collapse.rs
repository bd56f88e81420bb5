//! One *half-edge collapse*: a vertex is removed, and the hole is filled with a fan from one of its neighbours.
//!
//! ```text
//!     ●───●           ●───●
//!    ╱ ╲ ╱ ╲         ╱ ╲__ ╲         Seen from a direction in which no triangle is turned over, both fans cover the
//!   ●───○───◉   ▶   ●───────◉        same polygon. The height between them is greatest at the removed vertex, or
//!    ╲ ╱ ╲ ╱         ╲ ╱‾‾ ╱         where an old edge crosses a new one.
//!     ●───●           ●───●
//! ```
//!
//! No point moves by more than that height. Each triangle keeps the sum of these steps, which bounds its distance from
//! the first surface both ways (Cohen, Manocha and Olano, "Simplifying Polygonal Models Using Successive Mappings",
//! 1997).

use glam::{DVec3, Vec3Swizzles};

use crate::mesh::area_normal;
use crate::voxel::solid::collision::Triangle;

/// No new triangle's height is under this share of its longest side.
const THINNEST: f64 = 0.002;

/// A vertex's neighbours in counter-clockwise order, as seen from a direction that shows all its triangles' fronts.
pub struct Star {
    /// The neighbours relative to the vertex, with z towards the viewer.
    points: Vec<DVec3>,
}

impl Star {
    /// `None` if no such direction is found.
    pub fn new(centre: DVec3, ring: impl Iterator<Item = DVec3>) -> Option<Self> {
        const TRIES: usize = 8;
        const LEAST_FACING: f64 = 0.2;
        let mut points: Vec<DVec3> = ring.map(|point| point - centre).collect();
        let normal_at = |side: usize| {
            points[side]
                .cross(points[(side + 1) % points.len()])
                .normalize_or_zero()
        };
        let normals: Vec<DVec3> = (0..points.len()).map(normal_at).collect();
        let mut sum: DVec3 = normals.iter().sum();
        for _ in 0..TRIES {
            let view = sum.try_normalize()?;
            let worst = normals
                .iter()
                .min_by(|a, b| a.dot(view).total_cmp(&b.dot(view)))?;
            if worst.dot(view) > LEAST_FACING {
                let (across, up) = view.any_orthonormal_pair();
                for point in &mut points {
                    *point = DVec3::new(point.dot(across), point.dot(up), point.dot(view));
                }
                return Some(Self { points });
            }
            sum += worst;
        }
        None
    }

    /// How far the surface moves if the vertex collapses into its neighbour `target`. It is `None` if a new triangle
    /// would be turned over or be a sliver.
    pub fn movement(&self, target: usize) -> Option<f64> {
        let count = self.points.len();
        let point = |step: usize| self.points[(target + step) % count];
        let tip = point(0);
        let mut greatest = 0f64;
        for step in 1..count - 1 {
            let corners = [tip, point(step), point(step + 1)];
            let [a, b, c] = corners;
            let normal = area_normal(corners);
            let longest_squared = a
                .distance_squared(b)
                .max(b.distance_squared(c))
                .max(c.distance_squared(a));
            if normal.z < THINNEST * longest_squared
                || (Triangle {
                    corners,
                    ..Triangle::default()
                })
                .is_degenerate()
            {
                return None;
            }
            let is_over_vertex = [(a, b), (b, c), (c, a)]
                .iter()
                .all(|(from, to)| from.xy().perp_dot(to.xy()) >= -1e-9 * normal.z);
            if is_over_vertex {
                greatest = greatest.max((a.dot(normal) / normal.z).abs());
            }
        }
        for end in 2..count - 1 {
            let diagonal = point(end) - tip;
            for spoke in (1..count).filter(|&step| step != end).map(point) {
                let sine = spoke.xy().perp_dot(diagonal.xy());
                let on_spoke = tip.xy().perp_dot(diagonal.xy()) / sine;
                let on_diagonal = tip.xy().perp_dot(spoke.xy()) / sine;
                if (0.0..=1.0).contains(&on_spoke) && (0.0..=1.0).contains(&on_diagonal) {
                    greatest =
                        greatest.max((tip.z + on_diagonal * diagonal.z - on_spoke * spoke.z).abs());
                }
            }
        }
        Some(greatest)
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn a_vertex_on_a_ridge_collapses_freely_along_it_and_not_across_it() {
        let ring = [
            dvec3(1.0, 0.0, 0.0),
            dvec3(0.0, 1.0, -0.5),
            dvec3(-1.0, 0.0, 0.0),
            dvec3(0.0, -1.0, -0.5),
        ];
        let star = Star::new(DVec3::ZERO, ring.into_iter()).unwrap();
        let movements = [0, 1, 2, 3].map(|target| star.movement(target).unwrap());
        assert_eq!(movements, [0.0, 0.5, 0.0, 0.5]);
    }
}
