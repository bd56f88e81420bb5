//! Helpers that the outline tests share: drawing on the GPU and as SVG, and measuring the ink.

mod contours;
mod cuts;
mod growth;
mod intersections;
mod kinds;
mod paths;
mod scans;
mod sheets;
mod suggestive;
mod visibility;
mod widths;

use std::process::Command;

use glam::{DVec2, DVec3, IVec2, UVec2, dvec3, uvec2};

use super::*;
use crate::mesh::{Material, shapes};
use crate::raster::{self, Frame, Renderer};
use crate::scene::View;
use crate::testing::{cuboid, littered_cube, parallel, quad, shared, soup};
use crate::{
    Camera, CameraSettings, Color, Difference, Gpu, Picture, Scene, Target, Up, Viewpoint,
};

const SIZE: UVec2 = UVec2::splat(200);
const FULL_SIZE: UVec2 = uvec2(1280, 720);

/// Settings for a pure line drawing, with no shading.
fn lines(width: f32) -> Settings {
    Settings {
        width: Some(width),
        shading: Shading::None,
        ..Settings::default()
    }
}

fn file(name: &str) -> Scene {
    Scene::load(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The drawing of a scene from one side, with z up.
fn drawn_from(viewpoint: Viewpoint, scene: &Scene, settings: Settings) -> Drawing {
    let mut camera = CameraSettings::default();
    (camera.viewpoint, camera.up) = (Some(viewpoint), Up::Z);
    LineArt::new(scene)
        .unwrap()
        .drawing(&settings, &camera.camera(scene, FULL_SIZE), FULL_SIZE)
        .unwrap()
}

fn group_in<'a>(drawing: &'a Drawing, name: &str) -> &'a [vector::Path] {
    drawing
        .groups()
        .iter()
        .find(|group| group.name() == name)
        .map_or(&[], Group::paths)
}

fn input(name: &str) -> Scene {
    Scene::load(format!(
        "{}/tests/inputs/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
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

/// The SVG drawing, rasterized by librsvg.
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

/// The same view drawn twice: on the GPU, and as a rasterized SVG.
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

/// The summed darkness of some pixels, where black counts 1 and white 0.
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

/// The width in pixels of a straight line between two world points, measured at each pixel of its length except near
/// the ends.
fn widths_along(picture: &Picture, scene: &Scene, camera: &Camera, ends: [DVec3; 2]) -> Vec<f64> {
    let view = View::new(camera, scene.bounds(), picture.size()).unwrap();
    let [from, to] = ends.map(|end| view.pixel_of(view.clip_from_world() * end.extend(1.0)));
    let run = to - from;
    let along = run.abs().max_position();
    let mut widths = Vec::new();
    for place in from[along].min(to[along]) as u32 + 10..from[along].max(to[along]) as u32 - 10 {
        let middle = from + run * (f64::from(place) + 0.5 - from[along]) / run[along];
        let across = middle[1 - along] as u32;
        let pixels = (across - 3..=across + 3).map(|across| match along {
            0 => (place, across),
            _ => (across, place),
        });
        widths.push(ink(picture, pixels) * run[along].abs() / run.length());
    }
    widths
}

#[track_caller]
fn assert_two_pixels_wide(picture: &Picture, scene: &Scene, camera: &Camera, ends: [DVec3; 2]) {
    let widths = widths_along(picture, scene, camera, ends);
    assert!(widths.len() > 20);
    assert!(
        widths.iter().all(|width| (width - 2.0).abs() < 0.2),
        "{widths:.1?}"
    );
}

/// For each connected component of dark pixels, the longer side of its bounding box in pixels.
fn marks_in(picture: &Picture) -> Vec<i32> {
    let size = picture.size().as_ivec2();
    let all = (0..size.y).flat_map(|y| (0..size.x).map(move |x| (x, y)));
    let is_dark = |&pixel: &(i32, i32)| picture.pixel(IVec2::from(pixel).as_uvec2())[0] < 128;
    let mut dark: std::collections::BTreeSet<(i32, i32)> = all.filter(is_dark).collect();
    let mut marks = Vec::new();
    while let Some(first) = dark.pop_first() {
        let mut waiting = vec![IVec2::from(first)];
        let [mut low, mut high] = [IVec2::from(first); 2];
        while let Some(pixel) = waiting.pop() {
            low = low.min(pixel);
            high = high.max(pixel);
            let around = (0..9).map(|step| pixel + IVec2::new(step % 3, step / 3) - 1);
            waiting.extend(around.filter(|&next| dark.remove(&next.into())));
        }
        marks.push((high - low).max_element() + 1);
    }
    marks
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

fn corner_view() -> Camera {
    Camera::new(dvec3(2.5, 2.0, 3.0), DVec3::splat(0.5))
}

struct Path {
    group: String,
    /// A closed path repeats its first point at the end.
    points: Vec<DVec2>,
}

impl Path {
    fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    fn length(&self) -> f64 {
        self.segments().map(|[from, to]| from.distance(to)).sum()
    }
}

fn paths_in(svg: &str) -> Vec<Path> {
    let mut paths = Vec::new();
    let mut group = "";
    for line in svg.lines() {
        let value = line.split('"').nth(1).unwrap_or_default();
        if line.starts_with("<g id=") {
            group = value;
        } else if line.starts_with("<path d=") {
            let words = value
                .split([' ', 'M', 'L', 'Z'])
                .filter(|word| !word.is_empty());
            let numbers: Vec<f64> = words.map(|word| word.parse().unwrap()).collect();
            let mut points: Vec<DVec2> = numbers.chunks(2).map(DVec2::from_slice).collect();
            if value.ends_with('Z') {
                points.push(points[0]);
            }
            paths.push(Path {
                group: group.into(),
                points,
            });
        }
    }
    paths
}

fn paths_of(scene: &Scene, settings: Settings, camera: Camera, size: UVec2) -> Vec<Path> {
    paths_in(
        &LineArt::new(scene)
            .unwrap()
            .svg(&settings, &camera, size, None)
            .unwrap(),
    )
}

fn length_of(paths: &[Path], group: &str) -> f64 {
    let own = paths.iter().filter(|path| path.group.starts_with(group));
    own.map(Path::length).sum()
}
