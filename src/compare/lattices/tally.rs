//! Counting the verdicts at all places.

use rayon::prelude::*;

use super::{Lattices, Rule, Verdict};
use crate::compare::comparison::Comparison;
use crate::compare::settings::Kind;

#[derive(Default)]
pub struct Tally {
    places: u64,
    pub counted: u64,
    agreeing: u64,
    pub differing: u64,
    in_both: u64,
    /// The numbers of places that only the first result covers, and only the second.
    only_in: [u64; 2],
    errors: Vec<f32>,
}

impl<R: Rule> Lattices<R> {
    pub fn tally(&self) -> Tally {
        let parts = self.verdicts().fold(Tally::default, Tally::with);
        parts.reduce(Tally::default, Tally::plus)
    }
}

impl Tally {
    #[inline]
    fn with(mut self, verdict: Verdict) -> Self {
        self.places += 1;
        self.counted += u64::from(verdict.counts);
        self.agreeing += u64::from(verdict.counts && verdict.agrees);
        self.differing += u64::from(verdict.differs);
        self.in_both += u64::from(verdict.is_covered == [true, true]);
        self.only_in[0] += u64::from(verdict.is_covered == [true, false]);
        self.only_in[1] += u64::from(verdict.is_covered == [false, true]);
        self.errors.extend(verdict.error);
        self
    }

    fn plus(mut self, other: Self) -> Self {
        self.places += other.places;
        self.counted += other.counted;
        self.agreeing += other.agreeing;
        self.differing += other.differing;
        self.in_both += other.in_both;
        self.only_in[0] += other.only_in[0];
        self.only_in[1] += other.only_in[1];
        self.errors.extend(other.errors);
        self
    }

    /// The figures that most kinds have. It reorders the errors.
    pub fn comparison(&mut self, kind: Kind) -> Comparison {
        let [missing, extra] = self.only_in;
        let sum: f64 = self.errors.iter().copied().map(f64::from).sum();
        Comparison {
            agreement: share(self.agreeing, self.counted),
            overlap: share(self.in_both, self.in_both + missing + extra),
            differing: Some(self.differing),
            differing_share: self.differing as f64 / self.places as f64,
            missing: Some(missing),
            extra: Some(extra),
            max_error: self.errors.iter().copied().reduce(f32::max).map(f64::from),
            mean_error: (!self.errors.is_empty()).then(|| sum / self.errors.len() as f64),
            median_error: median(&mut self.errors).map(f64::from),
            ..Comparison::of_equals(kind)
        }
    }
}

/// A part of a whole. Two results that cover nothing agree in full.
pub fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 {
        1.0
    } else {
        part as f64 / whole as f64
    }
}

/// The middle value, or the mean of the two in the middle. It reorders the values.
pub fn median(values: &mut [f32]) -> Option<f32> {
    if values.is_empty() {
        return None;
    }
    let is_even = values.len().is_multiple_of(2);
    let (lower, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f32::total_cmp);
    let other = lower.iter().copied().reduce(f32::max).filter(|_| is_even);
    Some(middle.midpoint(other.unwrap_or(middle)))
}
