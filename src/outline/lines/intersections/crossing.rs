//! Triangle-triangle intersection (Möller, "A Fast Triangle-Triangle Intersection Test", 1997). Each triangle is cut by
//! the other's plane. Both cuts lie on the line in which the planes meet, and the intersection is their overlap.

use glam::{BVec3, DVec3};

use crate::mesh::area_normal;

/// The sine of the smallest angle at which faces count as crossing. Faces that meet at under about a degree are one
/// surface that was written twice, with different rounding.
const LEAST_SINE: f64 = 0.02;

/// The segment in which two triangles intersect.
pub struct Crossing {
    pub ends: [DVec3; 2],
    /// For each triangle, `Some` if it only touches the other's plane along one of its sides.
    pub contacts: [Option<Contact>; 2],
}

#[derive(Clone, Copy)]
pub struct Contact {
    /// The index, from 0 to 2, of the corner that is off the plane.
    pub apex: usize,
    /// Whether that corner is on the side that the plane's normal points to.
    pub is_above: bool,
}

/// The segment in which a plane cuts a triangle.
struct Cut {
    ends: [DVec3; 2],
    contact: Option<Contact>,
}

/// A triangle and its plane.
#[derive(Clone, Copy)]
pub struct PlaneTriangle {
    pub corners: [DVec3; 3],
    /// The unit normal, or zero if the triangle has no area.
    normal: DVec3,
}

impl PlaneTriangle {
    #[inline]
    pub fn new(corners: [DVec3; 3]) -> Self {
        Self {
            corners,
            normal: area_normal(corners).normalize_or_zero(),
        }
    }

    #[inline]
    fn signed_distances(&self, corners: [DVec3; 3]) -> DVec3 {
        DVec3::from(corners.map(|corner| self.normal.dot(corner - self.corners[0])))
    }
}

/// Intersects two triangles. A corner that is within the distance `slack` of a plane counts as lying on it.
#[inline]
pub fn crossing(first: &PlaneTriangle, second: [DVec3; 3], slack: f64) -> Option<Crossing> {
    let second_cut = cut(second, first.signed_distances(second), slack)?;
    let second = PlaneTriangle::new(second);
    let first_cut = cut(first.corners, second.signed_distances(first.corners), slack)?;
    let along = first.normal.cross(second.normal);
    let sine = along.length();
    if sine < LEAST_SINE {
        return None;
    }
    let place = |point: DVec3| along.dot(point - first.corners[0]) / sine;
    let in_order = |[a, b]: [DVec3; 2]| if place(a) <= place(b) { [a, b] } else { [b, a] };
    let [a, b] = in_order(first_cut.ends);
    let [c, d] = in_order(second_cut.ends);
    let start = if place(a) > place(c) { a } else { c };
    let end = if place(b) < place(d) { b } else { d };
    (place(end) - place(start) > slack).then_some(Crossing {
        ends: [start, end],
        contacts: [first_cut.contact, second_cut.contact],
    })
}

/// Cuts a triangle by a plane, given its corners' signed distances from that plane. Returns `None` if the plane misses
/// the triangle, touches it in a point, or contains all of it.
#[inline(always)]
fn cut(corners: [DVec3; 3], distances: DVec3, slack: f64) -> Option<Cut> {
    let count = |is_so: BVec3| u32::from(is_so.x) + u32::from(is_so.y) + u32::from(is_so.z);
    let above = count(distances.cmpgt(DVec3::splat(slack)));
    let below = count(distances.cmplt(DVec3::splat(-slack)));
    let is_touching = above + below == 1;
    if above * below == 0 && !is_touching {
        return None;
    }
    if is_touching {
        let apex = distances.abs().max_position();
        return Some(Cut {
            ends: [corners[(apex + 1) % 3], corners[(apex + 2) % 3]],
            contact: Some(Contact {
                apex,
                is_above: above == 1,
            }),
        });
    }
    // One corner is alone on its side, and the plane cuts the two sides that meet there.
    let lone = if above == 1 {
        distances.max_position()
    } else {
        distances.min_position()
    };
    let ends = [(lone + 1) % 3, (lone + 2) % 3].map(|other| {
        let share = distances[lone] / (distances[lone] - distances[other]);
        corners[lone].lerp(corners[other], share.min(1.0))
    });
    Some(Cut {
        ends,
        contact: None,
    })
}
