//! Decides for each fold whether it lies within a curved region, or is a tangent or a sharp border.
//!
//! A facet that would have to bulge far more than its part's chord tolerance was meant to be flat across that fold. If
//! both facets were, the fold is sharp. If one was, the other may be the first step of a fillet.

use super::EdgeShape;
use super::curves::{Evidence, find_evidence};
use super::folds::{Fold, Folds};
use super::sampling::{Sampling, find_samplings};
use crate::mesh::{next_corner, previous_corner};

/// A facet may bulge by this many times its part's chord tolerance.
const TOLERANCES: f32 = 3.0;
/// It may always bulge by this fraction of its part's diagonal, which no picture shows.
const LEAST_ALLOWANCE: f64 = 2e-4;
/// A facet of an evident arc may bulge by this many times its own sag.
const OWN_SAGS: f32 = 2.0;

/// A curve bends by at most this many of its part's steps. A fold beside a polygon is sharp if it bends by more, and by
/// over 30° too.
const STEPS: f32 = 1.5;
const GENTLE: f32 = 0.53;
/// A fold of under this many radians, a quarter of a degree, is only noise on a plane unless it is part of an arc.
const NOISE: f32 = 0.0044;

/// A fillet leaves its plane by half a step. It may do so by this many times the step that follows.
const FIRST_STEP: f32 = 1.25;
/// The most faces that are looked at on each side, around one vertex.
const MOST_FACES_AROUND: usize = 8;

pub struct Borders<'a> {
    folds: &'a Folds<'a>,
    evidence: Vec<Evidence>,
    /// For each part.
    samplings: Vec<Sampling>,
}

impl<'a> Borders<'a> {
    pub fn new(folds: &'a Folds<'a>) -> Self {
        let mut evidence = find_evidence(folds);
        let mut samplings = find_samplings(folds, &evidence);
        if accept_coarse_arcs(folds, &samplings, &mut evidence) {
            samplings = find_samplings(folds, &evidence);
        }
        Self {
            samplings,
            folds,
            evidence,
        }
    }

    /// The farthest that any facet of a part may bulge, in local space.
    fn allowance(&self, part: usize) -> f32 {
        let least = LEAST_ALLOWANCE * self.folds.surface.size_of(part).diagonal;
        (TOLERANCES * self.samplings[part].sag).max(least as f32)
    }

    pub fn shape_of(&self, edge: usize, fold: Fold) -> EdgeShape {
        if self.evidence[edge] >= Evidence::Arc {
            return EdgeShape::Smooth;
        }
        let part = self.folds.surface.part_of_edge(edge);
        let allowance = self.allowance(part);
        let is_too_wide = fold.sags().map(|sag| sag > allowance);
        let is_steep = self.evidence[edge] == Evidence::None
            && fold.are_triangles != [true; 2]
            && fold.bend > GENTLE.max(STEPS * self.samplings[part].step);
        match is_too_wide {
            _ if is_steep => EdgeShape::Sharp,
            [true, true] => EdgeShape::Sharp,
            [false, false] if fold.bend < NOISE => EdgeShape::Flat,
            [false, false] => EdgeShape::led_by(fold.leader()),
            [is_left, _] => {
                let leader = usize::from(!is_left);
                let follower = self.folds.surface.adjacency.edges[edge].sides[1 - leader];
                if fold.bend <= NOISE + FIRST_STEP * self.next_step(follower) {
                    EdgeShape::led_by(Some(leader))
                } else {
                    EdgeShape::Sharp
                }
            }
        }
    }

    /// Whether an edge can lie within a curved region, whatever its neighbours are.
    fn may_be_smooth(&self, edge: usize) -> bool {
        match self.folds.by_edge[edge] {
            Some(fold) => {
                self.evidence[edge] >= Evidence::Arc
                    || fold.greater_sag() <= self.allowance(self.folds.surface.part_of_edge(edge))
            }
            None => {
                let [left, right] = self.folds.facets_at(edge);
                left == right
            }
        }
    }

    /// By how many radians the surface goes on bending away from the facet across the half-edge `side`. It is read from
    /// the faces around the vertex opposite that half-edge. A fillet goes on by a step, and a chamfer does not.
    fn next_step(&self, side: u32) -> f32 {
        let Folds {
            surface, facets, ..
        } = self.folds;
        let Some(across) = surface.across(side) else {
            return 0.0;
        };
        let away = -self
            .folds
            .tipping(facets.index_at(side), facets.index_at(across));
        let mut greatest = 0.0f32;
        for is_clockwise in [false, true] {
            let mut corner = previous_corner(side);
            for _ in 0..MOST_FACES_AROUND {
                let exit = if is_clockwise {
                    corner
                } else {
                    previous_corner(corner)
                };
                let is_passable = surface
                    .joint_of(exit)
                    .is_some_and(|edge| self.may_be_smooth(edge));
                let Some(entry) = surface.across(exit).filter(|_| is_passable) else {
                    break;
                };
                corner = if is_clockwise {
                    next_corner(entry)
                } else {
                    entry
                };
                greatest = greatest.max(facets.at(corner).normal.dot(away));
            }
        }
        greatest.min(1.0).asin()
    }

    /// For each facet, the farthest that its edges may bulge, in local space.
    pub fn allowances(&self) -> Vec<f32> {
        let facets = self.folds.facets;
        let mut allowances = vec![0.0f32; facets.all.len()];
        for (edge, fold) in self.folds.by_edge.iter().enumerate() {
            let allowance = match (self.evidence[edge], fold) {
                (Evidence::FreeForm, _) => f32::INFINITY,
                (Evidence::Arc, Some(fold)) => OWN_SAGS * fold.greater_sag(),
                _ => continue,
            };
            for facet in self.folds.facets_at(edge) {
                allowances[facet] = allowances[facet].max(allowance);
            }
        }
        for (face, &facet) in facets.of_face.iter().enumerate() {
            let own = &mut allowances[facet as usize];
            if own.is_finite() {
                *own = own.max(self.allowance(self.folds.surface.part_of(face as u32)));
            }
        }
        allowances
    }
}

/// Makes arcs of the coarse arcs in parts whose other curves are about as coarse. Beside a fine bore, an octagon is
/// meant as one. Returns whether there were any.
fn accept_coarse_arcs(folds: &Folds, samplings: &[Sampling], evidence: &mut [Evidence]) -> bool {
    let mut has_accepted = false;
    for (edge, evidence) in evidence.iter_mut().enumerate() {
        if *evidence == Evidence::CoarseArc
            && let Some(fold) = folds.by_edge[edge]
            && fold.bend <= STEPS * samplings[folds.surface.part_of_edge(edge)].step
        {
            *evidence = Evidence::Arc;
            has_accepted = true;
        }
    }
    has_accepted
}
