//! Tessellation's part of `rastrum check`.

use std::f64::consts::PI;

use glam::{DVec3, UVec2};

use crate::base::error::require;
use crate::mesh::shapes;
use crate::tessellate::{Settings, Tessellator};
use crate::tools::description::Check;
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
];

const SIZE: UVec2 = UVec2::splat(256);

fn at_level(level: u32) -> Settings {
    Settings {
        level: Some(level),
        ..Settings::default()
    }
}

fn quarter_sphere(gpu: &Gpu) -> Result<String> {
    let camera = Camera::new(DVec3::Z, DVec3::ZERO);
    let mesh = Tessellator::octants(gpu)?.capture(&at_level(64), &camera, SIZE)?;
    let area = Scene::from(mesh).info().area;
    require!(
        (area / PI - 1.0).abs() < 1e-3,
        "the area is {area}, not within 0.1% of π"
    );
    Ok(format!("area {area:.5}"))
}

fn no_cracks(gpu: &Gpu) -> Result<String> {
    let settings = Settings {
        edge_pixels: Some(3.0),
        ..Settings::default()
    };
    let camera = Camera::new(DVec3::new(1.0, 2.0, 6.0), DVec3::ZERO);
    let mesh =
        Tessellator::new(gpu, &shapes::knot(600).into())?.capture(&settings, &camera, SIZE)?;
    let info = Scene::from(mesh).info();
    let faulty = info.boundary_edges + info.non_manifold_edges;
    require!(faulty == 0, "{faulty} edges do not have two faces");
    Ok(format!("{} triangles, closed", info.triangles))
}

/// A cube's creases keep it a cube, which from the front covers a quarter of this picture.
fn draws(gpu: &Gpu) -> Result<String> {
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
    Ok(format!("{} triangles on {covered} pixels", stats.triangles))
}
