//! Shadows and occlusion against cast rays.

use super::*;
use crate::mesh::material::AlphaMode;
use crate::testing::{disc_material, painted_square, shared};
use crate::{Lights, Material, Mesh, Picture};

const SIZE: UVec2 = uvec2(240, 200);
const SCALES: [f64; 2] = [1e-3, 1e4];

fn lit(scene: &Scene, camera: &Camera, lights: Lights) -> Picture {
    let settings = Settings {
        shading: Shading::Smooth,
        lights,
        ..Settings::default()
    };
    let mut frame = Frame::new(SIZE, 1).unwrap();
    Renderer::new(scene)
        .unwrap()
        .draw(&settings, camera, Color::WHITE, &mut frame)
        .unwrap();
    frame.picture().clone()
}

/// The mesh with this radius, some way from the origin, and a camera that sees it and its floor from above.
fn staged(mesh: Mesh, radius: f64) -> (Scene, Camera) {
    let scale = radius / crate::scene::radius(mesh.bounds);
    let transform = DAffine3::from_translation(DVec3::splat(7.0 * radius))
        * DAffine3::from_scale(DVec3::splat(scale));
    let scene = placed(mesh, &[transform]);
    let centre = scene.bounds().centre();
    (
        scene,
        Camera::new(centre + radius * dvec3(0.5, 2.2, 2.6), centre),
    )
}

fn ray_through(camera: &Camera, index: usize) -> DVec3 {
    let pixel = uvec2(index as u32 % SIZE.x, index as u32 / SIZE.x);
    let intrinsics = camera.intrinsics(SIZE);
    let offset = (pixel.as_dvec2() + 0.5 - intrinsics.centre) / intrinsics.focal;
    let [right, up, backward] = camera.axes();
    offset.x * right - offset.y * up - backward
}

/// Asserts that the floor's shadow overlaps that of rays by 95%, and that no point of the model is darkened unless a
/// ray from it, or from a pixel or two away, is blocked.
fn assert_shadows_match_rays(mesh: &Mesh) {
    for radius in SCALES {
        let (scene, camera) = staged(mesh.clone(), radius);
        let to_light = dvec3(1.0, 1.3, -0.4).normalize();
        let unshadowed = Lights {
            direction: Some(to_light),
            ..Lights::DEFAULT
        };
        let without = lit(&scene, &camera, unshadowed);
        let with = lit(
            &scene,
            &camera,
            Lights {
                shadows: true,
                ground: true,
                ..unshadowed
            },
        );
        let darkening = |index: usize| without.pixels()[index][0] - with.pixels()[index][0];

        let mut in_both = 0;
        let mut in_either = 0;
        let mut clear_points = Vec::new();
        let mut is_blocked = Vec::new();
        for index in 0..with.pixels().len() {
            let ray = ray_through(&camera, index);
            let hit = scene.first_hit(camera.eye, ray);
            let on_floor = camera.eye + ray * ((scene.bounds().low.y - camera.eye.y) / ray.y);
            let point = hit.map_or(on_floor, |hit| hit.position);
            is_blocked.push(
                scene
                    .first_hit(point + 1e-5 * radius * to_light, to_light)
                    .is_some(),
            );
            if hit.is_none() {
                let is_dark = darkening(index) > 38;
                in_both += u32::from(is_dark && is_blocked[index]);
                in_either += u32::from(is_dark || is_blocked[index]);
            } else if !is_blocked[index] {
                clear_points.push(index);
            }
        }
        let overlap = f64::from(in_both) / f64::from(in_either);
        assert!(in_both > 500 && overlap >= 0.95, "{overlap} at {radius}");

        let width = SIZE.x as usize;
        let is_near_shadow = |index: usize| {
            (0..25).any(|step| is_blocked[index + step / 5 * width + step % 5 - 2 * width - 2])
        };
        assert!(clear_points.len() > 1000);
        let specks = clear_points
            .iter()
            .filter(|&&index| darkening(index) > 2 && !is_near_shadow(index))
            .count();
        assert_eq!(specks, 0, "at {radius}");
        println!("radius {radius}: overlap {overlap}");
    }
}

#[test]
fn a_knots_shadow_is_that_of_rays_at_any_scale() {
    assert_shadows_match_rays(&Mesh::load("sample:knot.obj").unwrap());
}

#[test]
#[ignore = "it needs ../shared"]
fn the_bunnys_shadow_is_that_of_rays_at_any_scale() {
    assert_shadows_match_rays(&Mesh::load(shared("models/stanford-bunny.obj")).unwrap());
}

#[test]
fn a_convex_part_never_shadows_itself_and_is_occluded_only_at_its_corners() {
    for radius in SCALES {
        let (scene, camera) = staged(soup(&cuboid(DVec3::ZERO, dvec3(5.0, 0.3, 4.0))), radius);
        for degrees in [0.3, 2.0, 10.0, 45.0, 90.0, 170.0, 179.0f64] {
            let direction =
                Some(dvec3(0.8, 0.0, 0.6).rotate_axis(dvec3(-0.6, 0.0, 0.8), degrees.to_radians()));
            let plain = Lights {
                direction,
                ..Lights::DEFAULT
            };
            let [open, shadowed, occluded] =
                [(false, false), (true, false), (false, true)].map(|(shadows, occlusion)| {
                    lit(
                        &scene,
                        &camera,
                        Lights {
                            shadows,
                            occlusion,
                            ..plain
                        },
                    )
                });
            assert!(shadowed == open, "{degrees} at {radius}");

            // Normals come from the depths, which cannot tell them where a face is only a pixel or two wide.
            let view = crate::scene::View::new(&camera, scene.bounds(), SIZE).unwrap();
            let place_of =
                |corner: DVec3| view.pixel_of(view.clip_from_world() * corner.extend(1.0));
            let corners = scene.bounds().corners().map(place_of);
            for (index, (open, occluded)) in (0..).zip(open.pixels().iter().zip(occluded.pixels()))
            {
                let pixel = uvec2(index % SIZE.x, index / SIZE.x).as_dvec2() + 0.5;
                let is_at_a_corner = corners.iter().any(|corner| corner.distance(pixel) < 5.0);
                assert!(
                    open == occluded || is_at_a_corner,
                    "{pixel}, {degrees} at {radius}"
                );
            }
        }
    }
}

#[test]
fn occlusion_is_deepest_in_a_corner_and_the_same_at_any_scale() {
    let floor = quad([
        [-2.0, 0.0, 0.0],
        [-2.0, 0.0, 3.0],
        [2.0, 0.0, 3.0],
        [2.0, 0.0, 0.0],
    ]);
    let wall = quad([
        [-2.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [2.0, 3.0, 0.0],
        [-2.0, 3.0, 0.0],
    ]);
    let columns = SCALES.map(|scale| {
        let scene = placed(
            soup(&[floor.clone(), wall.clone()].concat()),
            &[DAffine3::from_scale(DVec3::splat(scale))],
        );
        let camera = Camera::new(scale * dvec3(0.0, 4.0, 4.0), DVec3::ZERO);
        // Without the key light, a level is in proportion to the share of the light that is not occluded.
        let ambient = Lights {
            strength: Some(0.0),
            ..Lights::DEFAULT
        };
        let [open, occluded] = [
            ambient,
            Lights {
                occlusion: true,
                ..ambient
            },
        ]
        .map(|lights| lit(&scene, &camera, lights));
        [101, 108, 116, 130].map(|row| {
            let [open, occluded] =
                [&open, &occluded].map(|picture| f64::from(picture.pixel(uvec2(120, row))[0]));
            occluded / open
        })
    });
    let [shares, larger] = columns;
    // At the foot of a long wall seen from 45°, a direction at the angle φ to it finds a horizon whose squared sine is
    // 2 sin²φ / (1 + sin²φ). Half of the directions meet the wall, which leaves 1/√2 of the light, and a little more a
    // pixel and a half away.
    assert!(
        (0.707..0.77).contains(&shares[0]) && shares.is_sorted() && shares[3] == 1.0,
        "{shares:?}"
    );
    assert!(
        shares
            .iter()
            .zip(larger)
            .all(|(small, large)| (small - large).abs() < 0.02)
    );
}

#[test]
fn the_floor_under_a_roof_is_occluded_as_the_form_factor_says() {
    // A square of side 2 at the height 1 hides the share 0.554 of the sky from the point under its middle.
    let roof = quad([
        [-1.0, 1.0, -1.0],
        [-1.0, 1.0, 1.0],
        [1.0, 1.0, 1.0],
        [1.0, 1.0, -1.0],
    ]);
    let foot = cuboid(dvec3(-1.0, 0.0, -1.0), DVec3::splat(0.01));
    let scene = soup(&[roof, foot].concat()).into();
    let camera = Camera::new(dvec3(0.0, 1.0, 4.0), DVec3::ZERO);
    let level = lit(
        &scene,
        &camera,
        Lights {
            occlusion: true,
            ground: true,
            ..Lights::DEFAULT
        },
    )
    .pixel(SIZE / 2)[0];
    let occlusion = (1.0 - f64::from(level) / 255.0) / 0.75;
    assert!((occlusion - 0.554).abs() < 0.03, "{occlusion}");
}

#[test]
fn holes_and_clear_glass_cast_no_shadow() {
    let glass = |factor| {
        let mut material = Material::PLAIN;
        material.opacity.mode = AlphaMode::Blended;
        material.opacity.factor = factor;
        material
    };
    let shadow_area = |material| {
        let camera = Camera::new(dvec3(0.5, 3.0, 1.0), dvec3(0.5, 0.0, 0.99));
        let lights = Lights {
            shadows: true,
            ground: true,
            direction: Some(dvec3(0.0, 1.0, -1.0)),
            ..Lights::DEFAULT
        };
        let picture = lit(&painted_square(material).into(), &camera, lights);
        picture
            .pixels()
            .iter()
            .filter(|pixel| (176..182).contains(&pixel[0]))
            .count() as f64
    };
    let whole = shadow_area(Material::PLAIN);
    let shares =
        [disc_material(0.4), glass(0.9), glass(0.3)].map(|material| shadow_area(material) / whole);
    for (share, expected) in shares.into_iter().zip([0.503, 1.0, 0.0]) {
        assert!((share - expected).abs() < 0.05, "{shares:?}");
    }
}
