//! Where a curved triangle's new vertices go, on the CPU. Each function is the subroutine of that name in
//! `tessellate/evaluate.glsl`, which explains it. Sums are in the same order, so neighbours get the same bits here too.

use glam::{Vec3, Vec3Swizzles};

use super::corners::PatchCorner;
use crate::tessellate::point::{NO_EXTRAS, Point};
use crate::tessellate::settings::Surface;

/// The point with the barycentric coordinates `w`.
pub fn evaluate(surface: Surface, corners: &[PatchCorner; 3], w: Vec3) -> Point {
    let in_triangle = |w| blend(w, corners.map(|corner| corner.position));
    let on_sphere = |w| [in_triangle(w).normalize(); 2];
    let at_angles = |longitude: f32, latitude: f32| {
        on_sphere(Vec3::new(
            latitude.cos() * longitude.sin(),
            latitude.sin(),
            latitude.cos() * longitude.cos(),
        ))
    };
    let [position, normal] = match surface {
        Surface::Normalized => on_sphere(w),
        Surface::Angles => {
            let latitude = w.y.atan2((1.0 - w.y).max(1e-4));
            at_angles(
                (w.x / (1.0 - latitude.sin()).max(1e-9)).min(1.0).asin(),
                latitude,
            )
        }
        Surface::Polar if w.min_element() == 0.0 => on_sphere(w),
        Surface::Polar => at_angles(w.x.atan2(w.z), w.y.atan2(w.x + w.z)),
        Surface::Pn => {
            let bends = bends(corners, w + 0.5 * w.zxy(), w.yzx() + 0.5 * w.zxy());
            let middle_normals =
                [0, 1, 2].map(|side| middle_normal(&corners[side], &corners[(side + 1) % 3]));
            let normal = blend(w * w, corners.map(|corner| corner.normal))
                + blend(w * w.yzx(), middle_normals);
            [in_triangle(w) - blend(w * w.yzx(), bends), normal]
        }
        Surface::Phong => {
            let bends = bends(corners, Vec3::splat(0.75), Vec3::splat(0.75));
            [
                in_triangle(w) - blend(w * w.yzx(), bends),
                blend(w, corners.map(|corner| corner.normal)),
            ]
        }
        // A subdivision surface has no triangular patches.
        Surface::Flat | Surface::CatmullClark | Surface::Loop => {
            let [a, b, c] = corners.map(|corner| corner.position);
            [in_triangle(w), (b - a).cross(c - a)]
        }
    };
    Point {
        position,
        normal: normal.normalize_or_zero(),
        uv: blend(w, corners.map(|corner| corner.uv.extend(0.0))).truncate(),
        color: blend(w, corners.map(|corner| corner.color)),
        extras: NO_EXTRAS,
    }
}

pub fn blend(w: Vec3, [a, b, c]: [Vec3; 3]) -> Vec3 {
    w.x * a + w.y * b + w.z * c
}

fn bends(corners: &[PatchCorner; 3], at_from: Vec3, at_to: Vec3) -> [Vec3; 3] {
    let rise = |from: Vec3, to: Vec3, normal: Vec3| (to - from).dot(normal) * normal;
    [0, 1, 2].map(|side| {
        let [from, to] = [&corners[side], &corners[(side + 1) % 3]];
        at_from[side] * rise(from.position, to.position, from.edge_normals[0])
            + at_to[side] * rise(to.position, from.position, to.edge_normals[1])
    })
}

fn middle_normal(from: &PatchCorner, to: &PatchCorner) -> Vec3 {
    let along = (to.position - from.position).normalize_or_zero();
    let mean = from.normal + to.normal;
    (mean - 2.0 * mean.dot(along) * along).normalize_or_zero()
}
