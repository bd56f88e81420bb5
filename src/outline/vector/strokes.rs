//! The lines of a view as paths, without OpenGL.

use glam::DVec2;
use rayon::prelude::*;

use super::chain::join;
use super::order::order;
use super::overlaps::without_overlaps;
use super::path::Path;
use super::pieces::{self, Piece};
use super::simplify::simplify;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::Settings;
use crate::scene::View;

/// The paths of one kind of line, in pixels.
pub struct Strokes {
    pub name: &'static str,
    pub is_hidden: bool,
    pub paths: Vec<Path>,
}

pub fn find(lines: &SceneLines, settings: &Settings, view: &View) -> Vec<Strokes> {
    let tolerance = settings.tolerance_in_effect();
    let pieces = without_overlaps(pieces::find(lines, settings, view), tolerance / 2.0);

    // Hidden lines come first, so that the others are drawn over them.
    let groups = [true, false].map(|is_hidden| LineKind::ALL.map(|kind| (kind, is_hidden)));
    let chained = groups
        .as_flattened()
        .par_iter()
        .map(|&((kind, name), is_hidden)| {
            let own = pieces
                .iter()
                .filter(|piece| piece.kind == kind && piece.is_hidden == is_hidden);
            Strokes {
                name,
                is_hidden,
                paths: paths_of(own, tolerance),
            }
        });
    let mut groups: Vec<Strokes> = chained
        .filter(|strokes| !strokes.paths.is_empty())
        .collect();

    let mut pen = DVec2::ZERO;
    for group in &mut groups {
        group.paths = order(std::mem::take(&mut group.paths), pen);
        pen = group.paths.last().map_or(pen, Path::last);
    }
    groups
}

fn paths_of<'a>(pieces: impl Iterator<Item = &'a Piece>, tolerance: f64) -> Vec<Path> {
    let mut paths = Vec::new();
    for piece in pieces {
        paths.push(Path {
            points: piece.ends.into(),
            is_closed: false,
        });
    }
    // Ends that are one vertex come first. Taking out overlaps has left gaps too.
    for reach in [1e-3 * tolerance, tolerance] {
        paths = join(paths, reach);
    }
    paths.retain(|path| path.extent() > tolerance);
    paths
        .par_iter_mut()
        .for_each(|path| simplify(path, tolerance));
    paths
}
