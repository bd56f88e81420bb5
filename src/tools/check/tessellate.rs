//! Tessellation's part of `rastrum check`.

use std::f64::consts::PI;

use glam::{DVec3, UVec2};

use super::run::CheckRun;
use super::{Check, Finding, known_picture, scenes};
use crate::base::error::require;
use crate::mesh::shapes;
use crate::tessellate::{Settings, Spacing, Surface, Tessellator};
use crate::tools::tessellate::TessellateOptions;
use crate::tools::{Model, Options};
use crate::{Camera, Color, Gpu, Projection, Result, Scene, Target};

pub const ALL: &[Check] = &[
    Check {
        name: "tessellate: the octants are a quarter sphere",
        run: quarter_sphere,
    },
    Check {
        name: "tessellate: a mesh at adaptive levels has no cracks",
        run: no_cracks,
    },
    Check {
        name: "tessellate: all five stages draw",
        run: draws,
    },
    Check {
        name: "tessellate: patches are lit as on the CPU",
        run: lit_surface,
    },
    Check {
        name: "tessellate: curved patches under a wireframe",
        run: wires,
    },
    Check {
        name: "tessellate: fractional spacing",
        run: fractional,
    },
    Check {
        name: "tessellate: the report's octants",
        run: octants,
    },
    Check {
        name: "tessellate: the report's wireframe",
        run: report_wires,
    },
];

const SIZE: UVec2 = UVec2::splat(256);

fn at_level(level: u32) -> Settings {
    Settings {
        level: Some(level),
        ..Settings::default()
    }
}

fn quarter_sphere(gpu: &Gpu) -> Result<Finding> {
    let camera = Camera::new(DVec3::Z, DVec3::ZERO);
    let mesh = Tessellator::octants(gpu)?.capture(&at_level(64), &camera, SIZE)?;
    let area = Scene::from(mesh).info().area;
    require!(
        (area / PI - 1.0).abs() < 1e-3,
        "the area is {area}, not within 0.1% of π"
    );
    Ok(Finding::Right(format!("area {area:.5}")))
}

fn no_cracks(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        edge_pixels: Some(3.0),
        ..Settings::default()
    };
    let camera = Camera::new(DVec3::new(1.0, 2.0, 6.0), DVec3::ZERO);
    let mesh =
        Tessellator::new(gpu, &shapes::knot(600).into())?.capture(&settings, &camera, SIZE)?;
    let info = Scene::from(mesh).info();
    require!(
        info.triangles > 10 * 600,
        "only {} triangles came of 600 patches",
        info.triangles
    );
    require!(
        info.area > 0.0 && info.degenerate_triangles == 0,
        "the triangles have no area"
    );
    let faulty = info.boundary_edges + info.non_manifold_edges;
    require!(faulty == 0, "{faulty} edges do not have two faces");
    Ok(Finding::Right(format!(
        "{} triangles, closed",
        info.triangles
    )))
}

/// A tessellated cube stays a cube, because of its creases. From the front it covers a quarter of the picture.
fn draws(gpu: &Gpu) -> Result<Finding> {
    const TRIANGLES_AT_LEVEL_7: u64 = 73;
    let scene = Scene::from(shapes::cube());
    let target = Target::new(gpu, SIZE, 1)?;
    let camera = Camera {
        projection: Projection::Parallel(1.0),
        ..Camera::framing(scene.bounds(), SIZE)
    };
    let stats =
        Tessellator::new(gpu, &scene)?.draw(&at_level(7), &camera, Color::TRANSPARENT, &target)?;
    let covered = target
        .read()?
        .pixels()
        .iter()
        .filter(|pixel| pixel[3] > 0)
        .count();
    let found = (stats.triangles, covered);
    let expected = (12 * TRIANGLES_AT_LEVEL_7, 128 * 128);
    require!(
        found == expected,
        "triangles and pixels are {found:?}, not {expected:?}"
    );
    Ok(Finding::Right(format!(
        "{} triangles on {covered} pixels",
        stats.triangles
    )))
}

fn with(settings: Settings) -> Options {
    Options::Tessellate(TessellateOptions::from(settings))
}

/// The ribbon is fine enough that curving its patches hardly moves it.
fn lit_surface(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        wireframe: false,
        ..at_level(3)
    };
    CheckRun::of(scenes::ribbon()?).against_the_cpu(gpu, with(settings))
}

/// Wireframes are compared at level 2, because above it a driver may triangulate a patch's vertices as it likes.
fn wires(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        crease: 180.0,
        ..at_level(2)
    };
    let mut run = CheckRun::of(Scene::from(shapes::cube()));
    run.camera.eye = DVec3::new(1.7, 1.5, 2.7);
    run.against(known_picture!("wires.png"), gpu, with(settings))
}

fn fractional(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        spacing: Spacing::Fractional,
        crease: 180.0,
        wireframe: false,
        ..at_level(11)
    };
    CheckRun::of(Scene::from(shapes::knot(200))).against(
        known_picture!("fractional.png"),
        gpu,
        with(settings),
    )
}

fn octants(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        level: Some(32),
        wireframe: false,
        lowered: false,
        ..Settings::original()
    };
    CheckRun::of(Model::octants()).against(known_picture!("octants.png"), gpu, with(settings))
}

fn report_wires(gpu: &Gpu) -> Result<Finding> {
    let settings = Settings {
        surface: Some(Surface::Flat),
        level: Some(2),
        lowered: false,
        ..Settings::original()
    };
    CheckRun::of(Model::octants()).against(known_picture!("report-wires.png"), gpu, with(settings))
}
