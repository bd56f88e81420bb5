//! Bending a drawing by a lens. A lens changes where a ray lands, and not what it meets, so hidden lines are removed in
//! a pinhole's picture, and its paths are then moved point by point.

use glam::{DVec2, UVec2};

use super::drawing::Drawing;
use super::path::Path;
use super::simplify::simplify;
use crate::scene::calibration::optics::PinholeCover;
use crate::scene::positive_part;

/// The slope of the widest ray that a drawing follows, at 85° from the axis.
pub const STEEPEST_SLOPE: f64 = 11.43;
/// The longest piece that is moved as a straight one, in the pinhole's pixels. Under a lens with a focal length of 100
/// pixels, it strays from its curve by about a hundredth of one.
const LONGEST_PIECE: f64 = 2.0;

impl Drawing {
    /// Turns the drawing of the cover's picture into that of its lens's, which has this size.
    pub(crate) fn bend(&mut self, cover: &PinholeCover, size: UVec2) {
        self.sheet.size = size.as_dvec2();
        let tolerance = self.settings.tolerance_in_effect() / 2.0;
        for group in &mut self.groups {
            let straight = std::mem::take(&mut group.paths);
            for path in straight {
                group.paths.extend(bent(&path, cover, self.sheet.size));
            }
            for path in &mut group.paths {
                simplify(path, tolerance);
            }
        }
        self.groups.retain(|group| !group.paths.is_empty());
    }
}

/// The parts of a path that lie within the lens's picture.
fn bent(path: &Path, cover: &PinholeCover, size: DVec2) -> Vec<Path> {
    let mut points = vec![cover.through_lens(path.first())];
    for [from, to] in path.segments() {
        let pieces = (from.distance(to) / LONGEST_PIECE).ceil().max(1.0);
        for piece in 1..=pieces as u32 {
            points.push(cover.through_lens(from.lerp(to, f64::from(piece) / pieces)));
        }
    }

    let margins = |point: DVec2| [point.x, point.y, size.x - point.x, size.y - point.y];
    let mut runs: Vec<Vec<DVec2>> = Vec::new();
    let mut is_pen_down = false;
    let mut is_whole = true;
    for &[from, to] in points.array_windows() {
        let ends = from.zip(to);
        let inside = ends.and_then(|(from, to)| positive_part(margins(from), margins(to)));
        is_whole &= inside == Some([0.0, 1.0]);
        let (Some((from, to)), Some([enter, leave])) = (ends, inside) else {
            is_pen_down = false;
            continue;
        };
        let [start, end] = [enter, leave].map(|share| from.lerp(to, share));
        match runs.last_mut() {
            Some(run) if is_pen_down => run.push(end),
            _ => runs.push(vec![start, end]),
        }
        is_pen_down = leave == 1.0;
    }

    let is_closed = path.is_closed && is_whole;
    let path_of = |mut points: Vec<DVec2>| {
        if is_closed {
            points.pop();
        }
        Path {
            points,
            is_closed,
            grade: path.grade,
        }
    };
    runs.into_iter().map(path_of).collect()
}
