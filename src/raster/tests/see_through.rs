//! Holes, and translucent surfaces.

use std::sync::Arc;

use glam::Vec3;
use proptest::collection::vec;

use super::*;
use crate::mesh::material::{AlphaMode, Opacity};
use crate::mesh::{Material, VertexExtras};
use crate::testing::properties::{check, point};
use crate::testing::{disc_material, painted_square};
use crate::{Gpu, Mesh, Target};

const SMOOTH: Settings = Settings {
    shading: Shading::Smooth,
    ..ID
};

/// A translucent square that only emits `color`, so that lighting plays no part.
fn translucent_square(color: Vec3, alpha: f32) -> Mesh {
    painted_square(Material {
        color: Some(Vec3::ZERO),
        emission: color,
        opacity: Opacity {
            mode: AlphaMode::Blended,
            factor: alpha,
            ..Opacity::SOLID
        },
        ..Material::PLAIN
    })
}

fn stack(layers: Vec<(Mesh, f64)>) -> Scene {
    let mut scene = Scene::default();
    for (mesh, z) in layers {
        scene
            .add(
                &Arc::new(mesh),
                DAffine3::from_translation(DVec3::Z * z),
                None,
            )
            .unwrap();
    }
    scene
}

/// The pixels and the triangle ids that the CPU and then OpenGL draw, with the unit square filling the picture.
fn draw_on_cpu_and_gpu(
    scene: &Scene,
    settings: Settings,
    size: UVec2,
) -> [(Vec<[u8; 4]>, Vec<u32>); 2] {
    let camera = parallel(0.5, 0.5, 0.5);
    let (frame, _) = draw(scene, settings, &camera, size);
    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, size, 1).unwrap();
    let mut renderer = GpuRenderer::new(&gpu, scene).unwrap();
    renderer
        .draw(&settings, &camera, Color::BLACK, &target)
        .unwrap();
    let (ids, _) = renderer.ids_and_depths(&settings, &camera, size).unwrap();
    [
        (frame.picture().pixels().to_vec(), frame.ids()),
        (target.read().unwrap().pixels().to_vec(), ids),
    ]
}

#[test]
fn a_hole_shows_what_is_behind_it_in_every_shading() {
    let scene = stack(vec![
        (painted_square(disc_material(0.4)), 0.0),
        (translucent_square(Vec3::X, 1.0), -1.0),
    ]);
    for &shading in Shading::ALL {
        let [cpu, gpu] = draw_on_cpu_and_gpu(&scene, Settings { shading, ..ID }, uvec2(100, 100));
        for (_, ids) in [&cpu, &gpu] {
            let on_disc = ids.iter().filter(|&&triangle| triangle < 2).count();
            assert!(on_disc.abs_diff(5027) < 30, "{on_disc}");
            assert!(!ids.contains(&Frame::NO_TRIANGLE));
        }
        let is_unlike = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|k| a[k].abs_diff(b[k]) > 2);
        assert!(
            cpu.0.iter().zip(&gpu.0).filter(is_unlike).count() < 30,
            "{shading:?}"
        );
    }
}

#[test]
fn layers_blend_from_far_to_near_whatever_their_order_in_the_file() {
    let hidden = (translucent_square(Vec3::ONE, 0.5), -3.0);
    let layers = vec![
        (translucent_square(Vec3::X, 0.5), 0.0),
        hidden,
        (translucent_square(Vec3::Z, 1.0), -2.0),
        (translucent_square(Vec3::Y, 0.4), -1.0),
    ];
    for (pixels, ids) in draw_on_cpu_and_gpu(&stack(layers), SMOOTH, uvec2(8, 8)) {
        let color = Color(pixels[20]).to_vec4().truncate();
        assert!(color.abs_diff_eq(Vec3::new(0.5, 0.2, 0.3), 0.01), "{color}");
        assert!(ids.iter().all(|&triangle| triangle < 2));
    }
}

#[test]
fn a_translucent_surface_over_a_transparent_background_keeps_its_colour_and_alpha() {
    let mut frame = Frame::new(uvec2(8, 8), 4).unwrap();
    let mut renderer = Renderer::new(&translucent_square(Vec3::X, 0.4).into()).unwrap();
    for (x, expected) in [(0.5, [255, 0, 0, 102]), (9.0, [0; 4])] {
        renderer
            .draw(
                &SMOOTH,
                &parallel(x, 0.5, 0.5),
                Color::TRANSPARENT,
                &mut frame,
            )
            .unwrap();
        assert_eq!(frame.picture().pixels()[20], expected);
    }
}

#[test]
fn vertex_alpha_below_the_cutoff_makes_a_hole() {
    let mut fading = translucent_square(Vec3::X, 1.0);
    Arc::make_mut(&mut fading.materials)[0].opacity.mode = AlphaMode::CutOut(0.75);
    fading.extras = [0.0, 1.0, 1.0, 0.0]
        .map(|alpha| VertexExtras {
            alpha,
            ..VertexExtras::NONE
        })
        .into();
    for (_, ids) in draw_on_cpu_and_gpu(&fading.into(), ID, uvec2(8, 8)) {
        for (pixel, triangle) in ids.into_iter().enumerate() {
            assert_eq!(triangle != Frame::NO_TRIANGLE, pixel % 8 >= 6);
        }
    }
}

#[test]
fn all_algorithms_agree_on_heaps_of_solid_cut_and_blended_squares() {
    let meshes = [
        painted_square(Material::PLAIN),
        painted_square(disc_material(0.4)),
        translucent_square(Vec3::X, 0.5),
    ]
    .map(Arc::new);
    check(
        20,
        vec((0..3usize, point(1.0), point(2.0)), 1..40),
        |squares| {
            let mut scene = Scene::default();
            for (kind, place, turn) in squares {
                let turn = glam::DQuat::from_scaled_axis(turn);
                scene
                    .add(
                        &meshes[kind],
                        DAffine3::from_rotation_translation(turn, place),
                        None,
                    )
                    .unwrap();
            }
            let camera = Camera::new(dvec3(0.3, 0.2, 1.5), DVec3::ZERO);
            let size = uvec2(150, 100);
            let unblended = assert_all_agree_at(Level::new(), &scene, Cull::None, &[camera], size);
            let (expected, _) = draw(&scene, SMOOTH, &camera, size);
            for &algorithm in Algorithm::ALL {
                let (frame, _) = draw(
                    &scene,
                    Settings {
                        algorithm,
                        ..SMOOTH
                    },
                    &camera,
                    size,
                );
                assert!(frame.picture() == expected.picture());
                assert!(frame.ids() == unblended.ids() && frame.depths() == unblended.depths());
            }
        },
    );
}

#[test]
fn culling_spares_a_double_sided_material() {
    for is_double_sided in [false, true] {
        let mut turned_away = painted_square(Material {
            is_double_sided,
            ..Material::PLAIN
        });
        turned_away.triangles = vec![[0, 2, 1], [0, 3, 2]];
        for (_, ids) in draw_on_cpu_and_gpu(
            &turned_away.into(),
            Settings {
                cull: Cull::Back,
                ..ID
            },
            uvec2(8, 8),
        ) {
            assert_eq!(ids[20] != Frame::NO_TRIANGLE, is_double_sided);
        }
    }
}
