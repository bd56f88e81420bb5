//! Joining paths end to end, so that a pen is lifted rarely. Of all the pairs of ends that are near each other, the
//! nearest and straightest are joined first. So a straight run stays whole through a fork.

use std::collections::HashMap;

use glam::{DVec2, I64Vec2};

use super::path::Path;

/// The most other ends in each grid cell that an end is compared with. More than this meet only at the tip of a fan.
const MOST_PARTNERS: usize = 32;

/// One end of an open path. The ends of path `n` have the numbers `2 n` and `2 n + 1`.
#[derive(Clone, Copy)]
struct End {
    point: DVec2,
    /// The unit direction in which the path runs out through this end.
    heading: DVec2,
}

/// Joins ends that are within `reach` of each other.
pub fn join(paths: Vec<Path>, reach: f64) -> Vec<Path> {
    let (mut joined, open): (Vec<Path>, Vec<Path>) =
        paths.into_iter().partition(|path| path.is_closed);
    let partners = pair_ends(&open, reach);
    let mut is_used = vec![false; open.len()];

    // Chains are followed from their unpaired ends first. All paths that remain after that form loops.
    let loose_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    for first_end in loose_ends.chain(0..partners.len()) {
        if is_used[first_end / 2] {
            continue;
        }
        let mut chain = Path {
            points: Vec::new(),
            is_closed: partners[first_end].is_some(),
            grade: open[first_end / 2].grade,
        };
        let mut entry = Some(first_end);
        while let Some(end) = entry
            && !is_used[end / 2]
        {
            is_used[end / 2] = true;
            let link = &open[end / 2];
            chain.grade = chain.grade.min(link.grade);
            if end % 2 == 0 {
                chain.points.extend(&link.points);
            } else {
                chain.points.extend(link.points.iter().rev());
            }
            entry = partners[other_end(end)];
        }
        chain.points.dedup();
        joined.push(chain);
    }
    joined
}

fn other_end(end: usize) -> usize {
    end ^ 1
}

fn ends_of(path: &Path) -> [End; 2] {
    let end = |point: DVec2, before: DVec2| End {
        point,
        heading: (point - before).normalize_or_zero(),
    };
    let points = &path.points;
    [
        end(path.first(), points[1]),
        end(path.last(), points[points.len() - 2]),
    ]
}

/// For each end, the number of the end that it is joined to, if any.
fn pair_ends(paths: &[Path], reach: f64) -> Vec<Option<usize>> {
    let ends: Vec<End> = paths.iter().flat_map(ends_of).collect();
    // A spatial hash with cells of twice the reach, so that 2 × 2 cells cover everything within reach of a point.
    let cell_of = |point: DVec2| (point / (2.0 * reach)).floor().as_i64vec2();
    let mut earlier_ends: HashMap<I64Vec2, Vec<usize>> = HashMap::new();
    let mut pairs = Vec::new();
    for (number, end) in ends.iter().enumerate() {
        let first_cell = cell_of(end.point - reach);
        for step in [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE] {
            let Some(in_cell) = earlier_ends.get(&first_cell.wrapping_add(step)) else {
                continue;
            };
            for &other in in_cell.iter().rev().take(MOST_PARTNERS) {
                let gap = end.point.distance(ends[other].point) / reach;
                let is_own = other == other_end(number);
                let is_too_short_for_a_loop = is_own && paths[number / 2].extent() < 2.0 * reach;
                if gap <= 1.0 && !is_too_short_for_a_loop {
                    let turn = end.heading.dot(ends[other].heading);
                    pairs.push((gap + turn, number, other));
                }
            }
        }
        earlier_ends
            .entry(cell_of(end.point))
            .or_default()
            .push(number);
    }

    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = vec![None; ends.len()];
    for (_, one, other) in pairs {
        if partners[one].is_none() && partners[other].is_none() {
            partners[one] = Some(other);
            partners[other] = Some(one);
        }
    }
    partners
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(segments: &[[[f64; 2]; 2]]) -> Vec<Path> {
        let path = |ends: &[[f64; 2]; 2]| Path::exact(ends.map(DVec2::from).into(), false);
        join(segments.iter().map(path).collect(), 0.1)
    }

    #[test]
    fn a_straight_run_stays_whole_though_the_branch_comes_first() {
        let paths = joined(&[
            [[0.0, 5.0], [0.0, 0.0]],
            [[0.0, 0.0], [3.0, 0.0]],
            [[0.0, 0.0], [-3.0, 0.0]],
        ]);
        let extents: Vec<f64> = paths.iter().map(Path::extent).collect();
        assert_eq!(extents, [5.0, 6.0]);
    }

    #[test]
    fn a_loop_with_a_small_gap_is_closed() {
        let paths = joined(&[
            [[0.0, 0.0], [4.0, 0.0]],
            [[0.0, 4.0], [4.0, 0.0]],
            [[0.0, 4.0], [0.0, 0.05]],
        ]);
        assert!(paths.len() == 1 && paths[0].is_closed && paths[0].points.len() == 4);
    }
}
