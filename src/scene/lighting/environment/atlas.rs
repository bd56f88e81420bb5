//! One table with all that shading reads of an environment: the panorama as mirrors of nine roughnesses blur it, and
//! the share that they reflect. `lighting/environment.glsl` reads the same table.
//!
//! Each blur is an *octahedral map*: the sphere is flattened onto an octahedron, whose lower half is unfolded into the
//! corners of a square. A lookup then needs no angles. Texels lie on the square's very edges, so it has no seam.

use std::fmt;

use glam::{UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::blur::CellTree;
use super::mirrored_shares::mirrored_shares;
use super::panorama::Panorama;
use crate::base::lanes::{LANES, Lanes, Vector3};

/// The left column, the top row and the side of each square. The first nine are the blurs, from a roughness of 0 to
/// one of 1, and the last has the mirrored shares. An odd side puts texels on the folds of the octahedron.
const LEFTS: [f32; 10] = [
    0.0, 0.0, 129.0, 194.0, 227.0, 260.0, 293.0, 326.0, 359.0, 392.0,
];
const TOPS: [f32; 10] = [
    0.0, 512.0, 512.0, 512.0, 512.0, 512.0, 512.0, 512.0, 512.0, 512.0,
];
const SIDES: [f32; 10] = [512.0, 129.0, 65.0, 33.0, 33.0, 33.0, 33.0, 33.0, 33.0, 33.0];
/// At a roughness of 1, the blur weighs light by its cosine alone, as a matte surface does.
const ROUGHEST: usize = 8;
const SHARES: usize = 9;

pub struct Atlas {
    /// Linear RGB, from the top row down.
    pub texels: Vec<Vec4>,
}

impl Atlas {
    /// The last row is spare: a lookup on a square's edge reads beyond it, with a weight of 0.
    pub const SIZE: UVec2 = UVec2::new(512, 642);

    pub(super) fn new(panorama: &Panorama) -> Self {
        let tree = CellTree::new(panorama);
        let width = Self::SIZE.x as usize;
        let mut texels = vec![Vec4::ZERO; width * Self::SIZE.y as usize];
        for square in 0..=SHARES {
            let value_at = |place: Vec2| match square {
                0 => panorama.towards(direction_at(place)),
                SHARES => mirrored_shares(place.x, place.y).extend(0.0),
                _ => tree.blurred(direction_at(place), square as f32 / ROUGHEST as f32),
            };
            let [left, top, side] = [LEFTS, TOPS, SIDES].map(|table| table[square] as usize);
            let rows = texels[top * width..][..side * width].par_chunks_mut(width);
            rows.enumerate().for_each(|(y, row)| {
                for (x, texel) in row[left..][..side].iter_mut().enumerate() {
                    *texel =
                        value_at(Vec2::new(x as f32, y as f32) / (side - 1) as f32).extend(0.0);
                }
            });
        }
        Self { texels }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn blurred<L: Lanes>(&self, direction: Vector3<L>, roughness: L) -> Vector3<L> {
        let place = place_of(direction);
        let level = roughness.within(0.0, 1.0) * ROUGHEST as f32;
        let sharper = level.rounded_down().at_most(ROUGHEST as f32 - 1.0);
        self.in_squares(sharper, place)
            .lerp(self.in_squares(sharper + 1.0, place), level - sharper)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn diffuse<L: Lanes>(&self, normal: Vector3<L>) -> Vector3<L> {
        self.in_square(ROUGHEST, place_of(normal))
    }

    /// The factors of the reflectances head-on and at a grazing angle.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn mirrored_shares<L: Lanes>(&self, facing_eye: L, roughness: L) -> [L; 2] {
        let shares = self.in_square(SHARES, [facing_eye, roughness.within(0.0, 1.0)]);
        [shares.x, shares.y]
    }

    /// The value at (u, v), each from 0 to 1, in one square.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn in_square<L: Lanes>(&self, square: usize, [u, v]: [L; 2]) -> Vector3<L> {
        let steps = SIDES[square] - 1.0;
        self.bilinear(u * steps + LEFTS[square], v * steps + TOPS[square])
    }

    /// The same in each lane's own square.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn in_squares<L: Lanes>(&self, square: L, [u, v]: [L; 2]) -> Vector3<L> {
        let steps = square.look_up(&SIDES) - 1.0;
        self.bilinear(
            u * steps + square.look_up(&LEFTS),
            v * steps + square.look_up(&TOPS),
        )
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn bilinear<L: Lanes>(&self, x: L, y: L) -> Vector3<L> {
        let width = Self::SIZE.x as usize;
        let left = x.rounded_down();
        let top = y.rounded_down();
        let firsts = (top * width as f32 + left).integers();
        let rightwards = (x - left).numbers();
        let downwards = (y - top).numbers();
        let mut channels = [[0.0; LANES]; 3];
        for lane in 0..L::COUNT {
            let texels = &self.texels[firsts[lane] as usize..][..width + 2];
            let upper = texels[0] + (texels[1] - texels[0]) * rightwards[lane];
            let lower = texels[width] + (texels[width + 1] - texels[width]) * rightwards[lane];
            let value = upper + (lower - upper) * downwards[lane];
            channels[0][lane] = value.x;
            channels[1][lane] = value.y;
            channels[2][lane] = value.z;
        }
        Vector3::new(
            x.with_numbers(channels[0]),
            x.with_numbers(channels[1]),
            x.with_numbers(channels[2]),
        )
    }
}

impl fmt::Debug for Atlas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Atlas").finish_non_exhaustive()
    }
}

/// The place of a direction of any length in an octahedral map, from 0 to 1. The middle is +z.
#[cfg_attr(not(unoptimized), inline(always))]
fn place_of<L: Lanes>(direction: Vector3<L>) -> [L; 2] {
    let length = direction.x.magnitude() + direction.y.magnitude() + direction.z.magnitude();
    let point = direction.scaled(length.constant(1.0) / length.at_least(1e-20));
    // A point of the lower half moves outwards on both axes, by as much as it is low.
    let depth = (-point.z).at_least(0.0);
    let u = point.x + (-depth).or(point.x.is_below(0.0), depth);
    let v = point.y + (-depth).or(point.y.is_below(0.0), depth);
    [
        (u * 0.5 + 0.5).within(0.0, 1.0),
        (v * 0.5 + 0.5).within(0.0, 1.0),
    ]
}

/// The inverse of [`place_of`].
fn direction_at(place: Vec2) -> Vec3 {
    let point = 2.0 * place - 1.0;
    let z = 1.0 - point.abs().element_sum();
    (point - point.signum() * (-z).max(0.0))
        .extend(z)
        .normalize()
}
