//! Where two triangles pierce each other (Möller, "A Fast Triangle-Triangle Intersection Test", 1997). Each is cut by
//! the other's plane. Both cuts lie on the line in which the planes meet, and the triangles share what the cuts share.

use glam::DVec3;

use crate::mesh::area_normal;

/// Faces that meet at under about a degree are one surface that was written twice, with different rounding.
const LEAST_SINE: f64 = 0.02;

pub struct Crossing {
    pub ends: [DVec3; 2],
    /// Of each triangle, if the other's plane does not go through it but only along one of its sides.
    pub contacts: [Option<Contact>; 2],
}

#[derive(Clone, Copy)]
pub struct Contact {
    /// The corner that is off the plane.
    pub apex: usize,
    pub is_above: bool,
}

struct Cut {
    ends: [DVec3; 2],
    contact: Option<Contact>,
}

/// A corner that is within `slack` of a plane lies on it.
#[inline]
pub fn crossing(first: [DVec3; 3], second: [DVec3; 3], slack: f64) -> Option<Crossing> {
    let first_cut = cut(first, second, slack)?;
    let second_cut = cut(second, first, slack)?;
    let along = area_normal(first)
        .normalize()
        .cross(area_normal(second).normalize());
    let sine = along.length();
    if sine < LEAST_SINE {
        return None;
    }
    let place = |point: DVec3| along.dot(point - first[0]) / sine;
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

/// `None` if the plane misses the triangle, touches it in a point, or holds all of it.
#[inline]
fn cut(corners: [DVec3; 3], plane: [DVec3; 3], slack: f64) -> Option<Cut> {
    let normal = area_normal(plane);
    let rounding = slack * normal.length();
    let heights = corners.map(|corner| normal.dot(corner - plane[0]));
    let above = heights.iter().filter(|&&height| height > rounding).count();
    let below = heights.iter().filter(|&&height| height < -rounding).count();

    if above + below == 1 {
        let apex = heights.iter().position(|height| height.abs() > rounding)?;
        return Some(Cut {
            ends: [corners[(apex + 1) % 3], corners[(apex + 2) % 3]],
            contact: Some(Contact {
                apex,
                is_above: above == 1,
            }),
        });
    }
    if above == 0 || below == 0 {
        return None;
    }
    // One corner is alone on its side, and the plane cuts the two sides that meet there.
    let sign = if above == 1 { 1.0 } else { -1.0 };
    let lone = heights.iter().position(|height| sign * height > rounding)?;
    let ends = [(lone + 1) % 3, (lone + 2) % 3].map(|other| {
        let share = heights[lone] / (heights[lone] - heights[other]);
        corners[lone].lerp(corners[other], share.min(1.0))
    });
    Some(Cut {
        ends,
        contact: None,
    })
}
