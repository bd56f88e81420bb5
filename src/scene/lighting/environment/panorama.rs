//! An equirectangular panorama at the one size that the rest works from.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec3};
use rayon::prelude::*;

pub const HEIGHT: usize = 512;
pub const WIDTH: usize = 2 * HEIGHT;

/// Linear radiance, from the top row down. The top is +y, and the middle is -z.
pub struct Panorama {
    pub pixels: Vec<Vec3>,
}

impl Panorama {
    /// The panorama of a function of unit directions.
    pub fn of(radiance: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        let pixels = directions().into_par_iter().map(&radiance).collect();
        Self { pixels }
    }

    /// Resamples a panorama of any size. Each new pixel is the mean of the area that it covers, so a small sun keeps
    /// its energy. `at` gives the old pixel in a column and a row.
    pub fn resampled(size: UVec2, at: impl Fn(usize, usize) -> Vec3 + Sync) -> Self {
        let columns = covered_pixels(size.x as usize, WIDTH);
        let rows = covered_pixels(size.y as usize, HEIGHT);
        let mean = |index: usize| {
            let mut sum = Vec3::ZERO;
            for &(y, row_share) in &rows[index / WIDTH] {
                for &(x, column_share) in &columns[index % WIDTH] {
                    sum += at(x, y) * (row_share * column_share);
                }
            }
            sum
        };
        let pixels = (0..WIDTH * HEIGHT).into_par_iter().map(mean).collect();
        Self { pixels }
    }

    /// The radiance in a unit direction, between the four nearest pixels.
    pub fn towards(&self, direction: Vec3) -> Vec3 {
        let x = (direction.x.atan2(-direction.z) / TAU + 1.5) * WIDTH as f32 - 0.5;
        let y = (direction.y.clamp(-1.0, 1.0).acos() / PI * HEIGHT as f32 - 0.5).max(0.0);
        let in_row = |row: usize| {
            let pixels = &self.pixels[row.min(HEIGHT - 1) * WIDTH..];
            let left = x as usize;
            pixels[left % WIDTH].lerp(pixels[(left + 1) % WIDTH], x.fract())
        };
        in_row(y as usize).lerp(in_row(y as usize + 1), y.fract())
    }
}

/// The unit direction of each pixel's centre.
pub fn directions() -> Vec<Vec3> {
    let angle = |pixel: usize| (pixel as f32 + 0.5) * PI / HEIGHT as f32;
    let longitudes: Vec<(f32, f32)> = (0..WIDTH).map(|x| (angle(x) - PI).sin_cos()).collect();
    let mut directions = Vec::with_capacity(WIDTH * HEIGHT);
    for y in 0..HEIGHT {
        let (radius, height) = angle(y).sin_cos();
        for (sine, cosine) in &longitudes {
            directions.push(Vec3::new(radius * sine, height, -radius * cosine));
        }
    }
    directions
}

/// For each of `new_count` pixels along an axis, the old pixels that it covers, and the share that each has of it.
fn covered_pixels(old_count: usize, new_count: usize) -> Vec<Vec<(usize, f32)>> {
    let mut all = Vec::new();
    for new in 0..new_count {
        // Both kinds of pixel begin at whole multiples of this unit.
        let [start, end] = [new, new + 1].map(|border| border * old_count);
        let mut covered = Vec::new();
        for old in start / new_count..end.div_ceil(new_count) {
            let overlap = end.min((old + 1) * new_count) - start.max(old * new_count);
            covered.push((old, overlap as f32 / old_count as f32));
        }
        all.push(covered);
    }
    all
}
