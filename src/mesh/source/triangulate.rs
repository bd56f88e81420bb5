//! Polygon triangulation: as a fan if no triangle of the fan is flipped, and otherwise by ear clipping. A polygon with
//! n corners always gives n − 2 triangles, which together contain each of its edges once.

use std::collections::BTreeSet;

use glam::{DVec3, Vec3};

use super::polygons::Polygons;
use crate::mesh::area_normal;

/// Triangulates the polygon whose vertex indices are `ring`. It appends the triangles with the polygon's winding, and
/// records in `polygons` that they belong together.
#[inline]
pub fn split(
    positions: &[Vec3],
    ring: &[u32],
    triangles: &mut Vec<[u32; 3]>,
    polygons: &mut Polygons,
) {
    match *ring {
        [] | [_] | [_, _] => {}
        [a, b, c] => triangles.push([a, b, c]),
        _ => split_larger(positions, ring, triangles, polygons),
    }
}

fn split_larger(
    positions: &[Vec3],
    ring: &[u32],
    triangles: &mut Vec<[u32; 3]>,
    polygons: &mut Polygons,
) {
    let origin = positions[ring[0] as usize].as_dvec3();
    let point = |vertex: u32| positions[vertex as usize].as_dvec3() - origin;
    let normal_of = |triangle: [u32; 3]| area_normal(triangle.map(point));
    let fan = || ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]]);
    let normal: DVec3 = fan().map(normal_of).sum();
    // Rounding can flip a triangle of collinear corners, which does not make the polygon concave.
    let is_flipped = |triangle| normal_of(triangle).dot(normal) < -1e-6 * normal.length_squared();
    if !fan().any(is_flipped) {
        polygons.add_fan(triangles.len(), ring.len());
        triangles.extend(fan());
        return;
    }

    let (u, v) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
    let outline = ring
        .iter()
        .map(|&vertex| [point(vertex).dot(u), point(vertex).dot(v)]);
    let mut corners: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(outline, &[], &mut corners);
    let ears = wound_as_the_polygon(corners.as_chunks().0, ring.len());
    polygons.add_clipped(triangles.len(), &ears);
    triangles.extend(ears.iter().map(|ear| ear.map(|corner| ring[corner])));
}

/// All `count - 2` triangles of a polygon with `count` corners, given those that ear clipping found.
fn wound_as_the_polygon(ears: &[[usize; 3]], count: usize) -> Vec<[usize; 3]> {
    if ears.len() != count - 2 {
        return complete_triangulation(ears, count);
    }
    // Ear clipping gives all its triangles the same winding, which may be the opposite of the polygon's.
    let mut wound = Vec::with_capacity(ears.len());
    for &[a, b, c] in ears {
        let runs_with_face = [a < b, b < c, c < a].iter().filter(|&&rises| rises).count() == 2;
        wound.push(if runs_with_face { [a, b, c] } else { [a, c, b] });
    }
    wound
}

/// Completes a partial triangulation, by filling the gaps between the `ears` with fans. Ear clipping skips corners
/// where the outline crosses itself or is collinear, and that would open a closed mesh. Corners are indices in
/// `0..count`.
fn complete_triangulation(ears: &[[usize; 3]], count: usize) -> Vec<[usize; 3]> {
    let mut ears = ears.to_vec();
    for ear in &mut ears {
        ear.sort_unstable();
    }
    // An ear comes after all those that lie between its corners.
    ears.sort_by_key(|&[first, _, last]| last - first);

    let mut outline = Outline {
        corners: (0..count).collect(),
        clipped: Vec::new(),
    };
    for [first, middle, last] in ears {
        let is_left = |corner| outline.corners.contains(&corner);
        if is_left(first) && is_left(middle) && is_left(last) {
            outline.clip_between(first, middle);
            outline.clip_between(middle, last);
            outline.clip_between(first, last);
        }
    }
    outline.clip_between(0, count - 1);
    outline.clipped
}

/// The remaining corners of a polygon, and the triangles that have been clipped off it.
struct Outline {
    corners: BTreeSet<usize>,
    clipped: Vec<[usize; 3]>,
}

impl Outline {
    /// Clips off the corners between `first` and `last`, as a fan around `first`.
    fn clip_between(&mut self, first: usize, last: usize) {
        if first == last {
            return;
        }
        let rim: Vec<usize> = self.corners.range(first + 1..=last).copied().collect();
        for &[corner, next] in rim.array_windows() {
            self.clipped.push([first, corner, next]);
            self.corners.remove(&corner);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::array::uniform3;
    use proptest::collection::vec;

    use super::*;
    use crate::testing::properties::check;

    #[test]
    fn any_face_gives_two_triangles_fewer_than_corners_and_keeps_its_sides() {
        // On so small a grid, corners often coincide or are collinear.
        check(2000, vec(uniform3(0..4u8), 3..14), |corners| {
            let place = |corner: &[u8; 3]| Vec3::from(corner.map(f32::from));
            let positions: Vec<Vec3> = corners.iter().map(place).collect();
            let count = positions.len() as u32;
            let ring: Vec<u32> = (0..count).collect();
            let mut triangles = Vec::new();
            let mut polygons = Polygons::default();
            split(&positions, &ring, &mut triangles, &mut polygons);
            assert_eq!(polygons.rings(&triangles), std::slice::from_ref(&ring));
            assert_eq!(triangles.len(), ring.len() - 2);

            let mut balance: HashMap<[u32; 2], i32> = HashMap::new();
            let mut add = |from: u32, to: u32| {
                *balance.entry([from.min(to), from.max(to)]).or_default() +=
                    if from < to { 1 } else { -1 };
            };
            for [a, b, c] in triangles {
                add(a, b);
                add(b, c);
                add(c, a);
            }
            for corner in ring {
                add((corner + 1) % count, corner);
            }
            assert!(balance.values().all(|&uses| uses == 0));
        });
    }
}
