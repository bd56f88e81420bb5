//! 8-bit RGBA colours, and their text form: names and hexadecimal codes.

use std::fmt;
use std::str::FromStr;

use glam::{Vec3, Vec4};

use crate::Error;

/// A colour with 8 bits each of red, green, blue and straight (not premultiplied) alpha. It parses from a name, `#rgb`,
/// `#rrggbb` or `#rrggbbaa`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub [u8; 4]);

const NAMES: [(&str, Color); 14] = [
    ("transparent", Color::TRANSPARENT),
    ("black", Color::BLACK),
    ("white", Color::WHITE),
    ("grey", Color::rgb(128, 128, 128)),
    ("gray", Color::rgb(128, 128, 128)),
    ("red", Color::rgb(255, 0, 0)),
    ("green", Color::rgb(0, 128, 0)),
    ("lime", Color::rgb(0, 255, 0)),
    ("blue", Color::rgb(0, 0, 255)),
    ("yellow", Color::rgb(255, 255, 0)),
    ("cyan", Color::rgb(0, 255, 255)),
    ("magenta", Color::MAGENTA),
    ("orange", Color::rgb(255, 165, 0)),
    ("purple", Color::rgb(128, 0, 128)),
];

impl Color {
    /// Fully transparent black.
    pub const TRANSPARENT: Self = Self([0; 4]);
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(255, 255, 255);
    pub(crate) const MAGENTA: Self = Self::rgb(255, 0, 255);
    /// The background of the original programs: 0.1 grey.
    pub(crate) const CHARCOAL: Self = Self::rgb(26, 26, 26);

    /// A grey that black and white models both stand out from, and that shows a shadow.
    pub(crate) const SLATE: Self = Self::rgb(92, 97, 106);

    /// An opaque colour.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue, 255])
    }

    /// Converts channels in the range 0 to 1 to 8 bits, rounding as OpenGL does.
    #[inline]
    pub(crate) fn from_vec4(channels: Vec4) -> Self {
        Self((channels * 255.0 + 0.5).to_array().map(|level| level as u8))
    }

    #[inline]
    pub(crate) fn from_vec3(channels: Vec3) -> Self {
        Self::from_vec4(channels.extend(1.0))
    }

    #[inline]
    pub(crate) fn to_vec4(self) -> Vec4 {
        glam::U8Vec4::from_array(self.0).as_vec4() / 255.0
    }

    pub(crate) fn premultiplied(self) -> Vec4 {
        let channels = self.to_vec4();
        (channels.truncate() * channels.w).extend(channels.w)
    }

    /// This colour composited over opaque white.
    pub(crate) fn on_white(self) -> Self {
        let channels = self.premultiplied();
        Self::from_vec3(channels.truncate() + (1.0 - channels.w))
    }

    pub(crate) fn is_dark(self) -> bool {
        self.on_white()
            .to_vec4()
            .truncate()
            .dot(Vec3::new(0.3, 0.59, 0.11))
            < 0.3
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Some((_, color)) = NAMES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text))
        {
            return Ok(*color);
        }
        let digits = text.strip_prefix('#').unwrap_or(text).chars();
        let digits: Option<Vec<u8>> = digits
            .map(|digit| Some(digit.to_digit(16)? as u8))
            .collect();
        match digits.as_deref() {
            Some(&[r, g, b]) if text.starts_with('#') => Ok(Self::rgb(r * 17, g * 17, b * 17)),
            Some(digits) if matches!(digits.len(), 6 | 8) => {
                let level = |at: usize| {
                    digits
                        .get(2 * at..2 * at + 2)
                        .map_or(255, |d| d[0] * 16 + d[1])
                };
                Ok(Self(std::array::from_fn(level)))
            }
            _ => {
                let names = NAMES.map(|(name, _)| name).join(", ");
                Err(Error::invalid(format!(
                    "a colour is #rrggbb or one of {names}"
                )))
            }
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            [0, 0, 0, 0] => write!(f, "transparent"),
            [r, g, b, 255] => write!(f, "#{r:02x}{g:02x}{b:02x}"),
            [r, g, b, a] => write!(f, "#{r:02x}{g:02x}{b:02x}{a:02x}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_parse_and_print() {
        for (text, printed) in [
            ("Red", "#ff0000"),
            ("#0aF", "#00aaff"),
            ("#01020380", "#01020380"),
        ] {
            assert_eq!(text.parse::<Color>().unwrap().to_string(), printed);
        }
        for text in ["", "#12", "#ggg", "reddish", "#ééé"] {
            assert!(text.parse::<Color>().is_err(), "{text}");
        }
    }
}
