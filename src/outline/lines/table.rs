//! A mesh's edge table: a record for each edge, trimmed to the holes in its textures, and records for those holes'
//! rims.

use std::borrow::Cow;
use std::ops::Range;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::edges::{EdgeRecord, LineKind};
use super::holes::Holes;
use crate::base::progress::Progress;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::shaded::{ShadedMesh, Vertex};
use crate::mesh::topology::{Enclosure, Topology};
use crate::outline::original::search;
use crate::outline::settings::EdgeSearch;
use crate::{Mesh, Repair, Result, Scene};

pub struct EdgeTable {
    /// A record refers to the first mesh vertex at each position. Indices past the mesh's vertices refer to `added`.
    pub records: Vec<EdgeRecord>,
    /// The vertices along each rim of a hole, within one triangle. The last records join them.
    pub rims: Vec<Range<u32>>,
    /// The extra vertices on the rims of holes, and where edges are cut by holes.
    added: Vec<AddedVertex>,
    /// `edges` and `boundary_edges` count the mesh's own edges, and ignore the holes in its textures.
    pub edges: usize,
    pub boundary_edges: usize,
}

#[derive(Clone, Copy)]
struct AddedVertex {
    /// The position, relative to the mesh's origin.
    position: Vec3,
    /// The index of a triangle that the vertex lies on.
    triangle: u32,
}

impl EdgeTable {
    pub fn new(
        scene: &Scene,
        mesh: &Mesh,
        search: EdgeSearch,
        repair: Repair,
        progress: &Progress,
    ) -> Result<Self> {
        let pairwise;
        let adjacency = match search {
            EdgeSearch::Sorting => &mesh.topology(repair).adjacency,
            EdgeSearch::Pairwise { threads } => {
                let faces = match repair {
                    Repair::On => mesh.topology(repair).faces().to_vec(),
                    Repair::Off => mesh.welded_triangles(),
                };
                pairwise = search::find_edges(faces, threads, progress)?;
                &pairwise
            }
        };
        let materials = FaceMaterials::new(mesh, repair);
        let mut table = Self::of_edges(adjacency, &materials);
        if let Some(holes) = Holes::new(scene, mesh) {
            table.trim_edges(adjacency, &materials, &holes);
            table.add_rims(mesh, &holes);
        }
        Ok(table)
    }

    fn of_edges(adjacency: &Adjacency, materials: &FaceMaterials) -> Self {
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
            rims: Vec::new(),
            added: Vec::new(),
            edges: adjacency.edges.len(),
            boundary_edges: adjacency.count_edges(|faces| faces == 1),
        }
    }

    /// Splits edges at holes. A piece keeps its kind where both faces are solid, becomes a boundary where only one is,
    /// and is dropped where neither is.
    fn trim_edges(&mut self, adjacency: &Adjacency, materials: &FaceMaterials, holes: &Holes) {
        let mesh = materials.mesh;
        let records = std::mem::take(&mut self.records);
        for (record, edge) in records.into_iter().zip(&adjacency.edges) {
            let [from, to, left_apex, right_apex] = record.vertices();
            let triangles = edge.sides.map(|side| materials.triangle_of(side / 3));
            let ends = [from, to].map(|vertex| mesh.positions[vertex as usize]);
            let intervals = holes.split_edge(ends, triangles);
            for interval in &intervals {
                let (apexes, kind) = match interval.is_solid {
                    [true, true] => ([left_apex, right_apex], record.fixed_kind()),
                    [true, false] => ([left_apex; 2], Some(LineKind::Boundary)),
                    [false, true] => ([right_apex; 2], Some(LineKind::Boundary)),
                    [false, false] => continue,
                };
                let [start, end] = match intervals.len() {
                    1 => [from, to],
                    _ => interval
                        .ends
                        .map(|position| self.add_vertex(mesh, position, triangles[0])),
                };
                self.records
                    .push(EdgeRecord::new([start, end, apexes[0], apexes[1]], kind));
            }
        }
    }

    fn add_rims(&mut self, mesh: &Mesh, holes: &Holes) {
        for rim in holes.rims() {
            let first = self.add_vertex(mesh, rim.points[0], rim.triangle);
            for &point in &rim.points[1..] {
                let end = self.add_vertex(mesh, point, rim.triangle);
                let start = end - 1;
                self.records.push(EdgeRecord::new(
                    [start, end, start, start],
                    Some(LineKind::Boundary),
                ));
            }
            self.rims.push(first..first + rim.points.len() as u32);
        }
    }

    /// The records without those of the [`Self::rims`].
    pub fn records_of_edges(&self) -> &[EdgeRecord] {
        let of_rims: usize = self.rims.iter().map(|rim| rim.len() - 1).sum();
        &self.records[..self.records.len() - of_rims]
    }

    fn add_vertex(&mut self, mesh: &Mesh, position: Vec3, triangle: u32) -> u32 {
        self.added.push(AddedVertex { position, triangle });
        (mesh.positions.len() + self.added.len() - 1) as u32
    }

    /// The position of a vertex that a record refers to, relative to the mesh's origin.
    #[inline]
    pub fn position(&self, mesh: &Mesh, vertex: u32) -> DVec3 {
        match (vertex as usize).checked_sub(mesh.positions.len()) {
            Some(added) => self.added[added].position.as_dvec3(),
            None => mesh.positions[vertex as usize].as_dvec3(),
        }
    }

    /// The records, followed by `more`, renumbered to index the vertices of `shaded`, which are the ones on the GPU.
    pub fn for_drawing<'a>(
        &self,
        mesh: &Mesh,
        shaded: &'a ShadedMesh,
        more: &[EdgeRecord],
    ) -> DrawnEdges<'a> {
        let mut drawn = vec![0; mesh.positions.len()];
        for (&own, &shaded) in mesh
            .welded_triangles()
            .as_flattened()
            .iter()
            .zip(shaded.triangles.as_flattened())
        {
            drawn[own as usize] = shaded;
        }
        let space = mesh.local_space();
        let mut vertices = Cow::Borrowed(shaded.vertices.as_slice());
        for added in &self.added {
            let [corner, _, _] = shaded.triangles[added.triangle as usize];
            drawn.push(vertices.len() as u32);
            vertices.to_mut().push(Vertex {
                position: space.point(added.position),
                ..shaded.vertices[corner as usize]
            });
        }
        let renumber = |record: &EdgeRecord| {
            let vertices = record.vertices().map(|vertex| drawn[vertex as usize]);
            EdgeRecord::new(vertices, record.fixed_kind())
        };
        DrawnEdges {
            records: self.records.par_iter().chain(more).map(renumber).collect(),
            vertices,
        }
    }
}

pub struct DrawnEdges<'a> {
    pub records: Vec<EdgeRecord>,
    /// The shaded mesh's vertices, followed by any that were added for holes. They are copied only in that case.
    pub vertices: Cow<'a, [Vertex]>,
}

/// Looks up the material of each face. A two-sided face has the material of its outer side.
struct FaceMaterials<'a> {
    mesh: &'a Mesh,
    /// `None` if a face's index can be used as its triangle's index.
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
        self.mesh.material_of(self.triangle_of(face))
    }

    #[inline]
    fn triangle_of(&self, face: u32) -> u32 {
        match (self.topology, self.enclosure) {
            (Some(topology), Some(enclosure)) => enclosure.outer_and_inner(topology, face)[0].first,
            (Some(topology), None) => topology.source(face).triangle,
            (None, _) => face,
        }
    }
}
