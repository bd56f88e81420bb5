//! The outlines' part of `rastrum check`.

use std::f64::consts::TAU;

use glam::{DVec3, UVec2};

use super::run::CheckRun;
use super::{Check, Finding, known_picture, scenes};
use crate::base::error::require;
use crate::mesh::shapes;
use crate::outline::{HiddenStyle, Method, Outliner, Settings, Shading, WidthUnit};
use crate::tools::Options;
use crate::tools::outline::OutlineOptions;
use crate::{Camera, Color, Gpu, Projection, Result, Scene, Target};

pub const ALL: &[Check] = &[
    Check {
        name: "outline: edges",
        run: |gpu| ink_around_a_square(gpu, Method::Edges),
    },
    Check {
        name: "outline: depth",
        run: |gpu| ink_around_a_square(gpu, Method::Depth),
    },
    Check {
        name: "outline: a wall that is seen edge-on",
        run: edge_on_wall,
    },
    Check {
        name: "outline: candidate quads",
        run: quads_match_edges,
    },
    Check {
        name: "outline: the surface is lit as on the CPU",
        run: lit_surface,
    },
    Check {
        name: "outline: toon shading",
        run: toon,
    },
    Check {
        name: "outline: the report's lighting",
        run: original,
    },
    Check {
        name: "outline: hidden lines",
        run: hidden_lines,
    },
    Check {
        name: "outline: a scan's contours",
        run: contours,
    },
    Check {
        name: "outline: suggestive contours",
        run: suggestive_contours,
    },
];

/// Draws only the lines, on white, and returns the area of their ink in pixels.
fn ink_area(gpu: &Gpu, scene: &Scene, mut settings: Settings, camera: &Camera) -> Result<f64> {
    settings.shading = Shading::None;
    let target = Target::new(gpu, UVec2::splat(200), 1)?;
    Outliner::new(scene)?.draw(gpu, &settings, camera, Color::WHITE, &target)?;
    let darkness = |pixel: &[u8; 4]| f64::from(255 - pixel[0]) / 255.0;
    Ok(target.read()?.pixels().iter().map(darkness).sum())
}

/// A cube seen from the front is a square 100 pixels wide, so the area of its outline is known.
fn ink_around_a_square(gpu: &Gpu, method: Method) -> Result<Finding> {
    const WIDTH: f32 = 4.0;
    let camera = Camera {
        projection: Projection::Parallel(1.0),
        ..Camera::new(DVec3::new(0.5, 0.5, 5.0), DVec3::splat(0.5))
    };
    let settings = Settings {
        method,
        width: Some(WIDTH),
        ..Settings::default()
    };
    let found = ink_area(gpu, &shapes::cube().into(), settings, &camera)?;
    let expected = 400.0 * f64::from(WIDTH);
    require!(
        (found / expected - 1.0).abs() < 0.01,
        "a square's outline has {found:.0} pixels of ink, not {expected}"
    );
    Ok(Finding::Right(format!(
        "{found:.0} pixels of ink for {expected}"
    )))
}

/// Where multiply and add are fused, rounding can make an edge-on wall face the eye here and there. Its silhouette, a
/// circle with a radius of 50 pixels, would then be dotted.
fn edge_on_wall(gpu: &Gpu) -> Result<Finding> {
    const WIDTH: f32 = 2.0;
    let camera = Camera {
        projection: Projection::Parallel(2.0),
        ..Camera::new(DVec3::Z * 5.0, DVec3::ZERO)
    };
    let settings = Settings {
        width: Some(WIDTH),
        boundaries: false,
        creases: false,
        ..Settings::default()
    };
    let found = ink_area(gpu, &scenes::filleted_boss()?, settings, &camera)?;
    let expected = TAU * 50.0 * f64::from(WIDTH);
    require!(
        (found / expected - 1.0).abs() < 0.015,
        "a boss's silhouette has {found:.0} pixels of ink, not {expected:.0}"
    );
    Ok(Finding::Right(format!(
        "{found:.0} pixels of ink for {expected:.0}"
    )))
}

/// Candidate quads extend from the silhouette by their width, so they should have as much ink as edges of that width.
fn quads_match_edges(gpu: &Gpu) -> Result<Finding> {
    let scene = shapes::knot(5_000).into();
    let camera = Camera {
        projection: Projection::Parallel(4.5),
        ..Camera::new(DVec3::Z * 20.0, DVec3::ZERO)
    };
    let edges = Settings {
        width: Some(0.1),
        width_unit: WidthUnit::Model,
        ..Settings::default()
    };
    let quads = Settings {
        method: Method::CandidateQuads,
        ..edges
    };
    let of_edges = ink_area(gpu, &scene, edges, &camera)?;
    require!(
        (1_000.0..5_000.0).contains(&of_edges),
        "the knot's edges have {of_edges:.0} pixels of ink, not a few thousand"
    );
    let ratio = ink_area(gpu, &scene, quads, &camera)? / of_edges;
    require!(
        (ratio - 1.0).abs() < 0.1,
        "the quads have {ratio:.2} times the ink of the edges"
    );
    Ok(Finding::Right(format!(
        "{ratio:.2} times the ink of the edges"
    )))
}

fn with(settings: Settings) -> Options {
    Options::Outline(OutlineOptions {
        settings,
        show_drawing: false,
    })
}

fn only_lines() -> Settings {
    Settings {
        shading: Shading::None,
        ..Settings::default()
    }
}

fn lit_surface(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        method: Method::None,
        ..Settings::default()
    };
    CheckRun::of(scenes::ribbon()?).against_the_cpu(gpu, with(settings))
}

fn toon(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        shading: Shading::Toon,
        ..Settings::default()
    };
    CheckRun::of(scenes::ribbon()?).against(known_picture!("toon.png"), gpu, with(settings))
}

fn original(gpu: &Gpu) -> Result<Finding> {
    let expected = known_picture!("original-outline.png");
    CheckRun::of(scenes::ribbon()?).against(expected, gpu, with(Settings::original()))
}

fn hidden_lines(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        hidden: true,
        hidden_style: HiddenStyle::Faint,
        ..only_lines()
    };
    let mut run = CheckRun::of(Scene::from(shapes::cube()));
    run.camera.eye = DVec3::new(1.7, 1.5, 2.7);
    run.against(known_picture!("hidden.png"), gpu, with(settings))
}

fn contours(gpu: &Gpu) -> Result<Finding> {
    CheckRun::of(scenes::scan()?).against(known_picture!("scan.png"), gpu, with(only_lines()))
}

fn suggestive_contours(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        suggestive: true,
        silhouettes: false,
        boundaries: false,
        ..only_lines()
    };
    CheckRun::of(scenes::hills()?).against(known_picture!("suggestive.png"), gpu, with(settings))
}
