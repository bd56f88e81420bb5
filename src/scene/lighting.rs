//! The light of the default shading. The CPU uses it directly, and `common/lighting.glsl` gets it as uniforms.

use glam::Vec3;

/// The parameters of Phong lighting, with a white key light that is fixed to the viewer, and a weak fill light at the
/// eye so that the shaded side still shows its shape.
pub struct Light {
    /// The unit vector towards the key light, in view space.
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
    #[inline]
    pub fn phong(&self, color: Vec3, normal: Vec3, to_eye: Vec3) -> Vec3 {
        let facing = normal.dot(self.direction).max(0.0);
        let alignment = (-self.direction).reflect(normal).dot(to_eye).max(0.0);
        let highlight = if facing > 0.0 {
            alignment.powf(self.shininess)
        } else {
            0.0
        };
        color * (self.ambient + self.diffuse * facing + self.fill * normal.dot(to_eye).max(0.0))
            + self.specular * highlight
    }
}
