//! The plane of a section.

use glam::{DVec2, DVec3, DVec4};

use crate::base::error::require;
use crate::settings::text::{TextForm, join_numbers, split_numbers};
use crate::{Bounds, Error, Result};

const AXES: [&str; 3] = ["x", "y", "z"];

/// A plane that cuts a model. What lies on its positive side is taken away.
///
/// As text it is `z=12`, which takes away all above that height; `z`, which goes through the model's middle; or the
/// four numbers `A,B,C,D` of Ax + By + Cz + D = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    normal: DVec3,
    /// The equation's D, or `None` for the plane through the middle of the model.
    constant: Option<f64>,
}

impl Plane {
    /// The plane Ax + By + Cz + D = 0.
    pub fn new(equation: DVec4) -> Result<Self> {
        let normal = equation.truncate();
        require!(
            (equation / normal.length()).is_finite() && normal.try_normalize().is_some(),
            "a plane needs finite numbers, and one of the first three must not be 0"
        );
        Ok(Self {
            normal,
            constant: Some(equation.w),
        })
    }

    /// The plane on a model with these bounds, after moving it along its normal by `shift`.
    pub(crate) fn placed(self, model: Bounds, shift: f64) -> PlaneFrame {
        let normal = self.normal.normalize();
        let middle = model.centre();
        let height_of_middle = self.constant.map_or(0.0, |constant| {
            (self.normal.dot(middle) + constant) / self.normal.length()
        });
        PlaneFrame::new(middle + (shift - height_of_middle) * normal, normal)
    }
}

impl std::str::FromStr for Plane {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text).map_err(Error::Invalid)
    }
}

impl TextForm for Plane {
    fn from_text(text: &str) -> Result<Self, String> {
        let (name, level) = text
            .split_once('=')
            .map_or((text, None), |(name, level)| (name, Some(level)));
        if let Some(axis) = AXES
            .iter()
            .position(|axis| axis.eq_ignore_ascii_case(name.trim()))
        {
            let level = level.map(f64::from_text).transpose()?;
            return Ok(Self {
                normal: DVec3::AXES[axis],
                constant: level.map(|level| -level),
            });
        }
        let numbers = split_numbers(text, "")
            .map_err(|_| "it has to be as z=12, or z for the middle, or four numbers A,B,C,D")?;
        Self::new(DVec4::from(numbers)).map_err(|error| error.to_string())
    }

    fn to_text(&self) -> String {
        let axis = DVec3::AXES.iter().position(|&axis| axis == self.normal);
        match (axis, self.constant) {
            (Some(axis), None) => AXES[axis].into(),
            (Some(axis), Some(constant)) => {
                format!("{}={}", AXES[axis], join_numbers(&[-constant]))
            }
            (None, constant) => join_numbers(self.normal.extend(constant.unwrap_or(0.0)).as_ref()),
        }
    }
}

/// A plane with coordinates of its own. `right`, `up` and `normal` are unit vectors, and right-handed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlaneFrame {
    pub origin: DVec3,
    pub right: DVec3,
    pub up: DVec3,
    pub normal: DVec3,
}

impl PlaneFrame {
    /// `right` is as near to +x as the plane allows, or else to +y.
    pub fn new(origin: DVec3, normal: DVec3) -> Self {
        let wish = if normal.x.abs() < 0.9 {
            DVec3::X
        } else {
            DVec3::Y
        };
        let right = wish.reject_from_normalized(normal).normalize();
        Self {
            origin,
            right,
            up: normal.cross(right),
            normal,
        }
    }

    /// A point's two coordinates in the plane, and its height over it.
    #[inline]
    pub fn place(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        DVec3::new(
            offset.dot(self.right),
            offset.dot(self.up),
            offset.dot(self.normal),
        )
    }

    #[inline]
    pub fn in_world(&self, point: DVec2) -> DVec3 {
        self.origin + point.x * self.right + point.y * self.up
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_of_a_plane_comes_back_as_it_was_typed_and_lies_where_it_says() {
        let model = Bounds {
            low: DVec3::ZERO,
            high: DVec3::splat(10.0),
        };
        for (text, height_of_origin) in [
            ("z=12", -12.0),
            ("x", -5.0),
            ("y=0", 0.0),
            ("0,-2,0,6", 3.0),
        ] {
            let plane = Plane::from_text(text).unwrap();
            assert_eq!(plane.to_text(), text);
            assert_eq!(
                plane.placed(model, 0.0).place(DVec3::ZERO).z,
                height_of_origin
            );
        }
        for text in [
            "",
            "w=1",
            "z=",
            "z=nan",
            "0,0,0,1",
            "1,2,3",
            "1e-200,0,0,1e200",
        ] {
            assert!(Plane::from_text(text).is_err(), "{text}");
        }
    }
}
