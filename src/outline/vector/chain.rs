//! Joining segments into long paths, so that a pen is lifted rarely, and dropping the points that
//! make no visible difference (Douglas and Peucker, 1973). Lengths are in pixels.

use std::collections::HashMap;

use glam::{DVec2, I64Vec2};

pub type Polyline = Vec<DVec2>;

/// Ends this close are one vertex.
const SAME_POINT: f64 = 1e-6;
/// Gaps up to this are closed, since no line is thin enough to show them.
const SMALL_GAP: f64 = 0.75;
/// The furthest that simplifying moves a path.
pub const TOLERANCE: f64 = 0.2;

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

#[derive(Clone, Copy)]
struct PathEnd {
    path: usize,
    is_last: bool,
}

/// The paths that are still to be joined, with their ends filed in a grid. One that has been taken is
/// left empty.
struct LoosePaths {
    paths: Vec<Polyline>,
    ends: HashMap<I64Vec2, Vec<PathEnd>>,
    reach: f64,
}

impl LoosePaths {
    fn new(paths: Vec<Polyline>, reach: f64) -> Self {
        let mut ends: HashMap<I64Vec2, Vec<PathEnd>> = HashMap::new();
        for (path, points) in paths.iter().enumerate() {
            for (point, is_last) in [(points[0], false), (points[points.len() - 1], true)] {
                let cell = ends.entry(cell_of(point, reach)).or_default();
                cell.push(PathEnd { path, is_last });
            }
        }
        Self { paths, ends, reach }
    }

    /// Takes a path out, turned so that it starts at this end.
    fn take(&mut self, end: PathEnd) -> Polyline {
        let mut path = std::mem::take(&mut self.paths[end.path]);
        if end.is_last {
            path.reverse();
        }
        path
    }

    /// Of the ends within reach of `tip`, the one whose path leads on most nearly along `heading`.
    fn straightest_from(&self, tip: DVec2, heading: DVec2) -> Option<PathEnd> {
        let first_cell = cell_of(tip - self.reach, self.reach);
        let mut best: Option<(f64, PathEnd)> = None;
        for step in [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE] {
            let Some(ends) = self.ends.get(&(first_cell + step)) else {
                continue;
            };
            for &end in ends {
                let (near, next) = match (self.paths[end.path].as_slice(), end.is_last) {
                    ([near, next, ..], false) | ([.., next, near], true) => (*near, *next),
                    _ => continue,
                };
                if near.distance(tip) <= self.reach {
                    let cosine = heading.dot((next - near).normalize_or_zero());
                    if best.is_none_or(|(highest, _)| cosine.total_cmp(&highest).is_ge()) {
                        best = Some((cosine, end));
                    }
                }
            }
        }
        best.map(|(_, end)| end)
    }

    /// Moves paths onto the end of `path` for as long as there is one within reach.
    fn lengthen(&mut self, path: &mut Polyline) {
        while let [.., before, tip] = path[..] {
            let heading = (tip - before).normalize_or_zero();
            let Some(end) = self.straightest_from(tip, heading) else {
                return;
            };
            let next = self.take(end);
            path.extend(next.into_iter().skip_while(|point| *point == tip));
        }
    }
}

/// Cells are so wide that two by two of them hold all that is within `reach` of a point.
fn cell_of(point: DVec2, reach: f64) -> I64Vec2 {
    (point / (2.0 * reach)).floor().as_i64vec2()
}

/// Joins paths whose ends are within `reach`. At a fork, the straightest way is taken.
fn join(paths: Vec<Polyline>, reach: f64) -> Vec<Polyline> {
    let mut loose = LoosePaths::new(paths, reach);
    let mut joined = Vec::new();
    for start in 0..loose.paths.len() {
        let mut path = std::mem::take(&mut loose.paths[start]);
        if path.is_empty() {
            continue;
        }
        // At one end and then at the other, which leaves it the way round that it was.
        for _ in 0..2 {
            loose.lengthen(&mut path);
            path.reverse();
        }
        joined.push(path);
    }
    joined
}

fn simplified(path: &[DVec2]) -> Polyline {
    let mut kept = vec![path[0]];
    let mut waiting = vec![(0, path.len() - 1)];
    while let Some((first, last)) = waiting.pop() {
        let furthest = (first + 1..last)
            .map(|index| {
                (
                    distance_to_segment(path[index], path[first], path[last]),
                    index,
                )
            })
            .max_by(|(a, _), (b, _)| a.total_cmp(b));
        if let Some((distance, index)) = furthest
            && distance > TOLERANCE
        {
            waiting.push((index, last));
            waiting.push((first, index));
        } else {
            kept.push(path[last]);
        }
    }
    kept
}

fn distance_to_segment(point: DVec2, start: DVec2, end: DVec2) -> f64 {
    let chord = end - start;
    let share = (point - start).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
    point.distance(start + chord * share.clamp(0.0, 1.0))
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
        let directions = [
            dvec2(2.0, 0.0),
            dvec2(0.0, 2.0),
            dvec2(0.0, -2.0),
            dvec2(-2.0, 0.0),
        ];
        let paths = into_paths(directions.into_iter().flat_map(arm));
        assert_eq!(paths.len(), 2);
        for path in paths {
            assert_eq!(path, [path[0], -path[0]]);
            assert_eq!(path[0].length(), 10.0);
        }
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
