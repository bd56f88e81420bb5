//! The rough parts of a mesh, whose edges are mostly noise.
//!
//! On such a part, every bump that is seen from the side has a silhouette. So a silhouette edge is drawn only at a deep
//! jump in depth, where the surface behind it is far away. Elsewhere the contour of the smooth surface takes its place.

use super::creases::true_creases;
use super::roughness::Parts;
use super::surface::SmoothSurface;
use crate::Mesh;
use crate::mesh::adjacency::Adjacency;
use crate::outline::lines::edges::EdgeRecord;

/// The least depth jump at which a noisy silhouette edge is drawn, as a fraction of the mesh's radius.
pub const DEEP_JUMP: f64 = 0.08;
/// The smooth contour is drawn at jumps of up to this many times `DEEP_JUMP`, so that no gap opens between it and the
/// silhouette edges.
pub const OVERLAP: f64 = 1.5;

/// Whether an edge is a feature of the shape or scan noise.
#[derive(Clone, Copy, PartialEq)]
pub enum EdgeClass {
    /// The edge is not scan noise: it is on a modelled part, or is a boundary, a junction or a material border.
    Real,
    /// The edge is a true crease of a rough part. Its visible piece may still be dropped as a speck.
    Crease,
    /// The edge is scan noise, and is drawn only as a silhouette at a deep jump.
    Noise,
}

pub struct Scan {
    /// The faces of the rough parts, as vertex indices.
    pub faces: Vec<[u32; 3]>,
    /// The class of each record of the edge table.
    pub edge_classes: Vec<EdgeClass>,
    /// The crease angle, in degrees, for which the edges were last classified.
    crease: Option<f32>,
    /// The indices of the records that are noise unless they turn out to be true creases.
    rough_edges: Vec<u32>,
}

impl Scan {
    /// Returns `None` if no part is rough.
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
            edge_classes: Vec::new(),
            crease: None,
            rough_edges,
        })
    }

    /// Classifies the edges for a crease angle of `degrees`. Returns false if that was already done for this angle.
    pub fn classify_edges(
        &mut self,
        mesh: &Mesh,
        records: &[EdgeRecord],
        surface: &SmoothSurface,
        degrees: f32,
    ) -> bool {
        if self.crease == Some(degrees) {
            return false;
        }
        self.edge_classes = vec![EdgeClass::Real; records.len()];
        for &edge in &self.rough_edges {
            self.edge_classes[edge as usize] = EdgeClass::Noise;
        }
        for edge in true_creases(mesh, records, &self.rough_edges, &surface.points, degrees) {
            self.edge_classes[edge as usize] = EdgeClass::Crease;
        }
        self.crease = Some(degrees);
        true
    }
}
