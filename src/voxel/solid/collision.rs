//! Whether two triangles of one mesh meet anywhere but in the vertices that they share. Lengths are in cells.

use glam::DVec3;

use crate::Bounds;
use crate::mesh::area_normal;
use crate::mesh::search::CornerBoxes;

/// Triangles that come this near count as colliding, so that rounding to single precision does not make them collide.
pub const GAP: f64 = 2e-4;

/// Two triangles on one edge are folded onto each other if the cosine between their normals is below this.
const FOLDED: f64 = -0.98;

#[derive(Clone, Copy, Default)]
pub struct Triangle {
    pub vertices: [u32; 3],
    pub corners: [DVec3; 3],
}

impl Triangle {
    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.corners)
    }

    /// Whether a corner lies all but on the opposite side.
    #[inline]
    pub fn is_degenerate(&self) -> bool {
        let [a, b, c] = self.corners;
        let longest_squared = a
            .distance_squared(b)
            .max(b.distance_squared(c))
            .max(c.distance_squared(a));
        area_normal(self.corners).length_squared() <= (4.0 * GAP).powi(2) * longest_squared
    }

    pub fn collides_with(&self, other: &Self) -> bool {
        if !self.bounds().grown(GAP).overlaps(other.bounds()) {
            return false;
        }
        let is_shared = self.vertices.map(|vertex| other.vertices.contains(&vertex));
        if is_shared.iter().filter(|&&is_shared| is_shared).count() >= 2 {
            let [own, others] = [self, other].map(|triangle| area_normal(triangle.corners));
            return own.dot(others)
                <= FOLDED * (own.length_squared() * others.length_squared()).sqrt();
        }
        let mut own = self.corners;
        let mut others = other.corners;
        let mut first_free = 0;
        if let Some(tip) = is_shared.iter().position(|&is_shared| is_shared) {
            own.rotate_left(tip);
            others.rotate_left(
                other
                    .vertices
                    .iter()
                    .take_while(|&&vertex| vertex != self.vertices[tip])
                    .count(),
            );
            first_free = 1;
        }
        if is_beyond(own, &others[first_free..]) || is_beyond(others, &own[first_free..]) {
            return false;
        }
        let [own, others] = [own, others].map(CornerBoxes::of_triangle);
        if first_free == 1 {
            !own.is_apart_but_for_tip(&others, GAP)
        } else {
            !own.is_apart_from(&others, GAP)
        }
    }
}

/// The quick test that settles most pairs: whether all `points` lie on one side of a triangle's plane, or outside one
/// of the planes that stand on its sides. If there are only two, the third is the triangle's first corner.
#[inline]
fn is_beyond(corners: [DVec3; 3], points: &[DVec3]) -> bool {
    let are_ahead = |from: DVec3, direction: DVec3| {
        let least = points
            .iter()
            .map(|&point| (point - from).dot(direction))
            .fold(f64::INFINITY, f64::min);
        least > 0.0 && least * least > GAP * GAP * direction.length_squared()
    };
    let [a, b, c] = corners;
    let normal = area_normal(corners);
    are_ahead(a, (b - a).cross(normal))
        || are_ahead(a, (a - c).cross(normal))
        || (points.len() == 3 && are_ahead(b, (c - b).cross(normal)))
        || are_ahead(a, normal)
        || are_ahead(a, -normal)
}
