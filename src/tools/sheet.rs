//! Contact sheets: several labelled pictures in a grid.

use glam::UVec2;

use super::lettering::{Lettering, TEXT_COLOR};
use crate::{Color, Picture, Result};

pub const BACKGROUND: Color = Color::rgb(44, 46, 52);
/// The minimum width of a grid cell, in pixels. It leaves room for a label, however small the picture.
const MIN_CELL_WIDTH: u32 = 320;

/// Lays out `panels` row by row, each picture below its label, with the lines of `footer` at the bottom.
pub fn compose(panels: &[(String, Picture)], columns: u32, footer: &[String]) -> Result<Picture> {
    let sizes = panels.iter().map(|(_, picture)| picture.size());
    let size = sizes.fold(UVec2::ONE, UVec2::max);
    let width = size.x.max(MIN_CELL_WIDTH);
    let font_size = (width / 34).clamp(16, 96);
    let margin = font_size / 2;
    let label_height = font_size * 3 / 2;
    let cell = UVec2::new(width + margin, label_height + size.y + margin);
    let counts = UVec2::new(
        columns.min(panels.len() as u32),
        (panels.len() as u32).div_ceil(columns),
    );
    let footer_height = label_height * footer.len() as u32;
    let sheet_size = counts * cell + UVec2::new(margin, margin + footer_height);
    let mut sheet = Picture::new(sheet_size, BACKGROUND)?;
    for (index, (text, picture)) in (0..).zip(panels) {
        let corner = UVec2::new(index % columns, index / columns) * cell + margin;
        draw_text(&mut sheet, text, corner, font_size, width);
        sheet.paste(corner + UVec2::Y * label_height, picture);
    }
    for (line, text) in (0..).zip(footer) {
        let corner = UVec2::new(margin, counts.y * cell.y + margin / 2 + line * label_height);
        draw_text(&mut sheet, text, corner, font_size, counts.x * cell.x);
    }
    Ok(sheet)
}

/// The picture over a strip that gives each colour of a legend its meaning.
pub fn with_legend(picture: &Picture, legend: &[(Color, String)]) -> Result<Picture> {
    let width = picture.size().x.max(MIN_CELL_WIDTH);
    let font_size = (width / 70).clamp(16, 96);
    let line_height = font_size * 3 / 2;
    let mut corners = Vec::new();
    let mut pen = UVec2::new(font_size / 2, picture.size().y + font_size / 4);
    for (_, meaning) in legend {
        // No letter of the font is much wider than half its height.
        let length = font_size * (5 + meaning.chars().count() as u32) / 2;
        if pen.x + length > width && !corners.is_empty() {
            pen = UVec2::new(font_size / 2, pen.y + line_height);
        }
        corners.push(pen);
        pen.x += length;
    }

    let mut sheet = Picture::new(UVec2::new(width, pen.y + line_height), BACKGROUND)?;
    sheet.paste(UVec2::ZERO, picture);
    for ((color, meaning), corner) in legend.iter().zip(corners) {
        sheet.paste(corner, &Picture::new(UVec2::splat(font_size), *color)?);
        draw_text(
            &mut sheet,
            meaning,
            corner + UVec2::X * (font_size * 5 / 4),
            font_size,
            width,
        );
    }
    Ok(sheet)
}

/// Draws one line of text with its top left at `corner`. `height` is the font size in pixels. Text that does not fit in
/// `width` pixels is cut off.
fn draw_text(sheet: &mut Picture, text: &str, corner: UVec2, height: u32, width: u32) {
    Lettering::new(height).draw(sheet, text, corner.as_ivec2(), width as i32, TEXT_COLOR);
}
