//! Keeping the model in view when a split or a panel takes room from the picture.
//!
//! A camera has a fixed vertical field of view, so a narrower picture loses its sides. The lens is then widened just
//! enough to show what it showed before, and put back when the room returns. The eye does not move.

use glam::UVec2;

use super::Workspace;
use crate::{Camera, Projection};

/// A change of the picture's shape by a smaller factor, as when a bar wraps, leaves the camera alone.
const LEAST_CHANGE: f64 = 1.1;
/// The share of the picture's width that a model reaches once the lens is widened.
const FILL: f64 = 0.94;

#[derive(Default)]
pub struct Fitting {
    /// The size of the window when the picture was last laid out, in pixels.
    window: Option<UVec2>,
    widening: Option<Widening>,
}

#[derive(Clone, Copy)]
struct Widening {
    before: Projection,
    aspect_before: f64,
    after: Projection,
}

impl Fitting {
    /// Makes the next layout leave the camera as it is.
    pub fn forget(&mut self) {
        *self = Self::default();
    }
}

fn aspect_of(size: UVec2) -> f64 {
    f64::from(size.x) / f64::from(size.y)
}

impl Workspace {
    /// Gives the picture a size, in a window of the size `window`.
    pub fn resize_view(&mut self, size: UVec2, window: UVec2) {
        let is_same_window = self.fitting.window.replace(window) == Some(window);
        let before = self.view().size;
        if before == size {
            return;
        }
        self.record_changes();
        self.view_mut().resize(size);
        let change = aspect_of(before) / aspect_of(size);
        let is_reshaped = change.max(change.recip()) > LEAST_CHANGE;
        if is_same_window && is_reshaped && self.comparison.fixed_size().is_none() {
            self.keep_model_in_view(aspect_of(before));
        }
        self.pass_over_changes();
    }

    fn keep_model_in_view(&mut self, aspect_before: f64) {
        let (Some(model), Some(camera)) = (self.model().cloned(), self.camera()) else {
            return;
        };
        let earlier = self
            .fitting
            .widening
            .take()
            .filter(|widening| widening.after == camera.projection);
        let (before, aspect_before) = earlier
            .map_or((camera.projection, aspect_before), |earlier| {
                (earlier.before, earlier.aspect_before)
            });

        let size = self.view().size;
        let reach = model.scene.horizontal_reach(
            &Camera {
                projection: before,
                ..camera
            },
            size,
        );
        let factor = (reach / FILL).min(aspect_before / aspect_of(size));
        let mut after = before;
        if reach > 1.0 && factor > 1.0 {
            after = widened(before, factor);
            self.fitting.widening = Some(Widening {
                before,
                aspect_before,
                after,
            });
        }
        if after != camera.projection {
            self.move_camera(|camera| Camera {
                projection: after,
                ..camera
            });
        }
    }
}

/// The projection that shows `factor` times as much. A calibrated one is a measurement, and stays as it is.
fn widened(projection: Projection, factor: f64) -> Projection {
    match projection {
        Projection::Perspective(fov) => {
            let slope = (fov / 2.0).to_radians().tan() * factor;
            Projection::Perspective(2.0 * slope.atan().to_degrees())
        }
        Projection::Parallel(half_height) => Projection::Parallel(half_height * factor),
        Projection::Calibrated(..) => projection,
    }
}
