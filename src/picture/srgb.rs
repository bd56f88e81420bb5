//! Conversion between linear light and the sRGB encoding that pictures hold (IEC 61966-2-1). `common/srgb.glsl` does
//! the same on the GPU.

use glam::Vec3;

use crate::base::lanes::{Lanes, Vector3};

pub fn from_linear(light: Vec3) -> Vec3 {
    Vector3::from(light).to_srgb().into()
}

pub fn to_linear(levels: Vec3) -> Vec3 {
    Vector3::from(levels).to_linear().into()
}

impl<L: Lanes> Vector3<L> {
    /// Encodes linear light as sRGB.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn to_srgb(self) -> Self {
        Self::new(encoded(self.x), encoded(self.y), encoded(self.z))
    }

    /// Decodes sRGB to linear light.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn to_linear(self) -> Self {
        Self::new(decoded(self.x), decoded(self.y), decoded(self.z))
    }
}

// Both curves are arranged so that white stays exactly 1.
#[cfg_attr(not(unoptimized), inline(always))]
fn encoded<L: Lanes>(light: L) -> L {
    let curved = (light.power(1.0 / 2.4) - 1.0) * 1.055 + 1.0;
    curved.or(light.is_above(0.003_130_8), light * 12.92)
}

#[cfg_attr(not(unoptimized), inline(always))]
fn decoded<L: Lanes>(level: L) -> L {
    let curved = ((level - 1.0) * (1.0 / 1.055) + 1.0).power(2.4);
    curved.or(level.is_above(0.040_45), level * (1.0 / 12.92))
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
