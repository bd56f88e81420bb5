//! The camera: its pose in the file's own coordinates, and its projection.
//!
//! *Stage* coordinates are world coordinates after the model has been rotated by `Camera::turn`. The eye and the target
//! are in stage coordinates, so they stay put while the model turns.

use glam::{DMat4, DQuat, DVec2, DVec3, UVec2};

use super::calibration::{Extrinsics, Intrinsics};
use crate::base::choice::choice;
use crate::base::error::require;
use crate::{Bounds, Result, picture};

choice! {
    /// Which of the file's axes points up.
    pub enum Up {
        /// The y axis is up, as in OBJ and glTF.
        Y = "y",
        /// The z axis is up, as in most CAD files and scans.
        Z = "z",
    }
}

impl Up {
    pub(crate) fn axis(self) -> DVec3 {
        match self {
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
        }
    }

    /// The unit vector from the model towards a viewer who faces its front.
    pub(crate) fn front(self) -> DVec3 {
        DVec3::X.cross(self.axis())
    }
}

/// How a camera projects the world onto the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// A perspective projection with this vertical field of view, in degrees.
    Perspective(f64),
    /// An orthographic projection. The value is half the height of the view, in world units.
    Parallel(f64),
    /// A calibrated projection, with intrinsics in the pixels of a picture of the given size. A picture of another size
    /// has the same vertical field of view.
    Calibrated(Intrinsics, UVec2),
}

impl Projection {
    /// The tangents of half the horizontal and half the vertical field of view, or `None` for a parallel projection. If
    /// the principal point is off centre, they are measured to the nearer edges of the picture.
    pub(crate) fn slopes(self, size: UVec2) -> Option<DVec2> {
        match self {
            Self::Parallel(_) => None,
            Self::Perspective(fov) => {
                let aspect = f64::from(size.x) / f64::from(size.y);
                Some(DVec2::new(aspect, 1.0) * (fov / 2.0).to_radians().tan())
            }
            Self::Calibrated(intrinsics, own_size) => {
                let Intrinsics { focal, centre, .. } = intrinsics.refitted(own_size, size);
                let margins = centre.min(size.as_dvec2() - centre);
                // The principal point may even be outside the picture.
                Some(margins.max(0.05 * size.as_dvec2()) / focal)
            }
        }
    }
}

/// A camera: its position, its orientation and its projection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The position of the viewer.
    pub eye: DVec3,
    /// The point that the viewer looks at: in the middle of the picture, or at a calibrated camera's principal point.
    pub target: DVec3,
    /// The axis that stays upright.
    pub up: Up,
    /// The projection. The default is perspective, with a vertical field of view of 45°.
    pub projection: Projection,
    /// The distances of the near and far planes; `None` fits them to what is drawn.
    pub clip: Option<[f64; 2]>,
    /// Degrees by which the model is turned about the up axis before it is looked at.
    pub turn: f64,
    /// Degrees by which the camera leans to its left, about the direction of view.
    pub roll: f64,
}

/// Half the diagonal of `bounds`. For a box with no size it is at least 1, so that a single point can be framed.
pub fn radius(bounds: Bounds) -> f64 {
    match bounds.size().length() / 2.0 {
        radius if radius > 0.0 && radius.is_finite() => radius,
        _ => (1e-3 * bounds.centre().length()).max(1.0),
    }
}

impl Camera {
    pub(crate) const DEFAULT_FOV: f64 = 45.0;

    /// A perspective camera with y up.
    pub fn new(eye: DVec3, target: DVec3) -> Self {
        Self {
            eye,
            target,
            up: Up::Y,
            projection: Projection::Perspective(Self::DEFAULT_FOV),
            clip: None,
            turn: 0.0,
            roll: 0.0,
        }
    }

    /// A camera that shows all of `bounds` from the front, in a picture of this size.
    pub fn framing(bounds: Bounds, size: UVec2) -> Self {
        Self::new(DVec3::Z, DVec3::ZERO).framed(bounds.centre(), radius(bounds), size)
    }

    /// Moves the camera, without changing its direction, to where it sees all of the given sphere.
    pub(crate) fn framed(self, centre: DVec3, radius: f64, size: UVec2) -> Self {
        let usual = Projection::Perspective(Self::DEFAULT_FOV);
        let slopes = self.projection.slopes(size).or(usual.slopes(size));
        let half_angle = slopes.unwrap_or(DVec2::ONE).min_element().atan();
        let target = self.turning() * centre;
        Self {
            eye: target + self.backward() * (1.06 * radius / half_angle.sin()),
            target,
            ..self
        }
    }

    /// The camera after moving this many degrees around its target, about the up axis.
    #[must_use]
    pub fn orbited(self, degrees: f64) -> Self {
        Self {
            eye: self.target
                + DQuat::from_axis_angle(self.up.axis(), degrees.to_radians())
                    * (self.eye - self.target),
            ..self
        }
    }

    /// The camera's intrinsic matrix K for a picture of this size. A parallel projection does not divide by z, so its
    /// focal lengths are in pixels per world unit.
    pub fn intrinsics(&self, size: UVec2) -> Intrinsics {
        let centre = size.as_dvec2() / 2.0;
        let half_height = match self.projection {
            Projection::Calibrated(intrinsics, own_size) => {
                return intrinsics.refitted(own_size, size);
            }
            Projection::Perspective(fov) => (fov / 2.0).to_radians().tan(),
            Projection::Parallel(half_height) => half_height,
        };
        let focal = DVec2::splat(centre.y / half_height);
        Intrinsics::pinhole(focal, centre)
    }

    /// Whether the camera has a lens or a skew, so that no projection matrix of ours describes it.
    pub(crate) fn has_lens(&self) -> bool {
        matches!(&self.projection, Projection::Calibrated(intrinsics, _) if !intrinsics.is_pinhole())
    }

    /// The camera with only its focal lengths and its principal point.
    #[cfg(feature = "app")]
    pub(crate) fn without_lens(mut self) -> Self {
        if let Projection::Calibrated(intrinsics, _) = &mut self.projection {
            *intrinsics = Intrinsics::pinhole(intrinsics.focal, intrinsics.centre);
        }
        self
    }

    /// The camera's extrinsic matrix, from the file's coordinates to camera space. It includes the model's `turn`.
    pub fn extrinsics(&self) -> Extrinsics {
        let camera_from_eye = DMat4::from_scale(DVec3::new(1.0, -1.0, -1.0));
        Extrinsics(camera_from_eye * self.eye_from_stage() * DMat4::from_quat(self.turning()))
    }

    /// This camera with the pose that `extrinsics` gives. The target is put at the depth of the centre of `bounds`, but
    /// at least their radius ahead of the eye.
    pub(super) fn posed(mut self, extrinsics: Extrinsics, bounds: Bounds) -> Self {
        let stage_from_camera = extrinsics.0.inverse();
        let forward = stage_from_camera.z_axis.truncate().normalize();
        self.eye = stage_from_camera.w_axis.truncate();
        let to_middle = forward.dot(self.turning() * bounds.centre() - self.eye);
        self.target = self.eye + forward * to_middle.max(radius(bounds));

        let right = stage_from_camera.x_axis.truncate();
        let [level_right, level_up, _] = self.level_axes();
        self.roll = right
            .dot(level_up)
            .atan2(right.dot(level_right))
            .to_degrees();
        self
    }

    /// The rotation from world to stage coordinates.
    pub(crate) fn turning(&self) -> DQuat {
        DQuat::from_axis_angle(self.up.axis(), self.turn.to_radians())
    }

    pub(crate) fn is_perspective(&self) -> bool {
        !matches!(self.projection, Projection::Parallel(_))
    }

    pub(crate) fn backward(&self) -> DVec3 {
        (self.eye - self.target).normalize_or(self.up.front())
    }

    /// The camera's right, up and backward unit vectors, in stage coordinates.
    pub(crate) fn axes(&self) -> [DVec3; 3] {
        let [right, up, backward] = self.level_axes();
        let (sine, cosine) = self.roll.to_radians().sin_cos();
        [
            cosine * right + sine * up,
            cosine * up - sine * right,
            backward,
        ]
    }

    /// The camera's right, up and backward unit vectors before the roll. Looking straight down or up, right is +x, as
    /// if the viewer had come from the model's front.
    pub(crate) fn level_axes(&self) -> [DVec3; 3] {
        let backward = self.backward();
        let across = self.up.axis().cross(backward);
        let right = if across.length() > 1e-9 {
            across.normalize()
        } else {
            DVec3::X
        };
        [right, backward.cross(right), backward]
    }

    /// The view matrix from stage coordinates, so without the model's `turn`.
    pub(crate) fn eye_from_stage(&self) -> DMat4 {
        let [right, up, backward] = self.axes();
        DMat4::from_mat3(glam::DMat3::from_cols(right, up, backward).transpose())
            * DMat4::from_translation(-self.eye)
    }

    pub(crate) fn check(&self) -> Result<()> {
        require!(
            self.eye.as_vec3().is_finite()
                && self.target.as_vec3().is_finite()
                && self.turn.is_finite()
                && self.roll.is_finite(),
            "the camera has a number that is not finite"
        );
        require!(
            (self.eye - self.target).try_normalize().is_some(),
            "the eye and the target are the same point, so there is no direction to look in; move --eye or --target"
        );
        match self.projection {
            Projection::Perspective(fov) => {
                require!(
                    fov > 0.0 && fov < 180.0,
                    "the field of view is {fov}, but must be between 0 and 180 degrees"
                );
            }
            Projection::Calibrated(_, size) => picture::check_size(size)?,
            Projection::Parallel(half_height) => {
                require!(
                    half_height > 0.0 && half_height.is_finite(),
                    "the half height is {half_height}, but must be above 0"
                );
            }
        }
        require!(
            !self.is_perspective() || self.clip.is_none_or(|[near, _]| near > 0.0),
            "in perspective the near plane must be at a distance above 0"
        );
        require!(
            self.clip
                .is_none_or(|[near, far]| near < far && (far - near).is_finite()),
            "the near plane must be nearer than the far plane"
        );
        Ok(())
    }
}
