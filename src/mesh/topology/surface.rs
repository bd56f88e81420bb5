//! The surface that a mesh's triangles represent: its connectivity and its orientation, with or without repair.

use glam::Vec3;
use rayon::prelude::*;

use super::face::{FaceSource, Run};
use super::repair::cracks::{DamagedRegion, remove_at};
use super::repair::{twins, winding};
use super::repairs::Repairs;
use crate::mesh::adjacency::{Adjacency, Edge};
use crate::mesh::{Mesh, weld};
use crate::{Progress, Result};

/// The widest gap that is closed, as a fraction of the diagonal of the mesh's bounding box.
const WIDEST_GAP: f64 = 1e-5;

#[derive(Clone, Copy, PartialEq)]
enum Duplicates {
    Merged,
    Kept,
}

#[derive(Debug, Default)]
pub struct Topology {
    /// The surface's triangles, which are called *faces*, and their edges.
    pub adjacency: Adjacency,
    /// For each of the mesh's vertices, the vertex that represents it in the faces after welding and joining.
    pub joined: Vec<u32>,
    /// For each face, the triangle that it was made from. With `twins` and `is_flipped`, this makes up the face's
    /// [`FaceSource`]. Each of the three lists is empty until a repair needs it.
    source_triangles: Vec<u32>,
    twins: Vec<Option<Run>>,
    is_flipped: Vec<bool>,
    /// For each face, whether a copy of it was left out that had joined it along its rim: its back, or the same polygon
    /// split another way. It is empty until duplicates are merged.
    is_lined: Vec<bool>,
    /// The number of [open](Edge::is_open) edges, leaving out those of lined faces.
    pub open_edges: usize,
    /// The counts of repairs, except for the inverted parts, which the [`Enclosure`](super::Enclosure) finds.
    pub repairs: Repairs,
}

impl Topology {
    /// The unrepaired topology: only vertices at exactly equal positions are welded.
    pub fn unrepaired(mesh: &Mesh) -> Self {
        let mut topology = Self::without_edges(mesh);
        topology.find_edges();
        topology
    }

    /// The repaired topology. It never has more open edges than the unrepaired one.
    pub fn repaired(mesh: &Mesh, progress: &Progress) -> Result<Self> {
        let (topology, unrepaired_open_edges) = Self::mended(mesh, Duplicates::Merged, progress)?;
        if topology.open_edges <= unrepaired_open_edges {
            return Ok(topology);
        }
        // Closing cracks does no harm, but another face may hang on the diagonal of a duplicate that was left out.
        Ok(Self::mended(mesh, Duplicates::Kept, progress)?.0)
    }

    /// Repairs a mesh, and also returns the number of open edges that it had. The steps are ordered so that most meshes
    /// need their adjacency built only once, after their cracks are closed.
    fn mended(mesh: &Mesh, duplicates: Duplicates, progress: &Progress) -> Result<(Self, usize)> {
        const STEPS: usize = 5;
        progress.begin("repairing", STEPS);
        progress.check()?;
        let positions = &mesh.positions;
        let gap = WIDEST_GAP * mesh.bounds.size().length();
        let mut topology = Self::without_edges(mesh);
        progress.step()?;
        let mut damage = DamagedRegion::find(positions, topology.faces());
        progress.step()?;
        let unrepaired_open_edges = damage.unrepaired_open_edges();
        damage.join(gap, progress)?;
        // Duplicate faces have to be merged first: if only one of a pair were split, the two would never match again.
        let must_wait = damage.adjacency.has_non_manifold_edge_or_duplicate();
        if !must_wait {
            damage.stitch(gap, progress)?;
        }
        damage.undo_harm();
        topology.merge(&damage);
        progress.step()?;
        topology.find_edges();
        progress.step()?;

        if must_wait || topology.adjacency.has_non_manifold_edge_or_duplicate() {
            // A two-sided surface has no boundary edges, so its cracks show only after its fronts and backs are merged.
            let before = topology.repairs;
            if duplicates == Duplicates::Merged {
                topology.merge_twins(positions);
            }
            damage = DamagedRegion::find(positions, topology.faces());
            damage.join(gap, progress)?;
            damage.stitch(gap, progress)?;
            damage.undo_harm();
            topology.merge(&damage);
            if topology.repairs != before {
                topology.find_edges();
            }
        }
        progress.step()?;
        if damage.adjacency.has_mixed_winding() {
            topology.orient_consistently(positions);
            topology.find_edges();
        }
        Ok((topology, unrepaired_open_edges))
    }

    pub fn faces(&self) -> &[[u32; 3]] {
        &self.adjacency.triangles
    }

    #[inline]
    pub fn source(&self, face: u32) -> FaceSource {
        let index = face as usize;
        FaceSource {
            triangle: self.source_triangles.get(index).copied().unwrap_or(face),
            is_flipped: self.is_flipped.get(index) == Some(&true),
            twin: self.twins.get(index).copied().flatten(),
        }
    }

    /// Whether the faces are the file's triangles, one for one.
    pub fn is_unchanged(&self) -> bool {
        self.repairs == Repairs::default() && self.is_flipped.is_empty()
    }

    fn without_edges(mesh: &Mesh) -> Self {
        let joined = weld::first_equal_points(&mesh.positions);
        let weld = |triangle: &[u32; 3]| triangle.map(|vertex| joined[vertex as usize]);
        let adjacency = Adjacency {
            triangles: mesh.triangles.par_iter().map(weld).collect(),
            edges: Vec::new(),
        };
        Self {
            adjacency,
            joined,
            ..Self::default()
        }
    }

    fn find_edges(&mut self) {
        let faces = std::mem::take(&mut self.adjacency).triangles;
        self.adjacency = Adjacency::of_welded(faces, self.joined.len());
        let is_open = |edge: &&Edge| {
            edge.is_open() && self.is_lined.get(edge.sides[0] as usize / 3) != Some(&true)
        };
        self.open_edges = self.adjacency.edges.par_iter().filter(is_open).count();
    }

    /// Fills `source_triangles` if it is still empty. Call it before faces are dropped or added.
    fn list_source_triangles(&mut self) {
        if self.source_triangles.is_empty() {
            self.source_triangles = (0..self.faces().len() as u32).into_par_iter().collect();
        }
    }

    /// Applies the repairs that were made in a damaged region to the whole surface.
    fn merge(&mut self, damage: &DamagedRegion) {
        let repairs = damage.repairs();
        if repairs == Repairs::default() {
            return;
        }
        self.repairs.add(repairs);
        self.list_source_triangles();
        damage.apply(&mut self.adjacency.triangles, |_, vertices| vertices);
        damage.apply(&mut self.source_triangles, |triangle, _| triangle);
        if !self.twins.is_empty() {
            damage.apply(&mut self.twins, |twin, _| twin);
            damage.apply(&mut self.is_lined, |is_lined, _| is_lined);
        }

        if repairs.joined_vertices > 0 {
            let mut leaders: Vec<u32> = (0..self.joined.len() as u32).collect();
            for [vertex, leader] in damage.joined() {
                leaders[vertex as usize] = leader;
            }
            for vertex in &mut self.joined {
                *vertex = leaders[*vertex as usize];
            }
        }
    }

    /// Removes duplicate faces. A face's first reversed duplicate is recorded as its back.
    fn merge_twins(&mut self, positions: &[Vec3]) {
        let twins = twins::find_twins(positions, self.faces());
        if twins.is_empty() {
            return;
        }
        self.list_source_triangles();
        self.twins = vec![None; self.faces().len()];
        self.is_lined = vec![false; self.faces().len()];
        let mut copies = Vec::new();
        for twin in twins {
            if twin.is_reversed || twin.copy.count > 1 {
                self.is_lined[twin.original.range()].fill(true);
            }
            copies.extend(twin.copy.range());
            let backs = &mut self.twins[twin.original.range()];
            if twin.is_reversed && backs[0].is_none() {
                backs.fill(Some(Run::spanning(
                    &self.source_triangles[twin.copy.range()],
                )));
                self.repairs.two_sided_faces += twin.copy.count as usize;
            } else {
                self.repairs.repeated_faces += twin.copy.count as usize;
            }
        }
        copies.sort_unstable();
        remove_at(&mut self.adjacency.triangles, &copies);
        remove_at(&mut self.source_triangles, &copies);
        remove_at(&mut self.twins, &copies);
        remove_at(&mut self.is_lined, &copies);
    }

    fn orient_consistently(&mut self, positions: &[Vec3]) {
        let is_one_sided = |face: usize| self.twins.get(face).is_none_or(Option::is_none);
        self.is_flipped = winding::faces_to_flip(positions, &self.adjacency, is_one_sided);
        for (face, vertices) in self.adjacency.triangles.iter_mut().enumerate() {
            if self.is_flipped[face] {
                vertices.swap(1, 2);
                self.repairs.flipped_faces += usize::from(is_one_sided(face));
            }
        }
    }
}
