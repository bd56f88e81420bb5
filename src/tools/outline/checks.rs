//! The outlines' part of `rastrum check`.

use glam::{DVec3, UVec2};

use crate::base::error::require;
use crate::mesh::shapes;
use crate::outline::{Method, Outliner, Settings, Shading, WidthUnit};
use crate::tools::description::Check;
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
        name: "outline: candidate quads",
        run: quads_ring_a_knot,
    },
];

/// In pixels' worth.
fn ink(gpu: &Gpu, scene: &Scene, mut settings: Settings, camera: &Camera) -> Result<f64> {
    settings.shading = Shading::None;
    let target = Target::new(gpu, UVec2::splat(200), 1)?;
    Outliner::new(scene)?.draw(gpu, &settings, camera, Color::WHITE, &target)?;
    let darkness = |pixel: &[u8; 4]| f64::from(255 - pixel[0]) / 255.0;
    Ok(target.read()?.pixels().iter().map(darkness).sum())
}

/// A cube from the front is a square of 100 pixels, and its line has a known area.
fn ink_around_a_square(gpu: &Gpu, method: Method) -> Result<String> {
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
    let found = ink(gpu, &shapes::cube().into(), settings, &camera)?;
    let expected = 400.0 * f64::from(WIDTH);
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
    let edges = Settings {
        width: Some(0.1),
        width_unit: WidthUnit::Model,
        ..Settings::default()
    };
    let quads = Settings {
        method: Method::CandidateQuads,
        ..edges
    };
    let ratio = ink(gpu, &scene, quads, &camera)? / ink(gpu, &scene, edges, &camera)?;
    require!(
        (ratio - 1.0).abs() < 0.1,
        "the quads have {ratio:.2} times the ink of the edges"
    );
    Ok(format!("{ratio:.2} times the ink of the edges"))
}
