//! The SIMD shader against the scalar one.

use std::sync::Arc;

use glam::Vec3;

use super::*;
use crate::raster::lighting::FrameLight;
use crate::raster::shading::flat;
use crate::raster::shading::ray::PixelRays;
use crate::raster::shading::smooth::SmoothShader;
use crate::testing::painted_square;
use crate::{Intrinsics, Picture, Repair};

/// A picture whose width is no multiple of a tile's, and whose height is no multiple of a strip's.
const SIZE: UVec2 = uvec2(150, 107);

/// Asserts that every SIMD level gives the same picture, and that it matches the scalar shader's. Returns how many
/// pixels are covered.
fn assert_lanes_agree(scene: &Scene, camera: &Camera, shading: Shading, what: &str) -> usize {
    let settings = Settings {
        shading,
        ..Settings::default()
    };
    let mut renderer = Renderer::new(scene).unwrap();
    let mut frame = Frame::new(SIZE, 1).unwrap();
    let mut pictures = Vec::new();
    for level in random_scenes::simd_levels() {
        renderer.level = level;
        renderer
            .draw(&settings, camera, Color::BLACK, &mut frame)
            .unwrap();
        pictures.push(frame.picture().clone());
    }
    assert!(
        pictures.iter().all(|picture| *picture == pictures[0]),
        "{what}"
    );

    let view = renderer.screen(camera, SIZE).unwrap().view;
    let shader = SmoothShader::new(
        scene,
        renderer.shared.shaded(Repair::On),
        &renderer.in_view,
        PixelRays::new(&view, None),
    );
    let light = FrameLight {
        key: settings
            .lights
            .key(shading.light_model(), &scene.environment, &view),
        environment: scene.environment.seen_from(&view, camera.up),
        shadows: None,
        occlusion: None,
    };
    let mut covered = 0;
    let mut differing = 0;
    for (index, (&triangle, pixel)) in (0..).zip(frame.id_array().iter().zip(pictures[0].pixels()))
    {
        if triangle == Frame::NO_TRIANGLE {
            assert_eq!(*pixel, Color::BLACK.0);
            continue;
        }
        let point = shader.surface_at(uvec2(index % SIZE.x, index / SIZE.x), triangle);
        let expected = match shading {
            Shading::Flat => {
                let (facing, _) = flat::facing_and_color(scene, &renderer.in_view, triangle);
                Color::from_vec3(Vec3::from(point.material(shading.maps()).base_color()) * facing)
            }
            _ => Color::from_vec3(point.color(shading, &light)),
        };
        covered += 1;
        differing +=
            usize::from((0..4).any(|channel| pixel[channel].abs_diff(expected.0[channel]) > 1));
    }
    // A few pixels may differ, as rounding decides where the texels of an unfiltered texture end.
    assert!(
        differing <= covered / 500,
        "{what}: {differing} of {covered}"
    );
    covered
}

#[test]
fn simd_shading_matches_scalar_for_every_material_and_instruction_set() {
    let files = [
        "aliasing.obj",
        "alpha-mask.gltf",
        "emissive.gltf",
        "linear-factor.gltf",
        "linear-vertex-colour.gltf",
        "map-scale.obj",
        "nearest.gltf",
        "normal-scale.gltf",
        "normal-second-uv.gltf",
        "transform-texcoord.gltf",
        "two-textures.ply",
        "wrap-clamp.gltf",
        "wrap-mirror.gltf",
        "zbrush-polypaint.obj",
    ];
    let files = files.map(|name| format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR")));
    let samples = [
        "sample:knot.obj",
        "sample:nozzle.obj",
        "sample:piercing.txt",
    ]
    .map(String::from);
    let intrinsics = Intrinsics::new(DVec2::new(150.0, 120.0), DVec2::new(60.0, 50.0)).unwrap();
    for name in files.iter().chain(&samples) {
        let scene = Scene::load(name).unwrap();
        let mut covered = 0;
        for (projection, degrees) in [
            (Projection::Calibrated(intrinsics, SIZE), 20.0),
            (Projection::Perspective(150.0), 70.0),
            (
                Projection::Parallel(crate::scene::radius(scene.bounds())),
                160.0,
            ),
        ] {
            let camera = Camera {
                projection,
                ..Camera::framing(scene.bounds(), SIZE).orbited(degrees)
            };
            for shading in [
                Shading::Flat,
                Shading::Smooth,
                Shading::Normal,
                Shading::Pbr,
                Shading::Unlit,
            ] {
                covered += assert_lanes_agree(
                    &scene,
                    &camera,
                    shading,
                    &format!("{name}, {projection:?}, {shading:?}"),
                );
            }
        }
        assert!(covered > 2000, "{name}");
    }
}

#[test]
fn simd_shading_matches_scalar_on_mirrored_and_squashed_instances() {
    let knot = crate::Mesh::load("sample:knot.obj").unwrap();
    let mirrored =
        DAffine3::from_translation(DVec3::X) * DAffine3::from_scale(dvec3(-1.0, 0.4, 2.0));
    let scene = placed(knot, &[DAffine3::IDENTITY, mirrored]);
    let camera = Camera::framing(scene.bounds(), SIZE);
    assert!(assert_lanes_agree(&scene, &camera, Shading::Smooth, "knots") > 500);
}

#[test]
fn simd_shading_matches_scalar_with_maps_of_equal_and_of_different_sizes() {
    let waves = |size: UVec2, phase: f32| {
        let mut picture = Picture::new(size, Color::WHITE).unwrap();
        for (index, pixel) in (0..).zip(picture.pixels_mut()) {
            let place = uvec2(index % size.x, index / size.x).as_vec2() / size.as_vec2();
            let wave = (place * 4.0 * std::f32::consts::TAU + phase).map(f32::sin);
            *pixel = Color::from_vec3((wave * 0.3 + 0.5).extend(0.9)).0;
        }
        Some(Arc::new(picture))
    };
    let mut scene: Scene = painted_square(Default::default()).into();
    let camera = Camera::framing(scene.bounds(), SIZE).orbited(40.0);
    scene.set_texture(waves(uvec2(256, 256), 0.0)).unwrap();
    for size in [uvec2(256, 256), uvec2(256, 64), uvec2(32, 32)] {
        scene.set_normal_map(waves(size, 2.0)).unwrap();
        assert!(assert_lanes_agree(&scene, &camera, Shading::Smooth, &size.to_string()) > 1000);
    }
}
