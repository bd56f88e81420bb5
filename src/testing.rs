//! Scenes and helpers that the tests of several modules use.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3, UVec2, Vec2, Vec3};

use crate::mesh::material::{AlphaMode, Map, Mapping, Opacity};
use crate::mesh::{shapes, weld};
use crate::{Camera, Color, Material, Mesh, Picture, Projection, Scene};

pub mod awkward;
pub mod properties;

/// The path of a third-party model or picture in `../shared`, beside the checkout. Tests that need one are marked
/// `#[ignore]`.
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

/// A cube with duplicate triangles, degenerate ones (with collinear or repeated vertices), and a distant vertex that no
/// triangle uses.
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

/// The unit square in the plane z = 0, with this material.
pub fn painted_square(material: Material) -> Mesh {
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    let positions = corners.map(|corner| corner.extend(0.0));
    let mut square = Mesh::new(positions.into(), vec![[0, 1, 2], [0, 2, 3]]).unwrap();
    square.uvs = corners.into();
    square.set_only_material(material);
    square
}

/// A cut-out material that is solid within a circle around the centre of its texture. `radius` is in texture
/// coordinates.
pub fn disc_material(radius: f32) -> Material {
    const SIDE: u32 = 64;
    let mut picture = Picture::new(UVec2::splat(SIDE), Color::WHITE).unwrap();
    for (index, pixel) in (0..).zip(picture.pixels_mut()) {
        let place = UVec2::new(index % SIDE, index / SIDE).as_vec2() + 0.5;
        let inside_by = radius * SIDE as f32 - place.distance(Vec2::splat(SIDE as f32 / 2.0));
        pixel[3] = (127.5 + 60.0 * inside_by) as u8;
    }
    let map = Map {
        picture: Arc::new(picture),
        mapping: Mapping::PLAIN,
    };
    Material {
        opacity: Opacity {
            mode: AlphaMode::CutOut(0.5),
            map: Some(map),
            ..Opacity::SOLID
        },
        ..Material::PLAIN
    }
}

pub fn placed(mesh: Mesh, transforms: &[DAffine3]) -> Scene {
    let mut scene = Scene::default();
    let mesh = Arc::new(mesh);
    for transform in transforms {
        scene.add(&mesh, *transform, None).unwrap();
    }
    scene
}

/// An orthographic camera that looks along -z at (x, y).
pub fn parallel(x: f64, y: f64, half_height: f64) -> Camera {
    Camera {
        projection: Projection::Parallel(half_height),
        ..Camera::new(DVec3::new(x, y, 50.0), DVec3::new(x, y, 0.0))
    }
}
