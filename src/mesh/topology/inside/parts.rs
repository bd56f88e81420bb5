//! *Parts*: the components of a surface that are connected across manifold edges, which have exactly two faces.

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;

use crate::base::sets::Sets;
use crate::mesh::topology::face::points_of;
use crate::mesh::topology::surface::Topology;
use crate::mesh::{Bounds, Mesh, area_normal, weld};

#[derive(Clone, Copy, Default)]
pub struct PartSize {
    /// The part's bounding box, relative to the mesh's origin.
    pub bounds: Bounds,
    /// The signed volume of the tetrahedra from the centre of the mesh's bounds to the part's faces. It is negative if
    /// the faces point inward.
    pub volume: f64,
    pub area: f64,
    pub one_sided_area: f64,
    /// The sum of the faces' area-weighted normals. They cancel on a closed surface, and add up on a flat one.
    pub normal_sum: DVec3,
}

impl PartSize {
    pub fn add(&mut self, more: &Self) {
        self.bounds = self.bounds.union(more.bounds);
        self.volume += more.volume;
        self.area += more.area;
        self.one_sided_area += more.one_sided_area;
        self.normal_sum += more.normal_sum;
    }
}

pub struct Parts {
    pub of_face: Vec<u32>,
    pub sizes: Vec<PartSize>,
    /// For each part, whether it is closed without the help of other parts.
    pub is_closed: Vec<bool>,
    /// For each part, whether it has a boundary edge or is non-orientable.
    pub is_open: Vec<bool>,
    /// For each non-manifold edge (one with more than two faces), all its half-edges.
    pub non_manifold_edges: Vec<Vec<u32>>,
}

impl Parts {
    pub fn new(mesh: &Mesh, topology: &Topology) -> Self {
        let adjacency = &topology.adjacency;
        let mut sets = Sets::new(topology.faces().len());
        for edge in adjacency.edges.iter().filter(|edge| edge.faces == 2) {
            sets.unite(edge.sides[0] / 3, edge.sides[1] / 3);
        }
        let (of_face, first_faces) = weld::renumber(sets.into_roots());
        let part_of = |side: u32| of_face[side as usize / 3] as usize;

        let mut is_open = vec![false; first_faces.len()];
        let edges = adjacency.edges.par_iter();
        let unpaired =
            edges.filter(|edge| edge.faces <= 2 && !adjacency.is_consistently_oriented(edge));
        for edge in unpaired.collect::<Vec<_>>() {
            is_open[part_of(edge.sides[0])] = true;
        }

        // A closed part has equally many half-edges in each direction on every non-manifold edge.
        let mut is_closed: Vec<bool> = is_open.iter().map(|is_open| !is_open).collect();
        let non_manifold_edges = adjacency.non_manifold_edges();
        for sides in &non_manifold_edges {
            let mut balances: HashMap<usize, i32> = HashMap::new();
            for &side in sides {
                let [from, to] = adjacency.ends(side);
                *balances.entry(part_of(side)).or_default() += if from < to { 1 } else { -1 };
            }
            for (part, balance) in balances {
                is_closed[part] &= balance == 0;
            }
        }
        let sizes = measure(mesh, topology, &of_face, first_faces.len());
        Self {
            of_face,
            sizes,
            is_closed,
            is_open,
            non_manifold_edges,
        }
    }
}

/// Measures each of the `count` parts. The chunks have a fixed size and are added up in order, so the sums do not
/// depend on the number of threads.
fn measure(mesh: &Mesh, topology: &Topology, part_of_face: &[u32], count: usize) -> Vec<PartSize> {
    const CHUNK_SIZE: usize = 1 << 13;
    let middle = mesh.bounds.centre() - mesh.origin;
    let size_of_face = |face: u32| {
        let corners = points_of(&mesh.positions, topology.faces()[face as usize]);
        let normal = area_normal(corners) / 2.0;
        let area = normal.length();
        PartSize {
            bounds: Bounds::around(corners),
            volume: normal.dot(corners[0] - middle) / 3.0,
            area,
            one_sided_area: if topology.source(face).twin.is_none() {
                area
            } else {
                0.0
            },
            normal_sum: normal,
        }
    };
    let measure_chunk = |(index, parts): (usize, &[u32])| {
        let mut sizes: HashMap<u32, PartSize> = HashMap::new();
        let mut first = (index * CHUNK_SIZE) as u32;
        for of_one_part in parts.chunk_by(|a, b| a == b) {
            let size = sizes.entry(of_one_part[0]).or_default();
            let end = first + of_one_part.len() as u32;
            for face in first..end {
                size.add(&size_of_face(face));
            }
            first = end;
        }
        sizes
    };
    let by_chunk: Vec<_> = part_of_face
        .par_chunks(CHUNK_SIZE)
        .enumerate()
        .map(measure_chunk)
        .collect();
    let mut sizes = vec![PartSize::default(); count];
    for (part, size) in by_chunk.into_iter().flatten() {
        sizes[part as usize].add(&size);
    }
    sizes
}
