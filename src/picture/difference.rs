//! Comparing two pictures: error metrics, and a heat map of the pixels that differ.

use glam::Vec3;
use rayon::prelude::*;

use super::color::Color;
use super::pixels::Picture;
use crate::Result;
use crate::base::error::require;

/// A pixel is foreground if a channel differs by more than this from the top right pixel, which is taken for the
/// background.
pub const FOREGROUND_LEVELS: u8 = 3;
/// Two pixels agree if no channel differs by more than this.
pub const AGREEMENT_LEVELS: u8 = 16;

/// Measures of how two pictures differ, as `rastrum compare` prints them. Channel levels run from 0 to 255.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The number of pixels in which a channel differs by more than the tolerance.
    pub differing_pixels: u64,
    /// The largest difference in any channel.
    pub max_error: u8,
    /// The peak signal-to-noise ratio in decibels, or `None` if the pictures are equal. Alpha counts as a fourth
    /// channel only if it differs in some pixel.
    pub psnr_db: Option<f64>,
    /// The fraction of foreground pixels, of either picture, in which no channel differs by more than 16 levels. A
    /// pixel is foreground if it differs from its picture's top right pixel by more than 3 levels.
    pub agreement: f64,
    /// Intersection over union of the two foregrounds.
    pub overlap: f64,
}

/// Zeroes a fully transparent pixel, whose colour cannot be seen and so must not count as a difference.
fn visible(pixel: [u8; 4]) -> [u8; 4] {
    if pixel[3] == 0 { [0; 4] } else { pixel }
}

fn channel_errors(a: [u8; 4], b: [u8; 4]) -> [u8; 4] {
    let a = visible(a);
    let b = visible(b);
    std::array::from_fn(|channel| a[channel].abs_diff(b[channel]))
}

fn error(a: [u8; 4], b: [u8; 4]) -> u8 {
    channel_errors(a, b).into_iter().fold(0, u8::max)
}

fn check_sizes(a: &Picture, b: &Picture) -> Result<()> {
    let [a, b] = [a.size, b.size].map(|size| format!("{}x{}", size.x, size.y));
    require!(
        a == b,
        "the pictures differ in size: {a} and {b}; draw both with the same --size"
    );
    Ok(())
}

/// The statistics of one chunk of pixels. Chunks are tallied in parallel and then summed.
#[derive(Default)]
struct Tally {
    differing: u64,
    max_error: u8,
    squares: u64,
    has_alpha_errors: bool,
    /// The number of pixels that are foreground in either picture.
    either: u64,
    /// The number of pixels that are foreground in both pictures.
    both: u64,
    /// The number of pixels that are foreground in either picture and on which the two agree.
    agreeing: u64,
}

impl Tally {
    fn of([a, b]: [&[[u8; 4]]; 2], backgrounds: [[u8; 4]; 2], tolerance: u8) -> Self {
        let mut tally = Self::default();
        for (&a, &b) in a.iter().zip(b) {
            let own_error = error(a, b);
            tally.differing += u64::from(own_error > tolerance);
            tally.max_error = tally.max_error.max(own_error);
            for channel_error in channel_errors(a, b) {
                tally.squares += u64::from(channel_error).pow(2);
            }
            tally.has_alpha_errors |= a[3] != b[3];
            let in_a = error(a, backgrounds[0]) > FOREGROUND_LEVELS;
            let in_b = error(b, backgrounds[1]) > FOREGROUND_LEVELS;
            tally.either += u64::from(in_a || in_b);
            tally.both += u64::from(in_a && in_b);
            tally.agreeing += u64::from((in_a || in_b) && own_error <= AGREEMENT_LEVELS);
        }
        tally
    }

    fn sum(self, other: Self) -> Self {
        Self {
            differing: self.differing + other.differing,
            max_error: self.max_error.max(other.max_error),
            squares: self.squares + other.squares,
            has_alpha_errors: self.has_alpha_errors || other.has_alpha_errors,
            either: self.either + other.either,
            both: self.both + other.both,
            agreeing: self.agreeing + other.agreeing,
        }
    }
}

impl Difference {
    /// Compares two pictures of the same size. A pixel counts in `differing_pixels` if a channel differs by more than
    /// `tolerance` levels.
    pub fn between(a: &Picture, b: &Picture, tolerance: u8) -> Result<Self> {
        check_sizes(a, b)?;
        let backgrounds = [top_right(a), top_right(b)];
        let chunks = a
            .pixels()
            .par_chunks(1 << 14)
            .zip(b.pixels().par_chunks(1 << 14));
        let tally = chunks
            .map(|(a, b)| Tally::of([a, b], backgrounds, tolerance))
            .reduce(Tally::default, Tally::sum);

        let channels = if tally.has_alpha_errors { 4.0 } else { 3.0 };
        let mean_square = tally.squares as f64 / (channels * a.pixels().len() as f64);
        let share = |count: u64| {
            if tally.either == 0 {
                1.0
            } else {
                count as f64 / tally.either as f64
            }
        };
        Ok(Self {
            differing_pixels: tally.differing,
            max_error: tally.max_error,
            psnr_db: (tally.squares > 0).then(|| 10.0 * (255.0 * 255.0 / mean_square).log10()),
            agreement: share(tally.agreeing),
            overlap: share(tally.both),
        })
    }

    /// Draws a dim grey copy of `a`, and colours the pixels that differ from `b` by more than `tolerance` levels: blue
    /// for the smallest differences, through red, to yellow for the largest.
    pub fn heat_map(a: &Picture, b: &Picture, tolerance: u8) -> Result<Picture> {
        check_sizes(a, b)?;
        let pixel = |(&a, &b): (&[u8; 4], &[u8; 4])| {
            let error = error(a, b);
            if error > tolerance {
                return heat_color((f32::from(error) / 255.0).sqrt()).0;
            }
            let dim_grey = Color(a).premultiplied().truncate().element_sum() / 15.0;
            Color::from_vec3(Vec3::splat(dim_grey)).0
        };
        let pixels = a.pixels().par_iter().zip(b.pixels()).map(pixel).collect();
        Ok(Picture::from_pixels(a.size, pixels))
    }
}

fn top_right(picture: &Picture) -> [u8; 4] {
    let top_row = &picture.pixels()[..picture.size.x as usize];
    top_row.last().copied().unwrap_or_default()
}

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.psnr_db {
            None => write!(f, "the pictures are identical"),
            Some(psnr) => write!(
                f,
                "{} pixels differ, by up to {} levels; PSNR {psnr:.1} dB",
                self.differing_pixels, self.max_error
            ),
        }
    }
}

/// The colour map of heat maps: blue at 0, red at one half, yellow at 1. It matches `heat` in `common/heat.glsl`.
pub fn heat_color(amount: f32) -> Color {
    let [cold, warm, hot] = [
        Vec3::new(0.2, 0.35, 0.95),
        Vec3::new(0.95, 0.25, 0.3),
        Vec3::new(1.0, 0.95, 0.35),
    ];
    let amount = 2.0 * amount.clamp(0.0, 1.0);
    Color::from_vec3(if amount < 1.0 {
        cold.lerp(warm, amount)
    } else {
        warm.lerp(hot, amount - 1.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn greys(levels: [u8; 4]) -> Picture {
        Picture::from_pixels(glam::uvec2(4, 1), levels.map(|v| [v, v, v, 255]).to_vec())
    }

    #[test]
    fn figures_match_a_calculation_by_hand() {
        let difference =
            Difference::between(&greys([100, 100, 0, 0]), &greys([110, 0, 2, 0]), 2).unwrap();
        assert_eq!(
            (difference.differing_pixels, difference.max_error),
            (2, 100)
        );
        assert_eq!((difference.agreement, difference.overlap), (0.5, 0.5));
        assert!((difference.psnr_db.unwrap() - 14.106).abs() < 0.001);
    }

    #[test]
    fn equal_pictures_have_no_psnr() {
        let difference = Difference::between(&greys([9; 4]), &greys([9; 4]), 0).unwrap();
        assert_eq!(
            (difference.psnr_db, difference.agreement, difference.overlap),
            (None, 1.0, 1.0)
        );
    }
}
