//! Calibrated cameras as they are typed in flags.

use glam::DVec2;

use super::{Extrinsics, Intrinsics};
use crate::settings::text::{TextForm, join_numbers, split_numbers};

impl TextForm for Intrinsics {
    fn from_text(text: &str) -> Result<Self, String> {
        let [fx, fy, cx, cy] = split_numbers(text, "FX,FY,CX,CY")?;
        Self::new(DVec2::new(fx, fy), DVec2::new(cx, cy)).map_err(|error| error.to_string())
    }

    fn to_text(&self) -> String {
        join_numbers(&[self.focal().to_array(), self.centre().to_array()].concat())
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
