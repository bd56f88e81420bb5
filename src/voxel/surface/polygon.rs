//! Cutting convex polygons along the faces of cells. Lengths are in cells.

use glam::DVec3;

use crate::Bounds;

/// The maximum extent of a piece along any axis, in cells.
pub const PIECE_CELLS: f64 = 64.0;

pub fn clipped(corners: [DVec3; 3], Bounds { low, high }: Bounds) -> Vec<DVec3> {
    let mut polygon = corners.to_vec();
    for axis in 0..3 {
        polygon = clipped_to_side(&polygon, axis, low[axis], 1.0);
        polygon = clipped_to_side(&polygon, axis, high[axis], -1.0);
    }
    polygon
}

pub fn fan(polygon: &[DVec3]) -> impl Iterator<Item = [DVec3; 3]> {
    polygon[1..]
        .windows(2)
        .map(|pair| [polygon[0], pair[0], pair[1]])
}

/// Halves a convex polygon, along the faces of cells, until its parts are small enough. `take` gets each part.
pub fn cut_up(polygon: Vec<DVec3>, take: &mut impl FnMut(&[DVec3])) {
    if polygon.len() < 3 {
        return;
    }
    let bounds = Bounds::around(polygon.iter().copied());
    let axis = bounds.size().max_position();
    if bounds.size()[axis] <= PIECE_CELLS {
        return take(&polygon);
    }
    for side in [1.0, -1.0] {
        cut_up(
            clipped_to_side(&polygon, axis, bounds.centre()[axis].round(), side),
            take,
        );
    }
}

/// Clips a polygon to one side of the plane at `level` along `axis`. A `side` of 1 keeps the part above the plane, and
/// -1 the part below.
pub fn clipped_to_side(polygon: &[DVec3], axis: usize, level: f64, side: f64) -> Vec<DVec3> {
    let is_in = |point: DVec3| (point[axis] - level) * side >= 0.0;
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if is_in(from) {
            kept.push(from);
        }
        if is_in(from) != is_in(to) {
            // Interpolating from the nearer end keeps the precision, however far off the other end is.
            let (near, far) = if (from[axis] - level).abs() < (to[axis] - level).abs() {
                (from, to)
            } else {
                (to, from)
            };
            let mut crossing =
                near + (far - near) * ((level - near[axis]) / (far[axis] - near[axis]));
            crossing[axis] = level;
            kept.push(crossing);
        }
    }
    kept
}

/// Clips a polygon to the side of any plane that its normal points to.
pub fn clipped_to_plane(polygon: &[DVec3], on_plane: DVec3, normal: DVec3) -> Vec<DVec3> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [start, end] = [from, to].map(|point| (point - on_plane).dot(normal));
        if start >= 0.0 {
            kept.push(from);
        }
        if start * end < 0.0 {
            kept.push(from.lerp(to, start / (start - end)));
        }
    }
    kept
}
