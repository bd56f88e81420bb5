//! Pictures at their full depth, in levels from 0 to 255. For 8 bits the figures are those of
//! [`Difference`](crate::Difference).

use glam::{DVec4, UVec2, UVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::Sides;
use crate::compare::comparison::Comparison;
use crate::compare::input::is_deep_grey;
use crate::compare::lattices::{Lattice, Lattices, Rule, Tally, ValueMistake, Verdict, paired};
use crate::compare::pair::Comparable;
use crate::compare::pictures::{Pictures, SlicePlace};
use crate::compare::settings::{Kind, Settings};
use crate::formats::results::array::{Array, Number};
use crate::picture::{AGREEMENT_LEVELS, FOREGROUND_LEVELS, srgb};
use crate::{Color, Result};

/// A picture of floats may hold anything. Levels are kept within this, so that their squares stay finite.
const BRIGHTEST: f64 = 1e12;

/// A whole level that went through a float may be this far from whole, and must not then cross a bound.
const SLACK: f32 = 0.01;

struct Colors {
    backgrounds: [Vec4; 2],
    tolerance: f32,
    foreground_levels: f32,
    agreement_levels: f32,
    is_coverage_only: bool,
}

pub fn pair(sides: Sides, settings: &Settings) -> Result<Box<dyn Comparable>> {
    let lattices = sides.arrays.map(levels_of);
    // Grey of 16 bits often holds measurements, far below white. Its brightest pixel then stands for white.
    let mut white = 1.0;
    if sides.arrays.iter().all(|array| is_deep_grey(array)) {
        let levels = lattices.iter().flat_map(|lattice| &lattice.values);
        white = levels.fold(0.0, |brightest, pixel| pixel.x.max(brightest)) / 255.0;
    }
    // Where one file is coarser, its rounding is no difference.
    let steps = sides.arrays.map(step_of);
    let rounding = if steps[0] == steps[1] {
        0.0
    } else {
        0.501 * steps[0].max(steps[1])
    };
    let tolerance = settings
        .tolerance
        .map_or(rounding, |tolerance| tolerance as f32);

    let mut foreground_levels = white * (f32::from(FOREGROUND_LEVELS) + SLACK);
    if settings.coverage {
        foreground_levels = foreground_levels.max(tolerance);
    }
    let rule = Colors {
        backgrounds: lattices.each_ref().map(Lattice::top_right),
        tolerance,
        foreground_levels,
        agreement_levels: white * (f32::from(AGREEMENT_LEVELS) + SLACK),
        is_coverage_only: settings.coverage,
    };
    paired(rule, lattices, sides.names())
}

/// The value that stands for white in an array.
fn white_of(array: &Array) -> f64 {
    match (array.element.number, array.element.bytes) {
        (Number::Bool | Number::Real, _) => 1.0,
        (Number::Unsigned, 2) => 65_535.0,
        _ => 255.0,
    }
}

/// The least difference that an array can hold, in levels.
fn step_of(array: &Array) -> f32 {
    match array.element.number {
        Number::Real => 0.0,
        Number::Bool => 1.0,
        _ => (255.0 / white_of(array)) as f32,
    }
}

pub fn levels_of(array: &Array) -> Lattice<Vec4> {
    let white = white_of(array);
    Lattice::of_pixels(array, |channel| {
        let level = |index| match channel(index) * 255.0 / white {
            level if level.is_nan() => 0.0,
            level => level.clamp(-BRIGHTEST, BRIGHTEST) as f32,
        };
        let pixel = match array.side(2) {
            1 => Vec3::splat(level(0)).extend(255.0),
            2 => Vec3::splat(level(0)).extend(level(1)),
            3 => Vec4::new(level(0), level(1), level(2), 255.0),
            _ => Vec4::new(level(0), level(1), level(2), level(3)),
        };
        // The colour of a fully transparent pixel cannot be seen, and so must not count as a difference.
        if pixel.w == 0.0 { Vec4::ZERO } else { pixel }
    })
}

#[inline]
fn error(a: Vec4, b: Vec4) -> f32 {
    (a - b).abs().max_element()
}

impl Colors {
    #[inline]
    fn is_foreground(&self, side: usize, pixel: Vec4) -> bool {
        error(pixel, self.backgrounds[side]) > self.foreground_levels
    }

    /// A mistake in the colours, from 0 to 1. The background is left as it is, so that it stays the background.
    fn recoloring(&self, words: &str, undo: fn(Vec3) -> Vec3) -> ValueMistake<'_, Vec4> {
        ValueMistake::new(words, move |_, pixel: Vec4| {
            if !self.is_foreground(1, pixel) {
                return pixel;
            }
            let color = (pixel.truncate() / 255.0).max(Vec3::ZERO);
            (255.0 * undo(color)).extend(pixel.w)
        })
    }
}

impl Rule for Colors {
    type Value = Vec4;
    const KIND: Kind = Kind::Picture;

    #[inline]
    fn judge(&self, first: Vec4, second: Vec4) -> Verdict {
        let is_covered = [self.is_foreground(0, first), self.is_foreground(1, second)];
        if self.is_coverage_only {
            return Verdict::of_covered(is_covered, true, None);
        }
        let error = error(first, second);
        Verdict {
            is_covered,
            counts: is_covered != [false; 2],
            agrees: error <= self.agreement_levels,
            differs: error > self.tolerance,
            error: Some(error),
        }
    }

    fn nothing(&self) -> Vec4 {
        self.backgrounds[1]
    }

    fn color(&self, value: Vec4) -> Color {
        Color::from_vec4(value / 255.0)
    }

    fn between(&self, wanted: Vec4, [own, next]: [Vec4; 2]) -> Vec4 {
        let blend = wanted.clamp(own.min(next), own.max(next));
        let agrees = |&pixel: &Vec4| !self.judge(wanted, pixel).disagrees();
        [own, next].into_iter().find(agrees).unwrap_or(blend)
    }

    fn mistakes(&self, _: &[(UVec3, [Vec4; 2])], _: UVec3) -> Vec<ValueMistake<'_, Vec4>> {
        if self.is_coverage_only {
            return Vec::new();
        }
        vec![
            self.recoloring("has red and blue swapped", |color| {
                Vec3::new(color.z, color.y, color.x)
            }),
            self.recoloring(
                "is too bright, from a gamma correction that the other lacks",
                srgb::to_linear,
            ),
            self.recoloring(
                "is too dark, for lack of a gamma correction",
                srgb::from_linear,
            ),
        ]
    }

    fn complete(both: &Lattices<Self>, _: &Tally, comparison: &mut Comparison) {
        comparison.mean_error = None;
        comparison.median_error = None;
        if both.rule.is_coverage_only {
            return;
        }
        comparison.missing = None;
        comparison.extra = None;

        // Chunks are summed in order, so that the sum does not depend on the number of threads.
        const CHUNK: usize = 1 << 14;
        let [first, second] = both
            .sides
            .each_ref()
            .map(|side| side.values.par_chunks(CHUNK));
        let squares_in = |(first, second): (&[Vec4], &[Vec4])| {
            let differences = first.iter().zip(second).map(|(a, b)| (a - b).as_dvec4());
            differences.map(|difference| difference * difference).sum()
        };
        let by_chunk: Vec<DVec4> = first.zip(second).map(squares_in).collect();
        let squares: DVec4 = by_chunk.into_iter().sum();
        // Alpha counts as a fourth channel only if it differs in some pixel.
        let channels = if squares.w > 0.0 { 4.0 } else { 3.0 };
        let mean_square = squares.element_sum() / (channels * both.sides[0].values.len() as f64);
        comparison.psnr_db =
            (mean_square > 0.0).then(|| 10.0 * (255.0 * 255.0 / mean_square).log10());
    }

    fn pictures(both: &Lattices<Self>, size: UVec2, slice: SlicePlace) -> Pictures {
        if !both.rule.is_coverage_only {
            return both.heat_pictures(size, slice);
        }
        let difference = both.paint(size, slice, |place| {
            let [first, second] = both.values_at(place);
            both.rule.judge(first, second).coverage_color()
        });
        both.beside(difference, both.coverage_legend(), size, slice)
    }
}
