//! Maps of normals. Their error is the angle between them, in degrees, and a zero vector means that nothing is there.

use glam::{UVec3, Vec3};

use super::Sides;
use crate::compare::lattices::{Lattice, Rule, ValueMistake, Verdict, paired};
use crate::compare::mistakes::Axes;
use crate::compare::pair::Comparable;
use crate::compare::settings::{Kind, Settings};
use crate::{Color, Result};

const DEFAULT_DEGREES: f64 = 1.0;

struct Normals {
    tolerance: f32,
}

pub fn pair(sides: Sides, settings: &Settings) -> Result<Box<dyn Comparable>> {
    let lattices = sides.arrays.map(|array| {
        Lattice::of_pixels(array, |channel| {
            Vec3::from([0, 1, 2].map(|axis| channel(axis) as f32)).normalize_or_zero()
        })
    });
    let tolerance = settings.tolerance.unwrap_or(DEFAULT_DEGREES) as f32;
    paired(Normals { tolerance }, lattices, sides.names())
}

impl Rule for Normals {
    type Value = Vec3;
    const KIND: Kind = Kind::Normals;

    #[inline]
    fn judge(&self, first: Vec3, second: Vec3) -> Verdict {
        // Unlike the arc cosine, this stays exact for small angles.
        let angle = first
            .cross(second)
            .length()
            .atan2(first.dot(second))
            .to_degrees();
        Verdict::of_covered(
            [first != Vec3::ZERO, second != Vec3::ZERO],
            angle <= self.tolerance,
            Some(angle),
        )
    }

    fn nothing(&self) -> Vec3 {
        Vec3::ZERO
    }

    fn color(&self, normal: Vec3) -> Color {
        if normal == Vec3::ZERO {
            return Color::BLACK;
        }
        Color::from_vec3(0.5 * normal + 0.5)
    }

    fn between(&self, wanted: Vec3, [own, next]: [Vec3; 2]) -> Vec3 {
        let blend = wanted.clamp(own.min(next), own.max(next));
        blend.normalize_or_zero()
    }

    fn mistakes(&self, _: &[(UVec3, [Vec3; 2])], _: UVec3) -> Vec<ValueMistake<'_, Vec3>> {
        let mistake = |axes: Axes| {
            let words = format!(
                "has the axes of its normals permuted or mirrored, to {}",
                axes.listed()
            );
            ValueMistake::new(words, move |_, normal: Vec3| {
                axes.undone(normal.into()).into()
            })
        };
        Axes::wrong_ones().into_iter().map(mistake).collect()
    }
}
