//! What the tests of this folder share.

mod contours;
mod kinds;
mod paths;
mod visibility;
mod widths;

use std::process::Command;

use glam::{DVec3, IVec2, UVec2, dvec3, uvec2};

use super::*;
use crate::mesh::{Material, shapes};
use crate::raster::{self, Frame, Renderer};
use crate::testing::{cuboid, littered_cube, parallel, quad, shared, soup};
use crate::{Camera, Color, Difference, Gpu, Picture, Scene, Target};

const SIZE: UVec2 = UVec2::splat(200);

fn lines(width: f32) -> Settings {
    Settings {
        width: Some(width),
        shading: Shading::None,
        ..Settings::default()
    }
}

fn on_gpu(
    scene: &Scene,
    settings: &Settings,
    camera: &Camera,
    size: UVec2,
    samples: u32,
) -> Picture {
    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, size, samples).unwrap();
    Outliner::new(scene)
        .unwrap()
        .draw(&gpu, settings, camera, Color::WHITE, &target)
        .unwrap();
    target.read().unwrap()
}

/// Through librsvg.
fn as_svg(scene: &Scene, settings: &Settings, camera: &Camera, size: UVec2) -> Picture {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.svg"),
        Outliner::new(scene)
            .unwrap()
            .svg(settings, camera, size, Some(Color::WHITE))
            .unwrap(),
    )
    .unwrap();
    let status = Command::new("rsvg-convert")
        .args(["a.svg", "-o", "a.png"])
        .current_dir(folder.path())
        .status();
    assert!(status.expect("tests/run installs rsvg-convert").success());
    Picture::load(folder.path().join("a.png")).unwrap()
}

fn both_ways(
    scene: impl Into<Scene>,
    settings: Settings,
    camera: Camera,
    size: UVec2,
) -> [Picture; 2] {
    let scene = scene.into();
    [
        on_gpu(&scene, &settings, &camera, size, 1),
        as_svg(&scene, &settings, &camera, size),
    ]
}

fn ink(picture: &Picture, pixels: impl Iterator<Item = (u32, u32)>) -> f64 {
    pixels
        .map(|pixel| f64::from(255 - picture.pixel(pixel.into())[0]) / 255.0)
        .sum()
}

fn all_ink(picture: &Picture) -> f64 {
    ink(
        picture,
        (0..picture.size().y).flat_map(|y| (0..picture.size().x).map(move |x| (x, y))),
    )
}

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

fn corner_view() -> Camera {
    Camera::new(dvec3(2.5, 2.0, 3.0), DVec3::splat(0.5))
}
