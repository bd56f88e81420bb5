//! Lines that run across faces, where a value that is known at their corners is zero. `outline/curve.glsl` is the
//! same on the GPU. All is in the mesh's local space.
//!
//! The smooth contour is where the interpolated normal is square to the way to the eye (Hertzmann and Zorin,
//! "Illustrating Smooth Surfaces", 2000). Unlike the edges' silhouettes, it neither forks nor zigzags.

use glam::{DVec3, DVec4, Vec3};

use super::surface::Point;

/// The eye as a homogeneous point: a parallel view's is infinitely far away.
#[derive(Clone, Copy)]
pub struct Eye(pub DVec4);

impl Eye {
    #[inline]
    fn direction_from(self, point: Point) -> Vec3 {
        let way = self.0.truncate() - self.0.w * point.position.as_dvec3();
        way.normalize_or_zero().as_vec3()
    }
}

/// The corners' weights at the two points where a value is zero on the sides of a face.
#[inline]
fn zero_crossing(values: [f32; 3]) -> Option<[DVec3; 2]> {
    let is_positive = values.map(|value| value > 0.0);
    let is_alone = |&k: &usize| {
        is_positive[k] != is_positive[(k + 1) % 3] && is_positive[k] != is_positive[(k + 2) % 3]
    };
    let lone = (0..3).find(is_alone)?;
    Some([(lone + 1) % 3, (lone + 2) % 3].map(|other| {
        let [own, others] = [values[lone], values[other]].map(f64::from);
        DVec3::AXES[lone].lerp(DVec3::AXES[other], own / (own - others))
    }))
}

fn position_at([a, b, c]: [Point; 3], weights: DVec3) -> DVec3 {
    a.position.as_dvec3() * weights.x
        + b.position.as_dvec3() * weights.y
        + c.position.as_dvec3() * weights.z
}

#[inline]
pub fn contour(corners: [Point; 3], eye: Eye) -> Option<[DVec3; 2]> {
    let facings = corners.map(|corner| corner.normal.dot(eye.direction_from(corner)));
    Some(zero_crossing(facings)?.map(|weights| position_at(corners, weights)))
}
