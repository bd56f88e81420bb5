//! The subdivision surfaces' part of `rastrum check`. The CPU's uniform rounds are the oracle for the GPU's patches.

use glam::{DVec3, UVec2, Vec3, uvec2};

use super::judge::judge;
use super::run::CheckRun;
use super::{Check, Finding};
use crate::base::error::require;
use crate::mesh::shapes;
use crate::tessellate::{CAGE_LEGEND, Settings, Surface, Tessellator, refine};
use crate::tools::Options;
use crate::{Camera, Color, Gpu, Mesh, Projection, Result, Scene, Target};

pub const ALL: &[Check] = &[
    Check {
        name: "tessellate: Catmull-Clark's patches are the CPU's surface",
        run: limit_surface,
    },
    Check {
        name: "tessellate: Catmull-Clark at adaptive levels has no cracks",
        run: no_cracks,
    },
    Check {
        name: "tessellate: Catmull-Clark is lit as on the CPU",
        run: |gpu| lit_surface(gpu, Surface::CatmullClark),
    },
    Check {
        name: "tessellate: Loop is lit as on the CPU",
        run: |gpu| lit_surface(gpu, Surface::Loop),
    },
    Check {
        name: "tessellate: a wireframe of quads under its cage",
        run: quads_and_cage,
    },
];

const SIZE: UVec2 = UVec2::splat(256);

fn subdivided(surface: Surface, rounds: u32) -> Settings {
    Settings {
        surface: Some(surface),
        rounds: Some(rounds),
        wireframe: false,
        ..Settings::default()
    }
}

fn mug() -> Result<(Scene, Camera)> {
    Ok((
        Scene::load("sample:cage.obj")?,
        Camera::new(DVec3::new(1.5, 1.2, 1.5), DVec3::ZERO),
    ))
}

fn limit_surface(gpu: &Gpu) -> Result<Finding> {
    let (scene, camera) = mug()?;
    let settings = subdivided(Surface::CatmullClark, 2);
    let expected = refine(&scene, &settings, &camera, SIZE)?;
    let found = Tessellator::new(gpu, &scene)?.capture(&settings, &camera, SIZE)?;
    let counts = [&found, &expected].map(Mesh::saved_face_count);
    require!(
        counts[0] == counts[1],
        "there are {} faces, not {}",
        counts[0],
        counts[1]
    );
    for (position, normal) in found.positions.iter().zip(&found.normals) {
        let mut vertices = expected.positions.iter().zip(&expected.normals);
        require!(
            vertices.any(|(own, own_normal)| own.abs_diff_eq(*position, 1e-5)
                && own_normal.abs_diff_eq(*normal, 1e-3)),
            "the limit surface has no vertex at {position} with the normal {normal}"
        );
    }
    Ok(Finding::Right(format!("{} quads", counts[0])))
}

fn no_cracks(gpu: &Gpu) -> Result<Finding> {
    let (scene, camera) = mug()?;
    let settings = Settings {
        edge_pixels: Some(3.0),
        ..subdivided(Surface::CatmullClark, 3)
    };
    let info =
        Scene::from(Tessellator::new(gpu, &scene)?.capture(&settings, &camera, SIZE)?).info();
    let faulty = info.boundary_edges + info.non_manifold_edges;
    require!(
        info.triangles > 10_000,
        "there are only {} triangles",
        info.triangles
    );
    require!(faulty == 0, "{faulty} edges do not have two faces");
    Ok(Finding::Right(format!(
        "{} triangles, closed",
        info.triangles
    )))
}

fn lit_surface(gpu: &Gpu, surface: Surface) -> Result<Finding> {
    let (scene, _) = mug()?;
    let settings = subdivided(surface, 3);
    let run = CheckRun::of(scene);
    let fine = refine(&run.model.scene, &settings, &run.camera, SIZE)?;
    let on_the_cpu = CheckRun {
        camera: run.camera,
        ..CheckRun::of(Scene::from(fine))
    };
    Ok(judge(
        on_the_cpu.cpu_picture(gpu)?,
        run.picture(gpu, Options::Tessellate(settings.into()))?,
    ))
}

/// A lone square stays a square. After two rounds it is a grid of four by four quads, here of 32 pixels each.
fn quads_and_cage(gpu: &Gpu) -> Result<Finding> {
    let corners = [Vec3::ZERO, Vec3::X, Vec3::X + Vec3::Y, Vec3::Y];
    let scene = Scene::from(shapes::cage(corners.into(), &[[0, 1, 2, 3]]));
    // The grid's lines run through the centres of pixels.
    let centre = DVec3::new(0.5 - 0.5 / 128.0, 0.5 + 0.5 / 128.0, 0.0);
    let camera = Camera {
        projection: Projection::Parallel(1.0),
        ..Camera::new(centre + DVec3::Z, centre)
    };
    let settings = Settings {
        wireframe: true,
        show_cage: true,
        ..subdivided(Surface::CatmullClark, 2)
    };
    let target = Target::new(gpu, SIZE, 1)?;
    Tessellator::new(gpu, &scene)?.draw(&settings, &camera, Color::BLACK, &target)?;
    let picture = target.read()?;

    let brightness = |x, y| u32::from(picture.pixel(uvec2(x, y))[1]);
    let (Color(sharp), _) = CAGE_LEGEND[2];
    for middle in [80, 112, 144, 176] {
        let plain = brightness(middle + 8, 112);
        require!(
            5 * brightness(middle, 128) < 4 * plain,
            "a quad's edge has no wire"
        );
        require!(
            10 * brightness(middle, 112) > 9 * plain,
            "a quad's diagonal has a wire"
        );
        require!(
            picture.pixel(uvec2(middle, 64)) == sharp,
            "the cage's edge is missing"
        );
    }
    Ok(Finding::Right("16 quads".into()))
}
