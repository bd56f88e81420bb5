//! The renderers' part of `rastrum check` and `rastrum bench`.

use glam::{UVec2, dvec3};
use serde_json::{Value, json};

use super::frame::Frame;
use super::gpu::GpuRenderer;
use super::renderer::Renderer;
use super::settings::Settings;
use super::tool::TECHNIQUE;
use crate::base::error::require;
use crate::mesh::shapes;
use crate::tool::Check;
use crate::tool::bench::{Bench, FAR, NEAR, Table, number, rounded};
use crate::{Camera, Color, Gpu, Result, Scene};

pub const CHECKS: &[Check] = &[Check {
    name: "render: the driver sees the triangles that the CPU sees",
    run: driver_agrees,
}];

fn driver_agrees(gpu: &Gpu) -> Result<String> {
    let scene = Scene::from(shapes::knot(5_000));
    let size = UVec2::new(640, 360);
    let camera = Camera::new(dvec3(2.0, 3.0, 9.0), dvec3(0.0, 0.0, 0.0));
    let mut frame = Frame::new(size, 1)?;
    Renderer::new(&scene)?.draw(&Settings::default(), &camera, Color::BLACK, &mut frame)?;
    let (theirs, _) =
        GpuRenderer::new(gpu, &scene)?.ids_and_depths(&Settings::default(), &camera, size)?;
    let share = 100.0 * share_alike(&frame.ids(), &theirs);
    require!(
        share >= 99.5,
        "only {share:.2}% of the covered pixels hold the same triangle; 99.5% must"
    );
    Ok(format!("{share:.2}% of the covered pixels"))
}

/// Of the pixels that either covers, the share at which both have the same triangle.
pub fn share_alike(a: &[u32], b: &[u32]) -> f64 {
    let covered = a
        .iter()
        .zip(b)
        .filter(|(a, b)| **a != Frame::NO_TRIANGLE || **b != Frame::NO_TRIANGLE);
    covered.clone().filter(|(a, b)| a == b).count() as f64 / covered.count() as f64
}

/// The z-buffer report's table, with the interval scanline and the driver added.
pub fn bench(bench: &Bench) -> Result<Vec<Table>> {
    let driver = bench.gpu.get().is_ok().then_some("gl");
    let mut rows = Vec::new();
    for subject in bench.subjects {
        for (view, distance) in [("near", NEAR), ("far", FAR)] {
            let mut scanline_ms = None;
            for algorithm in ["scanline", "interval", "hzb", "octree"]
                .into_iter()
                .chain(driver)
            {
                let figures = bench.measure(
                    &TECHNIQUE,
                    &subject.scene,
                    &[("algorithm", algorithm)],
                    distance,
                )?;
                let frame_ms = number(&figures, "frame_ms");
                let culled: u64 = figures["culled"]
                    .as_object()
                    .into_iter()
                    .flat_map(|counts| counts.values())
                    .filter_map(Value::as_u64)
                    .sum();
                rows.push(json!({
                    "mesh": subject.name,
                    "view": view,
                    "algorithm": algorithm,
                    "frame_ms": rounded(frame_ms, 2),
                    "change_percent": rounded(100.0 * (frame_ms / *scanline_ms.get_or_insert(frame_ms) - 1.0), 0) as i64,
                    "culled": culled,
                    "culled_percent": rounded(100.0 * culled as f64 / number(&figures, "triangles"), 0) as i64,
                }));
            }
        }
    }
    Ok(vec![Table {
        name: "render",
        title: "Hidden surfaces; the change is against the scanline".into(),
        rows,
    }])
}
