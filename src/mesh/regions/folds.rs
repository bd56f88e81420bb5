//! *Folds*: the edges between two facets that bend gently enough to be part of a curve, with their measurements.
//!
//! If a facet of width w is a chord of an arc that turns by θ at each of its ends, the arc bulges over it by wθ/8. That
//! is the facet's *sag* at the fold.
//!
//! ```text
//!        _.-─┬─-._
//!     ●──────┴──────●  θ
//!    ╱       w       ╲
//! ```

use glam::Vec3;
use rayon::prelude::*;

use super::facets::Facets;
use super::surface::Surface;
use crate::mesh::adjacency::Edge;
use crate::mesh::normals::least_smooth_cosine;

/// Triangles alternate along a curve, so each takes only half of its turn, and they are narrower than their extent. On
/// a cylinder and on a ball alike, their true sag is √6 times that of a rectangle with the same variance.
const SAG_OF_TRIANGLE: f32 = 2.45;

/// How many times as wide as its neighbour a facet has to be to lead it. A triangle needs a higher ratio, because it is
/// less likely to be meant as flat.
const LEAD_OF_POLYGON: f32 = 2.0;
const LEAD_OF_TRIANGLE: f32 = 8.0;

/// The two entries of each array are for the edge's two half-edges, in their order.
#[derive(Clone, Copy)]
pub struct Fold {
    /// The angle between the facets' normals, in radians.
    pub bend: f32,
    /// Each facet's width at right angles to the edge, in local space.
    pub widths: [f32; 2],
    pub are_triangles: [bool; 2],
}

impl Fold {
    pub fn sags(&self) -> [f32; 2] {
        [0, 1].map(|side| {
            let factor = if self.are_triangles[side] {
                SAG_OF_TRIANGLE
            } else {
                1.0
            };
            factor * self.widths[side] * self.bend / 8.0
        })
    }

    pub fn greater_sag(&self) -> f32 {
        let [left, right] = self.sags();
        left.max(right)
    }

    /// The side whose facet is so much wider than the other that only the narrow one should curve.
    pub fn leader(&self) -> Option<usize> {
        (0..2).find(|&side| {
            let lead = if self.are_triangles[side] {
                LEAD_OF_TRIANGLE
            } else {
                LEAD_OF_POLYGON
            };
            let other = self.widths[1 - side];
            other > 0.0 && self.widths[side] >= lead * other
        })
    }
}

/// The first facets that border on one facet. An edge that is no joint counts as a neighbour of its own.
#[derive(Clone, Copy, Default)]
pub struct Neighbours {
    first: [u32; 3],
    count: u8,
}

impl Neighbours {
    pub const NOTHING: u32 = u32::MAX;

    fn add(&mut self, facet: u32) {
        if self.count > 3 || (facet != Self::NOTHING && self.of_triangle().contains(&facet)) {
            return;
        }
        if let Some(free) = self.first.get_mut(usize::from(self.count)) {
            *free = facet;
        }
        self.count += 1;
    }

    /// Whether the facet has at most three sides, however many faces it is made of.
    pub fn is_triangle(&self) -> bool {
        self.count <= 3
    }

    /// The neighbours, of which there are none here for a facet that is no triangle.
    pub fn of_triangle(&self) -> &[u32] {
        self.first
            .get(..usize::from(self.count))
            .unwrap_or_default()
    }
}

pub struct Folds<'a> {
    pub surface: &'a Surface<'a>,
    pub facets: &'a Facets,
    /// For each facet.
    pub neighbours: Vec<Neighbours>,
    /// For each of the surface's edges, its fold, if it is one.
    pub by_edge: Vec<Option<Fold>>,
}

impl<'a> Folds<'a> {
    /// Finds the folds that bend by at most `crease` degrees.
    pub fn new(surface: &'a Surface<'a>, facets: &'a Facets, crease: f32) -> Self {
        let mut neighbours = vec![Neighbours::default(); facets.all.len()];
        for edge in &surface.adjacency.edges {
            let [left, right] = edge.sides.map(|side| facets.index_at(side));
            if !surface.is_joint(edge) {
                neighbours[left].add(Neighbours::NOTHING);
                if right != left {
                    neighbours[right].add(Neighbours::NOTHING);
                }
            } else if left != right {
                neighbours[left].add(right as u32);
                neighbours[right].add(left as u32);
            }
        }

        let least_cosine = least_smooth_cosine(crease);
        let fold_at = |edge: &Edge| {
            let indices = edge.sides.map(|side| facets.index_at(side));
            if indices[0] == indices[1] || !surface.is_joint(edge) {
                return None;
            }
            let pair = indices.map(|index| &facets.all[index]);
            let [left, right] = pair.map(|facet| facet.normal);
            // A face without area never makes a crease.
            let has_normals = left != Vec3::ZERO && right != Vec3::ZERO;
            if has_normals && left.dot(right) < least_cosine {
                return None;
            }
            let along = surface.run_of(edge).normalize_or_zero().as_vec3();
            Some(Fold {
                bend: if has_normals {
                    left.cross(right).length().atan2(left.dot(right))
                } else {
                    0.0
                },
                widths: pair.map(|facet| facet.width_across(along)),
                are_triangles: indices.map(|index| neighbours[index].is_triangle()),
            })
        };
        let by_edge = surface.adjacency.edges.par_iter().map(fold_at).collect();
        Self {
            surface,
            facets,
            neighbours,
            by_edge,
        }
    }

    /// The indices of the facets on an edge's two sides.
    pub fn facets_at(&self, edge: usize) -> [usize; 2] {
        self.surface.adjacency.edges[edge]
            .sides
            .map(|side| self.facets.index_at(side))
    }

    /// The area that a fold stands for: its edge's length times the narrower facet's width.
    pub fn area_at(&self, edge: usize, fold: Fold) -> f64 {
        let run = self.surface.run_of(&self.surface.adjacency.edges[edge]);
        run.length() * f64::from(fold.widths[0].min(fold.widths[1]))
    }

    /// The unit direction in which the normal tips, from the facet `own` to `other`. It lies in the plane of `own`.
    pub fn tipping(&self, own: usize, other: usize) -> Vec3 {
        let [own, other] = [own, other].map(|facet| self.facets.all[facet].normal);
        (other - own * own.dot(other)).normalize_or_zero()
    }
}
