//! The workspace's camera: its default, and how it is moved, framed, spun and frozen.

use super::Workspace;
use crate::app::state::zoom_pan::ZoomPan;
use crate::scene::ViewOptions;
use crate::settings::{ModelKind, Preset};
use crate::tools::scale::fits_original_cameras;
use crate::tools::{Model, Technique};
use crate::{Camera, Up, Viewpoint, scene};

/// Everything that the camera depends on, which is the key of its cache.
pub type CameraInputs = (Model, ViewOptions, Technique, Preset);

impl Workspace {
    /// The view options, with the window's default viewpoint filled in if no camera is set.
    pub fn view_to_draw(&self) -> ViewOptions {
        let mut view = self.view().clone();
        let set = view.camera;
        let is_set = set.viewpoint.is_some()
            || set.eye.is_some()
            || set.target.is_some()
            || set.extrinsics.is_some();
        if !is_set && !self.frames_as_command_line {
            view.camera.viewpoint = self.model().and_then(|model| self.first_viewpoint(model));
        }
        view
    }

    /// The window's default viewpoint, or `None` if the report or the scene has a suitable camera.
    fn first_viewpoint(&self, model: &Model) -> Option<Viewpoint> {
        match (self.tabs.a().preset, model.kind) {
            (Preset::Original, _) if fits_original_cameras(&model.scene) => None,
            // The front view shows the two octants side by side.
            (Preset::Original, _) | (_, ModelKind::Octants) => Some(Viewpoint::Front),
            _ if model.scene.camera().is_some() => None,
            _ => Some(Viewpoint::Iso),
        }
    }

    pub fn camera(&self) -> Option<Camera> {
        let a = self.tabs.a();
        let inputs = (
            self.model()?.clone(),
            self.view_to_draw(),
            a.technique(),
            a.preset,
        );
        let mut last = self.last_camera.borrow_mut();
        last.take_if(|(before, _)| *before != inputs);
        let (_, camera) = last.get_or_insert_with(|| {
            let (model, view, ..) = &inputs;
            let camera = a.camera(view, &model.scene);
            (inputs, camera)
        });
        Some(*camera)
    }

    /// Resets the camera to the window's default, ignoring any that the command line gave.
    pub fn forget_camera(&mut self) {
        self.frames_as_command_line = false;
        self.view_mut().forget_camera();
    }

    /// Restores the camera that the window started with, stops the turntable, and resets a reference's zoom and pan.
    pub fn restore_camera(&mut self) {
        self.navigation.is_spinning = false;
        self.comparison.zoom_pan = ZoomPan::WHOLE;
        self.frames_as_command_line = self.given_view.is_some();
        let mut upright = ViewOptions::default();
        upright.camera.up_axis = self.view().camera.up_axis;
        let given = self.given_view.clone().unwrap_or(upright);
        self.view_mut().copy_camera_from(given);
    }

    /// Applies `change` to the camera, unless the result is invalid, for example by having no view direction.
    pub fn move_camera(&mut self, change: impl FnOnce(Camera) -> Camera) {
        if let Some(camera) = self.camera().map(change)
            && camera.check().is_ok()
        {
            self.view_mut().set_camera(camera);
        }
    }

    /// The model's radius (half the diagonal of its bounding box), which scales the camera's movements.
    pub fn radius(&self) -> f64 {
        self.model()
            .map_or(1.0, |model| scene::radius(model.scene.bounds()))
    }

    /// Fits the model into the view, looking from `viewpoint` or else in the camera's current direction.
    pub fn frame_model(&mut self, viewpoint: Option<Viewpoint>) {
        let Some(Model { scene, .. }) = self.model().cloned() else {
            return;
        };
        let size = self.view().size;
        self.move_camera(|camera| match viewpoint {
            Some(viewpoint) => scene.framed_from(
                viewpoint,
                Camera {
                    roll: 0.0,
                    ..camera
                },
                size,
            ),
            None => scene.closely_framed(camera, size),
        });
    }

    pub fn up_axis(&self) -> Up {
        self.view().camera.up_axis.unwrap_or(self.up_axis_of_file())
    }

    fn up_axis_of_file(&self) -> Up {
        self.model().map_or(Up::Y, |model| model.scene.up())
    }

    pub fn switch_up_axis(&mut self) {
        self.forget_camera();
        let other = if self.up_axis() == Up::Y {
            Up::Z
        } else {
            Up::Y
        };
        self.view_mut().camera.up_axis = (other != self.up_axis_of_file()).then_some(other);
    }

    /// Advances the turntable. The original programs turn the model about the origin. With the default preset, or a
    /// model that the reports' cameras would not show, the camera orbits instead.
    pub fn spin(&mut self, degrees: f64) {
        let is_at_the_origin = self
            .model()
            .is_some_and(|model| fits_original_cameras(&model.scene));
        if self.tabs.a().preset == Preset::Original && is_at_the_origin {
            if self.view().camera.viewpoint.is_some() {
                // Fix the camera: framing the model again at each angle would make it swell and shrink.
                self.move_camera(|camera| camera);
            }
            let turn = &mut self.view_mut().camera.turn;
            *turn = (*turn + degrees) % 360.0;
        } else {
            self.move_camera(|camera| camera.orbited(-degrees));
        }
    }

    pub fn is_frozen(&self) -> bool {
        self.view().frozen_eye.is_some()
    }

    pub fn toggle_frozen(&mut self) {
        let frozen = if self.is_frozen() {
            None
        } else {
            self.camera()
        };
        let view = self.view_mut();
        view.frozen_eye = frozen.map(|camera| camera.eye);
        view.frozen_target = frozen.map(|camera| camera.target);
    }
}
