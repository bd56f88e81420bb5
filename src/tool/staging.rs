//! The settings that every technique shares: the picture, the camera and the textures.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, UVec2};

use super::{Control, Setting};
use crate::base::choice::choice;
use crate::{Camera, Color, Picture, Projection, Result, Scene, Up};

choice! {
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

#[derive(Clone, Debug, PartialEq)]
pub struct Staging {
    pub size: UVec2,
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub fov: Option<f64>,
    pub ortho: Option<f64>,
    pub clip: Option<[f64; 2]>,
    pub turn: f64,
    pub up: Up,
    pub frozen_eye: Option<DVec3>,
    pub frozen_target: Option<DVec3>,
    pub background: Option<Color>,
    pub samples: Samples,
    pub texture: Option<PathBuf>,
    pub normal_map: Option<PathBuf>,
}

impl Default for Staging {
    fn default() -> Self {
        Self {
            size: UVec2::new(1280, 720),
            eye: None,
            target: None,
            fov: None,
            ortho: None,
            clip: None,
            turn: 0.0,
            up: Up::Y,
            frozen_eye: None,
            frozen_target: None,
            background: None,
            samples: Samples::One,
            texture: None,
            normal_map: None,
        }
    }
}

impl Staging {
    pub fn settings(&mut self) -> Vec<Setting<'_>> {
        let is_perspective = self.ortho.is_none();
        vec![
            Setting::new(
                "size",
                &mut self.size,
                "The picture's width and height in pixels",
            ),
            Setting::new(
                "eye",
                &mut self.eye,
                "Where the viewer is, in the file's coordinates; by default the model is framed",
            ),
            Setting::new(
                "target",
                &mut self.target,
                "The point in the middle of the picture; by default the model's centre",
            ),
            Setting::new(
                "fov",
                &mut self.fov,
                "The vertical field of view in degrees, 45 by default",
            )
            .range(0.001..=179.0, 10.0..=120.0)
            .if_unset(Camera::DEFAULT_FOV)
            .when(is_perspective),
            Setting::new(
                "ortho",
                &mut self.ortho,
                "A parallel projection that shows this much of the world above the middle",
            )
            .range(Control::LENGTHS, 0.01..=100.0)
            .excluding("fov"),
            Setting::new(
                "clip",
                &mut self.clip,
                "The distances of the near and far planes; by default they fit the scene",
            ),
            Setting::new(
                "turn",
                &mut self.turn,
                "Turns the model about the up axis by this many degrees",
            )
            .range(f64::MIN..=f64::MAX, 0.0..=360.0),
            Setting::new("up", &mut self.up, "Which of the file's axes is up"),
            Setting::new(
                "frozen-eye",
                &mut self.frozen_eye,
                "Culls, picks silhouettes and sets levels as if the eye were here, to be looked at from --eye",
            ),
            Setting::new(
                "frozen-target",
                &mut self.frozen_target,
                "What the frozen eye looks at; by default --target",
            ),
            Setting::new(
                "background",
                &mut self.background,
                "A colour's name, #rrggbb or transparent",
            ),
            Setting::new(
                "samples",
                &mut self.samples,
                "Samples a pixel, to smooth edges: multisampling on the GPU, supersampling on the CPU",
            ),
            Setting::new(
                "texture",
                &mut self.texture,
                "A PNG, JPEG or TGA picture to use in place of the materials' textures",
            ),
            Setting::new(
                "normal-map",
                &mut self.normal_map,
                "A tangent-space normal map to use in place of the materials'",
            ),
        ]
    }

    /// What is not set here is taken from `preset`, else from the scene's own camera, else by framing.
    pub fn camera(&self, scene: &Scene, preset: Option<Camera>) -> Camera {
        let from_file = scene.camera();
        let preset = preset
            .map(|camera| Camera {
                eye: self.up.front() * camera.eye.z,
                ..camera
            })
            .or(from_file);
        let base = preset.unwrap_or(Camera::new(self.up.front(), DVec3::ZERO));
        let projection = self
            .ortho
            .map(Projection::Parallel)
            .or(self.fov.map(Projection::Perspective))
            .unwrap_or(base.projection);
        let camera = Camera {
            projection,
            clip: self.clip,
            turn: self.turn,
            up: self.up,
            ..base
        };
        let camera = if preset.is_some() || self.eye.and(self.target).is_some() {
            camera
        } else {
            scene.framed(camera, self.size)
        };
        let target = self.target.unwrap_or(camera.target);
        let moved_along = if preset.is_some() {
            camera.eye
        } else {
            target + (camera.eye - camera.target)
        };
        Camera {
            eye: self.eye.unwrap_or(moved_along),
            target,
            ..camera
        }
    }

    /// Makes [`Self::camera`] give exactly this one.
    pub fn set_camera(&mut self, camera: Camera) {
        self.eye = Some(camera.eye);
        self.target = Some(camera.target);
        self.turn = camera.turn;
        (self.fov, self.ortho) = match camera.projection {
            Projection::Perspective(fov) => (Some(fov), None),
            Projection::Parallel(half_height) => (None, Some(half_height)),
        };
    }

    pub fn frozen(&self, camera: Camera) -> Option<Camera> {
        self.frozen_eye.map(|eye| Camera {
            eye,
            target: self.frozen_target.unwrap_or(camera.target),
            ..camera
        })
    }

    /// Puts `--texture` and `--normal-map` on a scene.
    pub fn dress(&self, scene: &mut Scene) -> Result<()> {
        let load = |path: &Option<PathBuf>| {
            path.as_ref()
                .map(|path| Picture::load(path).map(Arc::new))
                .transpose()
        };
        scene.texture = load(&self.texture)?;
        scene.normal_map = load(&self.normal_map)?;
        scene.sources.extend(
            [&self.texture, &self.normal_map]
                .into_iter()
                .flatten()
                .cloned(),
        );
        Ok(())
    }
}
