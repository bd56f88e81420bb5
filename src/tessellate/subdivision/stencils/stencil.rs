//! The weights of one neighbourhood.

use glam::Vec4;

use super::pattern::Pattern;
use crate::tessellate::subdivision::cage::Net;
use crate::tessellate::subdivision::connectivity::{Connectivity, Mixed, NO_TWIN, Table};
use crate::tessellate::subdivision::limit::limit_terms;
use crate::tessellate::subdivision::scheme::{LimitWeights, Scheme};
use crate::tessellate::subdivision::sharpness::{FOREVER, Rule, Sharpness};

/// A face and those that share a vertex with it. Their vertices, the *controls*, are numbered as they first occur.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Neighbourhood {
    /// The control at each corner, starting with those of the face itself.
    pub controls: Vec<u8>,
    /// The sides that are sharp.
    pub sharp_sides: Vec<u16>,
    /// The kind of each of the face's own vertices.
    pub kinds: [VertexKind; 4],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum VertexKind {
    #[default]
    Smooth,
    Crease,
    Corner,
}

impl From<Rule> for VertexKind {
    fn from(rule: Rule) -> Self {
        match rule {
            Rule::Smooth => Self::Smooth,
            Rule::Crease(_) => Self::Crease,
            Rule::Corner => Self::Corner,
        }
    }
}

impl Neighbourhood {
    /// For each point of the pattern, the weights of each control. `None` if the faces alone do not tell how they are
    /// joined, which happens only in some non-manifold meshes.
    pub fn stencil<S: Scheme>(&self, pattern: &Pattern) -> Option<Vec<LimitWeights>> {
        let first = self.net::<S>()?;
        let control_count = first.links.counts().vertices as usize;
        // Four controls are followed at once, each as a unit value in one lane.
        let mut lanes: Vec<Vec<Vec4>> =
            vec![vec![Vec4::ZERO; control_count]; control_count.div_ceil(4)];
        for control in 0..control_count {
            lanes[control / 4][control][control % 4] = 1.0;
        }
        let mut net = round::<S>(&first, &mut lanes);
        for _ in 1..pattern.rounds {
            net = round::<S>(&net, &mut lanes);
        }

        let sharp = net.sharpness.vertices(&net.links);
        let mut stencil = Vec::new();
        for &corner in &pattern.corners_at_points {
            let vertex = net.links.vertex(corner);
            let terms = limit_terms::<S>(&net.links, corner, sharp.get(&vertex));
            let end = stencil.len() + control_count;
            for values in &lanes {
                let centre = values[vertex as usize];
                let [mut point, mut along, mut across] = [centre, Vec4::ZERO, Vec4::ZERO];
                for (neighbour, weights) in &terms {
                    let offset = values[*neighbour as usize] - centre;
                    point += offset * weights.point;
                    along += offset * weights.tangents[0];
                    across += offset * weights.tangents[1];
                }
                stencil.extend((0..4).map(|lane| LimitWeights {
                    point: point[lane],
                    tangents: [along[lane], across[lane]],
                }));
            }
            stencil.truncate(end);
        }
        Some(stencil)
    }

    fn net<S: Scheme>(&self) -> Option<Net<Table<Mixed>>> {
        let layout = Mixed::new(vec![S::CORNERS; self.controls.len() / S::CORNERS]);
        let links = Table::new(layout, |corner| [self.controls[corner as usize].into()]);
        let corners = (0..)
            .zip(self.kinds)
            .filter(|&(_, kind)| kind == VertexKind::Corner);
        let sharpness = Sharpness {
            sides: self
                .sharp_sides
                .iter()
                .map(|&side| (side.into(), FOREVER))
                .collect(),
            corners: corners.map(|(corner, _)| (corner, FOREVER)).collect(),
        };
        let net = Net { links, sharpness };

        let is_sharp = net.sharp_sides();
        let is_own = |vertex: u32| (vertex as usize) < S::CORNERS;
        for side in 0..net.links.counts().sides {
            let is_needed = is_own(net.links.vertex(side)) || is_own(net.links.tip(side));
            if is_needed && !is_sharp[side as usize] && net.links.twin(side) == NO_TWIN {
                return None;
            }
        }
        let sharp = net.sharpness.vertices(&net.links);
        let kind_of = |vertex: u32| {
            sharp
                .get(&vertex)
                .map_or(VertexKind::Smooth, |own| own.rule().into())
        };
        (0..S::CORNERS)
            .all(|vertex| kind_of(vertex as u32) == self.kinds[vertex])
            .then_some(net)
    }
}

fn round<S: Scheme>(
    net: &Net<impl Connectivity>,
    lanes: &mut [Vec<Vec4>],
) -> Net<Table<S::Layout>> {
    for values in lanes {
        *values = net.subdivided_values::<S, _>(values);
    }
    net.split::<S>().stored()
}
