//! Orienting each connected part consistently.
//!
//! Every face has a front and a back. Across an edge, a face's front continues into its neighbour's front if the two
//! are consistently oriented, and into its neighbour's back if they are not. That groups a part's fronts and backs into
//! the two sides of its surface, and the side with the greater area of fronts stays the front. A Möbius strip has only
//! one side, and is left unchanged.

use glam::Vec3;

use crate::base::sets::Sets;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::area_normal;
use crate::mesh::topology::face::points_of;

/// For each face, whether it has to be flipped to match the rest of its part.
pub fn faces_to_flip(
    positions: &[Vec3],
    adjacency: &Adjacency,
    is_one_sided: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let faces = &adjacency.triangles;
    // Face f has its front at 2f and its back at 2f + 1.
    let mut sides = Sets::new(2 * faces.len());
    for edge in adjacency.edges.iter().filter(|edge| edge.faces == 2) {
        let [left, right] = edge.sides.map(|side| 2 * (side / 3));
        let turn = u32::from(!adjacency.is_consistently_oriented(edge));
        sides.unite(left, right + turn);
        sides.unite(left + 1, right + 1 - turn);
    }
    let sides = sides.into_roots();
    let (fronts_and_backs, _) = sides.as_chunks::<2>();

    // Two-sided faces do not vote, because it is arbitrary which of their sides came first in the file.
    let mut front_areas = vec![0.0; sides.len()];
    for (face, &[front, _]) in fronts_and_backs.iter().enumerate() {
        if is_one_sided(face) {
            front_areas[front as usize] += area_normal(points_of(positions, faces[face])).length();
        }
    }
    let is_against = |&[front, back]: &[u32; 2]| {
        let own = front_areas[front as usize];
        let other = front_areas[back as usize];
        other > own || (other == own && back < front)
    };
    fronts_and_backs.iter().map(is_against).collect()
}
