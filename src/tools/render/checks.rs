//! The renderers' part of `rastrum check`.

use glam::{DVec3, UVec2};

use crate::base::error::require;
use crate::mesh::shapes;
use crate::raster::{Frame, GpuRenderer, Renderer, Settings};
use crate::tools::description::Check;
use crate::{Camera, Color, Gpu, Result, Scene};

pub const ALL: &[Check] = &[Check {
    name: "render: the driver sees the triangles that the CPU sees",
    run: driver_agrees,
}];

fn driver_agrees(gpu: &Gpu) -> Result<String> {
    let scene = Scene::from(shapes::knot(5_000));
    let size = UVec2::new(640, 360);
    let camera = Camera::new(DVec3::new(2.0, 3.0, 9.0), DVec3::ZERO);
    let settings = Settings::default();
    let mut frame = Frame::new(size, 1)?;
    Renderer::new(&scene)?.draw(&settings, &camera, Color::BLACK, &mut frame)?;
    let (theirs, _) = GpuRenderer::new(gpu, &scene)?.ids_and_depths(&settings, &camera, size)?;

    let mut covered = 0;
    let mut alike = 0;
    for (&ours, theirs) in frame.id_array().iter().zip(theirs) {
        if ours != Frame::NO_TRIANGLE || theirs != Frame::NO_TRIANGLE {
            covered += 1;
            alike += u32::from(ours == theirs);
        }
    }
    let percent = 100.0 * f64::from(alike) / f64::from(covered);
    require!(
        percent >= 99.5,
        "only {percent:.2}% of the covered pixels hold the same triangle; 99.5% must"
    );
    Ok(format!("{percent:.2}% of the covered pixels"))
}
