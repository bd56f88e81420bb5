//! Explaining why two lattices differ. Each usual mistake is undone on a sample of places, and the best is then checked
//! on all of them.

use glam::{IVec3, UVec3};
use rayon::prelude::*;

use super::lattice::place_of;
use super::tally::share;
use super::{Lattices, Rule, ValueMistake};
use crate::base::hash::mix;
use crate::compare::comparison::Explanation;
use crate::compare::mistakes::{Axes, likeliest};

const MOST_SAMPLES: u32 = 1 << 16;

/// Results that are half a pixel apart differ about as much as they do after a shift by a whole one. The two
/// disagreements have to be within this ratio, or a few stray pixels would pass for such a shift.
const HALFWAY_RATIO: u64 = 3;

/// Of a diagonal half shift, each direction has to mend this part of the disagreement more than its opposite does.
const LEAST_PART: u64 = 16;

enum Mistake<'a, Value> {
    Axes(Axes),
    /// The second result lies this many places farther along each axis.
    Shift(IVec3),
    /// It lies half as far.
    HalfShift(IVec3),
    Values(ValueMistake<'a, Value>),
}

/// The numbers of places that count, and of those on which the results disagree.
#[derive(Clone, Copy, Default)]
struct Score {
    counted: u64,
    disagreeing: u64,
}

impl Score {
    fn agreement(self) -> f64 {
        share(self.counted - self.disagreeing, self.counted)
    }
}

impl<R: Rule> Lattices<R> {
    /// If the lattices differ in size, only other orders of the axes are tried.
    pub fn explain(&self) -> Option<Explanation> {
        let dims = self.dims();
        let count = dims.element_product();
        let sample = |index: u32| {
            let scattered = (mix(index.into()) % u64::from(count)) as u32;
            place_of(
                if count <= MOST_SAMPLES {
                    index
                } else {
                    scattered
                },
                dims,
            )
        };
        let samples: Vec<UVec3> = (0..count.min(MOST_SAMPLES)).map(sample).collect();
        let on_samples =
            |mistake: &Mistake<R::Value>| self.score(mistake, samples.par_iter().copied());
        let on_all = |mistake: &Mistake<R::Value>| {
            self.score(
                mistake,
                (0..count)
                    .into_par_iter()
                    .map(|index| place_of(index, dims)),
            )
        };
        // What disagrees with the lattices as they are. If their sizes differ, that is everything.
        let none = Mistake::Shift(IVec3::ZERO);
        let has_same_size = dims == self.sides[1].dims;
        let before = |score: Score| {
            if has_same_size {
                score.disagreeing
            } else {
                score.counted
            }
        };

        let mut mistakes = self.mistaken_axes();
        if has_same_size {
            let shifts = shifts(R::KIND.has_pixels());
            mistakes.extend(shifts.iter().copied().map(Mistake::Shift));
            let values: Vec<_> = samples
                .iter()
                .map(|&place| (place, self.values_at(place)))
                .collect();
            mistakes.extend(
                self.rule
                    .mistakes(&values, dims)
                    .into_iter()
                    .map(Mistake::Values),
            );
            if R::KIND.has_pixels() {
                let disagreeing = |mistake| on_samples(&mistake).disagreeing;
                let halfway = shifts
                    .into_iter()
                    .filter(|&shift| is_halfway(shift, disagreeing));
                mistakes.extend(halfway.map(Mistake::HalfShift));
            }
        }
        let scored = mistakes
            .iter()
            .map(|mistake| (mistake, on_samples(mistake).disagreeing as f64));
        let best = likeliest(before(on_samples(&none)) as f64, scored)?;

        let after = on_all(best);
        let accounts_for_most =
            2 * after.disagreeing < before(on_all(&none)) && after.agreement() > 0.5;
        accounts_for_most.then(|| Explanation {
            mistake: format!("{} {}", self.names[1], best.in_words(R::KIND.has_pixels())),
            agreement: after.agreement(),
        })
    }

    /// The orders and directions of the axes that would give the second lattice the size of the first.
    fn mistaken_axes(&self) -> Vec<Mistake<'_, R::Value>> {
        let mut all = Axes::wrong_ones();
        all.retain(|axes| {
            axes.sources.map(|source| self.dims()[source]) == self.sides[1].dims.to_array()
        });
        if R::KIND.has_pixels() {
            all.retain(|axes| axes.sources[2] == 2 && !axes.is_mirrored[2]);
        }
        all.into_iter().map(Mistake::Axes).collect()
    }

    fn score(
        &self,
        mistake: &Mistake<R::Value>,
        places: impl ParallelIterator<Item = UVec3>,
    ) -> Score {
        let of_place = |place| {
            let first = self.sides[0].at(place);
            let verdict = self
                .rule
                .judge(first, self.second_without(mistake, place, first));
            Score {
                counted: verdict.counts.into(),
                disagreeing: verdict.disagrees().into(),
            }
        };
        places.map(of_place).reduce(Score::default, |a, b| Score {
            counted: a.counted + b.counted,
            disagreeing: a.disagreeing + b.disagreeing,
        })
    }

    /// The value that the second result would have at a place without a mistake. `first` is the other's value there.
    #[inline]
    fn second_without(
        &self,
        mistake: &Mistake<R::Value>,
        place: UVec3,
        first: R::Value,
    ) -> R::Value {
        let second = &self.sides[1];
        let beside = |shift: IVec3| {
            second
                .get(place.as_ivec3() + shift)
                .unwrap_or(self.rule.nothing())
        };
        match mistake {
            Mistake::Axes(axes) => second.at(UVec3::from([0, 1, 2].map(|axis| {
                let along = place[axes.sources[axis]];
                if axes.is_mirrored[axis] {
                    second.dims[axis] - 1 - along
                } else {
                    along
                }
            }))),
            Mistake::Shift(shift) => beside(*shift),
            Mistake::HalfShift(shift) => {
                let in_row = |row: IVec3| {
                    self.rule
                        .between(first, [beside(row), beside(row + shift.with_x(0))])
                };
                self.rule
                    .between(first, [in_row(IVec3::ZERO), in_row(shift.with_y(0))])
            }
            Mistake::Values(mistake) => (mistake.undo)(place, second.at(place)),
        }
    }
}

/// The steps to all neighbouring pixels or cells, the straight ones first.
fn shifts(has_pixels: bool) -> Vec<IVec3> {
    let mut all: Vec<IVec3> = (0..27)
        .map(|index| place_of(index, UVec3::splat(3)).as_ivec3() - 1)
        .collect();
    all.retain(|shift| *shift != IVec3::ZERO && (shift.z == 0 || !has_pixels));
    all.sort_by_key(|shift| shift.length_squared());
    all
}

/// Whether the results look to be half of `shift` apart. Looking between two pixels can only raise the agreement, so
/// that alone is no evidence: it has to help far more in this direction than in the opposite one.
fn is_halfway<'a, Value>(shift: IVec3, disagreeing: impl Fn(Mistake<'a, Value>) -> u64) -> bool {
    let unshifted = disagreeing(Mistake::Shift(IVec3::ZERO));
    if disagreeing(Mistake::Shift(shift)) > HALFWAY_RATIO * unshifted {
        return false;
    }
    let gain = |shift| unshifted.saturating_sub(disagreeing(Mistake::HalfShift(shift)));
    let own = gain(shift);
    let is_needed =
        |step: IVec3| step == IVec3::ZERO || own > gain(shift - 2 * step) + unshifted / LEAST_PART;
    own > 2 * gain(-shift) && is_needed(shift.with_x(0)) && is_needed(shift.with_y(0))
}

impl<Value> Mistake<'_, Value> {
    /// What follows the second result's name in a sentence.
    fn in_words(&self, has_pixels: bool) -> String {
        match self {
            Self::Axes(axes) if has_pixels => match (axes.sources[0] == 0, axes.is_mirrored) {
                (true, [true, false, _]) => "is upside down",
                (true, [false, true, _]) => "is mirrored from left to right",
                (true, _) => "is upside down and mirrored",
                (false, [false, false, _]) => "has its rows and columns swapped",
                (false, _) => "has its rows and columns swapped, and is mirrored",
            }
            .into(),
            Self::Axes(axes) => axes.in_words(),
            Self::Shift(shift) if has_pixels => {
                format!("is off by a pixel, {}", direction_in_words(*shift))
            }
            Self::Shift(IVec3 { x, y, z }) => format!("is off by one cell, by ({x}, {y}, {z})"),
            Self::HalfShift(shift) => {
                format!("is off by half a pixel, {}", direction_in_words(*shift))
            }
            Self::Values(mistake) => mistake.words.clone(),
        }
    }
}

/// `shift` is in rows and columns.
fn direction_in_words(shift: IVec3) -> String {
    let mut words = Vec::new();
    for (step, [less, more]) in [
        (shift.x, ["up", "down"]),
        (shift.y, ["to the left", "to the right"]),
    ] {
        if step != 0 {
            words.push(if step < 0 { less } else { more });
        }
    }
    words.join(" and ")
}
