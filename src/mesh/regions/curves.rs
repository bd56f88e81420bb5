//! The folds that are evidently part of a curve: those in a run of like folds, as on a bore, and those among
//! well-shaped triangles, as on a sculpture.

use rayon::prelude::*;

use super::folds::{Fold, Folds};
use crate::base::sets::Sets;

/// Along an arc, neighbouring widths and bends are within this ratio.
const EVEN: f32 = 1.6;
/// On a circle they are equal, but for this ratio. Three facets are then evidence enough, where an arc needs four.
const EQUAL: f32 = 1.03;
/// The cosine between the two directions in which an arc leaves a facet is below this.
const OPPOSITE: f32 = -0.8;
/// The most neighbours of one facet among which an arc is followed.
const MOST_NEIGHBOURS: usize = 16;
/// Uneven steps of over this many radians, 20°, may be a row of chamfers. They need to go round to count as an arc.
const FINE_STEP: f32 = 0.35;
/// An arc whose steps exceed this many radians, 37°, has under ten sides to the circle. It may be meant as a polygon.
const COARSE_STEP: f32 = 0.646;
/// A run of folds goes round if it turns by this many radians, 200°.
const ROUND: f32 = 3.49;

/// A triangle is well shaped if it is less than this many times as long as it is wide.
const WELL_SHAPED: f32 = 5.0;
/// A part is free-form if at least this share of its folds lies among well-shaped triangles. In other parts a few do so
/// by chance.
const FREE_FORM_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    None,
    /// The fold is one of a run of like folds between like facets, but those are as coarse as an octagon's.
    CoarseArc,
    /// The fold is one of a run of like folds between like facets, as on a bore or a fillet.
    Arc,
    /// The fold lies among well-shaped triangles, as on a scan or a sculpture, or within one of the file's polygons.
    FreeForm,
}

/// For each edge, the evidence that it is part of a curve.
pub fn find_evidence(folds: &Folds) -> Vec<Evidence> {
    let mut evidence = free_form_folds(folds);
    add_arcs(folds, &mut evidence);
    drop_chance_free_forms(folds, &mut evidence);
    evidence
}

fn free_form_folds(folds: &Folds) -> Vec<Evidence> {
    let facets = folds.facets.all.par_iter().zip(&folds.neighbours);
    let is_well_shaped: Vec<bool> = facets
        .map(|(facet, neighbours)| neighbours.is_triangle() && facet.is_within_aspect(WELL_SHAPED))
        .collect();
    let evidence_at = |(edge, fold): (usize, &Option<Fold>)| {
        if fold.is_none() {
            return Evidence::None;
        }
        // Two triangles and their neighbours are six facets. One of those may be of any shape.
        let facets = folds.facets_at(edge).into_iter();
        let around = facets.flat_map(|facet| folds.neighbours[facet].of_triangle());
        let well_shaped =
            around.filter(|&&facet| is_well_shaped.get(facet as usize) == Some(&true));
        if well_shaped.count() >= 5 || folds.surface.is_diagonal(edge) {
            Evidence::FreeForm
        } else {
            Evidence::None
        }
    };
    folds
        .by_edge
        .par_iter()
        .enumerate()
        .map(evidence_at)
        .collect()
}

/// How much of one part's folds is free-form, by number, and by area against its arcs.
#[derive(Clone, Copy, Default)]
struct Tally {
    folds: f64,
    free_form_folds: f64,
    free_form_area: f64,
    arc_area: f64,
}

/// Takes back the free-form evidence in the parts that are mostly planes and arcs.
fn drop_chance_free_forms(folds: &Folds, evidence: &mut [Evidence]) {
    let surface = folds.surface;
    let mut tallies = vec![Tally::default(); surface.part_count()];
    for (edge, fold) in folds.by_edge.iter().enumerate() {
        let Some(fold) = *fold else {
            continue;
        };
        let tally = &mut tallies[surface.part_of_edge(edge)];
        tally.folds += 1.0;
        if evidence[edge] == Evidence::FreeForm {
            tally.free_form_folds += 1.0;
            tally.free_form_area += folds.area_at(edge, fold);
        } else if evidence[edge] == Evidence::Arc {
            tally.arc_area += folds.area_at(edge, fold);
        }
    }
    evidence
        .par_iter_mut()
        .enumerate()
        .for_each(|(edge, evidence)| {
            let tally = tallies[surface.part_of_edge(edge)];
            let is_free_form = tally.free_form_folds >= FREE_FORM_SHARE * tally.folds
                && tally.free_form_area >= tally.arc_area;
            if *evidence == Evidence::FreeForm && !is_free_form && !surface.is_diagonal(edge) {
                *evidence = Evidence::None;
            }
        });
}

/// One side of a fold between facets of like width.
#[derive(Clone, Copy)]
struct Step {
    facet: u32,
    neighbour: u32,
    edge: u32,
    bend: f32,
    /// The ratio of the greater width to the lesser.
    unevenness: f32,
}

/// A step, and the like step on the far side of its facet.
struct Continuation {
    step: Step,
    next_edge: u32,
    /// Whether the step's edge is the first of those between its two facets. Only that one adds to a run's turning.
    is_first: bool,
    is_circle: bool,
}

fn add_arcs(folds: &Folds, evidence: &mut [Evidence]) {
    let steps = even_steps(folds, evidence);
    let of_facets = steps.par_chunk_by(|a, b| a.facet == b.facet);
    let continuations: Vec<Continuation> = of_facets
        .flat_map_iter(|steps| continuations_across(folds, steps))
        .collect();

    let mut runs = Sets::new(evidence.len());
    let mut sides_continued = vec![0u8; evidence.len()];
    for continuation in &continuations {
        runs.unite(continuation.step.edge, continuation.next_edge);
        sides_continued[continuation.step.edge as usize] += 1;
    }
    let runs = runs.into_roots();
    let mut turnings = vec![0.0; evidence.len()];
    for Continuation { step, .. } in continuations.iter().filter(|found| found.is_first) {
        let edge = step.edge as usize;
        turnings[runs[edge] as usize] += step.bend / f32::from(sides_continued[edge]);
    }

    for Continuation {
        step, is_circle, ..
    } in continuations
    {
        let edge = step.edge as usize;
        let is_within_run = sides_continued[edge] == 2;
        let goes_round = is_within_run && turnings[runs[edge] as usize] >= ROUND;
        if step.bend > COARSE_STEP {
            if goes_round {
                evidence[edge] = Evidence::CoarseArc;
            }
        } else if is_circle || goes_round || (is_within_run && step.bend <= FINE_STEP) {
            evidence[edge] = Evidence::Arc;
        }
    }
}

/// Both sides of each fold between facets of like width that has no evidence yet, sorted by facet and neighbour.
fn even_steps(folds: &Folds, evidence: &[Evidence]) -> Vec<Step> {
    let steps_at = |(edge, fold): (usize, &Option<Fold>)| {
        let fold = fold.filter(|_| evidence[edge] == Evidence::None)?;
        let unevenness = ratio(fold.widths[0], fold.widths[1]);
        let [left, right] = folds.facets_at(edge).map(|facet| facet as u32);
        let step = |facet, neighbour| Step {
            facet,
            neighbour,
            edge: edge as u32,
            bend: fold.bend,
            unevenness,
        };
        (unevenness <= EVEN).then(|| [step(left, right), step(right, left)])
    };
    let by_edge = folds.by_edge.par_iter().enumerate();
    let pairs: Vec<[Step; 2]> = by_edge.filter_map(steps_at).collect();
    let mut steps = pairs.into_flattened();
    steps.par_sort_unstable_by_key(|step| (step.facet, step.neighbour, step.edge));
    steps
}

/// For each of one facet's steps, the most alike step on the facet's far side, if that bends on evenly.
fn continuations_across(folds: &Folds, steps: &[Step]) -> Vec<Continuation> {
    let tipping_of = |step: &Step| folds.tipping(step.facet as usize, step.neighbour as usize);
    let by_neighbour = || steps.chunk_by(|a, b| a.neighbour == b.neighbour);
    let mut continuations = Vec::new();
    for alike in by_neighbour() {
        let first = &alike[0];
        let tipping = tipping_of(first);
        let unevenness_with = |other: &Step| {
            let of_widths = first.unevenness.max(other.unevenness);
            of_widths.max(ratio(first.bend, other.bend))
        };
        let others = by_neighbour()
            .take(MOST_NEIGHBOURS)
            .map(|others| &others[0]);
        let next = others
            .filter(|other| {
                unevenness_with(other) <= EVEN && tipping.dot(tipping_of(other)) < OPPOSITE
            })
            .min_by(|a, b| unevenness_with(a).total_cmp(&unevenness_with(b)));
        let Some(next) = next else {
            continue;
        };
        for &step in alike {
            continuations.push(Continuation {
                step,
                next_edge: next.edge,
                is_first: step.edge == first.edge,
                is_circle: unevenness_with(next) <= EQUAL,
            });
        }
    }
    continuations
}

fn ratio(a: f32, b: f32) -> f32 {
    if a.min(b) > 0.0 {
        a.max(b) / a.min(b)
    } else {
        f32::INFINITY
    }
}
