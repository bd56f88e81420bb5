//! Meshes with known answers, for `rastrum check`, `rastrum bench` and the tests.

use std::f32::consts::TAU;

use glam::Vec3;

use super::{Bounds, Mesh};

/// The unit cube from (0, 0, 0) to (1, 1, 1).
pub fn cube() -> Mesh {
    let corners = Bounds {
        low: glam::DVec3::ZERO,
        high: glam::DVec3::ONE,
    }
    .corners();
    let faces = [
        [0, 4, 6, 2],
        [1, 3, 7, 5],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 2, 3, 1],
        [4, 5, 7, 6],
    ];
    from_quads(corners.map(|corner| corner.as_vec3()).to_vec(), faces)
}

/// A closed tube around a trefoil knot, with about this many triangles. It hides parts of itself
/// from every side.
pub fn knot(triangles: u32) -> Mesh {
    let around = ((triangles as f32 / 16.0).sqrt().round() as u32).max(4);
    let along = (triangles / (2 * around)).max(3);
    let point = |index: u32| {
        let t = TAU * (index / around) as f32 / along as f32;
        let turn = TAU * (index % around) as f32 / around as f32;
        let forward = (trefoil(t + 0.01) - trefoil(t - 0.01)).normalize();
        let side = forward.cross(Vec3::Z).normalize();
        let outward = side * turn.cos() + forward.cross(side) * turn.sin();
        trefoil(t) + 0.8 * outward
    };
    let vertex = |ring: u32, step: u32| (ring % along) * around + step % around;
    let quad = |index: u32| {
        let ring = index / around;
        let step = index % around;
        [
            vertex(ring, step),
            vertex(ring, step + 1),
            vertex(ring + 1, step + 1),
            vertex(ring + 1, step),
        ]
    };
    let indices = 0..along * around;
    from_quads(indices.clone().map(point).collect(), indices.map(quad))
}

/// A point on the trefoil curve, which closes as `t` goes from 0 to 2π.
fn trefoil(t: f32) -> Vec3 {
    Vec3::new(
        t.sin() + 2.0 * (2.0 * t).sin(),
        t.cos() - 2.0 * (2.0 * t).cos(),
        -1.4 * (3.0 * t).sin(),
    )
}

pub fn from_quads(positions: Vec<Vec3>, quads: impl IntoIterator<Item = [u32; 4]>) -> Mesh {
    let triangles = quads
        .into_iter()
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
        .collect();
    Mesh {
        positions,
        triangles,
        ..Mesh::default()
    }
    .with_bounds()
}

/// A mesh of these convex polygons, which it keeps.
pub fn cage(positions: Vec<Vec3>, faces: &[impl AsRef<[u32]>]) -> Mesh {
    let mut mesh = Mesh {
        positions,
        ..Mesh::default()
    };
    for face in faces {
        super::source::split(
            &mesh.positions,
            face.as_ref(),
            &mut mesh.triangles,
            &mut mesh.polygons,
        );
    }
    mesh.with_bounds()
}
