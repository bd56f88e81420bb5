//! Drawings of closed loops: a profile, and layers.

use glam::{DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::drawing::{Content, Drawing};
use super::label::Label;
use super::order::order;
use super::path::Path;
use super::sheet::Sheet;
use super::simplify::simplify_for;
use crate::base::error::require;
use crate::base::limits::LAYERS;
use crate::base::timing::timed;
use crate::outline::cuts::plane::PlaneFrame;
use crate::outline::cuts::profile::shadow;
use crate::outline::cuts::region::{Loop, Region};
use crate::outline::cuts::section::Section;
use crate::outline::cuts::slices::{Planes, slices, warning_of_gaps};
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::Settings;
use crate::{Camera, Error, Progress, Projection, Result, Scene, Up, Viewpoint};

/// The height of a layer's number, and of the strip that it stands in, in pixels.
const NUMBER_PIXELS: [f64; 2] = [12.0, 24.0];

/// A region's loops as closed paths, moved outward by half the kerf. A loop comes before all that surround it, so that
/// a laser does not cut a part loose before its holes.
pub fn paths_of(region: &Region, settings: &Settings) -> Vec<Path> {
    let path_of = |ring: &Loop| {
        let whole = Path::exact(ring.iter().copied().map(DVec2::from).collect(), true);
        let mut simple = whole.clone();
        simplify_for(&mut simple, settings);
        if simple.is_closed { simple } else { whole }
    };
    let mut paths: Vec<Path> = Vec::new();
    for loops in region.grown(settings.kerf / 2.0).loops_from_within() {
        let pen = paths.last().map_or(DVec2::ZERO, Path::last);
        paths.extend(order(loops.into_iter().map(path_of).collect(), pen));
    }
    paths
}

/// A section's region on the sheet, if it faces the eye and is nowhere clipped. Nothing can hide it then.
pub fn if_seen_whole(section: &Section, sheet: &Sheet) -> Option<Region> {
    const LEAST_FACING: f64 = 1e-6;
    let view = &sheet.view;
    let in_view = |point: DVec2| {
        view.view_from_world
            .transform_point3(section.frame.in_world(point))
    };
    let normal = view
        .view_from_world
        .transform_vector3(section.frame.normal)
        .normalize();
    let is_seen = |&point: &[f64; 2]| sheet.interval_in_view([in_view(point.into()); 2]).is_some();
    let is_facing = normal.dot(view.vector_to_eye(in_view(DVec2::ZERO))) > LEAST_FACING;
    (is_facing && section.region.loops().flatten().all(is_seen)).then(|| {
        section
            .region
            .mapped(|point| sheet.place_of(section.frame.in_world(point)))
    })
}

pub fn profile(
    scene: &Scene,
    settings: &Settings,
    camera: &Camera,
    size: UVec2,
    progress: &Progress,
) -> Result<Drawing> {
    let mut sheet = Sheet::new(settings, camera, scene.bounds(), size)?;
    let view = sheet.view;
    let backward = view.view_from_world.row(2).truncate();
    let nearest = view
        .view_from_world
        .transform_point3(scene.bounds().centre())
        .z
        + scene.max_over_vertices(|point| point.dot(backward));
    require!(
        !view.is_perspective || nearest < 0.0,
        "part of the model is behind the eye, so it has no profile; move --eye, or give --ortho or --mm-per-unit"
    );
    let region = shadow(
        scene,
        settings.repair,
        |point| sheet.place_of(point),
        scene.slack() * sheet.scale(),
        progress,
    )?;
    let shift = sheet.fit(region.loops().flatten().copied().map(DVec2::from), settings);
    let mut drawing = Drawing::empty(settings, sheet);
    drawing.add(
        Content::Profile,
        false,
        paths_of(&region.mapped(|point| point + shift), settings),
    );
    if region.is_empty() {
        drawing
            .warnings
            .push("the model is seen edge-on, and has no profile".into());
    }
    if sheet.is_clipped {
        drawing
            .warnings
            .push("--clip has no effect on a profile; --section has".into());
    }
    Ok(drawing)
}

/// The layers side by side and numbered, each seen from above.
pub fn layers(
    scene: &Scene,
    thickness: f64,
    settings: &Settings,
    up: Up,
    size: UVec2,
    progress: &Progress,
) -> Result<Drawing> {
    let bounds = scene.bounds();
    let planes = planes_of_layers(scene, thickness, up)?;
    let (found, section_ms) = timed(|| {
        slices(scene, settings.repair, planes, progress, |slice| {
            (slice.region, slice.chains.gaps)
        })
    });
    let (regions, gaps): (Vec<Region>, Vec<usize>) = found?.into_iter().unzip();

    let parallel = Camera {
        up,
        projection: Projection::Parallel(1.0),
        ..Camera::new(DVec3::Z, DVec3::ZERO)
    };
    let mut sheet = Sheet::new(
        settings,
        &scene.framed_from(Viewpoint::Top, parallel, size),
        bounds,
        size,
    )?;
    let footprint = bounds.corners().map(|corner| sheet.place_of(corner));
    sheet.fit(footprint.into_iter(), settings);
    let layer_of = |region: &Region| {
        progress.check()?;
        let mut layer = Drawing::empty(settings, sheet);
        let on_sheet = region.mapped(|point| sheet.place_of(planes.frame.in_world(point)));
        layer.add(
            Content::Lines(LineKind::Section),
            false,
            paths_of(&on_sheet, settings),
        );
        Ok(layer)
    };
    let layers: Vec<Drawing> = regions.par_iter().map(layer_of).collect::<Result<_>>()?;

    let mut drawing = side_by_side(&layers, settings, sheet);
    drawing.layers = layers;
    drawing.section_ms = Some(section_ms);
    drawing.warnings.extend(warning_of_gaps(gaps.iter().sum()));
    if drawing.groups.is_empty() {
        drawing.warnings.push("no layer cuts anything solid".into());
    }
    Ok(drawing)
}

/// The middles of all layers that lie below the model's top. A model that is thinner than half a layer is cut at its
/// own.
fn planes_of_layers(scene: &Scene, thickness: f64, up: Up) -> Result<Planes> {
    let bounds = scene.bounds();
    let height = bounds.size().dot(up.axis());
    let count = ((height - scene.slack()) / thickness + 0.5)
        .floor()
        .max(1.0);
    LAYERS
        .check(count as u64)
        .map_err(|cause| Error::Invalid(format!("{cause}; raise --layers")))?;
    let first = if thickness < 2.0 * height {
        thickness / 2.0
    } else {
        height / 2.0
    };
    let origin = bounds.centre() + (first - height / 2.0) * up.axis();
    Ok(Planes {
        frame: PlaneFrame::new(origin, up.axis()),
        spacing: thickness,
        count: count as usize,
    })
}

/// Lays drawings of one size out in rows, each over its number, on a sheet of about A4's shape.
fn side_by_side(layers: &[Drawing], settings: &Settings, mut sheet: Sheet) -> Drawing {
    let [number_height, strip] = NUMBER_PIXELS.map(|pixels| pixels * sheet.pixel());
    let own = sheet.size;
    let cell = own.max(DVec2::X * 3.0 * strip) + DVec2::Y * strip;
    let columns = ((layers.len() as f64 * 2f64.sqrt() * cell.y / cell.x)
        .sqrt()
        .round() as usize)
        .clamp(1, layers.len());
    sheet.size = cell * DVec2::new(columns as f64, layers.len().div_ceil(columns) as f64);
    let mut drawing = Drawing::empty(settings, sheet);
    for (index, layer) in layers.iter().enumerate() {
        let corner = cell * DVec2::new((index % columns) as f64, (index / columns) as f64);
        drawing.paste(layer, corner + DVec2::X * (cell.x - own.x) / 2.0);
        let middle = corner + DVec2::new(cell.x / 2.0, own.y + number_height / 2.0);
        drawing.labels.push(Label::centred(
            &(index + 1).to_string(),
            middle,
            number_height,
            false,
        ));
    }
    drawing
}
