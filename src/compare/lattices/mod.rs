//! Comparing two arrays place by place. That is the same for every kind but meshes, given the kind's [`Rule`].

mod explain;
mod lattice;
mod painting;
mod tally;

use glam::{UVec2, UVec3};
use rayon::prelude::*;

pub use self::lattice::Lattice;
pub use self::tally::{Tally, median};
use super::comparison::{Comparison, Explanation};
use super::pair::Comparable;
use super::pictures::{Pictures, SlicePlace};
use super::settings::Kind;
use crate::{Color, Error, Result};

/// What a rule finds at one pixel or cell.
#[derive(Clone, Copy)]
pub struct Verdict {
    /// Whether each result covers the place.
    pub is_covered: [bool; 2],
    /// Whether the place counts towards the agreement.
    pub counts: bool,
    pub agrees: bool,
    /// Whether the values differ by more than the tolerance.
    pub differs: bool,
    /// How far apart the values are, if that can be said.
    pub error: Option<f32>,
}

impl Verdict {
    /// The usual verdict: a place counts if either result covers it, and agrees if both do and their values are close.
    #[inline]
    pub fn of_covered(is_covered: [bool; 2], are_close: bool, error: Option<f32>) -> Self {
        let counts = is_covered != [false; 2];
        let agrees = is_covered == [true; 2] && are_close;
        Self {
            is_covered,
            counts,
            agrees,
            differs: counts && !agrees,
            error: error.filter(|_| is_covered == [true; 2]),
        }
    }

    #[inline]
    pub fn disagrees(self) -> bool {
        self.counts && !self.agrees
    }
}

/// A mistake in the second result's values, as opposed to their places.
pub struct ValueMistake<'a, Value> {
    /// What follows the result's name in a sentence, such as "has red and blue swapped".
    pub words: String,
    /// Gives the value that a place would have without the mistake.
    pub undo: Box<dyn Fn(UVec3, Value) -> Value + Sync + 'a>,
}

impl<'a, Value> ValueMistake<'a, Value> {
    pub fn new(words: impl Into<String>, undo: impl Fn(UVec3, Value) -> Value + Sync + 'a) -> Self {
        Self {
            words: words.into(),
            undo: Box::new(undo),
        }
    }
}

/// How the values of one kind are compared and shown.
pub trait Rule: Send + Sync + Sized + 'static {
    type Value: Copy + Send + Sync;
    const KIND: Kind;

    fn judge(&self, first: Self::Value, second: Self::Value) -> Verdict;

    /// The second result's value beyond its edges.
    fn nothing(&self) -> Self::Value;

    fn color(&self, value: Self::Value) -> Color;

    /// Of the values that may lie between two neighbouring pixels, the one that is most like `wanted`.
    fn between(&self, wanted: Self::Value, [own, next]: [Self::Value; 2]) -> Self::Value {
        if self.judge(wanted, own).disagrees() {
            next
        } else {
            own
        }
    }

    /// The mistakes that are usual in this kind's values. `samples` are some places, each with both results' values.
    fn mistakes(
        &self,
        _samples: &[(UVec3, [Self::Value; 2])],
        _dims: UVec3,
    ) -> Vec<ValueMistake<'_, Self::Value>> {
        Vec::new()
    }

    /// Adds the figures that only this kind has, and takes out those that it lacks.
    fn complete(_both: &Lattices<Self>, _tally: &Tally, _comparison: &mut Comparison) {}

    fn pictures(both: &Lattices<Self>, size: UVec2, slice: SlicePlace) -> Pictures {
        both.heat_pictures(size, slice)
    }
}

pub struct Lattices<R: Rule> {
    pub rule: R,
    pub sides: [Lattice<R::Value>; 2],
    names: [String; 2],
}

/// Pairs two lattices. If their sizes differ, the error names both, and says whether other axes would mend that.
pub fn paired<R: Rule>(
    rule: R,
    sides: [Lattice<R::Value>; 2],
    names: [&str; 2],
) -> Result<Box<dyn Comparable>> {
    let both = Lattices {
        rule,
        sides,
        names: names.map(String::from),
    };
    let dims = both.sides.each_ref().map(|side| side.dims);
    if dims[0] == dims[1] {
        return Ok(Box::new(both));
    }
    let [first, second] = names;
    let mut message = if R::KIND.has_pixels() {
        let [a, b] = dims.map(|dims| format!("{}x{}", dims.y, dims.x));
        format!("{first} and {second} differ in size: {a} and {b}; draw both with the same --size")
    } else {
        let [a, b] = dims.map(|dims| format!("{}x{}x{}", dims.x, dims.y, dims.z));
        format!("{first} and {second} differ in size: {a} and {b}; make both on the same grid")
    };
    if let Some(explanation) = both.explain() {
        message += &format!(". {explanation}");
    }
    Err(Error::Invalid(message))
}

impl<R: Rule> Comparable for Lattices<R> {
    fn figures(&self) -> Comparison {
        let mut tally = self.tally();
        let mut comparison = tally.comparison(R::KIND);
        R::complete(self, &tally, &mut comparison);
        comparison
    }

    fn explanation(&self) -> Option<Explanation> {
        self.explain()
    }

    fn pictures(&self, size: UVec2, slice: SlicePlace) -> Result<Pictures> {
        Ok(R::pictures(self, size, slice))
    }
}

impl<R: Rule> Lattices<R> {
    pub fn dims(&self) -> UVec3 {
        self.sides[0].dims
    }

    #[inline]
    pub fn values_at(&self, place: UVec3) -> [R::Value; 2] {
        [self.sides[0].at(place), self.sides[1].at(place)]
    }

    pub fn verdicts(&self) -> impl IndexedParallelIterator<Item = Verdict> {
        let values = self.sides[0].values.par_iter().zip(&self.sides[1].values);
        values.map(|(&first, &second)| self.rule.judge(first, second))
    }
}
