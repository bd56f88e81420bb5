//! All the light of one frame on the CPU, and the colour that it gives a point.

use super::occlusion::OcclusionMap;
use super::shadow_map::ShadowLookup;
use crate::base::lanes::{Lanes, Vector3};
use crate::raster::settings::Shading;
use crate::scene::lighting::{EnvironmentLight, Incoming, KeyLight, LIGHT, flat_color, pbr};
use crate::scene::material::{MaterialPoint, TangentFrame};

pub struct FrameLight<'a> {
    pub key: KeyLight,
    pub environment: Option<EnvironmentLight>,
    pub shadows: Option<ShadowLookup<'a>>,
    pub occlusion: Option<&'a OcclusionMap>,
}

/// Where a point is and how it faces, in view space.
pub struct Whereabouts<L> {
    pub frame: TangentFrame<L>,
    /// The unit vector towards the eye.
    pub to_eye: Vector3<L>,
    /// The cosine between the triangle's normal and the direction from its centre to the eye, in flat shading only.
    pub flat_brightness: L,
    /// The point, and its triangle's unit normal on the viewer's side. They are known only if the light
    /// [needs them](FrameLight::needs_positions).
    pub position: Vector3<L>,
    pub face_normal: Vector3<L>,
}

impl FrameLight<'_> {
    pub fn needs_positions(&self) -> bool {
        self.shadows.is_some() || self.occlusion.is_some() || self.key.lights_flat_shading
    }

    /// A point's colour in sRGB, in one of the shadings that read its material.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn color<L: Lanes>(
        &self,
        shading: Shading,
        material: &MaterialPoint<L>,
        point: &Whereabouts<L>,
    ) -> Vector3<L> {
        let normal = material.normal(&point.frame);
        if shading == Shading::Normal {
            let half = Vector3::grey(normal.x.constant(0.5));
            return normal * half + half;
        }
        let is_unlit = shading == Shading::Unlit || material.factors.is_unlit;
        let mut incoming = self.key.unshaded(normal);
        if !is_unlit {
            self.darken(&mut incoming, shading, point);
        }
        if shading == Shading::Pbr && !is_unlit {
            let radiance = pbr::radiance(
                material,
                normal,
                point.to_eye,
                &incoming,
                self.environment.as_ref(),
            );
            return pbr::tone_mapped(radiance).to_srgb();
        }
        let color = material.base_color();
        if is_unlit {
            color
        } else if shading == Shading::Smooth {
            material.with_emission(LIGHT.phong(color, normal, point.to_eye, &incoming))
        } else if self.key.lights_flat_shading {
            flat_color(
                color,
                point.face_normal.dot(incoming.to_light),
                LIGHT.ambient,
                &incoming,
            )
        } else {
            flat_color(color, point.flat_brightness, 0.0, &incoming)
        }
    }

    /// Occlusion is exaggerated, since a picture shows only some of what occludes a point, and is there to show shape.
    /// In linear light, it multiplies the key light once and the surrounding light twice. An sRGB level is about the
    /// root of its light.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn darken<L: Lanes>(
        &self,
        incoming: &mut Incoming<L>,
        shading: Shading,
        point: &Whereabouts<L>,
    ) {
        if let Some(shadows) = &self.shadows {
            let share = shadows.light_at(point.position, point.face_normal, incoming.to_light);
            incoming.key = incoming.key.scaled(share);
        }
        if let Some(occlusion) = self.occlusion {
            let mut share = occlusion.exposure_at(point.position, point.face_normal);
            if shading != Shading::Pbr {
                share = share.square_root();
            }
            incoming.key = incoming.key.scaled(share);
            incoming.exposure = share * share;
        }
    }
}
