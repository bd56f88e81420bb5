//! Telling the range of the colours in a file.

use glam::Vec3;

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
