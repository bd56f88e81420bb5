//! Whether two convex shapes are apart (Gilbert, Johnson and Keerthi, "A Fast Procedure for Computing the Distance
//! Between Complex Objects in Three-Dimensional Space", 1988).
//!
//! Two shapes meet if the set of all differences of their points holds the origin. That set is known only by its
//! *support function*, which gives its farthest point in any direction. A simplex of such points is moved towards the
//! origin until it encloses it, or until the farthest point in the origin's direction falls short of it.

use glam::DVec3;

/// Shapes that nearly touch may need more steps than this. They count as touching.
const MOST_STEPS: usize = 20;

/// Whether a plane was found between the origin and a convex shape. The search for it starts along `direction`. The
/// answer `true` is a proof, so rounding in the simplex can cost only time.
pub fn misses_origin(support: impl Fn(DVec3) -> DVec3, mut direction: DVec3) -> bool {
    let mut simplex = Simplex::Empty;
    for _ in 0..MOST_STEPS {
        let farthest = support(direction);
        if farthest.dot(direction) < 0.0 {
            return true;
        }
        let Some(nearer) = simplex.with(farthest) else {
            return false;
        };
        (simplex, direction) = nearer;
    }
    false
}

/// The points are listed from the newest to the oldest. A triangle runs counter-clockwise as seen from the origin.
#[derive(Clone, Copy)]
enum Simplex {
    Empty,
    Point(DVec3),
    Segment(DVec3, DVec3),
    Triangle(DVec3, DVec3, DVec3),
}

/// A part of a simplex, and the direction from that part to the origin.
type NearestPart = (Simplex, DVec3);

impl Simplex {
    /// Adds the point `a`, and keeps the part that is nearest to the origin. Returns `None` if the origin is enclosed.
    #[inline]
    fn with(self, a: DVec3) -> Option<NearestPart> {
        match self {
            Self::Empty => Some((Self::Point(a), -a)),
            Self::Point(b) => Some(nearest_of_segment(a, b)),
            Self::Segment(b, c) => Some(nearest_of_triangle(a, b, c)),
            Self::Triangle(b, c, d) => {
                for (from, to) in [(b, c), (c, d), (d, b)] {
                    let faces_origin = (from - a).cross(to - a).dot(a) < 0.0;
                    if faces_origin {
                        return Some(nearest_of_triangle(a, from, to));
                    }
                }
                None
            }
        }
    }
}

#[inline]
fn nearest_of_segment(a: DVec3, b: DVec3) -> NearestPart {
    let along = b - a;
    if along.dot(a) >= 0.0 {
        return (Simplex::Point(a), -a);
    }
    (Simplex::Segment(a, b), a.cross(along).cross(along))
}

#[inline]
fn nearest_of_triangle(a: DVec3, b: DVec3, c: DVec3) -> NearestPart {
    let normal = (b - a).cross(c - a);
    let is_beyond_ac = normal.cross(c - a).dot(a) < 0.0;
    let is_beyond_ab = (b - a).cross(normal).dot(a) < 0.0;
    if is_beyond_ac && (c - a).dot(a) < 0.0 {
        nearest_of_segment(a, c)
    } else if is_beyond_ac || is_beyond_ab {
        nearest_of_segment(a, b)
    } else if normal.dot(a) < 0.0 {
        (Simplex::Triangle(a, b, c), normal)
    } else {
        (Simplex::Triangle(a, c, b), -normal)
    }
}
