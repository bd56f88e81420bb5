//! Conversion between linear light and the sRGB encoding that pictures hold (IEC 61966-2-1). `common/srgb.glsl` does
//! the same on the GPU.

use glam::Vec3;

pub fn from_linear(light: Vec3) -> Vec3 {
    light.map(|light| {
        if light <= 0.003_130_8 {
            12.92 * light
        } else {
            // Arranged so that white stays exactly 1.
            1.0 + 1.055 * (light.powf(1.0 / 2.4) - 1.0)
        }
    })
}

pub fn to_linear(levels: Vec3) -> Vec3 {
    levels.map(|level| {
        if level <= 0.040_45 {
            level / 12.92
        } else {
            (1.0 + (level - 1.0) / 1.055).powf(2.4)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Color;

    #[test]
    fn known_levels_convert_both_ways() {
        let light = Vec3::new(0.2159, 0.0513, 0.0003);
        assert_eq!(Color::from_vec3(from_linear(light)), Color::rgb(128, 64, 1));
        assert!(to_linear(from_linear(light)).abs_diff_eq(light, 1e-6));
        assert_eq!([from_linear(Vec3::X), to_linear(Vec3::X)], [Vec3::X; 2]);
    }
}
