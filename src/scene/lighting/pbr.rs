//! glTF's metallic-roughness model (glTF 2.0, appendix B), in linear light. `lighting/pbr.glsl` has the same formulas.
//!
//! A surface is a diffuse base under a rough mirror. The mirror is made of *microfacets*, whose slopes spread by α, the
//! square of the roughness. A dielectric mirrors about 4% of the light, and a metal mirrors its base colour and has no
//! diffuse part.

use glam::Vec3;

use super::environment::EnvironmentLight;
use super::lights::Incoming;
use crate::base::lanes::{Lanes, Vector3};
use crate::scene::material::MaterialPoint;

/// A smoother surface would mirror the key light in a point of infinite brightness.
const LEAST_ROUGHNESS: f32 = 0.04;

/// The parameters of the model at a point.
struct Brdf<L> {
    diffuse: Vector3<L>,
    /// The share of the light that is mirrored head-on, and at a grazing angle.
    head_on: Vector3<L>,
    grazing: Vector3<L>,
    roughness: L,
    normal: Vector3<L>,
    to_eye: Vector3<L>,
    /// The cosine between the normal and the direction to the eye.
    facing_eye: L,
}

/// The light that leaves a point towards the eye. The key light's unit is such that, at 1, it makes a matte white
/// surface that faces it send back 1.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn radiance<L: Lanes>(
    material: &MaterialPoint<L>,
    normal: Vector3<L>,
    to_eye: Vector3<L>,
    incoming: &Incoming<L>,
    environment: Option<&EnvironmentLight>,
) -> Vector3<L> {
    let color = material.linear_color();
    let metallic = material.metallic();
    let reflectance = material.factors.reflectance;
    // No real dielectric is under 2%, so less than that is taken to mean that the surface has no shine.
    let shine = (50.0 * reflectance.max_element()).min(1.0);
    let brdf = Brdf {
        diffuse: color.scaled(metallic.one_minus()),
        head_on: color.constant(reflectance).lerp(color, metallic),
        grazing: Vector3::grey(metallic * (1.0 - shine) + shine),
        roughness: material.roughness(),
        normal,
        to_eye,
        facing_eye: normal.dot(to_eye).within(1e-4, 1.0),
    };
    let mut radiance = brdf.of_key_light(incoming.to_light) * incoming.key;
    if let Some(environment) = environment {
        let exposure = incoming.exposure * material.exposure();
        radiance = radiance + brdf.of_environment(environment).scaled(exposure);
    }
    match material.emitted() {
        Some(emitted) => radiance + emitted,
        None => radiance,
    }
}

/// Smith's shadowing and masking between microfacets, divided by 4 (n·l) (n·v).
#[cfg_attr(not(unoptimized), inline(always))]
pub fn visibility<L: Lanes>(alpha_squared: L, facing_light: L, facing_eye: L) -> L {
    let rest = alpha_squared.one_minus();
    let of_light =
        facing_light + (alpha_squared + rest * facing_light * facing_light).square_root();
    let of_eye = facing_eye + (alpha_squared + rest * facing_eye * facing_eye).square_root();
    rest.constant(1.0) / (of_light * of_eye)
}

/// Schlick's weight of the grazing reflectance, for light that meets a microfacet at this cosine.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn fresnel_weight<L: Lanes>(cosine: L) -> L {
    let rest = cosine.one_minus();
    let squared = rest * rest;
    squared * squared * rest
}

impl<L: Lanes> Brdf<L> {
    /// π times the BRDF, times the cosine of the light's angle.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn of_key_light(&self, to_light: Vector3<L>) -> Vector3<L> {
        let roughness = self.roughness.at_least(LEAST_ROUGHNESS);
        let alpha = roughness * roughness;
        let alpha_squared = alpha * alpha;
        let halfway = (to_light + self.to_eye).normalize_or_zero();
        let facing_light = self.normal.dot(to_light).at_least(0.0);

        // The GGX distribution. The sine comes from a cross product, since 1 − cos² would lose a sharp highlight.
        let tilt = self.normal.cross(halfway);
        let spread = tilt.dot(tilt) * alpha_squared.one_minus() + alpha_squared;
        let distribution = alpha_squared / (spread * spread);

        let mirrored = distribution * visibility(alpha_squared, facing_light, self.facing_eye);
        let fresnel = self.head_on.lerp(
            self.grazing,
            fresnel_weight(halfway.dot(self.to_eye).within(0.0, 1.0)),
        );
        let white = fresnel.constant(Vec3::ONE);
        ((white - fresnel) * self.diffuse + fresnel.scaled(mirrored)).scaled(facing_light)
    }

    /// The environment's light, by the split sum (Karis, "Real Shading in Unreal Engine 4", 2013). Light that bounces
    /// between microfacets is added back (Fdez-Agüera, "A Multiple-Scattering Microfacet Model for Real-Time
    /// Image-based Lighting", 2019), and the diffuse base gets only what is left. So no surface sends back more than
    /// it receives.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn of_environment(&self, environment: &EnvironmentLight) -> Vector3<L> {
        let white = self.normal.constant(Vec3::ONE);
        let [of_head_on, of_grazing] = environment
            .atlas
            .mirrored_shares(self.facing_eye, self.roughness);
        let once = self.head_on.scaled(of_head_on) + self.grazing.scaled(of_grazing);
        let mean = self
            .head_on
            .lerp(self.grazing, of_head_on.constant(1.0 / 21.0));
        let kept = mean.scaled((of_head_on + of_grazing).one_minus());
        let rest = white - kept;
        let repeatedly = once * Vector3::new(kept.x / rest.x, kept.y / rest.y, kept.z / rest.z);
        let scattered = repeatedly + self.diffuse * (white - once - repeatedly);

        // A rough surface's lobe leans from the mirror's direction towards the normal.
        let mirror = self.normal.scaled(self.normal.dot(self.to_eye) * 2.0) - self.to_eye;
        let lobe = mirror.lerp(self.normal, self.roughness * self.roughness);
        once * environment.blurred(lobe, self.roughness)
            + scattered * environment.diffuse(self.normal)
    }
}

/// Khronos's PBR Neutral tone mapping. It takes off the 4% that dielectrics mirror, so that a base colour under even
/// light comes out as it is, and compresses only what is brighter than 0.76.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn tone_mapped<L: Lanes>(radiance: Vector3<L>) -> Vector3<L> {
    const KNEE: f32 = 0.76;
    const DESATURATION: f32 = 0.15;
    let least = radiance
        .x
        .lesser(radiance.y)
        .lesser(radiance.z)
        .at_most(0.08);
    let color = radiance - Vector3::grey(least - least * least * 6.25);

    let peak = color.x.greater(color.y).greater(color.z).at_least(KNEE);
    let room = 1.0 - KNEE;
    let new_peak = (peak.constant(room * room) / (peak + (room - KNEE))).one_minus();
    let whiteness = (peak.constant(1.0) / ((peak - new_peak) * DESATURATION + 1.0)).one_minus();
    color
        .scaled(new_peak / peak)
        .lerp(Vector3::grey(new_peak), whiteness)
}
