//! The workspace's light: dragging it, and the octants' environment.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::{DMat3, DVec2};

use super::Workspace;
use crate::tools::split::Side;

impl Workspace {
    /// Aims the key light from a place in the picture, in half heights from its middle with y up. The middle is the
    /// eye's direction, the top edge is straight above, and farther out the light goes behind the model.
    pub fn aim_light(&mut self, place: DVec2) {
        let Some(camera) = self.camera() else { return };
        let angle = FRAC_PI_2 * place.length().min(2.0);
        let in_view = (place.normalize_or_zero() * angle.sin()).extend(angle.cos());
        let [right, up, backward] = camera.axes();
        let in_world =
            camera.turning().inverse() * (DMat3::from_cols(right, up, backward) * in_view);
        // Three decimals are finer than a pixel of the drag, and keep a copied command short.
        let direction = (in_world * 1000.0).round() / 1000.0;
        if self.comparison.edited_side() == Side::A {
            self.tabs.move_light(direction);
        }
        if let Some(lights) = self.edited().options.common_mut().lights() {
            lights.direction = Some(direction);
        }
    }

    /// Gives the octants the environment that was loaded with the document.
    pub(super) fn light_octants(&mut self) {
        let (octants, view) = &mut self.octants;
        let name = &self.document.files().environment;
        if let Some(model) = self.document.model()
            && (name.is_some() || view.environment.is_some())
        {
            // A model is told from another by its address.
            let mut scene = (*octants.scene).clone();
            scene.set_environment(model.scene.environment.clone());
            octants.scene = Arc::new(scene);
            view.environment.clone_from(name);
        }
    }
}
