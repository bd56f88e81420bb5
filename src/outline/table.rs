//! The records of all of a mesh's edges.

use rayon::prelude::*;

use super::edges::{EdgeRecord, LineKind};
use super::settings::Matching;
use crate::base::progress::Progress;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::shaded::ShadedMesh;
use crate::mesh::topology::{Enclosure, Topology};
use crate::{Mesh, Repair, Result};

pub struct EdgeTable {
    /// In terms of the first vertex at each position.
    pub records: Vec<EdgeRecord>,
    pub boundary_edges: usize,
}

impl EdgeTable {
    pub fn new(
        mesh: &Mesh,
        matching: Matching,
        repair: Repair,
        progress: &Progress,
    ) -> Result<Self> {
        if matching == Matching::Fast {
            return Ok(Self::of_edges(
                mesh,
                &mesh.topology(repair).adjacency,
                repair,
            ));
        }
        let faces = match repair {
            Repair::On => mesh.topology(repair).faces().to_vec(),
            Repair::Off => mesh.welded_triangles(),
        };
        Ok(Self::of_edges(
            mesh,
            &Adjacency::pairwise(faces, progress)?,
            repair,
        ))
    }

    fn of_edges(mesh: &Mesh, adjacency: &Adjacency, repair: Repair) -> Self {
        let materials = FaceMaterials::new(mesh, repair);
        let record = |edge: &Edge| {
            let [left, right] = edge.sides;
            let fixed_kind = match edge.distinct_faces {
                1 => Some(LineKind::Boundary),
                2 if materials.of(left / 3) == materials.of(right / 3) => None,
                2 => Some(LineKind::MaterialBorder),
                _ => Some(LineKind::Junction),
            };
            let [from, to] = adjacency.ends(left);
            EdgeRecord::new(
                [from, to, adjacency.apex(left), adjacency.apex(right)],
                fixed_kind,
            )
        };
        Self {
            records: adjacency.edges.par_iter().map(record).collect(),
            boundary_edges: adjacency.count_edges(|faces| faces == 1),
        }
    }

    /// The records in terms of the vertices that are drawn.
    pub fn renumbered(&self, mesh: &Mesh, shaded: &ShadedMesh) -> Vec<EdgeRecord> {
        let mut drawn = vec![0; mesh.positions.len()];
        for (&own, &shaded) in mesh
            .welded_triangles()
            .as_flattened()
            .iter()
            .zip(shaded.triangles.as_flattened())
        {
            drawn[own as usize] = shaded;
        }
        let renumber = |record: &EdgeRecord| {
            let vertices = record.vertices().map(|vertex| drawn[vertex as usize]);
            EdgeRecord::new(vertices, record.fixed_kind())
        };
        self.records.par_iter().map(renumber).collect()
    }
}

/// The material of each face. That of a two-sided face is its outside's.
struct FaceMaterials<'a> {
    mesh: &'a Mesh,
    /// `None` where the faces' numbers will do.
    topology: Option<&'a Topology>,
    enclosure: Option<&'a Enclosure>,
}

impl<'a> FaceMaterials<'a> {
    fn new(mesh: &'a Mesh, repair: Repair) -> Self {
        let is_needed = repair == Repair::On && !mesh.material_runs.is_empty();
        let topology = is_needed.then(|| mesh.topology(repair));
        let has_two_sided = topology.is_some_and(|topology| topology.repairs.two_sided_faces > 0);
        Self {
            mesh,
            topology,
            enclosure: has_two_sided.then(|| mesh.enclosure()),
        }
    }

    #[inline]
    fn of(&self, face: u32) -> Option<u32> {
        let triangle = match (self.topology, self.enclosure) {
            (Some(topology), Some(enclosure)) => enclosure.outer_and_inner(topology, face)[0].first,
            (Some(topology), None) => topology.source(face).triangle,
            (None, _) => face,
        };
        self.mesh.material_of(triangle)
    }
}
