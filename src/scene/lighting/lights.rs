//! The settings of the light, which every technique with a lit picture has.

use glam::{DVec3, Vec3};

use super::environment::Environment;
use super::phong::LIGHT;
use crate::base::error::require;
use crate::base::lanes::{Lanes, Vector3};
use crate::picture::srgb;
use crate::scene::View;
use crate::settings::{A_PICTURE, Group, settings, table};
use crate::{Color, Result};

pub const LIGHTS: Group = Group("Light");
const LIT: &str = "a shading that is lit, and not the original's light";

/// The key light's usual strength in an environment. With the studio's own light, that makes white just white.
const STRENGTH_IN_ENVIRONMENT: f32 = 0.45;

settings! {
    /// The key light, and the shadows that a lit picture has. The light from all around is the scene's
    /// [`Environment`].
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct Lights {
        /// Whether the key light casts shadows.
        shadows: bool = false => switch("shadows").group(LIGHTS).needs_output(is_drawn, A_PICTURE).needs(is_lit, LIT),
        /// Darkens pockets and corners, which less of the surrounding light reaches.
        occlusion: bool = false => switch("occlusion")
            .group(LIGHTS)
            .needs_output(is_drawn, A_PICTURE)
            .needs(is_lit, LIT),
        /// Lays a floor under the model, of which only the shadows and the occlusion are seen.
        ground: bool = false => switch("ground")
            .group(LIGHTS)
            .needs_output(is_drawn, A_PICTURE)
            .needs(is_lit, LIT)
            .needs(now.shadows || now.occlusion, "--shadows on or --occlusion on"),
        /// The direction towards the key light, in the file's coordinates. By default it stays above the viewer's left
        /// shoulder; in the window, drag it with Ctrl.
        direction: Option<DVec3> = None => text("light-direction", "X,Y,Z")
            .group(LIGHTS)
            .needs_output(is_drawn, A_PICTURE)
            .needs(is_lit, LIT),
        /// The key light's colour.
        color: Option<Color> = None => color("light-color")
            .group(LIGHTS)
            .resolves_to(Color::WHITE)
            .needs_output(is_drawn, A_PICTURE)
            .needs(is_lit, LIT),
        /// The key light's strength, by default 1. With `pbr` it is 0.45 in the studio, and under a panorama there is
        /// no key light unless it is given a direction, a colour or shadows.
        strength: Option<f32> = None => number("light-strength", 0.0..=1000.0)
            .group(LIGHTS)
            .usually(0.0..=3.0)
            .needs_output(is_drawn, A_PICTURE)
            .needs(is_lit, LIT),
    }

    fn table(now, is_drawn: bool, is_lit: bool) {}
}

/// How a picture turns light into colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightModel {
    /// The colours do not depend on the light.
    Unlit,
    /// Light multiplies sRGB levels, as in flat, toon and Phong shading.
    Classic,
    /// glTF's model, in linear light.
    Physical,
}

/// The key light of one frame.
#[derive(Clone, Copy)]
pub struct KeyLight {
    /// The unit vector towards the light, in view space.
    pub direction: Vec3,
    /// The colour times the strength: in linear light for [`LightModel::Physical`], and otherwise in sRGB.
    pub color: Vec3,
    /// Whether flat shading is lit from `direction`, and not from the eye.
    pub lights_flat_shading: bool,
}

/// The light that arrives at a point.
#[derive(Clone, Copy)]
pub struct Incoming<L> {
    /// The unit vector towards the key light, in view space.
    pub to_light: Vector3<L>,
    /// The key light's colour, darkened by its shadow and by occlusion.
    pub key: Vector3<L>,
    /// The factor by which occlusion darkens the surrounding light.
    pub exposure: L,
}

impl Lights {
    pub(crate) const DEFAULT: Self = Self {
        shadows: false,
        occlusion: false,
        ground: false,
        direction: None,
        color: None,
        strength: None,
    };

    /// All that helps the eye to read a shape.
    #[cfg(any(feature = "app", test))]
    pub(crate) const FULL: Self = Self {
        shadows: true,
        occlusion: true,
        ground: true,
        ..Self::DEFAULT
    };

    pub(crate) fn check(&self) -> Result<()> {
        require!(
            self.direction
                .is_none_or(|direction| direction.try_normalize().is_some()),
            "the light's direction has no length, or is not finite; give --light-direction a vector such as 1,2,1"
        );
        let mut copy = *self;
        table::check_ranges(copy.table(true, true))
    }

    /// The settings that have an effect on a picture with this model.
    pub(crate) fn in_effect(&self, model: LightModel) -> Self {
        if model == LightModel::Unlit {
            return Self::DEFAULT;
        }
        Self {
            ground: self.ground && (self.shadows || self.occlusion),
            ..*self
        }
    }

    /// The background of a picture that is given none. On dark grey, a floor's shadow would not be seen.
    pub(crate) fn default_background(&self, model: LightModel) -> Color {
        if self.ground && model != LightModel::Unlit {
            Color::SLATE
        } else {
            Color::CHARCOAL
        }
    }

    /// The unit vector towards the key light, in the world.
    pub(crate) fn direction_in_world(&self, view: &View) -> DVec3 {
        let with_viewer = || {
            view.view_from_world
                .transpose()
                .transform_vector3(LIGHT.direction.as_dvec3())
        };
        self.direction.unwrap_or_else(with_viewer).normalize()
    }

    pub(crate) fn key(
        &self,
        model: LightModel,
        environment: &Environment,
        view: &View,
    ) -> KeyLight {
        let in_view = |direction: DVec3| {
            view.view_from_world
                .transform_vector3(direction.normalize())
                .normalize()
                .as_vec3()
        };
        let mut color = self.color.unwrap_or(Color::WHITE).to_vec4().truncate();
        let mut usual_strength = 1.0;
        if model == LightModel::Physical {
            color = srgb::to_linear(color);
            let is_asked_for = self.direction.is_some() || self.color.is_some() || self.shadows;
            if environment.is_panorama() && !is_asked_for {
                usual_strength = 0.0;
            } else if !environment.is_none() {
                usual_strength = STRENGTH_IN_ENVIRONMENT;
            }
        }
        KeyLight {
            direction: self.direction.map_or(LIGHT.direction, in_view),
            color: color * self.strength.unwrap_or(usual_strength),
            lights_flat_shading: self.direction.is_some() || self.shadows,
        }
    }
}

impl KeyLight {
    /// The key light of the default settings.
    pub const USUAL: Self = Self {
        direction: LIGHT.direction,
        color: Vec3::ONE,
        lights_flat_shading: false,
    };

    /// What arrives at a point that nothing shades. `like` only says which instruction set to use.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn unshaded<L: Lanes>(&self, like: Vector3<L>) -> Incoming<L> {
        Incoming {
            to_light: like.constant(self.direction),
            key: like.constant(self.color),
            exposure: like.x.constant(1.0),
        }
    }
}
