//! A real camera's lens: a model of its distortion, and that model's values.

use glam::DVec2;

use super::Intrinsics;
use super::lens_model::{Coefficients, LensModel, MOST_COEFFICIENTS};
use crate::base::error::require;
use crate::base::files::text::quoted;
use crate::{Error, Result};

/// A lens in one of COLMAP's camera models. Its coefficients do not depend on the picture's size.
///
/// ```
/// use rastrum::glam::dvec2;
/// use rastrum::{Intrinsics, Lens};
///
/// let barrel = Lens::new("RADIAL", &[-0.2, 0.05])?;
/// let intrinsics = Intrinsics::new(dvec2(500.0, 500.0), dvec2(320.0, 240.0))?.with_lens(Some(barrel));
/// assert_eq!(intrinsics.lens().unwrap().coefficients(), [-0.2, 0.05]);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub(super) distortion: Distortion,
    /// The focal lengths and the principal point, if they were among the values.
    pub(super) pinhole: Option<[DVec2; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distortion {
    pub model: &'static LensModel,
    /// The model's coefficients, and then zeros.
    pub coefficients: Coefficients,
}

impl Lens {
    /// A lens of the model that COLMAP calls `model`, such as "OPENCV". The `values` are either all its parameters, as
    /// in COLMAP's `cameras.txt`, or only the coefficients that follow the principal point.
    pub fn new(model: &str, values: &[f64]) -> Result<Self> {
        let Some(model) = LensModel::all().find(|known| known.name.eq_ignore_ascii_case(model))
        else {
            let names: Vec<&str> = LensModel::all().map(|known| known.name).collect();
            let name = quoted(model.as_bytes());
            return Err(Error::invalid(format!(
                "there is no lens model {name}; there are {}",
                names.join(", ")
            )));
        };
        require!(
            [model.coefficients, model.parameter_count()].contains(&values.len()),
            "{} takes {} values, or {} without the focal length and the principal point, not {}",
            model.name,
            model.parameter_count(),
            model.coefficients,
            values.len()
        );
        require!(
            values.iter().all(|value| value.is_finite()),
            "a value of the lens is not finite"
        );

        let (of_pinhole, given) = values.split_at(values.len() - model.coefficients);
        let pinhole = match *of_pinhole {
            [f, cx, cy] => Some([DVec2::splat(f), DVec2::new(cx, cy)]),
            [fx, fy, cx, cy] => Some([DVec2::new(fx, fy), DVec2::new(cx, cy)]),
            _ => None,
        };
        if let Some([focal, centre]) = pinhole {
            Intrinsics::new(focal, centre)?;
        }
        let mut coefficients = [0.0; MOST_COEFFICIENTS];
        coefficients[..given.len()].copy_from_slice(given);
        Ok(Self {
            distortion: Distortion {
                model,
                coefficients,
            },
            pinhole,
        })
    }

    /// The model's name.
    pub fn model(&self) -> &'static str {
        self.distortion.model.name
    }

    /// The coefficients of the distortion, in COLMAP's order.
    pub fn coefficients(&self) -> &[f64] {
        &self.distortion.coefficients[..self.distortion.model.coefficients]
    }

    /// The lens with its own focal lengths and principal point, if it has them.
    pub(crate) fn intrinsics(&self) -> Option<Intrinsics> {
        let [focal, centre] = self.pinhole?;
        Some(Intrinsics::pinhole(focal, centre).with_lens(Some(*self)))
    }
}

impl Distortion {
    /// Whether it bends straight lines, as a fisheye does even without coefficients.
    pub fn bends(&self) -> bool {
        self.model.is_fisheye || self.coefficients != [0.0; MOST_COEFFICIENTS]
    }
}
