//! Text in pictures.

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont};
use glam::IVec2;

use crate::{Color, Picture};

pub const TEXT_COLOR: Color = Color::rgb(235, 235, 240);

pub struct Lettering {
    font: PxScaleFont<FontRef<'static>>,
}

impl Lettering {
    /// Letters whose lines are `height` pixels high.
    pub fn new(height: u32) -> Self {
        let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT)
            .expect("the font is built in");
        Self {
            font: font.into_scaled(height as f32),
        }
    }

    pub fn width_of(&self, text: &str) -> i32 {
        let advances = text
            .chars()
            .map(|letter| self.font.h_advance(self.font.glyph_id(letter)));
        advances.sum::<f32>().ceil() as i32
    }

    /// Breaks a text between words, into lines of at most `width` pixels.
    pub fn wrapped(&self, text: &str, width: i32) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width_of(&format!("{line} {word}")) <= width => {
                    *line += &format!(" {word}");
                }
                _ => lines.push(word.into()),
            }
        }
        lines
    }

    /// Draws one line with its top left at `corner`. What does not fit in `width` pixels is cut off.
    pub fn draw(&self, picture: &mut Picture, text: &str, corner: IVec2, width: i32, color: Color) {
        let Color([red, green, blue, _]) = color;
        let mut pen = 0.0;
        for letter in text.chars() {
            let mut glyph = self.font.scaled_glyph(letter);
            glyph.position = ab_glyph::point(pen, self.font.ascent());
            pen += self.font.h_advance(glyph.id);
            if pen > width as f32 {
                return;
            }
            let Some(outline) = self.font.outline_glyph(glyph) else {
                continue;
            };
            let offset = outline.px_bounds().min;
            let origin = corner + IVec2::new(offset.x as i32, offset.y as i32);
            outline.draw(|x, y, coverage| {
                let alpha = (coverage.sqrt() * 255.0) as u8;
                picture.blend(
                    origin + IVec2::new(x as i32, y as i32),
                    Color([red, green, blue, alpha]),
                );
            });
        }
    }
}
