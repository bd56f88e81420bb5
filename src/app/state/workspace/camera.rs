//! The workspace's camera.

use super::Workspace;
use crate::app::state::navigation;
use crate::tools::Preset;
use crate::{Camera, Projection, scene};

impl Workspace {
    pub fn camera(&self) -> Option<Camera> {
        Some(self.tabs.a().camera(self.view(), &self.model()?.scene))
    }

    /// A change that leaves no direction to look in is not made.
    pub fn move_camera(&mut self, change: impl FnOnce(Camera) -> Camera) {
        if let Some(camera) = self.camera().map(change)
            && camera.check().is_ok()
        {
            self.view_mut().set_camera(camera);
        }
    }

    /// Of the model, which sets the pace of moves.
    pub fn radius(&self) -> f64 {
        self.model()
            .map_or(1.0, |model| scene::radius(model.scene.bounds()))
    }

    pub fn frame_model(&mut self) {
        let Some(model) = self.model().cloned() else {
            return;
        };
        let size = self.view().size;
        self.move_camera(|camera| match camera.projection {
            Projection::Perspective(_) => model.scene.framed(camera, size),
            Projection::Parallel(_) => {
                let in_perspective = navigation::with_other_projection(camera);
                navigation::with_other_projection(model.scene.framed(in_perspective, size))
            }
        });
    }

    /// The originals turn the model about the origin. Any other may be far from there, and is circled.
    pub fn spin(&mut self, degrees: f64) {
        if self.tabs.a().preset == Preset::Original {
            let turn = &mut self.view_mut().turn;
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
