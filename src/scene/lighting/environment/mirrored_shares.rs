//! The share of even light that a rough mirror sends to the eye: the second half of the split sum.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use crate::scene::lighting::pbr::{fresnel_weight, visibility};

const SAMPLES: u32 = 256;

/// The two factors of the reflectances head-on and at a grazing angle, for an eye at the cosine `facing_eye` from the
/// normal. They add up to at most 1.
pub fn mirrored_shares(facing_eye: f32, roughness: f32) -> Vec2 {
    let facing_eye = facing_eye.max(0.01);
    let to_eye = Vec3::new((1.0 - facing_eye * facing_eye).sqrt(), 0.0, facing_eye);
    let alpha_squared = roughness.powi(4);
    let mut sum = Vec2::ZERO;
    for sample in 0..SAMPLES {
        // Hammersley's points, spread as the microfacets' normals are.
        let along = (sample as f32 + 0.5) / SAMPLES as f32;
        let around = sample.reverse_bits() as f32 / 2f32.powi(32);
        let cosine = ((1.0 - along) / (1.0 + (alpha_squared - 1.0) * along))
            .sqrt()
            .min(1.0);
        let facet =
            (Vec2::from_angle(TAU * around) * (1.0 - cosine * cosine).sqrt()).extend(cosine);
        let on_facet = to_eye.dot(facet);
        let facing_light = 2.0 * on_facet * cosine - facing_eye;
        if facing_light > 0.0 {
            let share =
                4.0 * visibility(alpha_squared, facing_light, facing_eye) * facing_light * on_facet
                    / cosine;
            let grazing = fresnel_weight(on_facet);
            sum += share * Vec2::new(1.0 - grazing, grazing);
        }
    }
    sum / sum.element_sum().max(SAMPLES as f32)
}
