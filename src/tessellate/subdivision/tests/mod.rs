//! Tests of subdivision surfaces.

mod cages;
mod displacement;
mod known;
mod open_subdiv;
mod patches;
mod stencils;

use std::collections::HashMap;

use glam::{DVec3, UVec2, Vec3, dvec3, vec3};
use proptest::prelude::*;

use crate::mesh::shapes::cage;
use crate::tessellate::{Settings, Surface, Tessellator, refine};
use crate::testing::properties::many;
use crate::testing::{shared, volume};
use crate::{Camera, Gpu, Mesh, Scene};

const SIZE: UVec2 = UVec2::new(400, 300);

/// The cube from -1 to 1.
const CUBE: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n\
                    f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

fn obj(text: &str) -> Mesh {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("cage.obj"), text).unwrap();
    Mesh::load(folder.path().join("cage.obj")).unwrap()
}

fn mug() -> Scene {
    Scene::load("sample:cage.obj").unwrap()
}

fn rounds(surface: Surface, rounds: u32) -> Settings {
    Settings {
        surface: Some(surface),
        rounds: Some(rounds),
        ..Settings::default()
    }
}

fn catmull_clark(count: u32) -> Settings {
    rounds(Surface::CatmullClark, count)
}

fn near_camera(scene: &Scene) -> Camera {
    let bounds = scene.bounds();
    Camera::new(
        bounds.centre() + bounds.size().length() * dvec3(0.4, 0.3, 0.5),
        bounds.centre(),
    )
}

fn on_cpu(scene: impl Into<Scene>, settings: Settings) -> Mesh {
    let scene = scene.into();
    refine(&scene, &settings, &near_camera(&scene), SIZE).unwrap()
}

fn on_gpu(scene: &Scene, settings: Settings) -> Mesh {
    let mut tessellator = Tessellator::new(&Gpu::headless().unwrap(), scene).unwrap();
    tessellator
        .capture(&settings, &near_camera(scene), SIZE)
        .unwrap()
}

/// The number of half-edges that no other runs against, if equal positions are one vertex.
fn unpaired_sides(mesh: &Mesh) -> usize {
    let mut balances: HashMap<[u32; 2], i32> = HashMap::new();
    for [a, b, c] in mesh.welded_triangles() {
        for [from, to] in [[a, b], [b, c], [c, a]] {
            *balances.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i32;
        }
    }
    balances
        .values()
        .map(|balance| balance.unsigned_abs() as usize)
        .sum()
}

fn nearest_vertex(mesh: &Mesh, point: Vec3) -> usize {
    let distance = |&vertex: &usize| mesh.positions[vertex].distance(point);
    (0..mesh.positions.len())
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap()
}

#[track_caller]
fn assert_has_vertex(mesh: &Mesh, point: Vec3) -> usize {
    let vertex = nearest_vertex(mesh, point);
    assert!(
        mesh.positions[vertex].distance(point) < 1e-5,
        "{point} is not {}",
        mesh.positions[vertex]
    );
    vertex
}

/// The largest differences in position, texture coordinates and normal between the corners of two meshes' faces. Each
/// face is matched with the one whose corners are nearest.
fn largest_differences(ours: &Mesh, theirs: &Mesh) -> [f32; 3] {
    let [our_faces, their_faces] = [ours, theirs].map(|mesh| mesh.polygons.rings(&mesh.triangles));
    assert_eq!(our_faces.len(), their_faces.len());
    let direction = vec3(0.577, 0.613, 0.541);
    let height = |mesh: &Mesh, face: &[u32]| {
        face.iter()
            .map(|&vertex| mesh.positions[vertex as usize].dot(direction))
            .sum::<f32>()
            / face.len() as f32
    };
    let mut sorted: Vec<_> = their_faces
        .iter()
        .map(|face| (height(theirs, face), face))
        .collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let reach = 1e-4 * ours.bounds.size().length() as f32;

    let mut largest = Vec3::ZERO;
    for face in &our_faces {
        let own_height = height(ours, face);
        let candidates =
            &sorted[sorted.partition_point(|(height, _)| *height < own_height - reach)..];
        let mut best = Vec3::INFINITY;
        for (_, other) in candidates
            .iter()
            .take_while(|(height, _)| *height < own_height + reach)
        {
            for turn in 0..other.len() * usize::from(other.len() == face.len()) {
                let mut apart = Vec3::ZERO;
                for (corner, &own) in face.iter().enumerate() {
                    let [own, their] =
                        [own, other[(corner + turn) % other.len()]].map(|vertex| vertex as usize);
                    let uv = ours
                        .uvs
                        .get(own)
                        .map_or(0.0, |uv| uv.distance(theirs.uvs[their]));
                    let normal = ours.normals[own].distance(theirs.normals[their]);
                    apart = apart.max(vec3(
                        ours.positions[own].distance(theirs.positions[their]),
                        uv,
                        normal,
                    ));
                }
                best = if apart.x < best.x { apart } else { best };
            }
        }
        largest = largest.max(best);
    }
    largest.into()
}

/// OBJ texts of random faces on a few vertices. They have fins, bow ties, repeated corners and mixed winding.
fn troubled_cages() -> impl Strategy<Value = String> {
    let faces = many(prop::collection::vec(1u32..=9, 3..=5), 8);
    let creases = many(
        (
            0u32..9,
            0u32..9,
            prop::sample::select(&[0.5, 1.0, 2.0, 10.0]),
        ),
        12,
    );
    (faces, creases).prop_map(|(faces, creases)| {
        let mut text = String::new();
        for step in (0..9).map(|step| step as f32) {
            text += &format!(
                "v {} {} {}\n",
                (1.7 * step).sin(),
                (2.9 * step).cos(),
                (0.37 * step * step).sin()
            );
        }
        text += "f 1 2 3 4\n";
        for face in faces {
            text += &format!(
                "f {}\n",
                face.iter()
                    .map(u32::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
            );
        }
        for (from, to, sharpness) in creases {
            text += &format!("t crease 2/1/0 {from} {to} {sharpness}\n");
        }
        text
    })
}
