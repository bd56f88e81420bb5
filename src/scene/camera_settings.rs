//! A camera that is given in part, as the command line's flags give it.

use glam::{DVec3, UVec2};

use super::calibration::{Extrinsics, Intrinsics, Lens};
use super::camera::{Camera, Projection, Up};
use super::framing::Viewpoint;
use super::world::Scene;
use crate::settings::{
    A_PICTURE, ABOVE_ZERO, ANY_NUMBER, Group, LENGTHS, Role, SharedUses, settings,
};

const LENS: Group = Group("Lens and pose");
pub const CALIBRATION: Group = Group("Calibrated cameras");

settings! {
    /// A camera that is given in part. What is not set is taken from the scene's own camera, or else found by framing
    /// the scene.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct CameraSettings {
        /// Looks from this side, with the model closely framed. `iso` is from the front, the right and the top alike.
        viewpoint: Option<Viewpoint> = None => choice("view")
            .role(Role::SetByWindow)
            .needs_output(uses.camera, A_PICTURE)
            .needs(now.eye.is_none(), "a camera without --eye"),
        /// Where the viewer is, in the file's coordinates; by default the scene's camera, or the model is framed.
        eye: Option<DVec3> = None => text("eye", "X,Y,Z").role(Role::SetByWindow).needs_output(uses.camera, A_PICTURE),
        /// The point that the viewer looks at; by default the model's centre.
        target: Option<DVec3> = None => text("target", "X,Y,Z")
            .role(Role::SetByWindow)
            .needs_output(uses.camera, A_PICTURE),
        /// The vertical field of view in degrees, 45 by default.
        fov: Option<f64> = None => number("fov", ABOVE_ZERO..=180f64.next_down())
            .group(LENS)
            .usually(10.0..=120.0)
            .if_unset(Camera::DEFAULT_FOV)
            .needs_output(uses.camera, A_PICTURE)
            .needs(now.ortho.is_none(), "a perspective projection"),
        /// A parallel projection that shows this much of the world above the middle. It takes the place of `--fov`.
        ortho: Option<f64> = None => number("ortho", LENGTHS)
            .group(LENS)
            .role(Role::SetByWindow)
            .excluding(&["fov"])
            .needs_output(uses.camera, A_PICTURE),
        /// Leans the camera to its left by this many degrees.
        roll: f64 = 0.0 => number("roll", ANY_NUMBER)
            .group(LENS)
            .usually(-180.0..=180.0)
            .needs_output(uses.camera, A_PICTURE)
            .needs(now.extrinsics.is_none(), "a camera without --extrinsics"),
        /// A calibrated camera's focal lengths and principal point, in the picture's pixels; the first pixel's centre
        /// is at 0.5,0.5. A fifth number is the skew. They take the place of `--fov` and `--ortho`.
        intrinsics: Option<Intrinsics> = None => text("intrinsics", "FX,FY,CX,CY")
            .group(CALIBRATION)
            .role(Role::SetByWindow)
            .excluding(&["fov", "ortho"])
            .needs_output(uses.camera, A_PICTURE),
        /// A lens in one of COLMAP's models, such as OPENCV or OPENCV_FISHEYE, with the values of its line in
        /// cameras.txt. With only the coefficients of its distortion, it goes onto the camera that other flags give.
        lens: Option<Lens> = None => text("lens", "MODEL,VALUES")
            .group(CALIBRATION)
            .role(Role::SetByWindow)
            .excluding(&["ortho"])
            .needs_output(uses.camera, A_PICTURE),
        /// Whether a lens distorts. Without that, the camera is a pinhole, as for photographs that were undistorted.
        distortion: bool = true => switch("distortion")
            .group(CALIBRATION)
            .needs_output(uses.camera, A_PICTURE),
        /// The 12 or 16 numbers, row by row, of the matrix from the world to the camera, which has x right, y down and
        /// z forward. They take the place of `--view`, `--eye`, `--target` and `--roll`.
        extrinsics: Option<Extrinsics> = None => text("extrinsics", "MATRIX")
            .group(CALIBRATION)
            .role(Role::SetByWindow)
            .excluding(&["view", "eye", "target", "roll"])
            .needs_output(uses.camera, A_PICTURE),
        /// The distances of the near and far planes. By default they cut off nothing that is farther from the eye than
        /// a millionth of the scene's size.
        clip: Option<[f64; 2]> = None => text("clip", "NEAR,FAR").group(LENS).needs_output(uses.camera, A_PICTURE),
        /// Turns the model about the up axis by this many degrees.
        turn: f64 = 0.0 => number("turn", ANY_NUMBER)
            .group(LENS)
            .usually(0.0..=360.0)
            .needs_output(uses.camera, A_PICTURE),
        /// Which of the file's axes is up. By default it is z for 3MF, what a COLLADA file says, and otherwise y.
        up_axis: Option<Up> = None => choice("up").needs_output(uses.up, A_PICTURE),
        /// The axis that is up if `up_axis` is not set, and the scene's file does not have z up.
        up: Up = Up::Y,
    }

    fn table(now, uses: SharedUses) {}
}

impl CameraSettings {
    /// The camera that these settings come to, for a picture of this size.
    pub fn camera(&self, scene: &Scene, size: UVec2) -> Camera {
        self.laid_over(scene.camera(), scene, size)
    }

    /// The intrinsics that `intrinsics` or `lens` gives, in the picture's pixels.
    pub(crate) fn calibration(&self) -> Option<Intrinsics> {
        match (self.intrinsics, self.lens) {
            (Some(intrinsics), Some(_)) => Some(intrinsics.with_lens(self.lens)),
            (Some(intrinsics), None) => Some(intrinsics),
            (None, lens) => lens?.intrinsics(),
        }
    }

    /// Stores intrinsics as their flags do: K in one setting, and the lens in another.
    #[cfg(feature = "app")]
    pub(crate) fn set_calibration(&mut self, intrinsics: Intrinsics) {
        self.intrinsics = Some(intrinsics.with_lens(None));
        self.lens = intrinsics.lens();
    }

    /// The up axis that these settings come to.
    pub(crate) fn up_in(&self, scene: &Scene) -> Up {
        let of_file = scene.is_z_up.then_some(Up::Z);
        self.up_axis.or(of_file).unwrap_or(self.up)
    }

    /// Like [`Self::camera`], with `given` in place of the scene's own camera.
    pub(crate) fn laid_over(&self, given: Option<Camera>, scene: &Scene, size: UVec2) -> Camera {
        let up = self.up_in(scene);
        let mut camera = given.unwrap_or(Camera::new(up.front(), DVec3::ZERO));
        camera.clip = self.clip;
        camera.turn = self.turn;
        camera.up = up;
        camera.roll = self.roll;
        if let Some(intrinsics) = self.intrinsics {
            camera.projection = Projection::Calibrated(intrinsics, size);
        } else if let Some(half_height) = self.ortho {
            camera.projection = Projection::Parallel(half_height);
        } else if let Some(fov) = self.fov {
            camera.projection = Projection::Perspective(fov);
        }

        if self.lens.is_some() && camera.is_perspective() {
            camera.projection =
                Projection::Calibrated(camera.intrinsics(size).with_lens(self.lens), size);
        }
        if !self.distortion
            && let Projection::Calibrated(intrinsics, _) = &mut camera.projection
        {
            *intrinsics = intrinsics.with_lens(None);
        }

        if let Some(extrinsics) = self.extrinsics {
            return camera.posed(extrinsics, scene.bounds());
        }

        let is_placed = self.eye.is_some() && self.target.is_some();
        let mut framed = None;
        if let Some(viewpoint) = self.viewpoint {
            framed = Some(scene.framed_from(viewpoint, camera, size));
        } else if given.is_none() && !is_placed {
            camera.eye = scene.visible_side(up);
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
