//! Frames through a lens, against rays that are cast one by one.

use glam::dvec2;

use super::*;
use crate::mesh::material::AlphaMode;
use crate::scene::calibration::optics::Optics;
use crate::testing::awkward::nested_balls;
use crate::testing::{disc_material, painted_square};
use crate::{Intrinsics, Lens, Lights, Material};

const SIZE: UVec2 = uvec2(150, 100);

fn lenses() -> Vec<Intrinsics> {
    let pinhole =
        |focal: f64| Intrinsics::new(dvec2(focal, 0.9 * focal), dvec2(71.3, 52.0)).unwrap();
    let lens = |model, values: &[f64]| Some(Lens::new(model, values).unwrap());
    vec![
        pinhole(110.0).with_lens(lens("OPENCV", &[-0.25, 0.08, 0.01, -0.02])),
        pinhole(110.0).with_skew(25.0).unwrap(),
        // This one folds over, and the next sees past 90°.
        pinhole(90.0).with_lens(lens("SIMPLE_RADIAL", &[-0.4])),
        pinhole(42.0).with_lens(lens("OPENCV_FISHEYE", &[0.02, -0.004, 0.0, 0.0])),
    ]
}

fn through(intrinsics: Intrinsics, eye: DVec3, target: DVec3) -> Camera {
    Camera {
        projection: Projection::Calibrated(intrinsics, SIZE),
        ..Camera::new(eye, target)
    }
}

/// Each pixel's direction in the world, scaled to a depth of 1.
fn directions(camera: &Camera) -> Vec<Option<DVec3>> {
    let optics = Optics::new(camera.intrinsics(SIZE));
    let [right, up, backward] = camera.axes();
    let centres = (0..SIZE.element_product())
        .map(|index| uvec2(index % SIZE.x, index / SIZE.x).as_dvec2() + 0.5);
    let rays = optics.rays_to(centres);
    rays.map(|ray| ray.map(|slopes| slopes.x * right - slopes.y * up - backward))
        .collect()
}

#[test]
fn every_pixel_gets_the_hit_of_its_own_ray_from_outside_and_from_inside() {
    let knot = Scene::load("sample:knot.obj").unwrap();
    let room = Scene::from(soup(&cuboid(DVec3::splat(-3.0), DVec3::splat(6.0))));
    let mirrored =
        DAffine3::from_translation(DVec3::X) * DAffine3::from_scale(dvec3(-0.5, 0.5, 0.5));
    let scene = Scene::from_objects([&knot, &knot, &room]).unwrap();
    let scene = scene
        .posed(&[DAffine3::IDENTITY, mirrored, DAffine3::IDENTITY])
        .unwrap();
    for intrinsics in lenses() {
        for eye in [
            dvec3(0.4, 0.7, 2.0),
            dvec3(0.05, 0.1, 0.0),
            dvec3(7.0, 5.0, 9.0),
        ] {
            let camera = through(intrinsics, eye, dvec3(0.1, 0.0, -0.3));
            let (frame, _) = draw(&scene, ID, &camera, SIZE);
            let mut differing = 0;
            for ((direction, id), depth) in directions(&camera)
                .into_iter()
                .zip(frame.ids())
                .zip(frame.depths())
            {
                let hit = direction.and_then(|direction| scene.first_hit(eye, direction));
                if hit.map_or(Frame::NO_TRIANGLE, |hit| hit.triangle) != id {
                    differing += 1;
                } else if let Some((hit, direction)) = hit.zip(direction) {
                    let error = (eye + f64::from(depth) * direction).distance(hit.position);
                    assert!(error < 1e-3, "{error} with {intrinsics:?} from {eye}");
                }
            }
            // A ray within rounding of an edge may take either side.
            assert!(differing <= 2, "{differing} with {intrinsics:?} from {eye}");
        }
    }
}

#[test]
fn no_ray_slips_between_triangles_and_every_instruction_set_agrees() {
    let scene = Scene::from(soup(&nested_balls(2)));
    let centre = scene.bounds().centre();
    for intrinsics in lenses() {
        let camera = through(intrinsics, centre, centre + dvec3(0.3, 0.2, -1.0));
        let (expected, _) = draw(&scene, ID, &camera, SIZE);
        for (direction, id) in directions(&camera).into_iter().zip(expected.ids()) {
            assert_eq!(direction.is_some(), id != Frame::NO_TRIANGLE);
        }
        let mut renderer = Renderer::new(&scene).unwrap();
        renderer.level = Level::baseline();
        let mut frame = Frame::new(SIZE, 1).unwrap();
        // The first frame leaves hits behind, which the second has to forget.
        for camera in [camera.orbited(70.0), camera] {
            renderer.draw_unshaded(&ID, &camera, &mut frame).unwrap();
        }
        assert!(frame.ids() == expected.ids() && frame.depths() == expected.depths());
    }
}

#[test]
fn barycentrics_lead_to_the_point_that_the_ray_meets() {
    let scene = Scene::load("sample:pawn.obj").unwrap();
    for intrinsics in lenses() {
        let eye = scene.bounds().centre() + 0.6 * scene.bounds().size().y * dvec3(0.3, 0.2, 1.0);
        let camera = through(intrinsics, eye, scene.bounds().centre());
        let (frame, _) = draw(&scene, ID, &camera, SIZE);
        let weights = Renderer::new(&scene)
            .unwrap()
            .barycentrics(&camera, SIZE, frame.id_array())
            .unwrap();
        let mut covered = 0;
        for ((direction, id), weights) in directions(&camera)
            .into_iter()
            .zip(frame.ids())
            .zip(weights)
        {
            if id != Frame::NO_TRIANGLE {
                let [a, b, c] = scene.world_corners(id);
                let point = glam::DMat3::from_cols(a, b, c) * weights.as_dvec3();
                assert!((point - eye).angle_between(direction.unwrap()) < 1e-4);
                covered += 1;
            }
        }
        assert!(covered > 500, "{covered}");
    }
}

/// A lens that moves no pixel by as much as the pinhole's snapping does has to give the pinhole's picture, by quite
/// another way.
#[test]
fn a_faint_lens_gives_the_pinholes_picture_in_every_shading() {
    let mut glass = Material::PLAIN;
    glass.opacity.mode = AlphaMode::Blended;
    glass.opacity.factor = 0.5;
    let parts = [
        Scene::load("sample:knot.obj").unwrap(),
        painted_square(disc_material(0.4)).into(),
        painted_square(glass).into(),
    ];
    let poses = [DVec3::ZERO, dvec3(-1.0, -0.5, 0.8), dvec3(0.0, -0.3, 0.9)]
        .map(DAffine3::from_translation);
    let scene = Scene::from_objects(&parts).unwrap().posed(&poses).unwrap();
    let pinhole = Intrinsics::new(dvec2(120.0, 120.0), dvec2(75.0, 50.0)).unwrap();
    let faint = pinhole.with_lens(Some(Lens::new("SIMPLE_RADIAL", &[1e-9]).unwrap()));
    for shading in [
        Shading::Flat,
        Shading::Smooth,
        Shading::Pbr,
        Shading::Normal,
        Shading::Depth,
        Shading::Id,
    ] {
        for cull in [Cull::None, Cull::Back, Cull::Front] {
            let lights = if cull == Cull::None {
                Lights::FULL
            } else {
                Lights::DEFAULT
            };
            let settings = Settings {
                shading,
                cull,
                lights,
                ..Settings::default()
            };
            let [straight, bent] = [pinhole, faint].map(|intrinsics| {
                let camera = through(intrinsics, dvec3(0.5, 1.0, 3.0), DVec3::ZERO);
                let mut frame = Frame::new(SIZE, 4).unwrap();
                let mut renderer = Renderer::new(&scene).unwrap();
                renderer
                    .draw(&settings, &camera, Color::WHITE, &mut frame)
                    .unwrap();
                frame.picture().clone()
            });
            let pairs = straight.pixels().iter().zip(bent.pixels());
            let differing = pairs
                .filter(|(a, b)| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 2))
                .count();
            assert!(
                differing < 150,
                "{differing} of 15,000 with {shading:?} and {cull:?}"
            );
        }
    }
}
