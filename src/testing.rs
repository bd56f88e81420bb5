//! Scenes and helpers that the tests of several modules use.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};

use crate::mesh::{shapes, weld};
use crate::{Camera, Mesh, Projection, Scene};

pub mod properties;

/// Other people's models and pictures, which lie beside the checkout. Tests that need them are ignored.
pub fn shared(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("../shared")
        .join(name)
}

pub fn soup(triangles: &[[DVec3; 3]]) -> Mesh {
    Mesh::new(
        triangles
            .as_flattened()
            .iter()
            .map(|corner| corner.as_vec3())
            .collect(),
        weld::separate_triangles(triangles.len()),
    )
    .unwrap()
}

pub fn triangles_of(mesh: &Mesh) -> Vec<[DVec3; 3]> {
    (0..mesh.triangles.len())
        .map(|triangle| mesh.exact_corners(triangle))
        .collect()
}

pub fn area(mesh: &Mesh) -> f64 {
    triangles_of(mesh)
        .into_iter()
        .map(|corners| crate::mesh::area_normal(corners).length() / 2.0)
        .sum()
}

pub fn volume(mesh: &Mesh) -> f64 {
    triangles_of(mesh)
        .into_iter()
        .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0)
        .sum()
}

pub fn cuboid(low: DVec3, size: DVec3) -> Vec<[DVec3; 3]> {
    triangles_of(&shapes::cube())
        .into_iter()
        .map(|corners| corners.map(|corner| low + corner * size))
        .collect()
}

pub fn quad([a, b, c, d]: [[f64; 3]; 4]) -> Vec<[DVec3; 3]> {
    [[a, b, c], [a, c, d]]
        .map(|corners| corners.map(DVec3::from))
        .to_vec()
}

pub fn flipped(triangles: &[[DVec3; 3]]) -> Vec<[DVec3; 3]> {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

/// A cube with triangles that repeat, have no area, or have a vertex twice, and a vertex far away
/// that none uses.
pub fn littered_cube(scale: f32) -> Mesh {
    let mut cube = shapes::cube();
    cube.positions
        .extend([Vec3::new(0.5, 0.0, 0.0), Vec3::splat(1e3)]);
    cube.triangles.extend([
        cube.triangles[0],
        cube.triangles[5],
        [0, 0, 0],
        [1, 1, 2],
        [0, 8, 1],
    ]);
    Mesh::new(
        cube.positions
            .iter()
            .map(|position| position * scale)
            .collect(),
        cube.triangles,
    )
    .unwrap()
}

pub fn placed(mesh: Mesh, transforms: &[DAffine3]) -> Scene {
    let mut scene = Scene::default();
    let mesh = Arc::new(mesh);
    for transform in transforms {
        scene.add(&mesh, *transform, None).unwrap();
    }
    scene
}

/// Looks along -z at (x, y).
pub fn parallel(x: f64, y: f64, half_height: f64) -> Camera {
    Camera {
        projection: Projection::Parallel(half_height),
        ..Camera::new(DVec3::new(x, y, 50.0), DVec3::new(x, y, 0.0))
    }
}
