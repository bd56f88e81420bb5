//! One buffer of a frame, read back to be looked at.

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use crate::gpu::{Convention, Texture};
use crate::raster::{Frame, random_color};
use crate::{Color, Picture, Result};

/// The values that a buffer has at each pixel.
pub struct Buffer {
    size: UVec2,
    /// The texels, from the top row down.
    texels: Texels,
}

enum Texels {
    Floats {
        values: Vec<Vec4>,
        channels: usize,
        /// The values that are shown as black and as white.
        range: [f32; 2],
    },
    Ids(Vec<u32>),
}

impl Buffer {
    /// The colour of a pixel at which any channel is not a number.
    pub const NAN_COLOR: Color = Color::rgb(255, 0, 255);

    /// Without a `range`, the picture spans the finite values, or 0 to 1 if they all lie within that.
    pub(super) fn of_floats(
        texture: &Texture,
        size: UVec2,
        rows: Convention,
        channels: usize,
        range: Option<[f32; 2]>,
    ) -> Result<Self> {
        let values = from_the_top(texture.read_texels(size)?, size, rows);
        let range = range.unwrap_or_else(|| range_of(&values, channels));
        let texels = Texels::Floats {
            values,
            channels,
            range,
        };
        Ok(Self { size, texels })
    }

    pub(super) fn of_ids(texture: &Texture, size: UVec2, rows: Convention) -> Result<Self> {
        let texels = Texels::Ids(from_the_top(texture.read_texels(size)?, size, rows));
        Ok(Self { size, texels })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// The one to four channels at a pixel, which is counted from the top left corner. An id is -1 where nothing was
    /// drawn. There are no values outside the buffer.
    pub fn values_at(&self, pixel: UVec2) -> Vec<f64> {
        if pixel.cmpge(self.size).any() {
            return Vec::new();
        }
        let index = (pixel.y * self.size.x + pixel.x) as usize;
        match &self.texels {
            Texels::Floats {
                values, channels, ..
            } => values[index].as_dvec4().to_array()[..*channels].to_vec(),
            Texels::Ids(ids) if ids[index] == Frame::NO_TRIANGLE => vec![-1.0],
            Texels::Ids(ids) => vec![ids[index].into()],
        }
    }

    /// The number of pixels at which any channel is not a number.
    pub fn nan_pixels(&self) -> usize {
        match &self.texels {
            Texels::Floats {
                values, channels, ..
            } => values
                .par_iter()
                .filter(|value| has_nan(value, *channels))
                .count(),
            Texels::Ids(_) => 0,
        }
    }

    /// The buffer as a picture: one channel as grey, several as red, green and blue, and ids as random colours.
    pub fn picture(&self) -> Picture {
        let pixels = match &self.texels {
            Texels::Floats {
                values,
                channels,
                range,
            } => values
                .par_iter()
                .map(|value| color_of(value, *channels, *range).0)
                .collect(),
            Texels::Ids(ids) => ids.par_iter().map(|&id| color_of_id(id).0).collect(),
        };
        Picture::from_pixels(self.size, pixels)
    }

    /// The picture's colours, each with what it means.
    pub fn legend(&self) -> Vec<(Color, String)> {
        match &self.texels {
            Texels::Floats {
                range: [low, high], ..
            } => vec![
                (Color::BLACK, low.to_string()),
                (Color::WHITE, high.to_string()),
                (
                    Self::NAN_COLOR,
                    format!("NaN, at {} pixels", self.nan_pixels()),
                ),
            ],
            Texels::Ids(_) => vec![(color_of_id(Frame::NO_TRIANGLE), "no id".into())],
        }
    }
}

fn from_the_top<T: Copy>(texels: Vec<T>, size: UVec2, rows: Convention) -> Vec<T> {
    match rows {
        Convention::Rastrum => texels,
        Convention::OpenGl => texels.rchunks(size.x as usize).flatten().copied().collect(),
    }
}

fn has_nan(value: &Vec4, channels: usize) -> bool {
    value.as_ref()[..channels]
        .iter()
        .any(|number| number.is_nan())
}

fn range_of(values: &[Vec4], channels: usize) -> [f32; 2] {
    let mut low = f32::INFINITY;
    let mut high = f32::NEG_INFINITY;
    for value in values {
        for &number in value.as_ref()[..channels.min(3)]
            .iter()
            .filter(|number| number.is_finite())
        {
            low = low.min(number);
            high = high.max(number);
        }
    }
    if low >= 0.0 && high <= 1.0 {
        [0.0, 1.0]
    } else {
        [low, high]
    }
}

fn color_of(value: &Vec4, channels: usize, [low, high]: [f32; 2]) -> Color {
    if has_nan(value, channels) {
        return Buffer::NAN_COLOR;
    }
    let shares = (value - low) / (high - low).max(f32::MIN_POSITIVE);
    let shown = match channels {
        1 => Vec4::splat(shares.x),
        2 => shares.with_z(0.0),
        _ => shares,
    };
    Color::from_vec4(shown.clamp(Vec4::ZERO, Vec4::ONE).with_w(1.0))
}

fn color_of_id(id: u32) -> Color {
    if id == Frame::NO_TRIANGLE {
        Color::BLACK
    } else {
        random_color(id)
    }
}
