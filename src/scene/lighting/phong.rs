//! Phong's lighting, and flat shading. The CPU uses these directly, and `common/lighting.glsl` gets the numbers as
//! uniforms.

use glam::Vec3;

use super::lights::Incoming;
use crate::base::lanes::{Lanes, Vector3};

/// The parameters of Phong lighting, with a key light, and a weak fill light at the
/// eye so that the shaded side still shows its shape.
pub struct Light {
    /// The unit vector towards the key light in view space, unless the settings give another.
    pub direction: Vec3,
    pub ambient: f32,
    pub diffuse: f32,
    pub fill: f32,
    pub specular: f32,
    pub shininess: f32,
}

/// The default light. It comes from a little above and to the left, which shows shape better than a light at the eye.
pub const LIGHT: Light = Light {
    direction: Vec3::new(-0.36, 0.48, 0.8),
    ambient: 0.2,
    diffuse: 0.62,
    fill: 0.22,
    specular: 0.25,
    shininess: 40.0,
};

impl Light {
    /// The lit colour of a surface point. `normal` and `to_eye` are unit vectors in view space, and `normal` is on the
    /// viewer's side of the surface.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn phong<L: Lanes>(
        &self,
        color: Vector3<L>,
        normal: Vector3<L>,
        to_eye: Vector3<L>,
        incoming: &Incoming<L>,
    ) -> Vector3<L> {
        let facing = normal.dot(incoming.to_light);
        let facing_eye = normal.dot(to_eye);
        // The light's direction, reflected about the normal, is 2 (n·l) n − l.
        let alignment = (facing * facing_eye * 2.0 - incoming.to_light.dot(to_eye)).at_least(0.0);
        let highlight = alignment.power(self.shininess) * self.specular;
        let highlight = highlight.or(facing.is_above(0.0), facing.constant(0.0));
        let from_key = color.scaled(facing.at_least(0.0) * self.diffuse) + Vector3::grey(highlight);
        let from_around = (facing_eye.at_least(0.0) * self.fill + self.ambient) * incoming.exposure;
        color.scaled(from_around) + from_key * incoming.key
    }
}

/// Flat shading. `facing` is the cosine between the triangle's normal and the direction to the light, and `ambient` the
/// brightness of a triangle that faces away.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn flat_color<L: Lanes>(
    color: Vector3<L>,
    facing: L,
    ambient: f32,
    incoming: &Incoming<L>,
) -> Vector3<L> {
    let from_key = incoming.key.scaled(facing.at_least(0.0) * (1.0 - ambient));
    color * (from_key + Vector3::grey(incoming.exposure * ambient))
}
