//! Physically based shading against the specification's formulas, and the light's settings.

use std::f64::consts::PI;

use glam::Vec3;

use super::*;
use crate::testing::painted_square;
use crate::{Difference, Environment, Gpu, Lights, Material, Mesh, Picture, Target};

const SIZE: UVec2 = uvec2(96, 96);

/// The pictures of the CPU and of OpenGL.
fn on_both(
    gpu: &Gpu,
    scene: &Scene,
    settings: Settings,
    camera: &Camera,
    size: UVec2,
) -> [Picture; 2] {
    let target = Target::new(gpu, size, 1).unwrap();
    let background = Color::rgb(200, 210, 220);
    GpuRenderer::new(gpu, scene)
        .unwrap()
        .draw(&settings, camera, background, &target)
        .unwrap();
    let mut frame = Frame::new(size, 1).unwrap();
    Renderer::new(scene)
        .unwrap()
        .draw(&settings, camera, background, &mut frame)
        .unwrap();
    [frame.picture().clone(), target.read().unwrap()]
}

/// The front of the unit sphere, with exact normals.
fn sphere(material: Material) -> Mesh {
    // Near the rim, a coarser mesh would move the normals by enough to show in the darkest levels.
    const STEPS: u32 = 288;
    let mut positions = Vec::new();
    let mut quads = Vec::new();
    for column in 0..=STEPS {
        for row in 0..=STEPS {
            let [longitude, latitude] =
                [column, row].map(|step| (step as f32 / STEPS as f32 - 0.5) * 3.1);
            let here = positions.len() as u32;
            positions.push(Vec3::Z.rotate_x(-latitude).rotate_y(longitude));
            if column < STEPS && row < STEPS {
                quads.push([here, here + STEPS + 1, here + STEPS + 2, here + 1]);
            }
        }
    }
    let mut mesh = shapes::from_quads(positions.clone(), quads);
    mesh.set_normals(positions).unwrap();
    mesh.set_materials(vec![material], &vec![Some(0); mesh.triangles.len()])
        .unwrap();
    mesh
}

/// The BRDF of glTF 2.0's appendix B, with the names that it has there.
fn specified_brdf(
    base_color: DVec3,
    metallic: f64,
    roughness: f64,
    [n, l, v]: [DVec3; 3],
) -> DVec3 {
    let h = (l + v).normalize();
    let alpha = roughness * roughness;
    let d = alpha.powi(2) / (PI * (n.dot(h).powi(2) * (alpha.powi(2) - 1.0) + 1.0).powi(2));
    let g = |x: DVec3| {
        2.0 * n.dot(x).abs()
            / (n.dot(x).abs() + (alpha.powi(2) + (1.0 - alpha.powi(2)) * n.dot(x).powi(2)).sqrt())
    };
    let specular = d * g(l) * g(v) / (4.0 * n.dot(l).abs() * n.dot(v).abs());
    let schlick = (1.0 - v.dot(h).abs()).powi(5);
    let metal = specular * (base_color + (1.0 - base_color) * schlick);
    let dielectric = (base_color / PI).lerp(DVec3::splat(specular), 0.04 + 0.96 * schlick);
    dielectric.lerp(metal, metallic)
}

/// Khronos's PBR Neutral, case by case as it is specified.
fn specified_tone(color: DVec3) -> DVec3 {
    let x = color.min_element();
    let f = if x <= 0.08 { x - x * x / 0.16 } else { 0.04 };
    let p = (color - f).max_element();
    if p <= 0.76 {
        return color - f;
    }
    let p_n = 1.0 - 0.24f64.powi(2) / (p + 1.0 - 2.0 * 0.76);
    let g = 1.0 / (0.15 * (p - p_n) + 1.0);
    (color - f) * p_n / p * g + p_n * (1.0 - g)
}

#[test]
fn spheres_under_one_light_follow_the_specification_on_both_devices() {
    let gpu = Gpu::headless().unwrap();
    let base_color = dvec3(0.8, 0.4, 0.1);
    let to_light = dvec3(1.0, 1.0, 1.5).normalize();
    let lights = Lights {
        direction: Some(3.0 * to_light),
        strength: Some(1.5),
        ..Lights::DEFAULT
    };
    let settings = Settings {
        shading: Shading::Pbr,
        lights,
        ..Settings::default()
    };
    for metallic in [0.0, 1.0] {
        for roughness in [0.2, 0.4, 0.6, 0.8, 1.0] {
            let mut material = Material {
                color: Some(crate::picture::srgb::from_linear(base_color.as_vec3())),
                ..Material::PLAIN
            };
            material.set_finish(metallic, roughness).unwrap();
            let mut scene = Scene::from(sphere(material));
            scene.set_environment(Environment::NONE);
            for picture in on_both(&gpu, &scene, settings, &parallel(0.0, 0.0, 1.0), SIZE) {
                for (index, &pixel) in (0..).zip(picture.pixels()) {
                    let place =
                        (uvec2(index % SIZE.x, index / SIZE.x).as_dvec2() + 0.5) / 48.0 - 1.0;
                    if place.length() > 0.95 {
                        continue;
                    }
                    let normal = dvec3(place.x, -place.y, (1.0 - place.length_squared()).sqrt());
                    let brdf = specified_brdf(
                        base_color,
                        metallic.into(),
                        roughness.into(),
                        [normal, to_light, DVec3::Z],
                    );
                    let radiance = brdf * 1.5 * PI * normal.dot(to_light).max(0.0);
                    let Color(expected) = Color::from_vec3(crate::picture::srgb::from_linear(
                        specified_tone(radiance).as_vec3(),
                    ));
                    let is_near =
                        (0..3).all(|channel| pixel[channel].abs_diff(expected[channel]) <= 1);
                    assert!(
                        is_near,
                        "{pixel:?} for {expected:?} at {place}, {metallic}, {roughness}"
                    );
                }
            }
        }
    }
}

#[test]
fn unlit_shading_and_unlit_materials_give_the_base_colour_exactly() {
    let gpu = Gpu::headless().unwrap();
    let label = Color::rgb(7, 200, 133);
    let camera = Camera::new(dvec3(1.5, 1.0, 2.0), dvec3(0.5, 0.5, 0.0));
    for (shading, is_unlit) in [
        (Shading::Unlit, false),
        (Shading::Flat, true),
        (Shading::Smooth, true),
        (Shading::Pbr, true),
    ] {
        let material = Material {
            color: Some(label.to_vec4().truncate()),
            emission: Vec3::ONE,
            is_unlit,
            ..Material::PLAIN
        };
        for lights in [Lights::DEFAULT, Lights::FULL] {
            let settings = Settings {
                shading,
                lights,
                ..Settings::default()
            };
            for picture in on_both(
                &gpu,
                &painted_square(material.clone()).into(),
                settings,
                &camera,
                SIZE,
            ) {
                assert_eq!(picture.pixel(SIZE / 2), label.0, "{shading:?}");
            }
        }
    }
}

#[test]
fn the_key_lights_direction_colour_and_strength_serve_every_lit_shading() {
    let gpu = Gpu::headless().unwrap();
    let scene = Scene::from(sphere(Material::PLAIN));
    for shading in [Shading::Flat, Shading::Smooth, Shading::Pbr] {
        let lit = |direction, strength| {
            let lights = Lights {
                direction: Some(direction),
                color: Some(Color::rgb(255, 0, 0)),
                strength,
                ..Lights::DEFAULT
            };
            on_both(
                &gpu,
                &scene,
                Settings {
                    shading,
                    lights,
                    ..Settings::default()
                },
                &parallel(0.0, 0.0, 1.0),
                SIZE,
            )
        };
        let redness = |picture: &Picture, x| {
            let [red, green, ..] = picture.pixel(uvec2(x, 48));
            red - green
        };
        for (full, weak) in lit(DVec3::X, None).iter().zip(&lit(DVec3::X, Some(0.1))) {
            assert_eq!(redness(full, 20), 0, "{shading:?}");
            assert!(
                redness(full, 80) > 30 && redness(weak, 80) < redness(full, 80) / 2,
                "{shading:?}"
            );
        }
    }
}

#[test]
fn the_cpu_and_opengl_agree_with_all_of_the_light() {
    let gpu = Gpu::headless().unwrap();
    let size = uvec2(320, 240);
    let mirrored = DAffine3::from_translation(dvec3(1.0, 0.0, -1.0))
        * DAffine3::from_scale(dvec3(-1.0, 1.0, 1.4));
    let scene = placed(
        Mesh::load("sample:knot.obj").unwrap(),
        &[DAffine3::IDENTITY, mirrored],
    );
    let radius = crate::scene::radius(scene.bounds());
    for projection in [
        Projection::Perspective(45.0),
        Projection::Parallel(0.7 * radius),
    ] {
        let camera = Camera {
            projection,
            ..Camera::new(
                scene.bounds().centre() + radius * dvec3(0.9, 1.0, 1.5),
                scene.bounds().centre(),
            )
        };
        for shading in [Shading::Flat, Shading::Smooth, Shading::Pbr] {
            let settings = Settings {
                shading,
                lights: Lights::FULL,
                ..Settings::default()
            };
            let [ours, theirs] = on_both(&gpu, &scene, settings, &camera, size);
            let difference = Difference::between(&ours, &theirs, 4).unwrap();
            assert!(
                difference.differing_pixels < 200,
                "{shading:?}, {projection:?}: {difference:?}"
            );
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_light() {
    let scene = Scene::load("sample:nozzle.obj").unwrap();
    let size = uvec2(150, 107);
    let camera = Camera::new(
        scene.bounds().centre() + scene.bounds().size(),
        scene.bounds().centre(),
    );
    let settings = Settings {
        shading: Shading::Pbr,
        lights: Lights::FULL,
        ..Settings::default()
    };
    let mut pictures = Vec::new();
    for level in random_scenes::simd_levels() {
        let mut renderer = Renderer::new(&scene).unwrap();
        renderer.level = level;
        let mut frame = Frame::new(size, 4).unwrap();
        renderer
            .draw(&settings, &camera, Color::WHITE, &mut frame)
            .unwrap();
        pictures.push(frame.picture().clone());
    }
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
}
