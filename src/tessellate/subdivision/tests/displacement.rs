//! Height maps on every kind of surface.

use std::sync::Arc;

use super::*;
use crate::{Color, Difference, HeightMap, Target};

fn with_heights(mut scene: Scene, size: UVec2, height_of: impl Fn(u32) -> f32) -> Scene {
    let heights = (0..size.element_product()).map(height_of).collect();
    scene.set_height_map(Some(Arc::new(HeightMap::new(size, heights).unwrap())));
    scene
}

fn rough_mug() -> Scene {
    with_heights(mug(), UVec2::splat(16), |index| {
        (crate::base::hash::mix(index.into()) % 100) as f32 / 100.0
    })
}

fn surfaces() -> [Settings; 4] {
    let at_level = |surface| Settings {
        surface: Some(surface),
        level: Some(6),
        ..Settings::default()
    };
    [
        catmull_clark(3),
        rounds(Surface::Loop, 3),
        at_level(Surface::Pn),
        at_level(Surface::CatmullClark),
    ]
}

#[test]
fn a_ramp_tilts_a_square_and_its_normals() {
    let square = obj(
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt .25 .25\nvt .75 .25\nvt .75 .75\nvt .25 .75\nf 1/1 2/2 3/3 4/4\n\
         t corner 4/1/0 0 1 2 3 10\n",
    );
    let scene = with_heights(square.into(), UVec2::new(2, 1), |column| column as f32);
    for settings in surfaces() {
        let mesh = on_cpu(
            scene.clone(),
            Settings {
                displace_scale: Some(2.0),
                displace_middle: 0.25,
                ..settings
            },
        );
        for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
            assert!(
                (position.z - 2.0 * (position.x - 0.25)).abs() < 1e-5,
                "{position}"
            );
            assert!(
                normal.abs_diff_eq(vec3(-2.0, 0.0, 1.0).normalize(), 1e-4),
                "{normal}"
            );
        }
    }
}

#[test]
fn seams_and_creases_stay_closed_under_any_heights() {
    for settings in surfaces() {
        let plain = Scene::from(on_cpu(mug(), settings));
        let settings = Settings {
            displace_scale: Some(0.1),
            ..settings
        };
        for mesh in [
            on_cpu(rough_mug(), settings),
            on_gpu(&rough_mug(), settings),
        ] {
            assert_eq!(unpaired_sides(&mesh), 0);
            assert!((0.03..0.055).contains(&plain.greatest_distance(&mesh.exact_positions())));
        }
    }
}

#[test]
fn the_picture_is_that_of_the_export() {
    let gpu = Gpu::headless().unwrap();
    let scene = rough_mug();
    let camera = near_camera(&scene);
    let mut tessellator = Tessellator::new(&gpu, &scene).unwrap();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    for settings in surfaces() {
        for scale in [0.02, 0.1] {
            let settings = Settings {
                displace_scale: Some(scale),
                wireframe: false,
                ..settings
            };
            let stats = tessellator
                .draw(&settings, &camera, Color::BLACK, &target)
                .unwrap();
            let export = Scene::from(on_cpu(scene.clone(), settings));
            assert_eq!(stats.triangles, u64::from(export.triangle_count()));
            let mut frame = crate::raster::Frame::new(SIZE, 1).unwrap();
            let smooth = crate::raster::Settings {
                shading: crate::raster::Shading::Smooth,
                ..Default::default()
            };
            let mut renderer = crate::raster::Renderer::new(&export).unwrap();
            renderer
                .draw(&smooth, &camera, Color::BLACK, &mut frame)
                .unwrap();
            let difference =
                Difference::between(&target.read().unwrap(), frame.picture(), 6).unwrap();
            assert!(
                difference.agreement > 0.99,
                "{settings:?}: {}",
                difference.agreement
            );
        }
    }
}

#[test]
fn a_mesh_without_texture_coordinates_is_refused() {
    let scene = with_heights(obj(CUBE).into(), UVec2::ONE, |_| 1.0);
    let error = refine(&scene, &catmull_clark(1), &near_camera(&scene), SIZE).unwrap_err();
    assert!(error.to_string().contains("no texture coordinates"));
}
