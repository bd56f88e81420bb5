//! Curves that run across faces, along the zero set of a value that is interpolated from their corners.
//! `glsl/outline/curves/` is the same on the GPU. All positions are in the mesh's local space.
//!
//! The smooth contour is where the interpolated normal is perpendicular to the direction to the eye (Hertzmann and
//! Zorin, "Illustrating Smooth Surfaces", 2000). Unlike silhouette edges, it neither forks nor zigzags.
//!
//! A suggestive contour is where a contour would appear first if the eye moved a little (DeCarlo, Finkelstein,
//! Rusinkiewicz and Santella, "Suggestive Contours for Conveying Shape", 2003). Going over the surface towards the eye,
//! it is where concave turns into convex: the *radial curvature* is zero, and increasing.

use glam::{DVec3, DVec4, Vec3};

use super::curvature::Curvature;
use super::surface::Point;
use crate::scene::positive_part;

/// The largest cosine between the normal and the direction to the eye at which suggestive contours are drawn. Above it,
/// that direction's projection onto the tangent plane is unstable.
const MOST_FACING: f32 = 0.95;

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

/// The barycentric coordinates of the two points on a face's sides where the interpolated value is zero, or `None` if
/// it does not change sign.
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

/// The ends of the piece of the smooth contour that crosses a face, if there is one.
#[inline]
pub fn contour(corners: [Point; 3], eye: Eye) -> Option<[DVec3; 2]> {
    let facings = corners.map(|corner| corner.normal.dot(eye.direction_from(corner)));
    Some(zero_crossing(facings)?.map(|weights| position_at(corners, weights)))
}

/// The view-dependent quantities at one corner of a face.
struct ViewedCorner<'a> {
    curvature: &'a Curvature,
    normal: Vec3,
    /// The cosine of the angle between the normal and the direction to the eye.
    facing: f32,
    /// The direction to the eye, projected onto the tangent plane. Its length is the sine of the angle from the normal.
    radial: Vec3,
}

impl ViewedCorner<'_> {
    fn radial_curvature(&self) -> f32 {
        self.radial.dot(self.curvature.shape_operator * self.radial)
    }

    /// The derivative of the radial curvature along `radial`, valid where that curvature is zero. The second term
    /// accounts for the turning of `radial` itself.
    fn radial_derivative(&self) -> f32 {
        let direction = self.radial.normalize_or_zero();
        let [x, y, z] = self.curvature.derivatives;
        let derivative = x * self.radial.x + y * self.radial.y + z * self.radial.z;
        let twist = self
            .normal
            .cross(direction)
            .dot(self.curvature.shape_operator * direction);
        direction.dot(derivative * direction) - 2.0 * self.facing * twist * twist
    }
}

/// The ends of the piece of a suggestive contour that crosses a face, if there is one. `threshold` is the least
/// derivative of the radial curvature. It fades to zero towards the true contour, so that the two lines meet.
#[inline]
pub fn suggestive_contour(
    corners: [Point; 3],
    curvatures: [&Curvature; 3],
    eye: Eye,
    threshold: f32,
) -> Option<[DVec3; 2]> {
    let viewed_corners = [0, 1, 2].map(|k| {
        let to_eye = eye.direction_from(corners[k]);
        let normal = corners[k].normal;
        ViewedCorner {
            curvature: curvatures[k],
            normal,
            facing: normal.dot(to_eye),
            radial: to_eye.reject_from_normalized(normal),
        }
    });
    let ends = zero_crossing(
        viewed_corners
            .each_ref()
            .map(ViewedCorner::radial_curvature),
    )?;

    let facings = Vec3::from(viewed_corners.each_ref().map(|viewed| viewed.facing));
    let radial_derivatives = Vec3::from(
        viewed_corners
            .each_ref()
            .map(ViewedCorner::radial_derivative),
    );
    let conditions = [
        facings,
        MOST_FACING - facings,
        radial_derivatives - threshold * facings,
    ];
    let at = |weights: DVec3| conditions.map(|values| values.as_dvec3().dot(weights));
    let kept = positive_part(at(ends[0]), at(ends[1]))?;
    Some(kept.map(|share| position_at(corners, ends[0].lerp(ends[1], share))))
}
