//! Operations on `ViewOptions`, the camera and picture settings that every technique shares.

use std::path::PathBuf;

use glam::UVec2;

use super::run::model::ModelFiles;
use crate::scene::ViewOptions;
use crate::settings::{Setting, SharedUses};
use crate::{Camera, CameraSettings, Color, Projection};

impl ViewOptions {
    /// The table of settings, with the automatic field of view and background resolved to those of `camera` and
    /// `background`.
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
            ) => setting.resolves_to(background),
            _ => setting,
        };
        self.table(SharedUses::ALL)
            .into_iter()
            .map(in_effect)
            .collect()
    }

    /// The settings of a camera that [`Self::set_camera`] has stored: its eye and its target, and its lens unless that
    /// is a field of view, which has a control of its own.
    pub fn camera_to_type(&mut self) -> Vec<Setting<'_>> {
        let mut flags = vec!["eye", "target"];
        flags.extend(self.camera.ortho.map(|_| "ortho"));
        flags.extend(self.camera.intrinsics.map(|_| "intrinsics"));
        flags.extend(self.camera.lens.map(|_| "lens"));
        let mut settings = self.table(SharedUses::ALL);
        settings.retain(|setting| flags.contains(&setting.flag));
        settings
    }

    /// Stores `camera` in the settings, so that [`Self::resolved_camera`] gives exactly that camera.
    pub fn set_camera(&mut self, camera: Camera) {
        // A lens that is switched off is not in `camera`, and is kept so that it can be switched on again.
        let calibration = self.camera.calibration();
        let idle_lens = calibration
            .map_or(self.camera.lens, |own| own.lens())
            .filter(|_| !self.camera.distortion);
        self.forget_camera();
        self.camera.eye = Some(camera.eye);
        self.camera.target = Some(camera.target);
        self.camera.turn = camera.turn;
        self.camera.roll = camera.roll;
        match camera.projection {
            Projection::Calibrated(..) => {
                self.camera.set_calibration(camera.intrinsics(self.size));
                self.camera.lens = self.camera.lens.or(idle_lens);
            }
            Projection::Perspective(fov) => self.camera.fov = Some(fov),
            Projection::Parallel(half_height) => self.camera.ortho = Some(half_height),
        }
    }

    /// Changes the picture's size. Intrinsics are in pixels, and so change with it.
    pub fn resize(&mut self, size: UVec2) {
        if let Some(intrinsics) = self.camera.calibration() {
            self.camera
                .set_calibration(intrinsics.refitted(self.size, size));
        }
        self.size = size;
    }

    /// Copies the camera settings of `other`, adapted to this picture's size. The near and far planes are kept.
    pub fn copy_camera_from(&mut self, mut other: Self) {
        other.resize(self.size);
        self.camera = CameraSettings {
            clip: self.camera.clip,
            ..other.camera
        };
    }

    /// Resets the camera settings, except for the near and far planes, the model's turn and the up axis.
    pub fn forget_camera(&mut self) {
        self.camera = CameraSettings {
            clip: self.camera.clip,
            turn: self.camera.turn,
            up_axis: self.camera.up_axis,
            distortion: self.camera.distortion,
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

    /// Takes the names of the maps from a model's files.
    pub fn name_maps_of(&mut self, files: ModelFiles) {
        self.texture = files.texture;
        self.normal_map = files.normal_map;
        self.height_map = files.height_map;
        self.environment = files.environment;
    }

    /// The files to load: `file`, and the maps that these options name.
    pub fn model_files(&self, file: Option<PathBuf>) -> ModelFiles {
        ModelFiles {
            file,
            texture: self.texture.clone(),
            normal_map: self.normal_map.clone(),
            height_map: self.height_map.clone(),
            environment: self.environment.clone(),
        }
    }
}
