//! Calibrated cameras as they are typed in flags.

use glam::DVec2;

use super::{Extrinsics, Intrinsics, Lens};
use crate::settings::text::{TextForm, join_numbers, split_numbers};

impl TextForm for Intrinsics {
    fn from_text(text: &str) -> Result<Self, String> {
        let [fx, fy, cx, cy, skew] = if text.matches(',').count() == 4 {
            split_numbers(text, "FX,FY,CX,CY,SKEW")?
        } else {
            let [fx, fy, cx, cy] = split_numbers(text, "FX,FY,CX,CY")?;
            [fx, fy, cx, cy, 0.0]
        };
        let upright = Self::new(DVec2::new(fx, fy), DVec2::new(cx, cy));
        upright
            .and_then(|upright| upright.with_skew(skew))
            .map_err(|error| error.to_string())
    }

    fn to_text(&self) -> String {
        let mut numbers = [self.focal.to_array(), self.centre.to_array()].concat();
        if self.skew != 0.0 {
            numbers.push(self.skew);
        }
        join_numbers(&numbers)
    }
}

impl TextForm for Lens {
    /// Spaces may stand between the values too, as they do in COLMAP's `cameras.txt`.
    fn from_text(text: &str) -> Result<Self, String> {
        let is_separator = |letter: char| letter.is_whitespace() || letter == ',';
        let mut words = text.split(is_separator).filter(|word| !word.is_empty());
        let model = words.next().unwrap_or_default();
        let values: Vec<f64> = words.map(f64::from_text).collect::<Result<_, _>>()?;
        Self::new(model, &values).map_err(|error| error.to_string())
    }

    fn to_text(&self) -> String {
        let mut values = Vec::new();
        if let Some([focal, centre]) = self.pinhole {
            values.extend(&focal.to_array()[..self.distortion.model.focal_lengths]);
            values.extend(centre.to_array());
        }
        values.extend(self.coefficients());
        if values.is_empty() {
            return self.model().into();
        }
        format!("{},{}", self.model(), join_numbers(&values))
    }
}

impl TextForm for Extrinsics {
    /// Brackets and spaces may stand between the numbers too, so that a printed matrix can be pasted.
    fn from_text(text: &str) -> Result<Self, String> {
        let is_separator = |letter: char| letter.is_whitespace() || ",;[]".contains(letter);
        let words = text.split(is_separator).filter(|word| !word.is_empty());
        let numbers: Vec<f64> = words.map(f64::from_text).collect::<Result<_, _>>()?;
        if !matches!(numbers.len(), 12 | 16) {
            return Err(format!(
                "it has to be 12 or 16 numbers, row by row, not {}",
                numbers.len()
            ));
        }
        Self::from_rows(numbers.as_chunks().0).map_err(|error| error.to_string())
    }

    fn to_text(&self) -> String {
        join_numbers(self.rows()[..3].as_flattened())
    }
}
