//! Dropping the points of a path that make no difference (Douglas and Peucker, "Algorithms for the Reduction of the
//! Number of Points Required to Represent a Digitized Line or Its Caricature", 1973).

use glam::DVec2;

use super::path::Path;
use crate::outline::settings::Settings;

/// Simplifies a path by the settings' tolerance. If arcs are to be found in it, it keeps the points that show them, and
/// loses those in the middle of straight runs.
pub fn simplify_for(path: &mut Path, settings: &Settings) {
    let tolerance = settings.tolerance_in_effect();
    if !settings.has_arcs() {
        return simplify(path, tolerance);
    }
    simplify(path, tolerance / 4.0);
    // Where a chord is parallel to a side, any point of that side may have been kept.
    let count = path.points.len();
    let point = |index: usize| path.points[index % count];
    let is_corner = |&index: &usize| {
        let is_end = !path.is_closed && (index == 0 || index == count - 1);
        is_end
            || farthest(
                &[point(index)],
                [point(index + count - 1), point(index + 1)],
            )
            .0 > tolerance / 100.0
    };
    let corners: Vec<DVec2> = (0..count).filter(is_corner).map(point).collect();
    if corners.len() > 2 {
        path.points = corners;
    }
}

/// Drops points from a path. Every original point stays within `tolerance` of the result.
pub fn simplify(path: &mut Path, tolerance: f64) {
    let points = &mut path.points;
    if path.is_closed {
        // A loop's first point is always kept, so start at a corner. The farthest point from any given one is never in
        // the middle of a straight run.
        let (_, corner) = farthest(points, [points[0]; 2]);
        points.rotate_left(corner);
        points.push(points[0]);
    }

    let kept = needed_points(points, tolerance);
    path.points = kept.into_iter().map(|index| points[index]).collect();
    if path.is_closed {
        path.points.pop();
        // A loop of two points is one open stroke.
        path.is_closed = path.points.len() > 2;
    }
}

/// The indices of the points that an open line needs to stay within `tolerance` of all.
pub fn needed_points(points: &[DVec2], tolerance: f64) -> Vec<usize> {
    let mut kept = vec![0];
    let mut waiting = vec![(0, points.len() - 1)];
    while let Some((first, last)) = waiting.pop() {
        let (distance, index) = farthest(&points[first..=last], [points[first], points[last]]);
        if distance > tolerance {
            waiting.push((first + index, last));
            waiting.push((first, first + index));
            continue;
        }
        // All points of a run that is parallel to a chord are equally far from it, so the run may have been split
        // anywhere. Undo such a split.
        if let [.., before, _] = kept[..]
            && farthest(&points[before..=last], [points[before], points[last]]).0 <= tolerance
        {
            kept.pop();
        }
        kept.push(last);
    }
    kept
}

/// The greatest distance of any of the points from a segment, and that point's index.
fn farthest(points: &[DVec2], segment: [DVec2; 2]) -> (f64, usize) {
    let mut farthest = (0.0, 0);
    for (index, &point) in points.iter().enumerate() {
        let distance = distance_to_segment(point, segment);
        if distance > farthest.0 {
            farthest = (distance, index);
        }
    }
    farthest
}

pub fn distance_to_segment(point: DVec2, [start, end]: [DVec2; 2]) -> f64 {
    let chord = end - start;
    let share = (point - start).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
    point.distance(start + chord * share.clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_stays_within_the_tolerance() {
        let point =
            |step: u32| 100.0 * DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 2000.0);
        for (tolerance, most_points) in [(0.2, 80), (0.01, 300)] {
            let mut path = Path::exact((0..2000).map(point).collect(), true);
            simplify(&mut path, tolerance);
            assert!(path.is_closed && path.points.len() < most_points);
            for pair in path.points.windows(2) {
                assert!(pair[0].midpoint(pair[1]).length() >= 100.0 - tolerance);
            }
        }
    }

    #[test]
    fn a_loop_keeps_only_its_corners_wherever_it_starts() {
        let corners = [[0.0, 0.0], [9.0, 0.0], [6.0, 3.0], [3.0, 3.0]].map(DVec2::from);
        let point = |step: usize| {
            corners[step / 4 % 4].lerp(corners[(step / 4 + 1) % 4], (step % 4) as f64 / 4.0)
        };
        for start in 0..16 {
            let mut path = Path::exact((start..start + 16).map(point).collect(), true);
            simplify(&mut path, 0.01);
            assert!(
                path.points.len() == 4 && corners.iter().all(|corner| path.points.contains(corner))
            );
        }
    }
}
