//! The lines of one view, from the mesh to paths in the order in which they are drawn.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::chain::join;
use super::cut;
use super::drawing::{Content, Drawing, Group};
use super::echoes::drop_echoes;
use super::loops;
use super::order::order;
use super::overlaps::without_overlaps;
use super::path::Path;
use super::piece::{Grade, Piece};
use super::sheet::Sheet;
use super::simplify::simplify_for;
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

pub fn drawing(
    lines: &SceneLines,
    settings: &Settings,
    camera: &Camera,
    size: UVec2,
    progress: &Progress,
) -> Result<Drawing> {
    let tolerance = settings.tolerance_in_effect();
    let mut sheet = Sheet::new(settings, camera, lines.scene.bounds(), size)?;
    let mut pieces = cut::pieces(lines, settings, &sheet, progress)?;
    let shift = sheet.fit(pieces.iter().flat_map(|piece| piece.ends), settings);
    for piece in &mut pieces {
        piece.ends = piece.ends.map(|end| end + shift);
    }
    let mut groups = groups_of(pieces, tolerance, sheet.pixel(), progress)?;
    // Leaves cut each other's outlines, and all that is behind them, into crumbs.
    if lines.meshes.iter().any(|mesh| !mesh.table.rims.is_empty()) {
        for group in &mut groups {
            group
                .paths
                .retain(|path| path.extent() >= CRUMB * tolerance);
        }
    }
    drop_echoes(&mut groups, tolerance);

    // Loops that are seen whole are taken as the cut gave them, so that they are certain to be closed.
    let whole_loops = lines
        .section
        .as_ref()
        .and_then(|section| loops::if_seen_whole(section, &sheet));
    let section = Content::Lines(LineKind::Section);
    groups.retain(|group| {
        !group.paths.is_empty() && (whole_loops.is_none() || group.content != section)
    });
    let mut pen = DVec2::ZERO;
    for group in &mut groups {
        progress.check()?;
        let mut paths = std::mem::take(&mut group.paths);
        paths
            .par_iter_mut()
            .for_each(|path| simplify_for(path, settings));
        group.paths = order(paths, pen);
        pen = group.paths.last().map_or(pen, Path::last);
    }

    let mut drawing = Drawing::empty(settings, sheet);
    drawing.groups = groups;
    if let Some(region) = &whole_loops {
        drawing.add(section, false, loops::paths_of(region, settings));
    }
    if let Some(section) = &lines.section {
        drawing.section_ms = Some(section.section_ms);
        if whole_loops.is_none() && settings.kerf > 0.0 {
            drawing.warnings.push("--kerf moves only a cut that is seen whole, so look at it from the plane's positive side".into());
        }
    }
    Ok(drawing)
}

/// Removes the pieces' overlaps, and joins them into paths, in a group for each kind of visible and of hidden line.
fn groups_of(
    pieces: Vec<Piece>,
    tolerance: f64,
    pixel: f64,
    progress: &Progress,
) -> Result<Vec<Group>> {
    let pieces = without_overlaps(pieces, tolerance, |grade| match grade {
        Grade::Exact => tolerance / 2.0,
        Grade::Rough => ROUGH_REACH * pixel,
        Grade::Weak => WEAK_REACH * pixel,
    });
    progress.check()?;
    let mut groups = Vec::new();
    // Hidden lines come first, so that the others are drawn over them.
    for is_hidden in [true, false] {
        for (kind, _) in LineKind::ALL {
            let own = pieces
                .iter()
                .filter(|piece| piece.kind == kind && piece.is_hidden == is_hidden);
            groups.push(Group {
                content: Content::Lines(kind),
                is_hidden,
                paths: paths_of(own, tolerance, pixel),
            });
        }
    }
    Ok(groups)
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
