//! Where the viewer stands, in the file's own coordinates.

use glam::{DMat4, DQuat, DVec3, UVec2};

use crate::base::choice::choice;
use crate::base::error::require;
use crate::{Bounds, Result};

choice! {
    /// Which of the file's axes points up.
    pub enum Up {
        /// As in OBJ and glTF.
        Y = "y",
        /// As in most CAD files and scans.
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

    /// From the model towards a viewer who faces its front.
    pub(crate) fn front(self) -> DVec3 {
        DVec3::X.cross(self.axis())
    }
}

/// How the world is flattened.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// With this vertical field of view, in degrees.
    Perspective(f64),
    /// Showing this much of the world above the middle of the picture, and as much below.
    Parallel(f64),
}

/// A point of view.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the viewer is.
    pub eye: DVec3,
    /// The point in the middle of the picture.
    pub target: DVec3,
    /// The axis that stays upright.
    pub up: Up,
    /// Perspective at 45° unless set.
    pub projection: Projection,
    /// The distances of the near and far planes; `None` fits them to what is drawn.
    pub clip: Option<[f64; 2]>,
    /// Degrees by which the model is turned about the up axis before it is looked at.
    pub turn: f64,
}

/// Half the diagonal, but never so small that a single point cannot be framed.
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
        }
    }

    /// A camera that shows all of `bounds` from the front, in a picture of this size.
    pub fn framing(bounds: Bounds, size: UVec2) -> Self {
        Self::new(DVec3::Z, DVec3::ZERO).framed(bounds.centre(), radius(bounds), size)
    }

    /// Looks in the same direction, from where all of a sphere is seen.
    pub(crate) fn framed(self, centre: DVec3, radius: f64, size: UVec2) -> Self {
        let narrowness = (f64::from(size.x) / f64::from(size.y)).min(1.0);
        let fov = match self.projection {
            Projection::Perspective(fov) => fov,
            Projection::Parallel(_) => Self::DEFAULT_FOV,
        };
        let half_angle = ((fov / 2.0).to_radians().tan() * narrowness).atan();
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

    pub(crate) fn turning(&self) -> DQuat {
        DQuat::from_axis_angle(self.up.axis(), self.turn.to_radians())
    }

    pub(crate) fn backward(&self) -> DVec3 {
        (self.eye - self.target).normalize_or(self.up.front())
    }

    /// Right, up and backward. Straight down or up, the model's front is where it would be had the
    /// viewer come from there.
    pub(crate) fn axes(&self) -> [DVec3; 3] {
        let backward = self.backward();
        let across = self.up.axis().cross(backward);
        let right = if across.length() > 1e-9 {
            across.normalize()
        } else {
            DVec3::X
        };
        [right, backward.cross(right), backward]
    }

    /// Without the model's turn.
    pub(crate) fn eye_from_stage(&self) -> DMat4 {
        let [right, up, backward] = self.axes();
        DMat4::from_mat3(glam::DMat3::from_cols(right, up, backward).transpose())
            * DMat4::from_translation(-self.eye)
    }

    pub(crate) fn check(&self) -> Result<()> {
        require!(
            self.eye.as_vec3().is_finite()
                && self.target.as_vec3().is_finite()
                && self.turn.is_finite(),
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
                require!(
                    self.clip.is_none_or(|[near, _]| near > 0.0),
                    "in perspective the near plane must be at a distance above 0"
                );
            }
            Projection::Parallel(half_height) => {
                require!(
                    half_height > 0.0 && half_height.is_finite(),
                    "the half height is {half_height}, but must be above 0"
                );
            }
        }
        require!(
            self.clip
                .is_none_or(|[near, far]| near < far && (far - near).is_finite()),
            "the near plane must be nearer than the far plane"
        );
        Ok(())
    }
}
