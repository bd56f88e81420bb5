//! Finds the circles and arcs that a path's points were taken from.
//!
//! An exporter puts its vertices on the true curve, and keeps its chords within one error of it. So a run of points is
//! an arc if they lie on one circle, each step turns by less than a crease does, and no chord strays much farther from
//! the circle than the others. A hexagon fails the second test, and a flat beside a bore the third.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::outline::vector::path::Path;

/// The widest angle that one chord of an arc may span. A polygon of ten sides or more is a circle.
const MOST_STEP: f64 = 39.0 / 360.0 * TAU;
/// The fewest chords of an arc. Any three points lie on a circle.
const LEAST_CHORDS: usize = 3;
/// How much farther than the median a chord may stray. Simplifying can double a chord, which strays four times as far.
const MOST_UNEVENNESS: f64 = 4.5;
/// How far a point may lie off the circle, as a share of the median chord's error.
const MOST_MISS: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub centre: DVec2,
    pub radius: f64,
}

/// A path, as a CAD program would have it.
pub enum Curve {
    Circle(Circle),
    /// The corners, each with the angle that the arc from it to the next one spans. That is 0 for a straight line, and
    /// positive for a turn from x towards y.
    Corners(Vec<(DVec2, f64)>),
}

impl Circle {
    /// The circle through three points, unless they lie on a line.
    pub fn through([a, b, c]: [DVec2; 3]) -> Option<Self> {
        let [first, second] = [b - a, c - a];
        let offset = (second * first.length_squared() - first * second.length_squared()).perp()
            / (-2.0 * first.perp_dot(second));
        offset.is_finite().then(|| Self {
            centre: a + offset,
            radius: offset.length(),
        })
    }
}

/// The curve of a path. No point lies farther from it than half of `tolerance`, or than a tenth of its chords' error.
pub fn curve_of(path: &Path, tolerance: f64) -> Curve {
    let mut points = path.points.clone();
    if path.is_closed {
        points.rotate_left(after_longest_side(&path.points));
        points.push(points[0]);
        let count = points.len();
        let circle = Circle::through([points[0], points[count / 3], points[2 * count / 3]]);
        if let Some(circle) =
            circle.filter(|&circle| span_along(circle, &points, tolerance).is_some())
        {
            return Curve::Circle(circle);
        }
    }
    let mut corners = Vec::new();
    let mut start = 0;
    while start + 1 < points.len() {
        let (chords, span) = longest_arc(&points[start..], tolerance).unwrap_or((1, 0.0));
        corners.push((points[start], span));
        start += chords;
    }
    if !path.is_closed {
        corners.push((points[start], 0.0));
    }
    Curve::Corners(corners)
}

/// The corner of a loop at which no arc is likely to be under way: the sharpest, or else the end of the longest side.
fn after_longest_side(points: &[DVec2]) -> usize {
    let count = points.len();
    let rank = |&index: &usize| {
        let before = points[index] - points[(index + count - 1) % count];
        let after = points[(index + 1) % count] - points[index];
        (
            before.angle_to(after).abs() > MOST_STEP,
            before.length().to_bits(),
        )
    };
    (0..count).max_by_key(rank).unwrap_or(0)
}

/// The number of chords of the longest arc from the first point, and the angle that it spans.
fn longest_arc(points: &[DVec2], tolerance: f64) -> Option<(usize, f64)> {
    let span_of = |chords: usize| {
        let run = points.get(..=chords)?;
        let span = span_along(
            Circle::through([run[0], run[chords / 2], run[chords]])?,
            run,
            tolerance,
        )?;
        (span.abs() < 0.99 * TAU).then_some(span)
    };
    let mut best = (LEAST_CHORDS, span_of(LEAST_CHORDS)?);
    // The step doubles while the arc goes on, and then halves.
    let mut step = 1;
    let mut is_growing = true;
    while step > 0 {
        let longer = span_of(best.0 + step).map(|span| (best.0 + step, span));
        is_growing &= longer.is_some();
        best = longer.unwrap_or(best);
        step = if is_growing { 2 * step } else { step / 2 };
    }
    Some(best)
}

/// The angle that the points span, if they are an arc of this circle.
fn span_along(circle: Circle, points: &[DVec2], tolerance: f64) -> Option<f64> {
    let step_of = |pair: &[DVec2]| (pair[0] - circle.centre).angle_to(pair[1] - circle.centre);
    let steps: Vec<f64> = points.windows(2).map(step_of).collect();
    let span: f64 = steps.iter().sum();
    let mut errors: Vec<f64> = steps
        .iter()
        .map(|step| circle.radius * (1.0 - (step / 2.0).cos()))
        .collect();
    errors.sort_by(f64::total_cmp);
    let median = errors[(errors.len() - 1) / 2];
    let greatest = errors[errors.len() - 1];
    let most_miss = (tolerance / 2.0).max(MOST_MISS * median);
    // Any chamfered corner with equal legs lies on a circle too, so the shortest arcs have to be regular.
    let unevenness = if steps.len() == LEAST_CHORDS {
        1.1 * errors[0]
    } else {
        MOST_UNEVENNESS * median
    };
    let is_arc = steps
        .iter()
        .all(|step| (0.0..MOST_STEP).contains(&(step * span.signum())))
        && greatest <= unevenness.max(tolerance / 2.0)
        && points
            .iter()
            .all(|point| (point.distance(circle.centre) - circle.radius).abs() <= most_miss);
    is_arc.then_some(span)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arc(centre: DVec2, radius: f64, degrees: impl Iterator<Item = i32>) -> Vec<DVec2> {
        degrees
            .map(|degrees| centre + radius * DVec2::from_angle(f64::from(degrees).to_radians()))
            .collect()
    }

    /// The spans of a closed path's sides in degrees, sorted.
    fn spans(points: Vec<DVec2>) -> Vec<i32> {
        let Curve::Corners(corners) = curve_of(&Path::exact(points, true), 0.005) else {
            return vec![360];
        };
        let mut spans: Vec<i32> = corners
            .iter()
            .map(|(_, span)| span.to_degrees().round() as i32)
            .collect();
        spans.sort_unstable();
        spans
    }

    #[test]
    fn a_polygon_of_ten_sides_or_more_is_a_circle_and_a_hexagon_or_an_octagon_is_not() {
        for (step, expected) in [
            (60, vec![0; 6]),
            (45, vec![0; 8]),
            (36, vec![360]),
            (1, vec![360]),
        ] {
            assert_eq!(
                spans(arc(DVec2::ONE, 4.0, (0..360).step_by(step))),
                expected
            );
        }
    }

    #[test]
    fn a_slot_a_bore_with_a_flat_and_a_rounded_square_keep_their_straight_sides() {
        let slot = [
            arc(DVec2::X * 5.0, 2.0, (-90..=90).step_by(15)),
            arc(DVec2::ZERO, 2.0, (90..=270).step_by(15)),
        ];
        assert_eq!(spans(slot.concat()), [0, 0, 180, 180]);
        assert_eq!(
            spans(arc(DVec2::ZERO, 3.0, (15..=345).rev().step_by(10))),
            [-330, 0]
        );
        let corner = |quarter: i32| {
            arc(
                9.0 * DVec2::from_angle(f64::from(45 + 90 * quarter).to_radians()),
                2.0,
                (0..4).map(|step| 90 * quarter + 30 * step),
            )
        };
        assert_eq!(
            spans((0..4).flat_map(corner).collect()),
            [0, 0, 0, 0, 90, 90, 90, 90]
        );
    }
}
