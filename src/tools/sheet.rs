//! Contact sheets: several labelled pictures in a grid.

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{IVec2, UVec2};

use crate::{Color, Picture, Result};

const BACKGROUND: Color = Color::rgb(44, 46, 52);
const TEXT_COLOR: [u8; 3] = [235, 235, 240];
/// The minimum width of a grid cell, in pixels. It leaves room for a label, however small the picture.
const MIN_CELL_WIDTH: u32 = 320;

/// Lays out `panels` row by row, each picture below its label, with an optional line of text at the bottom. The
/// pictures must all have the same size.
pub fn compose(
    panels: &[(String, Picture)],
    columns: u32,
    footer: Option<&str>,
) -> Result<Picture> {
    let size = panels
        .first()
        .map_or(UVec2::ONE, |(_, picture)| picture.size());
    let width = size.x.max(MIN_CELL_WIDTH);
    let font_size = (width / 34).clamp(16, 96);
    let margin = font_size / 2;
    let label_height = font_size * 3 / 2;
    let cell = UVec2::new(width + margin, label_height + size.y + margin);
    let counts = UVec2::new(
        columns.min(panels.len() as u32),
        (panels.len() as u32).div_ceil(columns),
    );
    let footer_height = if footer.is_some() { label_height } else { 0 };
    let sheet_size = counts * cell + UVec2::new(margin, margin + footer_height);
    let mut sheet = Picture::new(sheet_size, BACKGROUND)?;
    for (index, (text, picture)) in (0..).zip(panels) {
        let corner = UVec2::new(index % columns, index / columns) * cell + margin;
        draw_text(&mut sheet, text, corner, font_size, width);
        sheet.paste(corner + UVec2::Y * label_height, picture);
    }
    if let Some(text) = footer {
        let corner = UVec2::new(margin, counts.y * cell.y + margin / 2);
        draw_text(&mut sheet, text, corner, font_size, counts.x * cell.x);
    }
    Ok(sheet)
}

/// Draws one line of text with its top left at `corner`. `height` is the font size in pixels. Text that does not fit in
/// `width` pixels is cut off.
fn draw_text(sheet: &mut Picture, text: &str, corner: UVec2, height: u32, width: u32) {
    let font =
        FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the font is built in");
    let font = font.as_scaled(height as f32);
    let mut pen = 0.0;
    for letter in text.chars() {
        let mut glyph = font.scaled_glyph(letter);
        glyph.position = ab_glyph::point(pen, font.ascent());
        pen += font.h_advance(glyph.id);
        if pen > width as f32 {
            return;
        }
        let Some(outline) = font.outline_glyph(glyph) else {
            continue;
        };
        let offset = outline.px_bounds().min;
        let origin = corner.as_ivec2() + IVec2::new(offset.x as i32, offset.y as i32);
        outline.draw(|x, y, coverage| {
            let [red, green, blue] = TEXT_COLOR;
            let alpha = (coverage.sqrt() * 255.0) as u8;
            sheet.blend(
                origin + UVec2::new(x, y).as_ivec2(),
                Color([red, green, blue, alpha]),
            );
        });
    }
}
