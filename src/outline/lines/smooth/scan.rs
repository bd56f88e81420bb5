//! The rough parts of a mesh, whose edges are mostly noise.
//!
//! There, every bump that is seen from the side has a silhouette. So a silhouette is drawn only where the surface
//! behind it is far away. Elsewhere the contour of the smooth surface takes its place.

use super::creases::true_creases;
use super::roughness::Parts;
use super::surface::SmoothSurface;
use crate::Mesh;
use crate::mesh::adjacency::Adjacency;
use crate::outline::lines::edges::EdgeRecord;

/// How far that is, as a share of the mesh's radius.
pub const DEEP_JUMP: f64 = 0.08;
/// The smooth contour goes on until the jump is this many times as deep, so that no gap opens between the two.
pub const OVERLAP: f64 = 1.5;

/// What an edge is taken for.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// It is a model's, or a line whatever its faces do.
    Meant,
    /// A true crease of a rough part. What is seen of it may still be a speck.
    Crease,
    /// At most a silhouette with a deep jump.
    Noise,
}

pub struct Scan {
    pub faces: Vec<[u32; 3]>,
    /// One for each record of the edge table.
    pub verdicts: Vec<Verdict>,
    /// The angle that the creases were judged for.
    crease: Option<f32>,
    /// The records that are noise unless they are creases.
    rough_edges: Vec<u32>,
}

impl Scan {
    /// `None` if no part is rough.
    pub fn new(adjacency: &Adjacency, records: &[EdgeRecord], parts: &Parts) -> Option<Self> {
        if !parts.is_rough.contains(&true) {
            return None;
        }
        let mut rough_edges = Vec::new();
        for (index, record) in (0..).zip(records) {
            if record.fixed_kind().is_none() && parts.is_rough_at(record.vertices()[0]) {
                rough_edges.push(index);
            }
        }
        let faces = adjacency.triangles.iter().copied();
        Some(Self {
            faces: faces.filter(|face| parts.is_rough_at(face[0])).collect(),
            verdicts: Vec::new(),
            crease: None,
            rough_edges,
        })
    }

    /// Returns whether there was anything to do.
    pub fn judge_creases(
        &mut self,
        mesh: &Mesh,
        records: &[EdgeRecord],
        surface: &SmoothSurface,
        degrees: f32,
    ) -> bool {
        if self.crease == Some(degrees) {
            return false;
        }
        self.verdicts = vec![Verdict::Meant; records.len()];
        for &edge in &self.rough_edges {
            self.verdicts[edge as usize] = Verdict::Noise;
        }
        for edge in true_creases(mesh, records, &self.rough_edges, &surface.points, degrees) {
            self.verdicts[edge as usize] = Verdict::Crease;
        }
        self.crease = Some(degrees);
        true
    }
}
