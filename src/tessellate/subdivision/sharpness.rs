//! Creases and corners (DeRose, Kass and Truong, "Subdivision Surfaces in Character Animation", 1998). An edge of
//! sharpness s follows the sharp rules for s rounds, and the smooth ones after that.
//!
//! Few edges are sharp. So a round applies the smooth rules everywhere, and then this file's short lists correct it.

use std::collections::{BTreeMap, HashSet};

use super::connectivity::{Connectivity, Mixed, NO_TWIN, Table};
use super::scheme::Value;
use super::splits::Split;

/// The sharpness of what stays sharp in every round.
pub const FOREVER: f32 = f32::INFINITY;

#[derive(Clone, Default)]
pub struct Sharpness {
    /// Every side of every sharp edge, with its sharpness, which is above 0.
    pub sides: Vec<(u32, f32)>,
    /// Corners at the sharp vertices, with the vertices' sharpness. A non-manifold vertex has one in each of its fans.
    pub corners: Vec<(u32, f32)>,
}

/// A vertex that is sharp, or at which a sharp edge ends.
#[derive(Default)]
pub struct SharpVertex {
    own: f32,
    /// The far end of each sharp edge, with the edge's sharpness.
    edges: BTreeMap<u32, f32>,
    /// The sharp sides that start at the vertex, and then its corners in [`Sharpness::corners`].
    starts: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// At most one sharp edge ends at the vertex.
    Smooth,
    /// The vertex lies on a B-spline curve, between these two neighbours.
    Crease([u32; 2]),
    /// The vertex stays where it is.
    Corner,
}

impl Sharpness {
    /// Sharpens boundaries and non-manifold edges. Vertices with just one face become corners, and so do non-manifold
    /// ones, unless they lie within a line of non-manifold edges.
    pub fn add_rims(&mut self, links: &Table<Mixed>) {
        #[derive(Clone, Default)]
        struct Neighbourhood {
            corners: usize,
            corners_in_open_fans: usize,
            open_fans: u32,
            boundary_sides: u32,
            non_manifold_edges: u32,
        }
        let counts = links.counts();
        let mut sides_on_edges = vec![0u32; counts.edges as usize];
        for side in 0..counts.sides {
            sides_on_edges[links.edge(side) as usize] += 1;
        }
        let mut around = vec![Neighbourhood::default(); counts.vertices as usize];
        self.sides.retain(|&(side, _)| links.twin(side) != NO_TWIN);
        for side in 0..counts.sides {
            around[links.vertex(side) as usize].corners += 1;
            if links.twin(side) != NO_TWIN {
                continue;
            }
            self.sides.push((side, FOREVER));
            let start = &mut around[links.vertex(side) as usize];
            start.open_fans += 1;
            start.corners_in_open_fans += links.fan(side).count();
            let edge = links.edge(side);
            for end in [links.vertex(side), links.tip(side)] {
                if sides_on_edges[edge as usize] == 1 {
                    around[end as usize].boundary_sides += 1;
                } else if links.side_of_edge(edge) == side {
                    around[end as usize].non_manifold_edges += 1;
                }
            }
        }

        let mut is_corner = Vec::new();
        for (vertex, own) in (0..).zip(&around) {
            let is_inner = own.open_fans == 0
                && links.fan(links.side_of_vertex(vertex)).count() == own.corners;
            let is_on_rim = own.corners > 1 && own.open_fans == 1 && own.non_manifold_edges == 0;
            let is_on_fin =
                own.non_manifold_edges == 2 && own.boundary_sides == 0 && own.open_fans > 2;
            let is_on_line = (is_on_rim || is_on_fin) && own.corners_in_open_fans == own.corners;
            is_corner.push(!is_inner && !is_on_line);
        }
        for side in 0..counts.sides {
            if is_corner[links.vertex(side) as usize] {
                self.corners.push((side, FOREVER));
            }
        }
    }

    /// The number of rounds after which all that is still sharp stays so.
    pub fn rounds_to_wear_off(&self) -> u32 {
        let all = self
            .sides
            .iter()
            .chain(&self.corners)
            .map(|&(_, sharpness)| sharpness);
        all.filter(|sharpness| sharpness.is_finite())
            .fold(0.0, f32::max)
            .ceil() as u32
    }

    /// The sharpness that is left after a round.
    pub fn after(&self, split: &impl Split) -> Self {
        let mut left = Self::default();
        for &(side, sharpness) in self.sides.iter().filter(|(_, sharpness)| *sharpness > 1.0) {
            left.sides
                .extend(split.halves(side).map(|half| (half, sharpness - 1.0)));
        }
        for &(corner, sharpness) in self
            .corners
            .iter()
            .filter(|(_, sharpness)| *sharpness > 1.0)
        {
            left.corners
                .push((split.halves(corner)[0], sharpness - 1.0));
        }
        left
    }

    /// The sharpness of some of the faces. `places` has each side's index among theirs, or [`NO_TWIN`].
    pub fn of_part(&self, places: &[u32]) -> Self {
        let kept = |list: &[(u32, f32)]| {
            let moved = list
                .iter()
                .map(|&(side, sharpness)| (places[side as usize], sharpness));
            moved.filter(|&(side, _)| side != NO_TWIN).collect()
        };
        Self {
            sides: kept(&self.sides),
            corners: kept(&self.corners),
        }
    }

    pub fn vertices(&self, links: &impl Connectivity) -> BTreeMap<u32, SharpVertex> {
        let mut vertices: BTreeMap<u32, SharpVertex> = BTreeMap::new();
        for &(side, sharpness) in &self.sides {
            let [from, to] = [links.vertex(side), links.tip(side)];
            vertices
                .entry(to)
                .or_default()
                .edges
                .insert(from, sharpness);
            let start = vertices.entry(from).or_default();
            start.edges.insert(to, sharpness);
            start.starts.push(side);
        }
        for &(corner, sharpness) in &self.corners {
            let vertex = vertices.entry(links.vertex(corner)).or_default();
            vertex.own = vertex.own.max(sharpness);
            vertex.starts.push(corner);
        }
        vertices
    }

    /// Corrects `children`, which the smooth rules have made of `values`.
    pub fn apply<V: Value>(&self, links: &impl Connectivity, values: &[V], children: &mut [V]) {
        let first_edge_point = links.counts().vertices;
        for &(side, sharpness) in &self.sides {
            let edge = links.edge(side);
            if links.side_of_edge(edge) == side {
                let middle =
                    (values[links.vertex(side) as usize] + values[links.tip(side) as usize]) * 0.5;
                let child = &mut children[(first_edge_point + edge) as usize];
                *child = blend(*child, middle, sharpness);
            }
        }
        for (vertex, sharp) in self.vertices(links) {
            let own = values[vertex as usize];
            let smooth = children[vertex as usize];
            let by_rule = |rule| match rule {
                Rule::Smooth => smooth,
                Rule::Crease([a, b]) => {
                    own * 0.75 + (values[a as usize] + values[b as usize]) * 0.125
                }
                Rule::Corner => own,
            };
            let [now, next] = [sharp.rule(), sharp.rule_above(1.0)];
            let share = if now == next {
                1.0
            } else {
                sharp.fading_sharpness()
            };
            children[vertex as usize] = blend(by_rule(next), by_rule(now), share);
        }
    }
}

/// `sharp` for a sharpness of 1 or more, and else that share of it.
fn blend<V: Value>(smooth: V, sharp: V, sharpness: f32) -> V {
    if sharpness >= 1.0 {
        return sharp;
    }
    smooth + (sharp - smooth) * sharpness
}

impl SharpVertex {
    pub fn rule(&self) -> Rule {
        self.rule_above(0.0)
    }

    /// The rule that holds in every later round too, if the present one does.
    pub fn lasting_rule(&self) -> Option<Rule> {
        let has_lasting_edges = self.edges.values().all(|&sharpness| sharpness == FOREVER);
        (has_lasting_edges && self.rule_above(f32::MAX) == self.rule()).then(|| self.rule())
    }

    /// The rule if only sharpness above `least` counts.
    fn rule_above(&self, least: f32) -> Rule {
        if self.own > least {
            return Rule::Corner;
        }
        let mut ends = self
            .edges
            .iter()
            .filter(|&(_, &sharpness)| sharpness > least);
        match [ends.next(), ends.next(), ends.next()] {
            [_, _, Some(_)] => Rule::Corner,
            [Some((&a, _)), Some((&b, _)), None] => Rule::Crease([a, b]),
            _ => Rule::Smooth,
        }
    }

    /// The mean sharpness of what becomes smooth in this round: the vertex and its edges.
    fn fading_sharpness(&self) -> f32 {
        let all = self.edges.values().chain([&self.own]);
        let fading: Vec<f32> = all
            .copied()
            .filter(|&sharpness| 0.0 < sharpness && sharpness <= 1.0)
            .collect();
        fading.iter().sum::<f32>() / fading.len() as f32
    }

    /// The vertex's corners, counter-clockwise from each sharp edge to the next. Each such *sector* has its own normal.
    pub fn sectors(&self, links: &impl Connectivity) -> Vec<Vec<u32>> {
        let mut seen = HashSet::new();
        let mut sectors = Vec::new();
        for &start in &self.starts {
            if seen.contains(&start) {
                continue;
            }
            let is_within =
                |&corner: &u32| corner == start || !self.edges.contains_key(&links.tip(corner));
            let sector: Vec<u32> = links.fan(start).take_while(is_within).collect();
            seen.extend(sector.iter().copied());
            sectors.push(sector);
        }
        sectors
    }
}
