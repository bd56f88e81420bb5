//! Which faces form a plane, which a smoothly curved region, and whether each border between them is sharp or tangent.
//! Smooth normals, tessellation and outlines all use this answer. `docs/repair.md` describes it.
//!
//! Coplanar faces are gathered into facets (`facets.rs`), and the gentle edges between those are measured (`folds.rs`).
//! Some evidently lie on curves (`curves.rs`), and reveal how finely the part was sampled (`sampling.rs`). The others
//! are judged against that (`borders.rs`). A facet is a plane if no fold makes it curve.

mod borders;
mod curves;
mod facets;
mod folds;
mod sampling;
mod surface;

use glam::Vec3;
use rayon::prelude::*;

use self::borders::Borders;
use self::facets::Facets;
use self::folds::{Fold, Folds};
use self::surface::Surface;
use super::adjacency::Edge;
use super::normals::DEFAULT_CREASE;
use crate::{Mesh, Repair};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EdgeShape {
    /// The edge lies within a plane, or within one facet of a curved region.
    Flat,
    /// The edge lies within a curved region, and both its faces curve to meet each other.
    Smooth,
    /// The surface has no crease here, but only one face curves to meet the other, as a fillet does to meet a plane.
    /// `leader` is the one that does not, as an index into the edge's `sides`.
    Tangent { leader: u8 },
    /// The edge is a crease, or has not exactly two faces that are wound alike.
    Sharp,
}

impl EdgeShape {
    fn led_by(leader: Option<usize>) -> Self {
        leader.map_or(Self::Smooth, |side| Self::Tangent { leader: side as u8 })
    }
}

#[derive(Debug)]
pub struct Regions {
    pub facets: Facets,
    /// The shape of each edge of the topology's adjacency.
    pub edges: Vec<EdgeShape>,
    /// For each facet, whether it is a plane, and not a step of a curve.
    is_plane: Vec<bool>,
    /// For each facet, the farthest that its edges may bulge, in local space. Empty if there is no limit.
    allowances: Vec<f32>,
}

impl Regions {
    /// Infers the regions from the shape alone. [`Mesh::regions`] keeps the result.
    pub fn inferred(mesh: &Mesh, repair: Repair) -> Self {
        let surface = Surface::new(mesh, repair);
        let facets = Facets::new(&surface);
        let folds = Folds::new(&surface, &facets, DEFAULT_CREASE);
        let borders = Borders::new(&folds);
        let (edges, allowances) = rayon::join(
            || shapes_of_edges(&folds, |edge, fold| borders.shape_of(edge, fold)),
            || borders.allowances(),
        );
        Self::new(&surface, facets, edges, allowances)
    }

    /// The regions for a crease angle that the user has given: exactly the edges that bend by more are sharp. A wide
    /// facet still leads a narrow one, but not around a bend so steep that it was rounded only on request.
    pub fn with_crease(mesh: &Mesh, repair: Repair, degrees: f32) -> Self {
        let surface = Surface::new(mesh, repair);
        let facets = Facets::new(&surface);
        let folds = Folds::new(&surface, &facets, degrees);
        let edges = shapes_of_edges(&folds, |_, fold| {
            let is_gentle = fold.bend <= DEFAULT_CREASE.to_radians();
            EdgeShape::led_by(fold.leader().filter(|_| is_gentle))
        });
        Self::new(&surface, facets, edges, Vec::new())
    }

    fn new(surface: &Surface, facets: Facets, edges: Vec<EdgeShape>, allowances: Vec<f32>) -> Self {
        let mut is_plane: Vec<bool> = facets
            .all
            .iter()
            .map(|facet| facet.normal != Vec3::ZERO)
            .collect();
        for (edge, shape) in surface.adjacency.edges.iter().zip(&edges) {
            let curving = match *shape {
                EdgeShape::Smooth => &edge.sides[..],
                EdgeShape::Tangent { leader } => &[edge.sides[1 - usize::from(leader)]],
                EdgeShape::Flat | EdgeShape::Sharp => continue,
            };
            for &side in curving {
                is_plane[facets.index_at(side)] = false;
            }
        }
        Self {
            facets,
            edges,
            is_plane,
            allowances,
        }
    }

    /// The normal of the plane that a corner's face lies in, or `None` if the face is part of a curved region.
    #[inline]
    pub fn plane_at(&self, corner: u32) -> Option<Vec3> {
        let facet = self.facets.index_at(corner);
        self.is_plane[facet].then(|| self.facets.all[facet].normal)
    }

    /// The farthest that an edge may bulge when it is curved, in local space.
    pub fn allowance_of(&self, edge: &Edge) -> f32 {
        let [left, right] = edge
            .sides
            .map(|side| self.allowances.get(self.facets.index_at(side)));
        left.zip(right)
            .map_or(f32::INFINITY, |(left, right)| left.max(*right))
    }
}

/// The shape of every edge. `shape_of` gives that of a fold, from its edge's index.
fn shapes_of_edges(
    folds: &Folds,
    shape_of: impl Fn(usize, Fold) -> EdgeShape + Sync,
) -> Vec<EdgeShape> {
    let edges = folds.surface.adjacency.edges.par_iter().enumerate();
    edges
        .map(|(index, edge)| {
            if let Some(fold) = folds.by_edge[index] {
                return shape_of(index, fold);
            }
            let [left, right] = folds.facets_at(index);
            if left == right && folds.surface.is_joint(edge) {
                EdgeShape::Flat
            } else {
                EdgeShape::Sharp
            }
        })
        .collect()
}
