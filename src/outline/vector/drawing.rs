//! The lines of a view as paths, ready for a file.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::chain::join;
use super::cut;
use super::echoes::drop_echoes;
use super::order::order;
use super::overlaps::without_overlaps;
use super::path::Path;
use super::piece::{Grade, Piece};
use super::sheet::Sheet;
use super::simplify::simplify;
use crate::outline::lines::SceneLines;
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::{SPECK, Settings};
use crate::{Camera, Progress, Result};

/// The distance in pixels within which a `Grade::Rough` line counts as overlapping another line.
const ROUGH_REACH: f64 = 0.5;
/// The distance in pixels within which a `Grade::Weak` line counts as overlapping another line.
const WEAK_REACH: f64 = 1.5;
/// The widths in pixels of the gaps that are closed in a scan's lines, in one pass each, the narrowest first.
const SCAN_GAPS: [f64; 3] = [0.75, 1.5, 3.0];

/// Among cut-outs, a path is dropped if it is smaller than this many tolerances. By default that is one pixel.
const CRUMB: f64 = 5.0;

pub struct Drawing {
    pub(super) settings: Settings,
    pub(super) sheet: Sheet,
    /// The groups of paths, in drawing order. No group is empty.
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
        progress: &Progress,
    ) -> Result<Self> {
        let tolerance = settings.tolerance_in_effect();
        let mut sheet = Sheet::new(settings, camera, lines.scene.bounds(), size)?;
        let mut pieces = cut::pieces(lines, settings, &sheet, progress)?;
        sheet.fit(&mut pieces, settings);
        let pixel = sheet.pixel();
        let pieces = without_overlaps(pieces, tolerance, |grade| match grade {
            Grade::Exact => tolerance / 2.0,
            Grade::Rough => ROUGH_REACH * pixel,
            Grade::Weak => WEAK_REACH * pixel,
        });

        progress.check()?;
        let mut groups = Vec::new();
        // Hidden lines come first, so that the others are drawn over them.
        for is_hidden in [true, false] {
            for (kind, kind_name) in LineKind::ALL {
                let own = pieces
                    .iter()
                    .filter(|piece| piece.kind == kind && piece.is_hidden == is_hidden);
                groups.push(Group {
                    kind_name,
                    is_hidden,
                    paths: paths_of(own, tolerance, pixel),
                });
            }
        }
        // Leaves cut each other's outlines, and all that is behind them, into crumbs.
        if lines.meshes.iter().any(|mesh| !mesh.table.rims.is_empty()) {
            for group in &mut groups {
                group
                    .paths
                    .retain(|path| path.extent() >= CRUMB * tolerance);
            }
        }
        drop_echoes(&mut groups, tolerance);
        groups.retain(|group| !group.paths.is_empty());

        let mut pen = DVec2::ZERO;
        for group in &mut groups {
            progress.check()?;
            let mut paths = std::mem::take(&mut group.paths);
            paths
                .par_iter_mut()
                .for_each(|path| simplify(path, tolerance));
            group.paths = order(paths, pen);
            pen = group.paths.last().map_or(pen, Path::last);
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

/// Joins pieces into paths, and drops the specks. `tolerance` and `pixel`, the length of one pixel,
/// are in sheet units.
fn paths_of<'a>(pieces: impl Iterator<Item = &'a Piece>, tolerance: f64, pixel: f64) -> Vec<Path> {
    let mut paths = Vec::new();
    for piece in pieces {
        paths.push(Path {
            points: piece.ends.into(),
            is_closed: false,
            grade: piece.grade,
        });
    }
    // Join the ends that share a vertex first, and then those across the gaps that removing overlaps has left.
    for reach in [1e-3 * tolerance, tolerance] {
        paths = join(paths, reach);
    }
    let (mut paths, mut of_scans): (Vec<Path>, Vec<Path>) = paths
        .into_iter()
        .partition(|path| path.grade == Grade::Exact);
    for reach in SCAN_GAPS {
        of_scans = join(of_scans, reach * pixel);
    }
    paths.extend(of_scans);
    paths.retain(|path| match path.grade {
        Grade::Exact => path.extent() > tolerance,
        Grade::Rough => path.extent() > WEAK_REACH * pixel,
        Grade::Weak => path.extent() >= f64::from(SPECK) * pixel,
    });
    paths
}
