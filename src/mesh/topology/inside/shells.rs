//! Finding the outside of parts that meet at non-manifold edges (*junctions*), such as rooms with shared walls.
//!
//! Each part has a front and a back. In radial order around a junction, each face and the next bound a wedge of space,
//! and their two sides that face into that wedge belong to one *shell* (Weiler, "The Radial Edge Structure", 1988). At
//! a boundary edge, a part's front continues into its own back. Every shell is closed. The shell that faces the outside
//! has a positive signed volume, and those around rooms have a negative one.

use glam::Vec3;

use super::parts::Parts;
use crate::base::sets::Sets;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::topology::face::points_of;

/// Where a part lies in relation to the solids that it forms with the parts that it meets.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// The part separates the outside from the inside, with either its front or its back facing out. `hull` is the same
    /// for all the parts around one solid.
    Skin { hull: u32, is_front_out: bool },
    /// Both sides of the part face the outside.
    Fin,
    /// Neither side of the part faces the outside.
    Wall,
}

/// Classifies each part as skin, fin or wall. A part that is closed by itself is its own hull, whatever it touches.
pub fn places(positions: &[Vec3], adjacency: &Adjacency, parts: &Parts) -> Vec<Place> {
    // Part p has its front at 2p and its back at 2p + 1.
    let count = parts.sizes.len();
    let mut shells = Sets::new(2 * count);
    for part in 0..count as u32 {
        if parts.is_open[part as usize] {
            shells.unite(2 * part, 2 * part + 1);
        }
    }
    for sides in &parts.non_manifold_edges {
        let ring = sides_around(sides, positions, adjacency, parts);
        for (place, &looks_ahead) in ring.iter().enumerate() {
            let looks_back = ring[(place + 1) % ring.len()] ^ 1;
            shells.unite(looks_ahead, looks_back);
        }
    }
    let shells = shells.into_roots();
    let (fronts_and_backs, _) = shells.as_chunks::<2>();

    let mut volumes = vec![0.0; shells.len()];
    for (size, &[front, back]) in parts.sizes.iter().zip(fronts_and_backs) {
        if front != back {
            volumes[front as usize] += size.volume;
            volumes[back as usize] -= size.volume;
        }
    }
    let place = |&[front, back]: &[u32; 2]| {
        let is_outer = |shell: u32| volumes[shell as usize] >= 0.0;
        match (is_outer(front), is_outer(back)) {
            (true, true) => Place::Fin,
            (true, false) => Place::Skin {
                hull: front,
                is_front_out: true,
            },
            (false, true) => Place::Skin {
                hull: back,
                is_front_out: false,
            },
            (false, false) => Place::Wall,
        }
    };
    fronts_and_backs.iter().map(place).collect()
}

/// Sorts the faces on a junction by their angle around it, leaving out those of closed parts. For each face, returns
/// the side of its part that faces the next one: `2 * part` for the front, or `2 * part + 1` for the back.
fn sides_around(
    sides: &[u32],
    positions: &[Vec3],
    adjacency: &Adjacency,
    parts: &Parts,
) -> Vec<u32> {
    let ends = adjacency.ends(sides[0]);
    let [from, to] = points_of(positions, ends);
    let direction = (to - from).normalize();
    let across = direction.any_orthonormal_vector();
    let onward = direction.cross(across);

    let mut ring = Vec::new();
    for &side in sides {
        let part = parts.of_face[side as usize / 3];
        if parts.is_closed[part as usize] {
            continue;
        }
        let to_apex = positions[adjacency.apex(side) as usize].as_dvec3() - from;
        let angle = to_apex.dot(onward).atan2(to_apex.dot(across));
        let runs_backward = adjacency.ends(side) != ends;
        ring.push((angle, 2 * part + u32::from(runs_backward)));
    }
    ring.sort_by(|a, b| a.0.total_cmp(&b.0));
    ring.into_iter().map(|(_, side)| side).collect()
}
