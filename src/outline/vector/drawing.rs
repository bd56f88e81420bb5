//! The lines of a view as paths, ready for a file.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::chain::join;
use super::cut;
use super::order::order;
use super::overlaps::without_overlaps;
use super::path::Path;
use super::piece::Piece;
use super::sheet::Sheet;
use super::simplify::simplify;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::Settings;
use crate::{Camera, Result};

pub struct Drawing {
    pub(super) settings: Settings,
    pub(super) sheet: Sheet,
    /// In the order in which they are drawn. None is empty.
    pub(super) groups: Vec<Group>,
}

/// The visible or the hidden paths of one kind of line.
pub struct Group {
    kind_name: &'static str,
    pub is_hidden: bool,
    pub paths: Vec<Path>,
}

impl Drawing {
    pub(in crate::outline) fn new(
        lines: &SceneLines,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
    ) -> Result<Self> {
        let tolerance = settings.tolerance_in_effect();
        let mut sheet = Sheet::new(settings, camera, lines.scene.bounds(), size)?;
        let mut pieces = cut::pieces(lines, settings, &sheet);
        sheet.fit(&mut pieces, settings);
        let pieces = without_overlaps(pieces, tolerance / 2.0);

        let mut groups = Vec::new();
        let mut pen = DVec2::ZERO;
        // Hidden lines come first, so that the others are drawn over them.
        for is_hidden in [true, false] {
            for (kind, kind_name) in LineKind::ALL {
                let own = pieces
                    .iter()
                    .filter(|piece| piece.kind == kind && piece.is_hidden == is_hidden);
                let paths = order(paths_of(own, tolerance), pen);
                if let Some(last) = paths.last() {
                    pen = last.last();
                    groups.push(Group {
                        kind_name,
                        is_hidden,
                        paths,
                    });
                }
            }
        }
        Ok(Self {
            settings: *settings,
            sheet,
            groups,
        })
    }
}

impl Group {
    pub fn name(&self) -> String {
        let prefix = if self.is_hidden { "hidden-" } else { "" };
        format!("{prefix}{}", self.kind_name)
    }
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
