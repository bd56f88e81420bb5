//! Joining segments into long paths, so that a pen is lifted rarely, and dropping the points that
//! make no visible difference (Douglas and Peucker, 1973). Lengths are in pixels.

use std::collections::{HashMap, VecDeque};

use glam::{DVec2, I64Vec2};

pub type Polyline = Vec<DVec2>;

/// Ends this close are one vertex.
const SAME_POINT: f64 = 1e-6;
/// Gaps up to this are closed, since no line is thin enough to show them.
const SMALL_GAP: f64 = 0.75;
/// The furthest that simplifying moves a path.
const TOLERANCE: f64 = 0.2;

pub fn into_paths(segments: impl Iterator<Item = [DVec2; 2]>) -> Vec<Polyline> {
    let segments = segments
        .filter(|[from, to]| from.distance(*to) > SAME_POINT)
        .map(Vec::from)
        .collect();
    let paths = join(join(segments, SAME_POINT), SMALL_GAP);
    let is_more_than_a_dot =
        |path: &Polyline| path.iter().any(|point| point.distance(path[0]) > TOLERANCE);
    paths
        .into_iter()
        .filter(is_more_than_a_dot)
        .map(|path| simplified(&path))
        .collect()
}

/// Joins paths whose ends are within `reach`. At a fork, the straightest way is taken.
fn join(mut paths: Vec<Polyline>, reach: f64) -> Vec<Polyline> {
    let cell_of = |point: DVec2| (point / (2.0 * reach)).floor().as_i64vec2();
    // Each path, and whether it is its last point that lies here.
    let mut ends: HashMap<I64Vec2, Vec<(usize, bool)>> = HashMap::new();
    for (index, path) in paths.iter().enumerate() {
        ends.entry(cell_of(path[0]))
            .or_default()
            .push((index, false));
        ends.entry(cell_of(path[path.len() - 1]))
            .or_default()
            .push((index, true));
    }

    let mut joined = Vec::new();
    for start in 0..paths.len() {
        let mut path = VecDeque::from(std::mem::take(&mut paths[start]));
        if path.is_empty() {
            continue;
        }
        for _ in 0..2 {
            loop {
                let tip = path[path.len() - 1];
                let heading = (path[path.len() - 1] - path[path.len() - 2]).normalize_or_zero();
                let cells = [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE]
                    .map(|step| cell_of(tip - reach) + step);
                let candidates = cells
                    .iter()
                    .filter_map(|cell| ends.get(cell))
                    .flatten()
                    .filter_map(|&(index, is_last)| {
                        let (near, next) = match (paths[index].as_slice(), is_last) {
                            ([near, next, ..], false) | ([.., next, near], true) => (*near, *next),
                            _ => return None,
                        };
                        (near.distance(tip) <= reach).then(|| {
                            (
                                heading.dot((next - near).normalize_or_zero()),
                                index,
                                is_last,
                            )
                        })
                    });
                let Some((_, index, is_last)) = candidates.max_by(|a, b| a.0.total_cmp(&b.0))
                else {
                    break;
                };
                let mut next = std::mem::take(&mut paths[index]);
                if is_last {
                    next.reverse();
                }
                path.extend(next.into_iter().skip_while(|point| *point == tip));
            }
            path.make_contiguous().reverse();
        }
        joined.push(path.into());
    }
    joined
}

fn simplified(path: &[DVec2]) -> Polyline {
    let mut kept = vec![path[0]];
    let mut waiting = vec![(0, path.len() - 1)];
    while let Some((first, last)) = waiting.pop() {
        let start = path[first];
        let chord = path[last] - path[first];
        let stray = |index: usize| {
            let share = ((path[index] - start).dot(chord)
                / chord.length_squared().max(f64::MIN_POSITIVE))
            .clamp(0.0, 1.0);
            (path[index].distance(start + chord * share), index)
        };
        match (first + 1..last)
            .map(stray)
            .max_by(|a, b| a.0.total_cmp(&b.0))
        {
            Some((distance, index)) if distance > TOLERANCE => {
                waiting.extend([(index, last), (first, index)]);
            }
            _ => kept.push(path[last]),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn a_cross_of_shuffled_segments_becomes_two_straight_paths() {
        let arm = |direction: DVec2| {
            (0..5).map(move |step| [direction * f64::from(step + 1), direction * f64::from(step)])
        };
        let paths = into_paths(
            [
                dvec2(2.0, 0.0),
                dvec2(0.0, 2.0),
                dvec2(0.0, -2.0),
                dvec2(-2.0, 0.0),
            ]
            .into_iter()
            .flat_map(arm),
        );
        assert_eq!(paths.len(), 2);
        assert!(
            paths
                .iter()
                .all(|path| path.len() == 2 && path[0] == -path[1] && path[0].length() == 10.0)
        );
    }

    #[test]
    fn a_circle_stays_within_the_tolerance() {
        let point = |step: u32| {
            100.0 * DVec2::from_angle(f64::from(step % 2000) * std::f64::consts::TAU / 2000.0)
        };
        let paths = into_paths((0..2000).map(|step| [point(step), point(step + 1)]));
        assert!(paths.len() == 1 && paths[0].len() < 80);
        assert!(
            paths[0]
                .windows(2)
                .all(|pair| pair[0].midpoint(pair[1]).length() >= 100.0 - TOLERANCE)
        );
    }
}
