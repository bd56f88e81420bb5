//! The settings that every technique shares: the picture, the camera and the textures.

use std::path::PathBuf;

use glam::{DVec3, UVec2};

use crate::base::choice::choice;
use crate::settings::{A_PICTURE, ANY_NUMBER, LENGTHS, Role, Setting, SharedUses};
use crate::tools::run::model::ModelFiles;
use crate::{Camera, CameraSettings, Color, Projection, Scene};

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
pub struct ViewOptions {
    pub size: UVec2,
    pub camera: CameraSettings,
    pub frozen_eye: Option<DVec3>,
    pub frozen_target: Option<DVec3>,
    pub background: Option<Color>,
    pub samples: Samples,
    pub texture: Option<PathBuf>,
    pub normal_map: Option<PathBuf>,
}

impl Default for ViewOptions {
    fn default() -> Self {
        Self {
            size: UVec2::new(1280, 720),
            camera: CameraSettings::default(),
            frozen_eye: None,
            frozen_target: None,
            background: None,
            samples: Samples::One,
            texture: None,
            normal_map: None,
        }
    }
}

impl ViewOptions {
    pub fn settings(&mut self, uses: SharedUses) -> Vec<Setting<'_>> {
        let is_perspective = self.camera.ortho.is_none();
        let is_aimed = self.camera.extrinsics.is_none();
        let is_frozen = self.frozen_eye.is_some();
        vec![
            Setting::text("size", &mut self.size, "WxH")
                .help("The picture's width and height in pixels")
                .role(Role::Steered)
                .needs(uses.camera, A_PICTURE),
            Setting::choice("view", &mut self.camera.viewpoint)
                .help("Looks from this side, with the model closely framed")
                .role(Role::Steered)
                .excluding(&["eye"])
                .needs(uses.camera, A_PICTURE),
            Setting::text("eye", &mut self.camera.eye, "X,Y,Z")
                .help("Where the viewer is, in the file's coordinates; by default the model is framed")
                .role(Role::Steered)
                .needs(uses.camera, A_PICTURE),
            Setting::text("target", &mut self.camera.target, "X,Y,Z")
                .help("The point that the viewer looks at; by default the model's centre")
                .role(Role::Steered)
                .needs(uses.camera, A_PICTURE),
            Setting::number("fov", &mut self.camera.fov, 0.001..=179.0)
                .help("The vertical field of view in degrees, 45 by default")
                .usually(10.0..=120.0)
                .if_unset(Camera::DEFAULT_FOV)
                .needs(uses.camera, A_PICTURE)
                .needs(is_perspective, "a perspective projection"),
            Setting::number("ortho", &mut self.camera.ortho, LENGTHS)
                .help("A parallel projection that shows this much of the world above the middle")
                .role(Role::Steered)
                .excluding(&["fov"])
                .needs(uses.camera, A_PICTURE),
            Setting::number("roll", &mut self.camera.roll, ANY_NUMBER)
                .help("Leans the camera to its left by this many degrees")
                .usually(-180.0..=180.0)
                .needs(uses.camera, A_PICTURE)
                .needs(is_aimed, "a camera without --extrinsics"),
            Setting::text("intrinsics", &mut self.camera.intrinsics, "FX,FY,CX,CY")
                .help(
                    "A calibrated camera's focal lengths and principal point, in the pixels of --size; \
                     the first pixel's centre is at 0.5,0.5",
                )
                .role(Role::Steered)
                .excluding(&["fov", "ortho"])
                .needs(uses.camera, A_PICTURE),
            Setting::text("extrinsics", &mut self.camera.extrinsics, "MATRIX")
                .help(
                    "The 12 or 16 numbers, row by row, of the matrix from the world to the camera, \
                     which has x right, y down and z forward",
                )
                .role(Role::Steered)
                .excluding(&["view", "eye", "target", "roll"])
                .needs(uses.camera, A_PICTURE),
            Setting::text("clip", &mut self.camera.clip, "NEAR,FAR")
                .help("The distances of the near and far planes; by default they fit the scene")
                .needs(uses.camera, A_PICTURE),
            Setting::number("turn", &mut self.camera.turn, ANY_NUMBER)
                .help("Turns the model about the up axis by this many degrees")
                .usually(0.0..=360.0)
                .needs(uses.camera, A_PICTURE),
            Setting::choice("up", &mut self.camera.up)
                .help("Which of the file's axes is up")
                .needs(uses.up, A_PICTURE),
            Setting::text("frozen-eye", &mut self.frozen_eye, "X,Y,Z")
                .help(
                    "Culls, picks silhouettes and sets levels as if the eye were here, \
                     to be looked at from --eye",
                )
                .role(Role::Steered)
                .needs(uses.frozen_camera, A_PICTURE),
            Setting::text("frozen-target", &mut self.frozen_target, "X,Y,Z")
                .help("What the frozen eye looks at; by default --target")
                .role(Role::Steered)
                .needs(uses.frozen_camera, A_PICTURE)
                .needs(is_frozen, "--frozen-eye"),
            Setting::color("background", &mut self.background)
                .help("A colour's name, #rrggbb or transparent")
                .needs(uses.background, A_PICTURE),
            Setting::choice("samples", &mut self.samples)
                .help("Samples a pixel, to smooth edges: multisampling on the GPU, supersampling on the CPU")
                .needs(uses.samples, "a picture among the outputs, and no inspector of single samples"),
            Setting::text("texture", &mut self.texture, "FILE")
                .help("A picture to use in place of the materials' textures")
                .needs(uses.texture, "an output that shows a mesh's own colours"),
            Setting::text("normal-map", &mut self.normal_map, "FILE")
                .help("A tangent-space normal map to use in place of the materials'")
                .needs(uses.normal_map, "a picture of a mesh with smooth normals"),
        ]
    }

    /// The table, with what the automatic values come to for this camera and background.
    pub fn settings_in_effect(&mut self, camera: Camera, background: Color) -> Vec<Setting<'_>> {
        let in_effect = |setting| match (&setting, camera.projection) {
            (Setting { flag: "fov", .. }, Projection::Perspective(fov)) => setting.if_unset(fov),
            (Setting { flag: "fov", .. }, Projection::Calibrated(..)) => {
                setting.needs(false, "a camera without --intrinsics")
            }
            (Setting { flag: "fov", .. }, _) => setting.needs(false, "a perspective projection"),
            (
                Setting {
                    flag: "background", ..
                },
                _,
            ) => setting.comes_to(background),
            _ => setting,
        };
        self.settings(SharedUses::ALL)
            .into_iter()
            .map(in_effect)
            .collect()
    }

    /// The original program's camera, if that is given, takes the place of the scene's own.
    pub fn whole_camera(&self, scene: &Scene, original: Option<Camera>) -> Camera {
        let Some(original) = original else {
            return self.camera.camera(scene, self.size);
        };
        let upright = Camera {
            eye: self.camera.up.front() * original.eye.z,
            ..original
        };
        self.camera.laid_over(Some(upright), scene, self.size)
    }

    /// Makes [`Self::whole_camera`] give exactly this one.
    pub fn set_camera(&mut self, camera: Camera) {
        self.forget_camera();
        self.camera.eye = Some(camera.eye);
        self.camera.target = Some(camera.target);
        self.camera.turn = camera.turn;
        self.camera.roll = camera.roll;
        match camera.projection {
            Projection::Calibrated(..) => {
                self.camera.intrinsics = Some(camera.intrinsics(self.size));
            }
            Projection::Perspective(fov) => self.camera.fov = Some(fov),
            Projection::Parallel(half_height) => self.camera.ortho = Some(half_height),
        }
    }

    /// Intrinsics are in pixels, and so change with the size.
    pub fn resize(&mut self, size: UVec2) {
        if let Some(intrinsics) = &mut self.camera.intrinsics {
            *intrinsics = intrinsics.refitted(self.size, size);
        }
        self.size = size;
    }

    pub fn take_camera_of(&mut self, mut other: Self) {
        other.resize(self.size);
        self.camera = CameraSettings {
            clip: self.camera.clip,
            ..other.camera
        };
    }

    pub fn forget_camera(&mut self) {
        self.camera = CameraSettings {
            clip: self.camera.clip,
            turn: self.camera.turn,
            up: self.camera.up,
            ..CameraSettings::default()
        };
    }

    pub fn frozen_camera(&self, camera: Camera) -> Option<Camera> {
        Some(Camera {
            eye: self.frozen_eye?,
            target: self.frozen_target.unwrap_or(camera.target),
            ..camera
        })
    }

    /// The file with these textures on it.
    pub fn model_files(&self, file: Option<PathBuf>) -> ModelFiles {
        ModelFiles {
            file,
            texture: self.texture.clone(),
            normal_map: self.normal_map.clone(),
        }
    }
}
