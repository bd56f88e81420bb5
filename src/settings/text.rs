//! Parsing and formatting of values as they are typed in flags. Formatting a value and parsing the text gives exactly
//! the same value.

use std::path::PathBuf;

use glam::{DVec3, UVec2};

use crate::base::choice::Choice;
use crate::{Bounds, Color, Error, picture};

pub trait TextForm: Clone {
    /// Parses a value. The error message says what form the text has to have.
    fn from_text(text: &str) -> Result<Self, String>;
    fn to_text(&self) -> String;
}

impl<T: Choice> TextForm for T {
    fn from_text(text: &str) -> Result<Self, String> {
        T::parse(text)
    }

    fn to_text(&self) -> String {
        self.name().into()
    }
}

impl TextForm for bool {
    fn from_text(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "on" => Ok(true),
            "off" => Ok(false),
            _ => Err("it has to be on or off".into()),
        }
    }

    fn to_text(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }
}

macro_rules! numbers_as_text {
    ($($number:ty),+) => {$(
        impl TextForm for $number {
            fn from_text(text: &str) -> Result<Self, String> {
                match text.trim().parse::<Self>() {
                    Ok(number) if f64::from(number).is_finite() => Ok(number),
                    _ => Err(format!("'{text}' is not a finite number of the kind needed")),
                }
            }

            fn to_text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}
numbers_as_text!(f32, f64, u32);

/// Parses exactly `N` finite numbers separated by commas. `form`, such as "X,Y,Z", describes them in the error message.
pub fn split_numbers<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let numbers: Vec<f64> = text
        .split(',')
        .map(f64::from_text)
        .collect::<Result<_, _>>()?;
    numbers
        .try_into()
        .map_err(|_| format!("it has to be {N} numbers, as {form}"))
}

pub fn join_numbers(numbers: &[f64]) -> String {
    // Adding zero turns -0 into 0.
    let words: Vec<String> = numbers
        .iter()
        .map(|number| (number + 0.0).to_string())
        .collect();
    words.join(",")
}

impl TextForm for DVec3 {
    fn from_text(text: &str) -> Result<Self, String> {
        split_numbers(text, "X,Y,Z").map(Self::from)
    }

    fn to_text(&self) -> String {
        join_numbers(self.as_ref())
    }
}

/// The distances of the near and the far plane.
impl TextForm for [f64; 2] {
    fn from_text(text: &str) -> Result<Self, String> {
        let [near, far] = split_numbers(text, "NEAR,FAR")?;
        if near >= far {
            return Err("NEAR has to be less than FAR".into());
        }
        Ok([near, far])
    }

    fn to_text(&self) -> String {
        join_numbers(self)
    }
}

impl TextForm for Bounds {
    fn from_text(text: &str) -> Result<Self, String> {
        let corners: [f64; 6] = split_numbers(text, "the low corner and then the high one")?;
        let low = DVec3::from_slice(&corners);
        let high = DVec3::from_slice(&corners[3..]);
        if !low.cmple(high).all() {
            return Err(
                "the low corner has to be below the high one, or level with it, on every axis"
                    .into(),
            );
        }
        Ok(Self { low, high })
    }

    fn to_text(&self) -> String {
        format!("{},{}", self.low.to_text(), self.high.to_text())
    }
}

/// A picture's width and height in pixels, as in `1280x720`.
impl TextForm for UVec2 {
    fn from_text(text: &str) -> Result<Self, String> {
        let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or_default();
        let (Ok(width), Ok(height)) = (width.parse(), height.parse()) else {
            return Err("it has to be a width and a height in pixels, as 1280x720".into());
        };
        let size = Self::new(width, height);
        picture::check_size(size).map_err(|error| error.to_string())?;
        Ok(size)
    }

    fn to_text(&self) -> String {
        format!("{}x{}", self.x, self.y)
    }
}

impl TextForm for PathBuf {
    fn from_text(text: &str) -> Result<Self, String> {
        Ok(text.into())
    }

    fn to_text(&self) -> String {
        self.display().to_string()
    }
}

impl TextForm for Color {
    fn from_text(text: &str) -> Result<Self, String> {
        text.parse().map_err(|error: Error| error.to_string())
    }

    fn to_text(&self) -> String {
        self.to_string()
    }
}
