//! Decides whether two drivers drew the same picture. Drivers round differently, and may put an edge a pixel to either
//! side. So a pixel matches if, in each picture, its colour lies within the range of the other picture's 3×3
//! neighbourhood.

use glam::{IVec2, U8Vec4, UVec2};

use super::Finding;
use crate::Picture;

/// How far a channel may lie outside the neighbourhood's range, in levels of 255.
const TOLERANCE: u8 = 10;
/// The percentage of pixels that must match. Pixels that are background in both pictures do not count.
const LEAST_PERCENT: f64 = 98.0;

/// Compares `found` with `expected`, whose top left pixel is taken to be the background colour.
pub fn judge(expected: Picture, found: Picture) -> Finding {
    let mut percent = 0.0;
    if expected.size() == found.size() {
        percent = percent_matching(&expected, &found);
    }
    if percent >= LEAST_PERCENT {
        return Finding::Right(format!("{percent:.1}% of the pixels"));
    }
    Finding::WrongPicture {
        cause: format!("only {percent:.1}% of the pixels are right; {LEAST_PERCENT}% must be"),
        expected,
        found,
    }
}

/// The percentage of the non-background pixels that match. Two blank pictures prove nothing, and get 0.
fn percent_matching(expected: &Picture, found: &Picture) -> f64 {
    let background = expected.pixels()[0];
    let mut drawn = 0;
    let mut right = 0;
    for y in 0..expected.size().y {
        for x in 0..expected.size().x {
            let place = UVec2::new(x, y);
            let ours = expected.pixel(place);
            let theirs = found.pixel(place);
            if ours != background || theirs != background {
                drawn += 1;
                right += u32::from(
                    matches_neighbourhood(ours, found, place)
                        && matches_neighbourhood(theirs, expected, place),
                );
            }
        }
    }
    100.0 * f64::from(right) / f64::from(drawn.max(1))
}

fn matches_neighbourhood(pixel: [u8; 4], other: &Picture, place: UVec2) -> bool {
    let mut least = U8Vec4::MAX;
    let mut most = U8Vec4::MIN;
    for down in -1..=1 {
        for across in -1..=1 {
            let near = place.saturating_add_signed(IVec2::new(across, down));
            let color = U8Vec4::from(other.pixel(near.min(other.size() - 1)));
            least = least.min(color);
            most = most.max(color);
        }
    }
    let pixel = U8Vec4::from(pixel);
    let beyond = least.saturating_sub(pixel).max(pixel.saturating_sub(most));
    beyond.max_element() <= TOLERANCE
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Color;

    fn bar(left: i32, width: i32, grey: u8) -> Picture {
        let mut picture = Picture::new(UVec2::splat(40), Color::WHITE).unwrap();
        picture.fill_rect(
            IVec2::new(left, 5),
            IVec2::new(width, 30),
            Color::rgb(grey, grey, grey),
        );
        picture
    }

    #[test]
    fn rounding_passes_and_a_missing_line_or_a_wrong_shade_does_not() {
        let passes = |expected, found| matches!(judge(expected, found), Finding::Right(_));
        assert!(passes(bar(10, 20, 100), bar(11, 20, 108)));
        assert!(passes(bar(10, 1, 0), bar(11, 1, 0)));
        assert!(!passes(bar(10, 20, 100), bar(10, 20, 115)));
        assert!(!passes(bar(10, 20, 100), bar(12, 20, 100)));
        assert!(!passes(bar(10, 1, 0), bar(10, 0, 0)) && !passes(bar(10, 0, 0), bar(10, 1, 0)));
        assert!(!passes(bar(10, 0, 0), bar(10, 0, 0)));
    }
}
