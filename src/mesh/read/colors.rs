//! Colours as files give them.

use glam::Vec3;

use crate::Mesh;
use crate::base::files::text;

pub const BAD_COLOR: &str = "skipped a colour that is not three numbers";

/// The next three words, if they are finite numbers.
pub fn parse<'a>(words: &mut impl Iterator<Item = &'a [u8]>) -> Option<Vec3> {
    let [red, green, blue] =
        [words.next(), words.next(), words.next()].map(|word| text::parse(word?));
    Some(Vec3::new(red?, green?, blue?)).filter(|color| color.is_finite())
}

impl Mesh {
    /// Gives each triangle's colour to its corners.
    pub(super) fn paint_corners(&mut self, by_triangle: &[Vec3]) {
        self.separate_corners();
        self.colors = by_triangle.iter().flat_map(|&color| [color; 3]).collect();
        self.merge_equal_vertices();
    }
}

/// Text formats write colours from 0 to 1 or from 0 to 255, and do not say which. A level this high
/// means the second.
pub const LEAST_BYTE_LEVEL: f32 = 2.0;

pub fn scale_to_unit_range(colors: &mut [Vec3]) {
    let is_in_bytes = |color: &Vec3| color.max_element() >= LEAST_BYTE_LEVEL;
    if colors.iter().any(is_in_bytes) {
        for color in colors {
            *color /= 255.0;
        }
    }
}
