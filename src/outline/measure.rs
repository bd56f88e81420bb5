//! The outlines' part of `rastrum check` and `rastrum bench`.

use glam::{DVec3, UVec2};
use serde_json::json;

use super::edges::EdgeTable;
use super::outliner::Outliner;
use super::settings::{Matching, Method, Settings, Shading};
use super::tool::TECHNIQUE;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::timing::timed;
use crate::mesh::shapes;
use crate::tool::Check;
use crate::tool::bench::{Bench, Table, number, rounded};
use crate::{Camera, Color, Error, Gpu, Projection, Result, Scene, Target};

pub const CHECKS: &[Check] = &[
    Check {
        name: "outline: edges",
        run: |gpu| ink_around_a_square(gpu, Method::Edges, 4.0),
    },
    Check {
        name: "outline: depth",
        run: |gpu| ink_around_a_square(gpu, Method::Depth, 4.0),
    },
    Check {
        name: "outline: candidate quads",
        run: quads_ring_a_knot,
    },
];

/// In pixels' worth.
fn ink(gpu: &Gpu, scene: &Scene, settings: Settings, camera: &Camera) -> Result<f64> {
    let target = Target::new(gpu, UVec2::splat(200), 1)?;
    Outliner::new(scene)?.draw(
        gpu,
        &Settings {
            shading: Shading::None,
            ..settings
        },
        camera,
        Color::WHITE,
        &target,
    )?;
    Ok(target
        .read()?
        .pixels()
        .iter()
        .map(|pixel| f64::from(255 - pixel[0]) / 255.0)
        .sum())
}

/// A cube from the front is a square of 100 pixels, and its line has a known area.
fn ink_around_a_square(gpu: &Gpu, method: Method, width: f32) -> Result<String> {
    let camera = Camera {
        projection: Projection::Parallel(1.0),
        ..Camera::new(DVec3::new(0.5, 0.5, 5.0), DVec3::splat(0.5))
    };
    let found = ink(
        gpu,
        &shapes::cube().into(),
        Settings {
            method,
            width: Some(width),
            ..Settings::default()
        },
        &camera,
    )?;
    let expected = 400.0 * f64::from(width);
    require!(
        (found / expected - 1.0).abs() < 0.01,
        "a square's outline has {found:.0} pixels of ink, not {expected}"
    );
    Ok(format!("{found:.0} pixels of ink for {expected}"))
}

/// The quads reach out from the silhouette by their width, so they hold the ink of an edge that wide.
fn quads_ring_a_knot(gpu: &Gpu) -> Result<String> {
    let scene = shapes::knot(5_000).into();
    let camera = Camera {
        projection: Projection::Parallel(4.5),
        ..Camera::new(DVec3::Z * 20.0, DVec3::ZERO)
    };
    let settings = Settings {
        width: Some(0.1),
        width_unit: super::settings::WidthUnit::Model,
        ..Settings::default()
    };
    let ratio = ink(
        gpu,
        &scene,
        Settings {
            method: Method::CandidateQuads,
            ..settings
        },
        &camera,
    )? / ink(gpu, &scene, settings, &camera)?;
    require!(
        (ratio - 1.0).abs() < 0.1,
        "the quads have {ratio:.2} times the ink of the edges"
    );
    Ok(format!("{ratio:.2} times the ink of the edges"))
}

pub fn bench(bench: &Bench) -> Result<Vec<Table>> {
    let mut tables = vec![thread_scaling(bench)?];
    if bench.gpu.get().is_ok() {
        tables.push(methods(bench)?);
    }
    Ok(tables)
}

fn methods(bench: &Bench) -> Result<Table> {
    let subject = bench.subject_up_to(200_000);
    let mut plain_ms = None;
    let mut rows = Vec::new();
    for method in Method::ALL.iter().rev().map(|method| method.name()) {
        let figures = bench.measure(&TECHNIQUE, &subject.scene, &[("method", method)], 2.6)?;
        let frame_ms = number(&figures, "frame_ms");
        rows.push(json!({
            "mesh": subject.name,
            "method": method,
            "frame_ms": rounded(frame_ms, 2),
            "times_none": rounded(frame_ms / *plain_ms.get_or_insert(frame_ms), 2),
            "vertices": figures["vertices"],
            "bytes_an_edge": rounded(number(&figures, "edge_bytes") / number(&figures, "edges"), 1),
        }));
    }
    Ok(Table {
        name: "outline",
        title: "Outline methods".into(),
        rows,
    })
}

/// The report's table, on a mesh small enough for quadratic time.
fn thread_scaling(bench: &Bench) -> Result<Table> {
    let subject = bench.subject_up_to(50_000);
    let is_small = subject
        .scene
        .meshes
        .iter()
        .map(|mesh| mesh.triangles.len())
        .sum::<usize>()
        <= 50_000;
    let most = rayon::current_num_threads();
    let mut rows = Vec::new();
    for &matching in Matching::ALL
        .iter()
        .rev()
        .filter(|&&matching| is_small || matching == Matching::Fast)
    {
        let mut alone_ms = None;
        for threads in (0..)
            .map(|power| 1 << power)
            .take_while(|&threads| threads < most)
            .chain([most])
        {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .map_err(Error::invalid)?;
            let progress = bench.progress;
            let (built, ms) = pool.install(|| {
                timed(|| {
                    subject
                        .scene
                        .meshes
                        .iter()
                        .try_for_each(|mesh| EdgeTable::new(mesh, matching, progress).map(drop))
                })
            });
            built?;
            rows.push(json!({
                "mesh": subject.name,
                "adjacency": matching.name(),
                "threads": threads,
                "adjacency_ms": rounded(ms, 2),
                "speedup": rounded(*alone_ms.get_or_insert(ms) / ms, 2),
            }));
        }
    }
    Ok(Table {
        name: "adjacency",
        title: "Matching faces, by the number of threads".into(),
        rows,
    })
}
