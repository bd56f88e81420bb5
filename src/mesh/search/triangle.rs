//! Queries on one triangle: its closest point to a query point, and where a line passes through it.

use glam::DVec3;

use crate::mesh::area_normal;

/// Returns the barycentric coordinates of the triangle's closest point to `point`, and the distance between the two.
pub fn nearest_point(corners: [DVec3; 3], point: DVec3) -> (DVec3, f64) {
    let normal = area_normal(corners);
    let [a, b, c] = corners.map(|corner| corner - point);
    let in_plane = DVec3::new(
        normal.dot(b.cross(c)),
        normal.dot(c.cross(a)),
        normal.dot(a.cross(b)),
    ) / normal.length_squared();
    let on_edge = |from: DVec3, to: DVec3| {
        (from.dot(from - to) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    };
    let s = on_edge(a, b);
    let t = on_edge(b, c);
    let u = on_edge(c, a);
    let on_edges = [
        DVec3::new(1.0 - s, s, 0.0),
        DVec3::new(0.0, 1.0 - t, t),
        DVec3::new(u, 0.0, 1.0 - u),
    ];
    let candidates = on_edges
        .into_iter()
        .chain(in_plane.cmpge(DVec3::ZERO).all().then_some(in_plane));
    let measured = candidates.map(|weights| {
        (
            weights,
            (a * weights.x + b * weights.y + c * weights.z).length(),
        )
    });
    measured
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("a triangle has edges")
}

/// Where the line `origin + t * direction` passes through a triangle, from either side: the barycentric coordinates
/// there, and `t`. Touching an edge counts, but lying in the triangle's plane does not.
///
/// The line must pass all three edges on the same side. Two triangles get exactly opposite values for an edge that they
/// share, so no line slips through between them.
pub fn line_hit(corners: [DVec3; 3], origin: DVec3, direction: DVec3) -> Option<(DVec3, f64)> {
    let [a, b, c] = corners.map(|corner| corner - origin);
    let signed_volumes = DVec3::new(
        direction.dot(b.cross(c)),
        direction.dot(c.cross(a)),
        direction.dot(a.cross(b)),
    );
    let is_inside = signed_volumes.min_element() >= 0.0 || signed_volumes.max_element() <= 0.0;
    let sum = signed_volumes.element_sum();
    (is_inside && sum != 0.0).then(|| (signed_volumes / sum, a.dot(b.cross(c)) / sum))
}
