//! Dropping *echoes*: paths that run within the tolerance of others for their whole length.
//!
//! `overlaps.rs` removes what lies within half the tolerance of another line. Where two lines are about that far apart,
//! as two bores of nearly one size are, it leaves one of them in fragments. Those go here, each whole or not at all, so
//! that there is no distance at which a line breaks up.

use glam::DVec2;

use super::drawing::Group;
use super::overlaps::overlap_with;
use super::path::Path;
use super::piece::Grade;
use crate::mesh::search::BoxTree;
use crate::outline::lines::intervals::Intervals;

/// The segments of all paths. A path's *turn* is its place in the order of precedence.
struct Strokes {
    segments: Vec<([DVec2; 2], usize)>,
    tree: BoxTree,
    /// For each turn so far, whether its path is kept.
    is_kept: Vec<bool>,
    tolerance: f64,
}

/// Removes the echoes. Visible paths take precedence over hidden ones, and then long paths over short ones.
pub fn drop_echoes(groups: &mut [Group], tolerance: f64) {
    let mut places = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        for (number, path) in group.paths.iter().enumerate() {
            places.push((index, number, path.length()));
        }
    }
    places.sort_by(|a, b| {
        let by_visibility = groups[a.0].is_hidden.cmp(&groups[b.0].is_hidden);
        by_visibility.then(b.2.total_cmp(&a.2))
    });
    let paths: Vec<&Path> = places
        .iter()
        .map(|&(group, path, _)| &groups[group].paths[path])
        .collect();

    let mut strokes = Strokes::new(&paths, tolerance);
    for path in paths {
        let is_echo = path.grade == Grade::Exact && strokes.cover(path);
        strokes.is_kept.push(!is_echo);
    }
    for (&(group, path, _), is_kept) in places.iter().zip(strokes.is_kept) {
        if !is_kept {
            groups[group].paths[path].points.clear();
        }
    }
    for group in groups {
        group.paths.retain(|path| !path.points.is_empty());
    }
}

impl Strokes {
    fn new(paths: &[&Path], tolerance: f64) -> Self {
        let mut segments = Vec::new();
        for (turn, path) in paths.iter().enumerate() {
            segments.extend(path.segments().map(|ends| (ends, turn)));
        }
        let in_space = |index: u32| segments[index as usize].0.map(|end| end.extend(0.0));
        Self {
            tree: BoxTree::of_segments(segments.len(), in_space),
            segments,
            is_kept: Vec::new(),
            tolerance,
        }
    }

    /// Whether the paths that were kept so far run along all of `path`, but for the small gaps outside their corners.
    fn cover(&self, path: &Path) -> bool {
        let mut gap = 0.0;
        for ends in path.segments() {
            let length = ends[0].distance(ends[1]);
            let mut reached = 0.0;
            for [start, end] in self.covered_intervals(ends).iter() {
                if gap + (start - reached) * length > self.tolerance {
                    return false;
                }
                gap = 0.0;
                reached = end;
            }
            gap += (1.0 - reached) * length;
            if gap > self.tolerance {
                return false;
            }
        }
        true
    }

    fn covered_intervals(&self, ends: [DVec2; 2]) -> Intervals {
        let mut covered = Intervals::default();
        let in_space = ends.map(|end| end.extend(0.0));
        self.tree.near_segment(in_space, self.tolerance, |index| {
            let (other, turn) = self.segments[index as usize];
            if self.is_kept.get(turn) == Some(&true)
                && let Some(interval) = overlap_with(ends, other, self.tolerance)
            {
                covered.add(interval);
            }
        });
        covered
    }
}
