//! Splitting a face into triangles: as a fan where that is right, else by ear clipping.

use glam::{DVec3, Vec3};

use super::area_normal;

/// Appends the triangles of the face whose corners are `ring`, wound as the face is.
#[inline]
pub fn split(positions: &[Vec3], ring: &[u32], triangles: &mut Vec<[u32; 3]>) {
    match *ring {
        [] | [_] | [_, _] => {}
        [a, b, c] => triangles.push([a, b, c]),
        _ => split_larger(positions, ring, triangles),
    }
}

fn split_larger(positions: &[Vec3], ring: &[u32], triangles: &mut Vec<[u32; 3]>) {
    let origin = positions[ring[0] as usize].as_dvec3();
    let point = |vertex: u32| positions[vertex as usize].as_dvec3() - origin;
    let normal_of = |triangle: [u32; 3]| area_normal(triangle.map(point));
    let fan = || ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]]);
    let normal: DVec3 = fan().map(normal_of).sum();
    // Rounding can turn over a triangle between corners in a row; that is no concavity.
    let is_flipped = |triangle| normal_of(triangle).dot(normal) < -1e-6 * normal.length_squared();
    if !fan().any(is_flipped) {
        triangles.extend(fan());
        return;
    }

    let (u, v) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
    let outline = ring
        .iter()
        .map(|&vertex| [point(vertex).dot(u), point(vertex).dot(v)]);
    let mut corners: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(outline, &[], &mut corners);
    if corners.is_empty() {
        triangles.extend(fan());
        return;
    }
    let (ears, _) = corners.as_chunks::<3>();
    let ears = ears.iter().map(|ear| ear.map(|corner| ring[corner]));
    let ears_normal: DVec3 = ears.clone().map(normal_of).sum();
    let is_reversed = ears_normal.dot(normal) < 0.0;
    for [a, b, c] in ears {
        triangles.push(if is_reversed { [a, c, b] } else { [a, b, c] });
    }
}
