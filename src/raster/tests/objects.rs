//! Objects that move, their amodal masks, and the far side of a surface.

use super::*;
use crate::{Gpu, Intrinsics, Lens};

const SIZE: UVec2 = uvec2(96, 64);

#[test]
fn a_posed_scene_looks_like_one_that_was_built_in_that_pose() {
    let pawn = Scene::load("sample:pawn.obj").unwrap();
    let scene = Scene::from_objects([&pawn, &pawn]).unwrap();
    assert_eq!(scene.meshes().len(), 1);
    let mut renderer = Renderer::new(&scene).unwrap();
    let mut frame = Frame::new(SIZE, 1).unwrap();
    let settings = Settings {
        shading: Shading::Smooth,
        ..Settings::default()
    };
    let camera = Camera::framing(scene.bounds(), SIZE);
    for angle in [0.0, 0.8, 2.0] {
        let poses = [
            DAffine3::from_rotation_x(angle),
            DAffine3::from_translation(dvec3(0.2 * angle, 0.0, 0.1)),
        ];
        let meshes_before = renderer.shared.meshes.clone();
        renderer.set_scene(&scene.posed(&poses).unwrap()).unwrap();
        assert!(std::sync::Arc::ptr_eq(
            &meshes_before,
            &renderer.shared.meshes
        ));
        renderer
            .draw(&settings, &camera, Color::BLACK, &mut frame)
            .unwrap();
        let (expected, _) = draw(
            &placed(pawn.meshes[0].as_ref().clone(), &poses),
            settings,
            &camera,
            SIZE,
        );
        assert!(frame.ids() == expected.ids() && frame.picture() == expected.picture());
    }
}

#[test]
fn a_scene_of_many_objects_becomes_one_and_parts_of_one_mesh_cannot_move_apart() {
    let several = Scene::load("sample:piercing.txt").unwrap();
    let count = several.object_names().count();
    let scene = Scene::from_objects([&several, &shapes::cube().into()]).unwrap();
    assert!(count > 1 && scene.object_names().count() == 2);
    let last = several.triangle_count() - 1;
    assert_eq!(scene.objects_of(&[0, last, last + 1]), [0, 0, 1]);

    let error = scene.posed(&[DAffine3::IDENTITY]).unwrap_err();
    assert_eq!(error.to_string(), "there are 1 poses for 2 objects");
    let error =
        two_boxes_in_one_mesh().posed(&[DAffine3::IDENTITY, DAffine3::from_rotation_x(1.0)]);
    assert!(error.unwrap_err().to_string().contains("parts of one mesh"));
}

fn two_boxes_in_one_mesh() -> Scene {
    let mut mesh = soup(
        &[
            cuboid(DVec3::ZERO, DVec3::ONE),
            cuboid(dvec3(0.5, 0.5, 2.0), DVec3::ONE),
        ]
        .concat(),
    );
    mesh.objects.begin(0, "behind".into());
    mesh.objects.begin(12, "before".into());
    mesh.into()
}

#[test]
fn an_amodal_mask_is_the_objects_mask_when_it_is_alone() {
    let alone =
        [DVec3::ZERO, dvec3(0.5, 0.5, 2.0)].map(|low| Scene::from(soup(&cuboid(low, DVec3::ONE))));
    let pinhole = Intrinsics::new(DVec2::splat(90.0), SIZE.as_dvec2() / 2.0).unwrap();
    for lens in [None, Some(Lens::new("FISHEYE", &[]).unwrap())] {
        let camera = Camera {
            projection: Projection::Calibrated(pinhole.with_lens(lens), SIZE),
            ..Camera::new(dvec3(0.7, 0.6, 7.0), DVec3::splat(0.7))
        };
        let mut expected = Vec::new();
        for object in &alone {
            let (frame, _) = draw(object, ID, &camera, SIZE);
            expected.extend(frame.ids().into_iter().map(|id| id != Frame::NO_TRIANGLE));
        }
        let (behind, before) = expected.split_at(expected.len() / 2);
        assert!(behind.iter().zip(before).any(|(&a, &b)| a && b));
        for scene in [
            Scene::from_objects(&alone).unwrap(),
            two_boxes_in_one_mesh(),
        ] {
            let masks =
                Renderer::new(&scene)
                    .unwrap()
                    .amodal_masks(&Settings::default(), &camera, SIZE);
            assert!(masks.unwrap() == expected, "{lens:?}");
        }
    }
}

#[test]
fn culling_front_faces_gives_the_far_sides_depth_in_every_algorithm_and_in_opengl() {
    let mirrored = DAffine3::from_scale(dvec3(1.0, 1.0, -1.0));
    let cube = soup(&cuboid(DVec3::splat(-1.0), DVec3::splat(2.0)));
    let camera = Camera::new(dvec3(0.0, 0.0, 6.0), DVec3::ZERO);
    let middle = (SIZE.x * (SIZE.y / 2) + SIZE.x / 2) as usize;
    let gpu = Gpu::headless().unwrap();
    for transform in [DAffine3::IDENTITY, mirrored] {
        let scene = placed(cube.clone(), &[transform]);
        let frame = assert_all_agree_at(Level::new(), &scene, Cull::Front, &[camera], SIZE);
        assert!((frame.depths()[middle] - 7.0).abs() < 1e-4);
        let settings = Settings {
            cull: Cull::Front,
            ..ID
        };
        let on_gpu = GpuRenderer::new(&gpu, &scene).unwrap();
        let (_, depths) = on_gpu.ids_and_depths(&settings, &camera, SIZE).unwrap();
        assert!((depths[middle] - 7.0).abs() < 1e-4);
    }
}
