//! Tessellation's part of `rastrum check` and `rastrum bench`.

use std::f64::consts::PI;

use glam::{DVec3, UVec2};
use serde_json::json;

use super::levels::triangles_at;
use super::settings::Settings;
use super::tessellator::Tessellator;
use super::tool::TECHNIQUE;
use crate::base::error::require;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::{area_normal, shapes};
use crate::tool::Check;
use crate::tool::bench::{Bench, Table, number, rounded};
use crate::{Camera, Color, Gpu, Result, Scene, Target};

pub const CHECKS: &[Check] = &[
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

fn quarter_sphere(gpu: &Gpu) -> Result<String> {
    let mesh = Tessellator::octants(gpu)?.capture(
        &Settings {
            level: Some(64),
            ..Settings::default()
        },
        &Camera::new(DVec3::Z, DVec3::ZERO),
        SIZE,
    )?;
    let area: f64 = (0..mesh.triangles.len())
        .map(|triangle| area_normal(mesh.exact_corners(triangle)).length() / 2.0)
        .sum();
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
    let mesh = Tessellator::new(gpu, &shapes::knot(600).into())?.capture(
        &settings,
        &Camera::new(DVec3::new(1.0, 2.0, 6.0), DVec3::ZERO),
        SIZE,
    )?;
    let open = Adjacency::new(&mesh).count_edges(|faces| faces != 2);
    require!(open == 0, "{open} edges do not have two faces");
    Ok(format!("{} triangles, closed", mesh.triangles.len()))
}

/// A cube's creases keep it a cube, which from the front covers a quarter of this picture.
fn draws(gpu: &Gpu) -> Result<String> {
    let scene = Scene::from(shapes::cube());
    let target = Target::new(gpu, SIZE, 1)?;
    let camera = Camera {
        projection: crate::Projection::Parallel(1.0),
        ..Camera::framing(scene.bounds(), SIZE)
    };
    let stats = Tessellator::new(gpu, &scene)?.draw(
        &Settings {
            level: Some(7),
            ..Settings::default()
        },
        &camera,
        Color::TRANSPARENT,
        &target,
    )?;
    let found = (
        stats.triangles,
        target
            .read()?
            .pixels()
            .iter()
            .filter(|pixel| pixel[3] > 0)
            .count(),
    );
    let expected = (12 * triangles_at(7), 128 * 128);
    require!(
        found == expected,
        "triangles and pixels are {found:?}, not {expected:?}"
    );
    Ok(format!("{} triangles on {} pixels", found.0, found.1))
}

pub fn bench(bench: &Bench) -> Result<Vec<Table>> {
    let subject = bench.subject_up_to(20_000);
    let mut rows = Vec::new();
    for surface in ["pn", "phong"] {
        for (flag, value) in [
            ("level", "1"),
            ("level", "4"),
            ("level", "8"),
            ("edge-pixels", "8"),
        ] {
            let figures = bench.measure(
                &TECHNIQUE,
                &subject.scene,
                &[("surface", surface), (flag, value)],
                2.6,
            )?;
            rows.push(json!({
                "mesh": subject.name,
                "surface": surface,
                "levels": format!("--{flag} {value}"),
                "triangles": figures["triangles"],
                "frame_ms": rounded(number(&figures, "frame_ms"), 1),
            }));
        }
    }
    Ok(vec![Table {
        name: "tessellate",
        title: "Tessellation".into(),
        rows,
    }])
}
