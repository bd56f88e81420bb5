//! Environments against sums over every pixel, and the white furnace.

use std::f32::consts::{PI, TAU};

use glam::{DVec3, UVec2, Vec3};

use super::*;
use crate::scene::lighting::{KeyLight, pbr};
use crate::scene::material::MaterialPoint;
use crate::scene::paint::Paint;
use crate::{Bounds, Camera};

/// The light of a view that looks along -z, so that its space has the world's directions.
fn in_world(environment: &Environment, up: Up) -> EnvironmentLight {
    let bounds = Bounds::around([DVec3::ZERO, DVec3::ONE]);
    let view = View::new(&Camera::new(DVec3::Z, DVec3::ZERO), bounds, UVec2::ONE).unwrap();
    environment.seen_from(&view, up).unwrap()
}

#[test]
fn in_a_white_furnace_a_white_surface_is_as_bright_as_its_surroundings_and_no_brighter() {
    let light = in_world(&Environment::new(UVec2::ONE, &[Vec3::ONE]).unwrap(), Up::Y);
    let normal = Vector3::from(Vec3::Z);
    let darkness = KeyLight {
        color: Vec3::ZERO,
        ..KeyLight::USUAL
    }
    .unshaded(normal);
    let mut factors = Paint::plain(Vec3::ONE).factors();
    for metallic in [0.0, 0.5, 1.0] {
        for roughness in 0..=20 {
            for degrees in (0..=100).step_by(2) {
                factors.metallic = metallic;
                factors.roughness = roughness as f32 / 20.0;
                let material = MaterialPoint {
                    factors: &factors,
                    color: Vec3::ONE.into(),
                    vertex_color: None,
                    color_texel: None,
                    normal_texel: None,
                    emission_texel: None,
                    metallic_texel: None,
                    roughness_texel: None,
                    occlusion_texel: None,
                };
                let to_eye = Vec3::Z.rotate_y((degrees as f32).to_radians());
                let radiance =
                    pbr::radiance(&material, normal, to_eye.into(), &darkness, Some(&light)).x;
                let what = format!("{radiance} at {metallic}, {roughness}, {degrees}");
                assert!(radiance <= 1.0 + 1e-5, "{what}");
                assert!(metallic == 0.5 || radiance >= 1.0 - 1e-4, "{what}");
            }
        }
    }
}

/// A sky that is brighter towards the top, with a sun of one pixel.
fn sunny(size: UVec2) -> Vec<(Vec3, Vec3)> {
    let mut pixels = Vec::new();
    for y in 0..size.y {
        for x in 0..size.x {
            let (radius, height) = ((y as f32 + 0.5) / size.y as f32 * PI).sin_cos();
            let (sine, cosine) = (((x as f32 + 0.5) / size.x as f32 - 0.5) * TAU).sin_cos();
            let is_sun = [x, y] == [200, 40];
            let radiance = Vec3::splat(0.6 + 0.5 * height) + Vec3::X * f32::from(is_sun) * 8000.0;
            pixels.push((Vec3::new(radius * cosine, height, radius * sine), radiance));
        }
    }
    pixels
}

#[test]
fn blurs_match_the_sum_over_all_pixels_and_keep_a_small_suns_light() {
    let size = UVec2::new(300, 150);
    let pixels = sunny(size);
    let radiance: Vec<Vec3> = pixels.iter().map(|&(_, radiance)| radiance).collect();
    let light = in_world(&Environment::new(size, &radiance).unwrap(), Up::Y);
    for roughness in [0.5f32, 0.75, 1.0] {
        for &(direction, _) in pixels.iter().step_by(1013) {
            let mut sum = Vec3::ZERO;
            let mut weights = 0.0;
            for &(to_pixel, radiance) in &pixels {
                let cosine = direction.dot((direction + to_pixel).normalize_or_zero());
                let distribution = (cosine * cosine * (roughness.powi(4) - 1.0) + 1.0).powi(-2);
                let weight =
                    distribution * direction.dot(to_pixel).max(0.0) * to_pixel.with_y(0.0).length();
                sum += weight * radiance;
                weights += weight;
            }
            let found = Vec3::from(light.blurred(direction.into(), roughness));
            let error = (found / (sum / weights) - 1.0).abs().max_element();
            assert!(error < 0.06, "{error} at {roughness} towards {direction}");
        }
    }
}

#[test]
fn a_panoramas_top_lies_along_the_up_axis_and_its_middle_along_x() {
    let mut radiance = vec![Vec3::ZERO; 8 * 4];
    radiance[..8].fill(Vec3::Z);
    for row in [1, 2] {
        radiance[8 * row + 3..][..2].fill(Vec3::X);
        radiance[8 * row + 5..][..2].fill(Vec3::Y);
    }
    let environment = Environment::new(UVec2::new(8, 4), &radiance).unwrap();
    for up in [Up::Y, Up::Z] {
        let light = in_world(&environment, up);
        for (direction, color) in [
            (DVec3::X, Vec3::X),
            (up.front(), Vec3::Y),
            (up.axis(), Vec3::Z),
        ] {
            let found = Vec3::from(light.blurred(direction.as_vec3().into(), 0.0));
            assert!(
                found.abs_diff_eq(color, 1e-4),
                "{up:?}: {found} towards {direction}"
            );
        }
    }
}

#[test]
fn a_pixel_that_is_no_number_is_refused_and_an_infinite_one_is_cut_off() {
    let with = |value| Environment::new(UVec2::new(2, 1), &[Vec3::ONE, Vec3::splat(value)]);
    assert_eq!(
        with(f32::NAN).unwrap_err().to_string(),
        "pixel 1,0 of the panorama is not a number"
    );
    assert!(
        with(f32::INFINITY)
            .unwrap()
            .atlas()
            .unwrap()
            .texels
            .iter()
            .all(|texel| texel.is_finite())
    );
}
