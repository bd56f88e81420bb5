//! Maps of triangle or object indices. A negative index, or its type's greatest, means that nothing is there.

use glam::UVec3;

use super::Sides;
use crate::base::hash::mix;
use crate::compare::lattices::{Lattice, Rule, ValueMistake, Verdict, paired};
use crate::compare::pair::Comparable;
use crate::compare::settings::Kind;
use crate::formats::results::array::{Array, Number};
use crate::{Color, Result};

const NOTHING: u32 = u32::MAX;

struct Indices;

pub fn pair(sides: Sides) -> Result<Box<dyn Comparable>> {
    paired(Indices, sides.arrays.map(indices_of), sides.names())
}

fn indices_of(array: &Array) -> Lattice<u32> {
    let mut greatest = f64::from(NOTHING);
    if array.element.number == Number::Unsigned {
        greatest = greatest.min(2f64.powi(8 * array.element.bytes as i32) - 1.0);
    }
    Lattice::of_pixels(array, |channel| match channel(0) {
        index if (0.0..greatest).contains(&index) => index as u32,
        _ => NOTHING,
    })
}

impl Rule for Indices {
    type Value = u32;
    const KIND: Kind = Kind::Indices;

    #[inline]
    fn judge(&self, first: u32, second: u32) -> Verdict {
        Verdict::of_covered([first != NOTHING, second != NOTHING], first == second, None)
    }

    fn nothing(&self) -> u32 {
        NOTHING
    }

    fn color(&self, index: u32) -> Color {
        if index == NOTHING {
            return Color::BLACK;
        }
        let [red, green, blue, ..] = mix(u64::from(index) + 1)
            .to_le_bytes()
            .map(|byte| 64 + byte / 2);
        Color::rgb(red, green, blue)
    }

    fn mistakes(&self, _: &[(UVec3, [u32; 2])], _: UVec3) -> Vec<ValueMistake<'_, u32>> {
        let from_zero = |_, index: u32| {
            if index == NOTHING {
                NOTHING
            } else {
                index.wrapping_sub(1)
            }
        };
        vec![ValueMistake::new("counts from 1, not from 0", from_zero)]
    }
}
