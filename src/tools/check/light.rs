//! The light's part of `rastrum check`: each technique against the CPU's picture.

use glam::DVec3;

use super::run::CheckRun;
use super::{Check, Finding, scenes};
use crate::raster::{RenderMethod, Shading};
use crate::tools::Options;
use crate::tools::outline::OutlineOptions;
use crate::tools::render::RenderOptions;
use crate::{Color, Gpu, Lights, Result, Scene, outline, tessellate};

pub const ALL: &[Check] = &[
    Check {
        name: "light: metal and roughness in the studio",
        run: |gpu| {
            rendered(
                gpu,
                scenes::ribbon_of_finishes()?,
                Shading::Pbr,
                Lights::DEFAULT,
            )
        },
    },
    Check {
        name: "light: a coloured light's shadows, on the model and the floor",
        run: |gpu| rendered(gpu, scenes::steps()?, Shading::Flat, SHADOWS),
    },
    Check {
        name: "light: occlusion, on the model and the floor",
        run: |gpu| rendered(gpu, scenes::steps()?, Shading::Smooth, OCCLUSION),
    },
    Check {
        name: "light: all of it under outlines",
        run: outlined,
    },
    Check {
        name: "light: all of it on patches, with their second coordinates",
        run: tessellated,
    },
];

const SHADOWS: Lights = Lights {
    shadows: true,
    ground: true,
    direction: Some(DVec3::new(-1.0, 0.8, 0.2)),
    color: Some(Color::rgb(255, 200, 120)),
    ..Lights::DEFAULT
};
const OCCLUSION: Lights = Lights {
    occlusion: true,
    ground: true,
    ..Lights::DEFAULT
};

fn on_the_cpu(shading: Shading, lights: Lights) -> RenderOptions {
    let mut options = RenderOptions::default().with_shading(shading);
    options.given.rest.lights = lights;
    options
}

fn compared(gpu: &Gpu, scene: Scene, expected: RenderOptions, found: Options) -> Result<Finding> {
    let run = CheckRun::of(scene);
    run.against(run.picture(gpu, Options::Render(expected))?, gpu, found)
}

fn rendered(gpu: &Gpu, scene: Scene, shading: Shading, lights: Lights) -> Result<Finding> {
    let options = on_the_cpu(shading, lights);
    compared(
        gpu,
        scene,
        options,
        Options::Render(options.with_method(RenderMethod::Gl)),
    )
}

fn outlined(gpu: &Gpu) -> Result<Finding> {
    let settings = outline::Settings {
        method: outline::Method::None,
        shading: outline::Shading::Pbr,
        lights: Lights::FULL,
        ..Default::default()
    };
    let options = OutlineOptions {
        settings,
        ..Default::default()
    };
    compared(
        gpu,
        scenes::ribbon_of_finishes()?,
        on_the_cpu(Shading::Pbr, Lights::FULL),
        Options::Outline(options),
    )
}

fn tessellated(gpu: &Gpu) -> Result<Finding> {
    let settings = tessellate::Settings {
        level: Some(1),
        wireframe: false,
        shading: tessellate::Shading::Pbr,
        lights: Lights::FULL,
        ..Default::default()
    };
    compared(
        gpu,
        scenes::ribbon_of_finishes()?,
        on_the_cpu(Shading::Pbr, Lights::FULL),
        Options::Tessellate(settings.into()),
    )
}
