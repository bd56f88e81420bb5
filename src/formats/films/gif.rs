//! Animated GIF. Each frame has a palette of its own, for the pixels that it changes. The others are left as they are,
//! so they do not flicker.

use std::io;

use ::gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::changes::Patch;
use super::encoder::FilmEncoder;
use crate::picture::palette::Palette;
use crate::{Color, Picture};

/// The palette's colours are numbered from 1.
const SEE_THROUGH: u8 = 0;
/// Browsers slow down a frame that is shorter than this many hundredths of a second.
const LEAST_DELAY: f64 = 2.0;

struct Gif {
    encoder: Encoder<Vec<u8>>,
    /// Whether frames have transparent pixels. Those cannot be told from unchanged ones, so each frame is then whole.
    has_transparency: bool,
    /// The time that earlier frames' delays have fallen short by, in hundredths of a second.
    rounding_error: f64,
}

pub fn start(first: &Picture) -> io::Result<Box<dyn FilmEncoder>> {
    let size = first.size().as_u16vec2();
    let mut encoder = Encoder::new(Vec::new(), size.x, size.y, &[]).map_err(io::Error::other)?;
    encoder
        .set_repeat(Repeat::Infinite)
        .map_err(io::Error::other)?;
    Ok(Box::new(Gif {
        encoder,
        has_transparency: !first.is_opaque(),
        rounding_error: 0.0,
    }))
}

impl Gif {
    /// The colour of each pixel of the patch, or `None` where what lies beneath is to show.
    fn colors(
        &self,
        patch: &Patch,
        picture: &Picture,
        before: Option<&Picture>,
    ) -> Vec<Option<Color>> {
        let earlier = before.map(|before| patch.pixels_of(before));
        let mut colors = Vec::new();
        for (index, pixel) in patch.pixels_of(picture).into_iter().enumerate() {
            let [red, green, blue, alpha] = pixel;
            let is_unchanged = earlier
                .as_ref()
                .is_some_and(|earlier| earlier[index] == pixel);
            colors.push(if self.has_transparency {
                (alpha >= 128).then_some(Color::rgb(red, green, blue))
            } else {
                (!is_unchanged).then(|| Color(pixel).on_white())
            });
        }
        colors
    }

    fn delay_of(&mut self, seconds: f64) -> u16 {
        let wanted = 100.0 * seconds + self.rounding_error;
        self.rounding_error = wanted - wanted.round();
        wanted.round().max(LEAST_DELAY) as u16
    }
}

impl FilmEncoder for Gif {
    fn add(&mut self, picture: &Picture, before: Option<&Picture>, seconds: f64) -> io::Result<()> {
        let before = before.filter(|_| !self.has_transparency);
        let patch = Patch::of_changes(picture, before);
        let colors = self.colors(&patch, picture, before);
        let is_blank = colors.iter().all(Option::is_none);
        let palette = Palette::new(
            colors
                .iter()
                .flatten()
                .copied()
                .chain(is_blank.then_some(Color::BLACK)),
        );
        let mut channels = vec![0; 3];
        for Color(color) in &palette.colors {
            channels.extend(&color[..3]);
        }
        let index_of =
            |color: Option<Color>| color.map_or(SEE_THROUGH, |color| palette.index_of(color));
        let frame = Frame {
            delay: self.delay_of(seconds),
            dispose: if self.has_transparency {
                DisposalMethod::Background
            } else {
                DisposalMethod::Keep
            },
            transparent: Some(SEE_THROUGH),
            left: patch.corner.x as u16,
            top: patch.corner.y as u16,
            width: patch.size.x as u16,
            height: patch.size.y as u16,
            palette: Some(channels),
            buffer: colors.into_iter().map(index_of).collect(),
            ..Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    fn finish(self: Box<Self>) -> io::Result<Vec<u8>> {
        self.encoder.into_inner().map_err(io::Error::other)
    }
}
