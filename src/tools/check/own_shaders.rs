//! The part of `rastrum check` for users' own shaders. The starters stand in for those.

use std::path::Path;
use std::sync::Arc;

use glam::UVec2;

use super::judge::judge;
use super::run::{CheckRun, SIZE};
use super::{Check, Finding, known_picture, scenes};
use crate::base::error::require;
use crate::gpu::shader::STARTER_FOLDER;
use crate::mesh::shapes;
use crate::raster::RenderMethod;
use crate::settings::Preset;
use crate::shaders::Displacer;
use crate::tools::render::RenderOptions;
use crate::tools::tessellate::TessellateOptions;
use crate::tools::voxel::VoxelOptions;
use crate::tools::{Options, OwnShaders, Technique};
use crate::voxel::Shape;
use crate::{Color, Gpu, Picture, Result, Scene};

pub const ALL: &[Check] = &[
    Check {
        name: "your shaders: a program is filled by its names",
        run: |gpu| {
            starter(
                gpu,
                "lit",
                scenes::ribbon()?,
                known_picture!("lit_starter.png"),
            )
        },
    },
    Check {
        name: "your shaders: a program with a geometry shader",
        run: |gpu| {
            starter(
                gpu,
                "geometry",
                shapes::knot(200).into(),
                known_picture!("geometry_starter.png"),
            )
        },
    },
    Check {
        name: "your shaders: a program with tessellation",
        run: |gpu| {
            starter(
                gpu,
                "tessellation",
                shapes::knot(200).into(),
                known_picture!("tessellation_starter.png"),
            )
        },
    },
    Check {
        name: "your shaders: a program's triangles are the CPU's",
        run: |gpu| {
            buffer_against_the_cpu(
                gpu,
                "id",
                shapes::knot(200).into(),
                on_the_cpu(),
                program("lit"),
            )
        },
    },
    Check {
        name: "your shaders: a program's depths are the CPU's",
        run: |gpu| {
            buffer_against_the_cpu(
                gpu,
                "depth",
                shapes::knot(200).into(),
                on_the_cpu(),
                program("lit"),
            )
        },
    },
    Check {
        name: "your shaders: a pass in Shadertoy's form",
        run: wavy_pass,
    },
    Check {
        name: "your shaders: a mesh's normal buffer is the CPU's",
        run: |gpu| {
            let outline = Options::new(Technique::Outline, Preset::Default);
            buffer_against_the_cpu(
                gpu,
                "normal",
                scenes::ribbon()?,
                outline,
                OwnShaders::default(),
            )
        },
    },
    Check {
        name: "your shaders: the id buffer of instances is the CPU's",
        run: |gpu| {
            let options = Options::Render(RenderOptions::default().with_method(RenderMethod::Gl));
            buffer_against_the_cpu(
                gpu,
                "id",
                scenes::many_cubes()?,
                options,
                OwnShaders::default(),
            )
        },
    },
    Check {
        name: "your shaders: the normal buffer of patches is the CPU's",
        run: patch_normals,
    },
    Check {
        name: "your shaders: the normal buffer of spheres",
        run: sphere_normals,
    },
    Check {
        name: "your shaders: the built-in hook moves no vertex",
        run: hook,
    },
];

fn on_the_cpu() -> Options {
    Options::Render(RenderOptions::default())
}

fn program(starter: &str) -> OwnShaders {
    OwnShaders {
        program: vec![Path::new(STARTER_FOLDER).join(starter)],
        ..OwnShaders::default()
    }
}

fn showing(buffer: &str, shaders: OwnShaders) -> OwnShaders {
    OwnShaders {
        shown_buffer: Some(buffer.into()),
        ..shaders
    }
}

fn starter(gpu: &Gpu, name: &str, scene: Scene, expected: Picture) -> Result<Finding> {
    let run = CheckRun {
        samples: 4,
        ..CheckRun::of(scene)
    };
    Ok(judge(
        expected,
        run.picture_with(gpu, on_the_cpu(), program(name))?,
    ))
}

fn buffer_against_the_cpu(
    gpu: &Gpu,
    buffer: &str,
    scene: Scene,
    options: Options,
    shaders: OwnShaders,
) -> Result<Finding> {
    let run = CheckRun::of(scene);
    let expected = run.picture_with(gpu, on_the_cpu(), showing(buffer, OwnShaders::default()))?;
    Ok(judge(
        expected,
        run.picture_with(gpu, options, showing(buffer, shaders))?,
    ))
}

/// The Shadertoy starter shifts each row by a sine, which is done here on the CPU too.
fn wavy_pass(gpu: &Gpu) -> Result<Finding> {
    let run = CheckRun::of(scenes::ribbon()?);
    let plain = run.picture(gpu, on_the_cpu())?;
    let mut pixels = Vec::new();
    for y in 0..SIZE.y {
        let v = 1.0 - (y as f32 + 0.5) / SIZE.y as f32;
        let shift = (0.01 * SIZE.x as f32 * (40.0 * v).sin()).round() as i32;
        for x in 0..SIZE.x {
            pixels.push(plain.pixel(UVec2::new(
                x.saturating_add_signed(shift).min(SIZE.x - 1),
                y,
            )));
        }
    }
    let shaders = OwnShaders {
        passes: vec![Path::new(STARTER_FOLDER).join("shadertoy.frag")],
        ..OwnShaders::default()
    };
    Ok(judge(
        Picture::from_pixels(SIZE, pixels),
        run.picture_with(gpu, on_the_cpu(), shaders)?,
    ))
}

fn patch_normals(gpu: &Gpu) -> Result<Finding> {
    let mut scene = scenes::ribbon()?;
    // The buffer of patches has no normal mapping.
    scene.set_normal_map(Some(Arc::new(Picture::new(
        UVec2::ONE,
        Color::rgb(128, 128, 255),
    )?)))?;
    let mut options = TessellateOptions::new(Preset::Default);
    options.settings.level = Some(1);
    buffer_against_the_cpu(
        gpu,
        "normal",
        scene,
        Options::Tessellate(options),
        OwnShaders::default(),
    )
}

fn sphere_normals(gpu: &Gpu) -> Result<Finding> {
    let mut options = VoxelOptions::new(Preset::Default);
    options.settings.grid = 8;
    options.view.shape = Shape::Spheres;
    let run = CheckRun::of(Scene::from(shapes::knot(200)));
    let found = run.picture_with(
        gpu,
        Options::Voxelize(options),
        showing("normal", OwnShaders::default()),
    )?;
    Ok(judge(known_picture!("sphere_normals.png"), found))
}

fn hook(gpu: &Gpu) -> Result<Finding> {
    let scene = Scene::from(shapes::knot(2_000));
    let moved = Displacer::new(gpu, &scene)?.displace()?;
    let positions = &scene.meshes[0].positions;
    require!(
        moved.meshes[0].positions == *positions,
        "vertices have moved"
    );
    Ok(Finding::Right(format!("{} vertices", positions.len())))
}
