//! What each technique makes of a scene, in a form that can be compared.

use rastrum::glam::{DVec3, UVec2, dvec3};
use rastrum::outline::{self, Outliner};
use rastrum::tessellate::{self, Tessellator};
use rastrum::voxel::{self, Fill};
use rastrum::{Camera, Color, Gpu, Mesh, Picture, Repair, Scene, Target};

use crate::shapes::soup_of;

pub const SIZE: UVec2 = UVec2::splat(240);

pub fn fill_settings(fill: Fill, grid: u32) -> voxel::Settings {
    let mut settings = voxel::Settings::default();
    settings.fill = fill;
    settings.grid = grid;
    settings
}

pub fn inside(scene: &Scene, grid: u32) -> u64 {
    voxel::voxelize(scene, &fill_settings(Fill::Inside, grid))
        .unwrap()
        .filled()
}

pub fn from_a_corner(scene: &Scene) -> Camera {
    scene.framed(Camera::new(dvec3(2.0, 1.5, 2.5), DVec3::ZERO), SIZE)
}

pub fn lines(gpu: &Gpu, scene: &Scene, camera: &Camera, repair: Repair) -> Picture {
    let mut settings = outline::Settings::default();
    settings.shading = outline::Shading::None;
    settings.repair = repair;
    let target = Target::new(gpu, SIZE, 1).unwrap();
    let mut outliner = Outliner::new(scene).unwrap();
    outliner
        .draw(gpu, &settings, camera, Color::WHITE, &target)
        .unwrap();
    target.read().unwrap()
}

/// In black pixels.
pub fn ink(picture: &Picture) -> f64 {
    picture
        .pixels()
        .iter()
        .map(|pixel| 1.0 - f64::from(pixel[0]) / 255.0)
        .sum()
}

pub fn tessellated(gpu: &Gpu, scene: &Scene, level: u32) -> Mesh {
    let mut settings = tessellate::Settings::default();
    settings.level = Some(level);
    let mut tessellator = Tessellator::new(gpu, scene).unwrap();
    tessellator
        .capture(&settings, &from_a_corner(scene), SIZE)
        .unwrap()
}

/// Without any repair.
pub fn is_closed(mesh: &Mesh) -> bool {
    Scene::from(mesh.clone()).info_with(Repair::Off).is_closed()
}

pub fn volume(mesh: &Mesh) -> f64 {
    let middle = mesh.bounds().centre();
    let cone = |[a, b, c]: [DVec3; 3]| (a - middle).dot((b - a).cross(c - a)) / 6.0;
    soup_of(mesh).into_iter().map(cone).sum()
}

pub fn least_radius(mesh: &Mesh) -> f64 {
    let radii = mesh.exact_positions().into_iter().map(DVec3::length);
    radii.fold(f64::INFINITY, f64::min)
}

#[track_caller]
pub fn assert_within(share: f64, found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "{found} is not within {share} of {expected}"
    );
}

/// The areas of a slanted section and of the profile, as they are seen from a corner. All their paths must be closed.
pub fn areas_of_cuts(scene: &Scene) -> [f64; 2] {
    let mut section = outline::Settings::default();
    section.mm_per_unit = Some(200.0 / scene.bounds().size().length());
    let mut profile = section;
    profile.profile = true;
    let camera = from_a_corner(scene);
    let normal = (camera.eye - camera.target).normalize();
    section.section =
        Some(outline::Plane::new(normal.extend(-normal.dot(scene.bounds().centre()))).unwrap());
    [(section, "section"), (profile, "profile")].map(|(settings, name)| {
        let drawing = outline::LineArt::new(scene)
            .unwrap()
            .drawing(&settings, &camera, SIZE)
            .unwrap();
        let group = drawing
            .groups()
            .iter()
            .find(|group| group.name() == name)
            .unwrap();
        let mut area = 0.0;
        for path in group.paths() {
            assert!(path.is_closed());
            let points = path.points();
            area += (0..points.len())
                .map(|index| points[index].perp_dot(points[(index + 1) % points.len()]))
                .sum::<f64>()
                / 2.0;
        }
        area
    })
}
