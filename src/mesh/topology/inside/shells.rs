//! The outside of parts that meet at junctions, such as rooms with shared walls.
//!
//! Each part has a front and a back. Going round a junction, each face looks at the next one across a
//! wedge of space, and those two sides belong to one *shell* (Weiler, "The Radial Edge Structure",
//! 1988). At an open edge, a part's front goes on into its own back. Every shell is closed. The one
//! around the outside has a positive volume, and those around rooms have a negative one.

use glam::Vec3;

use super::parts::Parts;
use crate::base::sets::Sets;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::topology::face::points_of;

/// Where a part lies among those that it meets.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// Between the outside and the inside, with the front or the back out. `hull` is the same for all
    /// the parts around one solid.
    Skin { hull: u32, is_front_out: bool },
    /// With the outside on both of its sides.
    Fin,
    /// With the outside on neither.
    Wall,
}

/// For each part. One that is closed by itself is its own hull, whatever it touches.
pub fn places(positions: &[Vec3], adjacency: &Adjacency, parts: &Parts) -> Vec<Place> {
    // Part p has its front at 2p and its back at 2p + 1.
    let count = parts.sizes.len();
    let mut shells = Sets::new(2 * count);
    for part in 0..count as u32 {
        if parts.is_open[part as usize] {
            shells.unite(2 * part, 2 * part + 1);
        }
    }
    for sides in &parts.junctions {
        let ring = sides_around(sides, positions, adjacency, parts);
        for (place, &looks_ahead) in ring.iter().enumerate() {
            let looks_back = ring[(place + 1) % ring.len()] ^ 1;
            shells.unite(looks_ahead, looks_back);
        }
    }
    let shells = shells.into_firsts();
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

/// For each face on a junction, in order round it, the side of its part that looks at the next.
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
