//! An entry of COLMAP's file `cameras`. Its parameters are one or two focal lengths, the principal point, and then the
//! coefficients of its model's distortion.

use glam::UVec2;

use crate::formats::cameras::picture_size;
use crate::scene::calibration::lens_model::LensModel;
use crate::{Intrinsics, Lens};

pub struct Calibration {
    pub size: UVec2,
    pub intrinsics: Intrinsics,
}

impl Calibration {
    /// The error message does not name the file; the caller adds that.
    pub fn new(
        model: &LensModel,
        [width, height]: [f64; 2],
        parameters: &[f64],
    ) -> Result<Self, String> {
        let wrong_count = || {
            format!(
                "{} has {} parameters, not {}",
                model.name,
                model.parameter_count(),
                parameters.len()
            )
        };
        if parameters.len() != model.parameter_count() {
            return Err(wrong_count());
        }
        let size = picture_size(width, height)?;
        let lens = Lens::new(model.name, parameters).map_err(|error| error.to_string())?;
        Ok(Self {
            size,
            intrinsics: lens.intrinsics().ok_or_else(wrong_count)?,
        })
    }
}
