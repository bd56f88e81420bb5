//! The renderers' part of `rastrum check`.

use glam::{DAffine3, DVec3, UVec2};

use super::judge::judge;
use super::run::CheckRun;
use super::{Check, Finding, scenes};
use crate::base::error::require;
use crate::mesh::shapes;
use crate::raster::{Frame, GpuRenderer, RenderMethod, Renderer, Settings, Shading};
use crate::tools::Options;
use crate::tools::render::RenderOptions;
use crate::{Camera, Color, Gpu, Picture, Result, Scene};

pub const ALL: &[Check] = &[
    Check {
        name: "render: the driver sees the triangles that the CPU sees",
        run: driver_agrees,
    },
    Check {
        name: "render: both sides of a textured surface are lit as on the CPU",
        run: |gpu| CheckRun::of(scenes::ribbon()?).against_the_cpu(gpu, on_the_gpu()),
    },
    Check {
        name: "render: flat shading with a texture",
        run: flat_texture,
    },
    Check {
        name: "render: holes, glow and transparency",
        run: |gpu| {
            CheckRun::of(scenes::ribbon_of_many_materials()?).against_the_cpu(gpu, on_the_gpu())
        },
    },
    Check {
        name: "render: instances that are drawn together",
        run: |gpu| CheckRun::of(scenes::many_cubes()?).against_the_cpu(gpu, on_the_gpu()),
    },
    Check {
        name: "render: multisampling",
        run: multisampling,
    },
];

fn flat_texture(gpu: &Gpu) -> Result<Finding> {
    let run = CheckRun::of(scenes::ribbon()?);
    let flat = RenderOptions::default();
    let expected = run.picture(gpu, Options::Render(flat))?;
    run.against(
        expected,
        gpu,
        Options::Render(flat.with_method(RenderMethod::Gl)),
    )
}

fn driver_agrees(gpu: &Gpu) -> Result<Finding> {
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
    Ok(Finding::Right(format!(
        "{percent:.2}% of the covered pixels"
    )))
}

fn on_the_gpu() -> Options {
    let options = RenderOptions::default().with_method(RenderMethod::Gl);
    Options::Render(options.with_shading(Shading::Smooth))
}

/// Multisampling changes only pixels next to an edge, where `judge` lets drivers differ. So this check also counts the
/// pixels that are blended between the knot and the background.
fn multisampling(gpu: &Gpu) -> Result<Finding> {
    if gpu.limits().samples < 4 {
        return Ok(Finding::Right("this driver has none".into()));
    }
    let mut scene = Scene::default();
    scene.add(
        &shapes::knot(2_000).into(),
        DAffine3::IDENTITY,
        Some(Color::BLACK),
    )?;
    let run = CheckRun {
        samples: 4,
        ..CheckRun::of(scene)
    };
    let expected = run.cpu_picture(gpu)?;
    let found = run.picture(gpu, on_the_gpu())?;
    // A blended pixel is mid-grey. The black knot's highlights are darker than this range, and so are not counted.
    let blended_in = |picture: &Picture| {
        picture
            .pixels()
            .iter()
            .filter(|pixel| (100..230).contains(&pixel[0]))
            .count()
    };
    if 2 * blended_in(&found) < blended_in(&expected) {
        let cause = "the edges are not smooth".into();
        return Ok(Finding::WrongPicture {
            cause,
            expected,
            found,
        });
    }
    Ok(judge(expected, found))
}
