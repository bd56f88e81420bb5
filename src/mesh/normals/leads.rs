//! Chooses the faces that give a vertex its normal, so that wide faces are not bent towards narrow ones.
//!
//! At a tangent border one facet *leads*: the vertices on the border take its normal, and only the other facet's
//! shading curves. A plane always leads. Facets of like width, such as a cylinder's, average their normals.
//!
//! ```text
//!     ↑             ↑                    ↖   ↑   ↗
//!     ●─────────────●                      ╱‾‾‾╲
//!                    ╲                  ← ●     ● →
//!                     ● →
//! ```

use std::collections::{HashMap, HashSet};

use crate::mesh::adjacency::Adjacency;
use crate::mesh::regions::{EdgeShape, Regions};

/// A facet that touches a leader only at a vertex contributes to the normal there if it has at least this fraction of
/// the leader's area.
const LEAST_AREA_SHARE: f32 = 0.25;

pub struct Leads<'a> {
    regions: &'a Regions,
    /// For each fan, named by its first corner, whether a face of a plane is in it.
    has_plane: Vec<bool>,
    /// The area of each fan's largest leader, keyed by fan. Leaders that are themselves led in that fan do not count.
    leader_areas: HashMap<u32, f32>,
    /// The pairs (fan, facet) where another facet of the fan leads that facet.
    led: HashSet<(u32, usize)>,
}

impl<'a> Leads<'a> {
    /// `fans` gives each corner's fan.
    pub fn new(adjacency: &Adjacency, regions: &'a Regions, fans: &[u32]) -> Self {
        let facets = &regions.facets;
        let mut leading = Vec::new();
        let mut led = HashSet::new();
        for (edge, &shape) in adjacency.edges.iter().zip(&regions.edges) {
            let EdgeShape::Tangent { leader } = shape else {
                continue;
            };
            for corners in edge.corners_at_ends() {
                let follower = corners[1 - usize::from(leader)];
                let leader = corners[usize::from(leader)];
                let fan = fans[leader as usize];
                if fan == fans[follower as usize] {
                    leading.push((fan, facets.index_at(leader)));
                    led.insert((fan, facets.index_at(follower)));
                }
            }
        }
        let mut leader_areas: HashMap<u32, f32> = HashMap::new();
        for (fan, facet) in leading {
            if !led.contains(&(fan, facet)) {
                let largest = leader_areas.entry(fan).or_default();
                *largest = largest.max(facets.all[facet].area);
            }
        }
        let mut has_plane = vec![false; fans.len()];
        for (corner, &fan) in (0..).zip(fans) {
            if regions.plane_at(corner).is_some() {
                has_plane[fan as usize] = true;
            }
        }
        Self {
            regions,
            has_plane,
            leader_areas,
            led,
        }
    }

    /// Whether `corner` is left out of its fan's normal, in favour of a leading facet.
    pub fn overrules(&self, corner: u32, fan: u32) -> bool {
        if self.has_plane[fan as usize] {
            return self.regions.plane_at(corner).is_none();
        }
        let Some(leader_area) = self.leader_areas.get(&fan) else {
            return false;
        };
        let facets = &self.regions.facets;
        self.led.contains(&(fan, facets.index_at(corner)))
            || facets.at(corner).area < LEAST_AREA_SHARE * leader_area
    }

    /// For each fan, named by its first corner, whether it has a leader.
    pub fn into_led_fans(self) -> Vec<bool> {
        let mut is_led = self.has_plane;
        for fan in self.leader_areas.into_keys() {
            is_led[fan as usize] = true;
        }
        is_led
    }
}
