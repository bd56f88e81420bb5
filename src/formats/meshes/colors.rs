//! Parsing the vertex and face colours of mesh files, and scaling them to the range from 0 to 1.

use glam::Vec3;

use crate::Mesh;
use crate::base::files::text;

pub const BAD_COLOR: &str = "skipped a colour that is not three numbers";

/// Parses the next three words as red, green and blue. Returns `None` unless all are finite numbers.
pub fn parse<'a>(words: &mut impl Iterator<Item = &'a [u8]>) -> Option<Vec3> {
    let [red, green, blue] =
        [words.next(), words.next(), words.next()].map(|word| text::parse(word?));
    Some(Vec3::new(red?, green?, blue?)).filter(|color| color.is_finite())
}

impl Mesh {
    /// Turns per-triangle colours into vertex colours, splitting the vertices where colours differ.
    pub(super) fn paint_corners(&mut self, by_triangle: &[Vec3]) {
        self.separate_corners();
        self.colors = by_triangle.iter().flat_map(|&color| [color; 3]).collect();
        self.merge_equal_vertices();
    }
}

/// Text formats write colours from 0 to 1 or from 0 to 255, and do not say which. A channel of at least this value
/// means 0 to 255.
pub const LEAST_BYTE_LEVEL: f32 = 2.0;

pub fn scale_to_unit_range(colors: &mut [Vec3]) {
    let is_in_bytes = |color: &Vec3| color.max_element() >= LEAST_BYTE_LEVEL;
    if colors.iter().any(is_in_bytes) {
        for color in colors {
            *color /= 255.0;
        }
    }
}
