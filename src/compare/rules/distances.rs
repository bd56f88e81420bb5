//! Grids of signed distances. A grid covers the cells that it has inside, where its distance is negative.

use glam::{UVec3, Vec3};
use rayon::prelude::*;

use super::{Sides, depth};
use crate::compare::comparison::Comparison;
use crate::compare::lattices::{Lattice, Lattices, Rule, Tally, ValueMistake, Verdict, paired};
use crate::compare::pair::Comparable;
use crate::compare::settings::{Kind, Settings};
use crate::formats::results::array::Array;
use crate::{Color, Result};

/// By default distances agree within this share of the first grid's greatest.
const RELATIVE_TOLERANCE: f32 = 1e-3;

const OUTSIDE_COLOR: Vec3 = Vec3::new(1.0, 0.6, 0.25);
const INSIDE_COLOR: Vec3 = Vec3::new(0.3, 0.6, 1.0);

struct Distances {
    tolerance: f32,
    /// The size of the first grid's greatest finite distance.
    greatest: f32,
}

pub fn pair(sides: Sides, settings: &Settings) -> Result<Box<dyn Comparable>> {
    let lattices = sides.arrays.map(distances_of);
    let sizes = lattices[0].values.par_iter().map(|distance| distance.abs());
    let greatest = sizes
        .filter(|size| size.is_finite())
        .reduce(|| 0.0, f32::max);
    let rule = Distances {
        tolerance: settings
            .tolerance
            .map_or(RELATIVE_TOLERANCE * greatest, |tolerance| tolerance as f32),
        greatest,
    };
    paired(rule, lattices, sides.names())
}

fn distances_of(array: &Array) -> Lattice<f32> {
    let dims = UVec3::from([0, 1, 2].map(|axis| array.side(axis) as u32));
    Lattice::new(dims, |cell| array.at(cell.as_usizevec3().into()) as f32)
}

impl Rule for Distances {
    type Value = f32;
    const KIND: Kind = Kind::Distances;

    #[inline]
    fn judge(&self, first: f32, second: f32) -> Verdict {
        let error = (first - second).abs();
        let agrees = error <= self.tolerance || first.to_bits() == second.to_bits();
        Verdict {
            is_covered: [first < 0.0, second < 0.0],
            counts: true,
            agrees,
            differs: !agrees,
            error: error.is_finite().then_some(error),
        }
    }

    fn nothing(&self) -> f32 {
        f32::NAN
    }

    fn color(&self, distance: f32) -> Color {
        let hue = if distance < 0.0 {
            INSIDE_COLOR
        } else {
            OUTSIDE_COLOR
        };
        let share = (distance.abs() / self.greatest).min(1.0);
        let band = if (8.0 * share).fract() < 0.5 {
            1.0
        } else {
            0.88
        };
        Color::from_vec3(hue * band * (1.0 - 0.6 * share))
    }

    fn mistakes(&self, samples: &[(UVec3, [f32; 2])], _: UVec3) -> Vec<ValueMistake<'_, f32>> {
        Vec::from_iter(depth::other_scale(samples))
    }

    fn complete(both: &Lattices<Self>, _: &Tally, comparison: &mut Comparison) {
        let values = both.sides[0].values.par_iter().zip(&both.sides[1].values);
        let is_wrong = |&(&first, &second): &(&f32, &f32)| {
            (first < 0.0) != (second < 0.0) && first.abs().max(second.abs()) > both.rule.tolerance
        };
        comparison.wrong_signs = Some(values.filter(is_wrong).count() as u64);
        comparison.missing = None;
        comparison.extra = None;
    }
}
