//! The lines of a view as paths, without OpenGL.

use rayon::prelude::*;

use super::chain::{self, Polyline};
use super::overlaps::without_overlaps;
use super::pieces;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::Settings;
use crate::scene::View;

/// The paths of one kind of line, in pixels.
pub struct Strokes {
    pub name: &'static str,
    pub is_hidden: bool,
    pub paths: Vec<Polyline>,
}

pub fn find(lines: &SceneLines, settings: &Settings, view: &View) -> Vec<Strokes> {
    let pieces = without_overlaps(pieces::find(lines, settings, view), chain::TOLERANCE / 2.0);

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
                paths: chain::into_paths(own.map(|piece| piece.ends)),
            }
        });
    chained
        .filter(|strokes| !strokes.paths.is_empty())
        .collect()
}
