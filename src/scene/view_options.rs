//! The settings that every technique shares: the picture, the camera and the textures.

use std::path::PathBuf;

use glam::{DVec3, UVec2};

use super::camera::Camera;
use super::camera_settings::CameraSettings;
use super::lighting::LIGHTS;
use super::world::Scene;
use crate::base::choice::choice;
use crate::base::error::require;
use crate::settings::text::TextForm;
use crate::settings::{A_PICTURE, Group, Role, SharedUses, settings, table};
use crate::{Color, Result};

const FROZEN: Group = Group("Frozen camera");
const TEXTURES: Group = Group("Textures");

choice! {
    /// The number of samples in a pixel.
    pub enum Samples {
        One = "1",
        Four = "4",
        Nine = "9",
        Sixteen = "16",
    }
}

impl Samples {
    pub fn count(self) -> u32 {
        (self as u32 + 1).pow(2)
    }
}

settings! {
    pub struct ViewOptions {
        /// The picture's width and height in pixels.
        size: UVec2 = UVec2::new(1280, 720) => text("size", "WxH")
            .role(Role::SetByWindow)
            .needs_output(uses.camera, A_PICTURE),
        /// The camera.
        camera: CameraSettings = CameraSettings::default() => table(uses),
        /// Culls, picks silhouettes and sets levels as if the eye were here, to be looked at from `--eye`.
        frozen_eye: Option<DVec3> = None => text("frozen-eye", "X,Y,Z")
            .group(FROZEN)
            .role(Role::SetByWindow)
            .needs_output(uses.frozen_camera, A_PICTURE),
        /// What the frozen eye looks at; by default `--target`.
        frozen_target: Option<DVec3> = None => text("frozen-target", "X,Y,Z")
            .group(FROZEN)
            .role(Role::SetByWindow)
            .needs_output(uses.frozen_camera, A_PICTURE)
            .needs(now.frozen_eye.is_some(), "--frozen-eye"),
        /// A colour's name, `#rrggbb` or `transparent`. By default it is the scene's, or else white for outlines and
        /// dark grey for the rest.
        background: Option<Color> = None => color("background").needs_output(uses.background, A_PICTURE),
        /// Samples a pixel, to smooth edges: supersampling on the CPU, and on the GPU as much multisampling as it has,
        /// up to 8.
        samples: Samples = Samples::One => choice("samples")
            .needs_output(uses.samples, "a picture among the outputs, and no inspector of single samples"),
        /// The light from all around: `studio` by default, `none`, or an equirectangular panorama in an HDR or EXR
        /// file.
        environment: Option<PathBuf> = None => text("environment", "studio|none|FILE")
            .group(LIGHTS)
            .needs_output(uses.environment, "a picture with --shading pbr"),
        /// A picture to use in place of the materials' textures.
        texture: Option<PathBuf> = None => text("texture", "FILE")
            .group(TEXTURES)
            .needs_output(uses.texture, "an output that shows a mesh's own colours"),
        /// A tangent-space normal map to use in place of the materials'.
        normal_map: Option<PathBuf> = None => text("normal-map", "FILE")
            .group(TEXTURES)
            .needs_output(uses.normal_map, "a picture of a mesh with smooth normals"),
        /// A height map that moves the tessellated surface along its normals: a picture of 8 or 16 bits or of floats.
        height_map: Option<PathBuf> = None => text("displace", "FILE")
            .group(TEXTURES)
            .needs_output(uses.height_map, "tessellate, and a file"),
    }

    fn table(now, uses: SharedUses) {}
}

impl ViewOptions {
    /// Refuses settings that do not go together.
    pub fn check(&self) -> Result<()> {
        let mut own = self.clone();
        let mut defaults = Self::default();
        table::check_exclusions(&table::changed(
            own.table(SharedUses::ALL),
            defaults.table(SharedUses::ALL),
        ))?;
        let has_two_focal_lengths = self.camera.intrinsics.is_some() || self.camera.fov.is_some();
        require!(
            !has_two_focal_lengths
                || self
                    .camera
                    .lens
                    .is_none_or(|lens| lens.intrinsics().is_none()),
            "--lens has a focal length of its own; beside --intrinsics or --fov, give it only its coefficients"
        );
        match (self.camera.eye, self.camera.target) {
            (Some(eye), Some(target)) => Camera::new(eye, target).check(),
            _ => Ok(()),
        }
    }

    /// The warning for intrinsics that come without the size of their picture.
    pub fn warning_of_default_size(&self) -> Option<String> {
        self.camera.calibration()?;
        let flag = if self.camera.intrinsics.is_some() {
            "--intrinsics are"
        } else {
            "--lens is"
        };
        let size = self.size.to_text();
        Some(format!(
            "{flag} taken to be in the pixels of a {size} picture; give --size"
        ))
    }

    /// The camera that the settings come to. An `original` program's camera takes the place of the scene's own.
    pub fn resolved_camera(&self, scene: &Scene, original: Option<Camera>) -> Camera {
        let Some(original) = original else {
            return self.camera.camera(scene, self.size);
        };
        let upright = Camera {
            eye: self.camera.up_in(scene).front() * original.eye.z,
            ..original
        };
        self.camera.laid_over(Some(upright), scene, self.size)
    }
}
