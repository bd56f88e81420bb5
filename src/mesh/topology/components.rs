//! The connected components of a surface, and the rounding error of each.
//!
//! Tolerances are taken from a component, and not from the whole mesh, so that a part is treated the same whatever else
//! is in its file, such as a ground a thousand times its size.

use glam::DVec3;

use super::surface::Topology;
use crate::base::sets::Sets;
use crate::mesh::search::ROUNDING;
use crate::{Bounds, Mesh};

#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// The diagonal of the component's bounding box, in the mesh's units.
    pub diagonal: f64,
    /// The farthest that rounding may have moved one of its vertices, in the mesh's units.
    pub slack: f64,
}

#[derive(Debug)]
pub struct Components {
    /// For each of the mesh's vertices, its component's index in `all`. It is 0 for a vertex that no face uses.
    pub of_vertex: Vec<u32>,
    /// The components, of which there is at least one.
    pub all: Vec<Component>,
}

impl Components {
    /// Gathers the faces that are connected through their vertices.
    pub fn new(mesh: &Mesh, topology: &Topology) -> Self {
        let mut sets = Sets::new(mesh.positions.len());
        let mut is_used = vec![false; mesh.positions.len()];
        for &[a, b, c] in topology.faces() {
            sets.unite(a, b);
            sets.unite(a, c);
            for vertex in [a, b, c] {
                is_used[vertex as usize] = true;
            }
        }

        let mut of_vertex = vec![0; mesh.positions.len()];
        let mut boxes: Vec<Bounds> = Vec::new();
        for (vertex, first) in sets.into_roots().into_iter().enumerate() {
            let representative = topology.joined[vertex] as usize;
            if !is_used[vertex] {
                of_vertex[vertex] = of_vertex[representative];
                continue;
            }
            let point = Bounds::around([mesh.positions[vertex].as_dvec3()]);
            if first as usize == vertex {
                of_vertex[vertex] = boxes.len() as u32;
                boxes.push(point);
            } else {
                of_vertex[vertex] = of_vertex[first as usize];
                let bounds = &mut boxes[of_vertex[vertex] as usize];
                *bounds = bounds.union(point);
            }
        }
        if boxes.is_empty() {
            boxes.push(Bounds::around([DVec3::ZERO]));
        }

        // Text files often have six decimals, however small their numbers are.
        let least_slack = mesh.slack().min(ROUNDING);
        let measure = |bounds: Bounds| {
            let reach = bounds.low.abs().max(bounds.high.abs()).max_element();
            Component {
                diagonal: bounds.size().length(),
                slack: least_slack.max(ROUNDING * reach),
            }
        };
        Self {
            of_vertex,
            all: boxes.into_iter().map(measure).collect(),
        }
    }

    #[inline]
    pub fn at(&self, vertex: u32) -> Component {
        self.all[self.of_vertex[vertex as usize] as usize]
    }
}

#[cfg(test)]
mod tests {
    use glam::vec3;

    use crate::{Mesh, Repair};

    #[test]
    fn a_small_triangle_keeps_its_own_tolerances_beside_a_huge_one() {
        let small = [[0.0, 0.0], [3.0, 0.0], [0.0, 4.0]].map(|[x, y]| vec3(x, y, 1.0));
        let positions = [small, small.map(|corner| 1000.0 * corner)].concat();
        let mesh = Mesh::new(positions, vec![[0, 1, 2], [3, 4, 5]]).unwrap();
        let components = mesh.components(Repair::On);
        let [small, huge] = [0, 5].map(|vertex| components.at(vertex));
        assert_eq!([small.diagonal, huge.diagonal], [5.0, 5000.0]);
        assert_eq!(huge.slack, mesh.slack());
        assert!((huge.slack / small.slack - 1000.0).abs() < 1e-6);
    }
}
