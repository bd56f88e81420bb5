//! The surface that a mesh's triangles stand for: what is joined to what, and which way it is wound.

use glam::Vec3;
use rayon::prelude::*;

use super::face::{Face, FaceSource, Run, points_of};
use super::repair::{join, slivers, stitch, twins, winding};
use super::repairs::Repairs;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::{Mesh, has_area, weld};

/// Gaps up to this share of the mesh's diagonal are closed.
const WIDEST_GAP: f64 = 1e-5;

#[derive(Debug)]
pub struct Topology {
    /// Its triangles are the *faces*, in the order of the file's triangles that they come from.
    pub adjacency: Adjacency,
    /// For each of the mesh's vertices, the one that stands for it in the faces.
    pub joined: Vec<u32>,
    pub open_edges: usize,
    /// For each face; `None` if the faces are the file's triangles.
    sources: Option<Vec<FaceSource>>,
    /// Without the inverted parts, which the [`Enclosure`](super::Enclosure) finds.
    pub repairs: Repairs,
}

/// What a surface's edges show to be wrong with it.
#[derive(Clone, Copy, Default)]
struct EdgeFaults {
    has_open: bool,
    has_crowded: bool,
    has_mixed_winding: bool,
}

impl EdgeFaults {
    fn of(adjacency: &Adjacency) -> Self {
        let edges = || adjacency.edges.par_iter();
        if edges().all(|edge| {
            edge.faces == 2 && edge.distinct_faces == 2 && adjacency.is_wound_alike(edge)
        }) {
            return Self::default();
        }
        Self {
            has_open: edges().any(|edge| edge.distinct_faces == 1),
            has_crowded: edges().any(|edge| edge.faces > 2 || edge.faces > edge.distinct_faces),
            has_mixed_winding: edges()
                .any(|edge| edge.faces == 2 && !adjacency.is_wound_alike(edge)),
        }
    }
}

impl Topology {
    /// With nothing but equal positions welded.
    pub fn as_it_is(mesh: &Mesh) -> Self {
        let joined = weld::first_equal_points(&mesh.positions);
        let weld = |triangle: &[u32; 3]| triangle.map(|vertex| joined[vertex as usize]);
        let welded = mesh.triangles.par_iter().map(weld).collect();
        let adjacency = Adjacency::of_welded(welded, joined.len());
        Self {
            open_edges: adjacency.count_open_edges(),
            adjacency,
            joined,
            sources: None,
            repairs: Repairs::default(),
        }
    }

    pub fn repaired(mesh: &Mesh) -> Self {
        let unrepaired = Self::as_it_is(mesh);
        let faults = EdgeFaults::of(&unrepaired.adjacency);
        let triangles = mesh.triangles.par_iter();
        let has_slivers =
            triangles.any(|&triangle| !has_area(points_of(&mesh.positions, triangle)));
        if !(has_slivers || faults.has_open || faults.has_crowded || faults.has_mixed_winding) {
            return unrepaired;
        }

        let gap = WIDEST_GAP * mesh.bounds.size().length();
        let mut mending = Mending::new(&mesh.positions, unrepaired, faults);
        if has_slivers {
            mending.drop_slivers();
        }
        if mending.faults.has_open {
            mending.join(gap);
        }
        if mending.faults.has_crowded {
            mending.merge_twins();
        }
        if mending.faults.has_open {
            mending.stitch(gap);
        }
        if mending.faults.has_mixed_winding {
            mending.wind_alike();
        }
        mending.finish()
    }

    pub fn faces(&self) -> &[[u32; 3]] {
        &self.adjacency.triangles
    }

    #[inline]
    pub fn source(&self, face: u32) -> FaceSource {
        match &self.sources {
            Some(sources) => sources[face as usize],
            None => FaceSource::unchanged(face),
        }
    }

    /// Whether the faces are the file's triangles, one for one.
    pub fn is_unchanged(&self) -> bool {
        self.sources.is_none()
    }
}

/// A surface in the middle of its repair. Each step leaves the edges up to date.
struct Mending<'a> {
    positions: &'a [Vec3],
    faces: Vec<Face>,
    topology: Topology,
    faults: EdgeFaults,
}

impl<'a> Mending<'a> {
    fn new(positions: &'a [Vec3], topology: Topology, faults: EdgeFaults) -> Self {
        let face = |(triangle, &vertices)| Face {
            vertices,
            source: FaceSource::unchanged(triangle),
        };
        let faces = (0..).zip(topology.faces()).map(face).collect();
        Self {
            positions,
            faces,
            topology,
            faults,
        }
    }

    fn drop_slivers(&mut self) {
        self.topology.repairs.slivers = slivers::drop_slivers(self.positions, &mut self.faces);
        self.find_edges_again();
    }

    fn join(&mut self, gap: f64) {
        let leaders = join::join_open_vertices(self.positions, &self.topology.adjacency, gap);
        let moved = (0..)
            .zip(&leaders)
            .filter(|&(vertex, &leader)| vertex != leader)
            .count();
        if moved == 0 {
            return;
        }
        self.topology.repairs.joined_vertices = moved;
        for vertex in &mut self.topology.joined {
            *vertex = leaders[*vertex as usize];
        }
        for face in &mut self.faces {
            face.vertices = face.vertices.map(|vertex| leaders[vertex as usize]);
        }
        self.find_edges_again();
    }

    fn merge_twins(&mut self) {
        let twins = twins::find_twins(self.positions, self.topology.faces());
        if twins.is_empty() {
            return;
        }
        let repairs = &mut self.topology.repairs;
        let mut is_copy = vec![false; self.faces.len()];
        for twin in twins {
            is_copy[twin.copy.range()].fill(true);
            let copies = &self.faces[twin.copy.range()];
            let first = copies[0].source.triangle;
            let count = copies[copies.len() - 1].source.triangle + 1 - first;
            let originals = &mut self.faces[twin.original.range()];
            if twin.is_reversed && originals[0].source.twin.is_none() {
                repairs.two_sided_faces += twin.copy.count as usize;
                for face in originals {
                    face.source.twin = Some(Run { first, count });
                }
            } else {
                repairs.repeated_faces += twin.copy.count as usize;
            }
        }
        let mut is_copy = is_copy.into_iter();
        self.faces.retain(|_| is_copy.next() == Some(false));
        self.find_edges_again();
    }

    /// Where both sides of a crack have junctions, one round can leave a smaller crack for the next.
    fn stitch(&mut self, gap: f64) {
        const MOST_ROUNDS: usize = 3;
        for _ in 0..MOST_ROUNDS {
            let junctions = stitch::stitch(
                self.positions,
                &self.topology.adjacency,
                gap,
                &mut self.faces,
            );
            if junctions == 0 {
                return;
            }
            self.topology.repairs.t_junctions += junctions;
            self.find_edges_again();
        }
    }

    fn wind_alike(&mut self) {
        winding::wind_alike(self.positions, &self.topology.adjacency, &mut self.faces);
        let was_wrong = |face: &&Face| face.source.is_flipped && face.source.twin.is_none();
        self.topology.repairs.flipped_faces = self.faces.iter().filter(was_wrong).count();
        self.find_edges_again();
    }

    fn find_edges_again(&mut self) {
        let triangles = self.faces.par_iter().map(|face| face.vertices).collect();
        self.topology.adjacency = Adjacency::of_welded(triangles, self.positions.len());
        self.faults = EdgeFaults::of(&self.topology.adjacency);
    }

    fn finish(mut self) -> Topology {
        self.topology.open_edges = self.topology.adjacency.count_open_edges();
        if self.topology.repairs != Repairs::default() {
            self.topology.sources = Some(self.faces.iter().map(|face| face.source).collect());
        }
        self.topology
    }
}
