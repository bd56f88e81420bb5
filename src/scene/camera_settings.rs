//! A camera that is given in part, as the command line's flags give it.

use glam::{DVec3, UVec2};

use super::calibration::{Extrinsics, Intrinsics};
use super::camera::{Camera, Projection, Up};
use super::framing::Viewpoint;
use super::world::Scene;

/// What is not set here is taken from the scene's own camera, or else found by framing the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CameraSettings {
    /// Looks from this side, with the model closely framed.
    pub viewpoint: Option<Viewpoint>,
    /// Where the viewer is.
    pub eye: Option<DVec3>,
    /// The point that the viewer looks at.
    pub target: Option<DVec3>,
    /// The vertical field of view, in degrees.
    pub fov: Option<f64>,
    /// The half height of a parallel projection. It overrules `fov`.
    pub ortho: Option<f64>,
    /// In the pixels of the picture. They overrule `fov` and `ortho`.
    pub intrinsics: Option<Intrinsics>,
    /// They overrule `viewpoint`, `eye`, `target` and `roll`.
    pub extrinsics: Option<Extrinsics>,
    /// As [`Camera::roll`].
    pub roll: f64,
    /// As [`Camera::clip`].
    pub clip: Option<[f64; 2]>,
    /// As [`Camera::turn`].
    pub turn: f64,
    /// As [`Camera::up`]; y unless set.
    pub up: Up,
}

impl Default for CameraSettings {
    fn default() -> Self {
        Self {
            viewpoint: None,
            eye: None,
            target: None,
            fov: None,
            ortho: None,
            intrinsics: None,
            extrinsics: None,
            roll: 0.0,
            clip: None,
            turn: 0.0,
            up: Up::Y,
        }
    }
}

impl CameraSettings {
    /// The camera that they come to, for a picture of this size.
    pub fn camera(&self, scene: &Scene, size: UVec2) -> Camera {
        self.laid_over(scene.camera(), scene, size)
    }

    /// The same, with `given` in place of the scene's own camera.
    pub(crate) fn laid_over(&self, given: Option<Camera>, scene: &Scene, size: UVec2) -> Camera {
        let mut camera = given.unwrap_or(Camera::new(self.up.front(), DVec3::ZERO));
        camera.clip = self.clip;
        camera.turn = self.turn;
        camera.up = self.up;
        camera.roll = self.roll;
        if let Some(intrinsics) = self.intrinsics {
            camera.projection = Projection::Calibrated(intrinsics, size);
        } else if let Some(half_height) = self.ortho {
            camera.projection = Projection::Parallel(half_height);
        } else if let Some(fov) = self.fov {
            camera.projection = Projection::Perspective(fov);
        }

        if let Some(extrinsics) = self.extrinsics {
            return camera.posed(extrinsics, scene.bounds());
        }

        let is_placed = self.eye.is_some() && self.target.is_some();
        let mut framed = None;
        if let Some(viewpoint) = self.viewpoint {
            framed = Some(scene.framed_from(viewpoint, camera, size));
        } else if given.is_none() && !is_placed {
            camera.eye = scene.visible_side(self.up);
            framed = Some(scene.framed(camera, size));
        }
        if let Some(framed) = framed {
            // The framing eye goes along with the target.
            camera.eye = self.target.unwrap_or(framed.target) + (framed.eye - framed.target);
            camera.target = framed.target;
            if self.ortho.is_none() {
                camera.projection = framed.projection;
            }
        }
        camera.eye = self.eye.unwrap_or(camera.eye);
        camera.target = self.target.unwrap_or(camera.target);
        camera
    }
}
