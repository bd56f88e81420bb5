//! Removing slivers: triangles with almost no area. Exporters use them to plug T-junctions, but they have no normal,
//! and so would hide any crease that they lie on. Later steps close the gap that removing them leaves.

use std::collections::HashMap;

use glam::Vec3;

use crate::mesh::adjacency::is_collapsed;
use crate::mesh::has_area;
use crate::mesh::topology::face::{Face, points_of};

/// Removes the slivers from `faces`, and returns how many were removed. Two slivers that share their longest side are
/// kept: they form a very narrow strip, such as the rim of a foil, and the solid would be lost without them.
pub fn drop_slivers(positions: &[Vec3], faces: &mut Vec<Face>) -> usize {
    let count = faces.len();
    faces.retain(|face| !is_collapsed(face.vertices));

    let is_sliver = |face: &Face| !has_area(points_of(positions, face.vertices));
    let mut apexes_by_side: HashMap<[u32; 2], [u32; 2]> = HashMap::new();
    for face in faces.iter().filter(|face| is_sliver(face)) {
        let (side, apex) = longest_side(positions, face.vertices);
        let [lowest, highest] = apexes_by_side.entry(side).or_insert([apex; 2]);
        *lowest = apex.min(*lowest);
        *highest = apex.max(*highest);
    }
    let is_in_strip = |face: &Face| {
        let (side, _) = longest_side(positions, face.vertices);
        let [lowest, highest] = apexes_by_side[&side];
        lowest != highest
    };
    if !apexes_by_side.is_empty() {
        faces.retain(|face| !is_sliver(face) || is_in_strip(face));
    }
    count - faces.len()
}

/// A triangle's longest side, as its two vertex indices in ascending order, and the vertex opposite it.
fn longest_side(positions: &[Vec3], mut vertices: [u32; 3]) -> ([u32; 2], u32) {
    vertices.sort_unstable();
    let [a, b, c] = vertices;
    let length = |side: [u32; 2]| {
        let [from, to] = points_of(positions, side);
        from.distance_squared(to)
    };
    let mut longest = ([a, b], c);
    for (side, apex) in [([a, c], b), ([b, c], a)] {
        if length(side) > length(longest.0) {
            longest = (side, apex);
        }
    }
    longest
}
