//! Depth maps, as z in the camera's space and in the mesh's units. Infinity means that nothing is there.

use glam::{UVec3, Vec2, Vec3};

use super::Sides;
use crate::compare::comparison::rounded;
use crate::compare::lattices::{Lattice, Rule, ValueMistake, Verdict, median, paired};
use crate::compare::pair::Comparable;
use crate::compare::settings::{Kind, Settings};
use crate::formats::results::array::{Array, Number};
use crate::{Color, Result};

const NOTHING: f32 = f32::INFINITY;
/// By default depths agree within this share of their value.
const RELATIVE_TOLERANCE: f32 = 1e-3;
const DEFAULT_SCALE: f64 = 1000.0;
/// A depth of this size is what a buffer was cleared to, such as `FLT_MAX`.
const HUGE: f64 = 1e30;

/// The least difference that a file can hold at a depth z: `x + y·z + z·z²` of this vector.
#[derive(Clone, Copy)]
struct Precision(Vec3);

struct Depths {
    tolerance: Option<f32>,
    precisions: [Precision; 2],
    /// The least and the greatest depth of both maps.
    range: [f32; 2],
}

pub fn pair(sides: Sides, settings: &Settings) -> Result<Box<dyn Comparable>> {
    let [(mut first, of_first), (mut second, of_second)] = [0, 1].map(|side| {
        let clip = settings
            .clip
            .filter(|_| !sides.inputs[side].is_in_mesh_units);
        depths_of(sides.arrays[side], &Settings { clip, ..*settings })
    });
    empty_cleared_pixels(&mut first, &second);
    empty_cleared_pixels(&mut second, &first);

    let depths = || {
        first
            .values
            .iter()
            .chain(&second.values)
            .copied()
            .filter(|depth| depth.is_finite())
    };
    let rule = Depths {
        tolerance: settings.tolerance.map(|tolerance| tolerance as f32),
        precisions: [of_first, of_second],
        range: [
            depths().fold(f32::MAX, f32::min),
            depths().fold(f32::MIN, f32::max),
        ],
    };
    paired(rule, [first, second], sides.names())
}

fn depths_of(array: &Array, settings: &Settings) -> (Lattice<f32>, Precision) {
    let is_real = array.element.number == Number::Real;
    // The relative precision of a float, or of an integer that runs from 0 to 1.
    let (full, step) = match (is_real, array.element.bytes) {
        (true, 2) => (1.0, 2f64.powi(-10)),
        (true, _) => (1.0, f64::from(f32::EPSILON)),
        (false, bytes) => {
            let full = 2f64.powi(8 * bytes as i32) - 1.0;
            (full, 1.0 / full)
        }
    };
    let may_be_opengls = is_real || settings.depth_scale.is_none();
    if let Some(clip) = settings.clip
        && may_be_opengls
        && array.all(|value| 0.0 < value && value <= full)
    {
        return from_opengl(array, full, step, clip, settings.is_parallel);
    }

    let scale = if is_real {
        1.0
    } else {
        settings.depth_scale.unwrap_or(DEFAULT_SCALE)
    };
    let depths = Lattice::of_pixels(array, |channel| match channel(0) {
        value if value != 0.0 && value.abs() < HUGE => (value / scale) as f32,
        _ => NOTHING,
    });
    let precision = if is_real {
        step as f32 * Vec3::Y
    } else {
        Vec3::X / scale as f32
    };
    (depths, Precision(precision))
}

/// Converts OpenGL's window depths, which run from 0 on the near plane to `full` on the far one.
fn from_opengl(
    array: &Array,
    full: f64,
    step: f64,
    [near, far]: [f64; 2],
    is_parallel: bool,
) -> (Lattice<f32>, Precision) {
    let depths = Lattice::of_pixels(array, |channel| match channel(0) / full {
        1.0 => NOTHING,
        share if is_parallel => (near + share * (far - near)) as f32,
        share => (near * far / (far - share * (far - near))) as f32,
    });
    let precision = if is_parallel {
        Vec3::X * (step * (far - near)) as f32
    } else {
        Vec3::Z * (step * (far - near) / (near * far)) as f32
    };
    (depths, Precision(precision))
}

/// A z-buffer may have been cleared to any far value, such as 1 or 1000. That is the case if a map has no empty pixel,
/// and its top right one holds an extreme value where the other map has nothing.
fn empty_cleared_pixels(own: &mut Lattice<f32>, other: &Lattice<f32>) {
    let corner = own.top_right();
    let is_greatest = own.values.iter().all(|&depth| depth <= corner);
    let is_least = own
        .values
        .iter()
        .all(|&depth| corner <= depth && depth != NOTHING);
    if other.top_right() == NOTHING && (is_greatest || is_least) {
        for depth in own.values.iter_mut().filter(|depth| **depth == corner) {
            *depth = NOTHING;
        }
    }
}

impl Rule for Depths {
    type Value = f32;
    const KIND: Kind = Kind::Depth;

    #[inline]
    fn judge(&self, first: f32, second: f32) -> Verdict {
        let error = (first - second).abs();
        let tolerance = self.tolerance.unwrap_or_else(|| {
            let size = first.abs();
            let [a, b] = self
                .precisions
                .map(|Precision(factors)| factors.dot(Vec3::new(1.0, size, size * size)));
            (RELATIVE_TOLERANCE * size).max(a).max(b)
        });
        Verdict::of_covered(
            [first.is_finite(), second.is_finite()],
            error <= tolerance,
            Some(error),
        )
    }

    fn nothing(&self) -> f32 {
        NOTHING
    }

    fn color(&self, depth: f32) -> Color {
        if !depth.is_finite() {
            return Color::BLACK;
        }
        let [nearest, farthest] = self.range;
        let share = (depth - nearest) / (farthest - nearest).max(f32::MIN_POSITIVE);
        Color::from_vec3(Vec3::splat(1.0 - 0.8 * share))
    }

    fn between(&self, wanted: f32, [own, next]: [f32; 2]) -> f32 {
        wanted.clamp(own.min(next), own.max(next))
    }

    fn mistakes(&self, samples: &[(UVec3, [f32; 2])], dims: UVec3) -> Vec<ValueMistake<'_, f32>> {
        let mut covered = samples.to_vec();
        covered.retain(|(_, depths)| depths.iter().all(|depth| depth.is_finite()));
        let mut mistakes = Vec::from_iter(other_scale(&covered));
        mistakes.extend(distance_for_z(&covered, dims));
        mistakes.extend(window_depths(&mut covered));
        mistakes
    }
}

/// The mistake of a constant factor, such as other units or the opposite sign.
pub fn other_scale(samples: &[(UVec3, [f32; 2])]) -> Option<ValueMistake<'static, f32>> {
    let mut ratios: Vec<f32> = samples
        .iter()
        .map(|(_, [first, second])| second / first)
        .collect();
    ratios.retain(|ratio| ratio.is_normal());
    let factor = median(&mut ratios)?;
    let words = match rounded(factor.into()) {
        -1.0 => "has the opposite sign".into(),
        factor => format!("has another scale: its values are {factor} times as large"),
    };
    Some(ValueMistake::new(words, move |_, value: f32| {
        value / factor
    }))
}

/// The mistake of the distance from the eye in place of z, in either map. At r pixels from the middle, the square of
/// their ratio is 1 + r²/f². The focal length f is fitted.
fn distance_for_z(samples: &[(UVec3, [f32; 2])], dims: UVec3) -> Vec<ValueMistake<'static, f32>> {
    let middle = dims.truncate().as_vec2() / 2.0;
    let radius_squared =
        move |place: UVec3| middle.distance_squared(place.truncate().as_vec2() + 0.5);
    let mut mistakes = Vec::new();
    for (power, words) in [
        (1, "holds the distance from the eye in place of z"),
        (
            -1,
            "holds z where the other holds the distance from the eye",
        ),
    ] {
        let fit = |&(place, [first, second]): &(UVec3, [f32; 2])| {
            ((second / first).powi(2 * power) - 1.0) / radius_squared(place).max(0.25)
        };
        let mut fits: Vec<f32> = samples.iter().map(fit).collect();
        if let Some(over_focal_squared) = median(&mut fits).filter(|&fit| fit > 0.0) {
            mistakes.push(ValueMistake::new(words, move |place, depth: f32| {
                depth
                    / (1.0 + over_focal_squared * radius_squared(place))
                        .sqrt()
                        .powi(power)
            }));
        }
    }
    mistakes
}

/// The mistake of OpenGL's window depths without their clip planes, in either map. They are a linear function of 1/z,
/// which is fitted through the nearer and the farther third of the samples.
fn window_depths(samples: &mut [(UVec3, [f32; 2])]) -> Option<ValueMistake<'static, f32>> {
    let is_within_one = |side: usize| {
        samples
            .iter()
            .all(|(_, depths)| (0.0..=1.0).contains(&depths[side]))
    };
    let window = [1, 0].into_iter().find(|&side| is_within_one(side))?;
    samples.sort_by(|(_, a), (_, b)| a[0].total_cmp(&b[0]));
    let middle_of = |third: &[(UVec3, [f32; 2])]| {
        let of_side = |side: usize| {
            median(&mut Vec::from_iter(
                third.iter().map(|(_, depths)| depths[side]),
            ))
        };
        Some(Vec2::new(1.0 / of_side(1 - window)?, of_side(window)?).as_dvec2())
    };
    let third = samples.len() / 3;
    let nearer = middle_of(&samples[..third])?;
    let farther = middle_of(&samples[samples.len() - third..])?;
    let slope = (farther.y - nearer.y) / (farther.x - nearer.x);
    let at_infinity = nearer.y - slope * nearer.x;
    let near = -slope / at_infinity;
    // The window depth is 1 on the far plane, and only a little more at infinity.
    if !(near > 0.0 && at_infinity > 0.999) {
        return None;
    }

    let holder = if window == 1 {
        "holds"
    } else {
        "holds z where the other holds"
    };
    let words = format!(
        "{holder} OpenGL's depths from 0 to 1, with a near plane at about {}, and --clip is not given",
        rounded(near)
    );
    Some(ValueMistake::new(
        words,
        move |_, depth: f32| match f64::from(depth) {
            _ if depth == NOTHING => NOTHING,
            share if window == 1 => (slope / (share - at_infinity)) as f32,
            depth => (at_infinity + slope / depth) as f32,
        },
    ))
}
