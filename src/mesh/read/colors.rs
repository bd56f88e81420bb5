//! Telling the range of the colours in a file.

use glam::Vec3;

/// Text formats write colours from 0 to 1 or from 0 to 255, and do not say which. A level this high
/// means the second.
pub const LEAST_BYTE_LEVEL: f32 = 2.0;

pub fn scale_to_unit_range(colors: &mut [Vec3]) {
    if colors
        .iter()
        .any(|color| color.max_element() >= LEAST_BYTE_LEVEL)
    {
        for color in colors.iter_mut() {
            *color /= 255.0;
        }
    }
}
