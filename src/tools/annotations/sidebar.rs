//! Paints a picture's legend and annotations at its right.
//!
//! The sheet's size depends only on the picture's size and on which tables there are, and each table has a fixed place.
//! So the frames of a film have one size, and nothing jumps from one to the next.

use glam::{IVec2, UVec2};

use super::{Annotations, ColorBar, Emphasis, Inset, Table};
use crate::tools::lettering::{Lettering, TEXT_COLOR};
use crate::tools::sheet::BACKGROUND;
use crate::{Color, Picture, Result};

/// A lower picture gets a sidebar of this height, in pixels.
const LEAST_HEIGHT: u32 = 540;
const LINES_IN_THE_HEIGHT: i32 = 32;
/// The width of a column of the sidebar, in line heights.
const COLUMN_LINES: i32 = 17;
const CAPTION_LINES: usize = 2;
const DIM_TEXT_COLOR: Color = Color::rgb(145, 148, 158);
const CURRENT_ROW_COLOR: Color = Color::rgb(20, 92, 128);

pub fn with_sidebar(
    picture: &Picture,
    legend: &[(Color, String)],
    annotations: &Annotations,
) -> Result<Picture> {
    let height = picture.size().y.max(LEAST_HEIGHT) as i32;
    let line = height / LINES_IN_THE_HEIGHT;
    let margin = line * 2 / 3;
    let column = COLUMN_LINES * line;
    let columns = annotations.tables.len().clamp(1, 2) as i32;
    let left = picture.size().x as i32 + margin;
    let size = IVec2::new(left + columns * (column + margin), height);
    let mut sheet = Picture::new(size.as_uvec2(), BACKGROUND)?;
    sheet.paste(
        UVec2::new(0, (height as u32 - picture.size().y) / 2),
        picture,
    );

    let mut sidebar = Sidebar {
        sheet,
        lettering: Lettering::new(font_size(line)),
        line,
        pen: IVec2::new(left, margin),
        width: size.x - margin - left,
    };
    if let Some(steps) = annotations.steps {
        let caption = format!(
            "Step {} of {}. {}",
            steps.done, steps.total, annotations.caption
        );
        sidebar.caption(&caption, CAPTION_LINES * (3 - columns as usize));
    }
    sidebar.legend(legend);
    if let Some(bar) = &annotations.color_bar {
        sidebar.color_bar(bar);
    }
    sidebar.insets(&annotations.insets, columns);

    let top = sidebar.pen.y;
    for side in 0..columns {
        let tables: Vec<&Table> = annotations
            .tables
            .iter()
            .skip(side as usize)
            .step_by(2)
            .collect();
        // A column's first table is its longest, so it gets three shares of the height, and each other one gets two.
        let share = (height - top) / (2 * tables.len() as i32 + 1);
        let mut corner = IVec2::new(left + side * (column + margin), top);
        for (place, table) in tables.into_iter().enumerate() {
            let room = if place == 0 { 3 * share } else { 2 * share };
            sidebar.table(table, corner, IVec2::new(column, room - margin / 2));
            corner.y += room;
        }
    }
    Ok(sidebar.sheet)
}

fn font_size(line: i32) -> u32 {
    (line * 5 / 6) as u32
}

struct Sidebar {
    sheet: Picture,
    lettering: Lettering,
    /// The height of a line of text, in pixels.
    line: i32,
    /// The top left corner of the room that is still free.
    pen: IVec2,
    width: i32,
}

impl Sidebar {
    fn text(&mut self, text: &str, corner: IVec2, width: i32, color: Color) {
        self.lettering
            .draw(&mut self.sheet, text, corner, width, color);
    }

    fn swatch(&mut self, corner: IVec2, Color([red, green, blue, _]): Color) {
        let top = corner + IVec2::Y * (self.line / 6);
        self.sheet.fill_rect(
            top,
            IVec2::splat(self.line / 2),
            Color::rgb(red, green, blue),
        );
    }

    fn caption(&mut self, caption: &str, least_lines: usize) {
        let mut lines = self.lettering.wrapped(caption, self.width);
        lines.resize(lines.len().max(least_lines), String::new());
        for line in lines {
            self.text(&line, self.pen, self.width, Color::WHITE);
            self.pen.y += self.line;
        }
        self.pen.y += self.line / 3;
    }

    fn legend(&mut self, legend: &[(Color, String)]) {
        if legend.is_empty() {
            return;
        }
        let indent = self.line * 3 / 4;
        let mut x = 0;
        for (color, meaning) in legend {
            let length = indent + self.lettering.width_of(meaning);
            if x > 0 && x + length > self.width {
                x = 0;
                self.pen.y += self.line;
            }
            self.swatch(self.pen + IVec2::X * x, *color);
            for (index, line) in self
                .lettering
                .wrapped(meaning, self.width - indent)
                .iter()
                .enumerate()
            {
                if index > 0 {
                    self.pen.y += self.line;
                }
                self.text(
                    line,
                    self.pen + IVec2::X * (x + indent),
                    self.width,
                    TEXT_COLOR,
                );
            }
            x += length + indent;
        }
        self.pen.y += self.line * 4 / 3;
    }

    fn color_bar(&mut self, bar: &ColorBar) {
        let [low, high] = &bar.ends;
        let gap = self.line / 3;
        let start = self.lettering.width_of(low) + gap;
        let end = self.width - self.lettering.width_of(high) - gap;
        self.text(low, self.pen, self.width, TEXT_COLOR);
        self.text(
            high,
            self.pen + IVec2::X * (end + gap),
            self.width,
            TEXT_COLOR,
        );
        for x in start..end {
            let color =
                bar.colors[(x - start) as usize * bar.colors.len() / (end - start) as usize];
            self.sheet.fill_rect(
                self.pen + IVec2::new(x, self.line / 6),
                IVec2::new(1, self.line / 2),
                color,
            );
        }
        self.pen.y += self.line * 4 / 3;
    }

    /// Lays out insets of one shape in rows. Together they take at most half of the sheet's height.
    fn insets(&mut self, insets: &[Inset], columns: i32) {
        let Some(first) = insets.first() else {
            return;
        };
        let gap = self.line / 3;
        let abreast = (first.abreast as i32 * columns)
            .min(insets.len() as i32)
            .max(first.abreast as i32);
        let pitch = (self.width + gap) / abreast;
        let rows = insets.len().div_ceil(abreast as usize) as i32;
        let most_height = self.sheet.size().y as i32 / 2 / rows - self.line;
        let natural = first.picture.size().as_dvec2();
        let scale =
            (IVec2::new(pitch - gap, most_height.max(1)).as_dvec2() / natural).min_element();
        let size = (natural * scale).as_ivec2().max(IVec2::ONE);
        let row_height = self.line + size.y + gap;
        for (index, inset) in (0..).zip(insets) {
            let corner =
                self.pen + IVec2::new(index % abreast * pitch, index / abreast * row_height);
            self.text(&inset.title, corner, pitch, DIM_TEXT_COLOR);
            self.sheet
                .paste_scaled(corner + IVec2::Y * self.line, size, &inset.picture);
        }
        self.pen.y += rows * row_height + gap;
    }

    fn table(&mut self, table: &Table, corner: IVec2, size: IVec2) {
        let shown = table.rows_that_fit((size.y / self.line - 2).max(1) as usize);
        self.text(&table.heading(&shown), corner, size.x, Color::WHITE);
        let rows = &table.rows[shown];
        let mut lines = vec![Vec::from_iter(
            table.columns.iter().map(ToString::to_string),
        )];
        for row in rows {
            lines.push(row.cells.iter().map(ToString::to_string).collect());
        }

        // The letters shrink until the widest cells fit side by side.
        let indent = self.line * 2 / 3;
        let room = size.x - indent;
        let gaps = table.columns.len() as i32 * self.line / 4;
        let needed: i32 = column_widths(&self.lettering, &lines).iter().sum();
        let shrinking = (f64::from(room - gaps) / f64::from(needed)).min(1.0);
        let lettering = Lettering::new((f64::from(font_size(self.line)) * shrinking) as u32);
        let widths = column_widths(&lettering, &lines);
        let gap = (room - widths.iter().sum::<i32>()) / widths.len() as i32;

        for (index, cells) in lines.iter().enumerate() {
            let start = corner + IVec2::Y * self.line * (index as i32 + 1);
            let row = index.checked_sub(1).map(|index| &rows[index]);
            let emphasis = row.map_or(Emphasis::Past, |row| row.emphasis);
            if emphasis == Emphasis::Current {
                let top = start - IVec2::Y * (self.line / 12);
                self.sheet
                    .fill_rect(top, IVec2::new(size.x, self.line), CURRENT_ROW_COLOR);
            }
            if let Some(color) = row.and_then(|row| row.color) {
                self.swatch(start + IVec2::X * (self.line / 8), color);
            }
            let color = if emphasis == Emphasis::Past {
                DIM_TEXT_COLOR
            } else {
                TEXT_COLOR
            };
            let mut right = indent - self.line / 8;
            for (cell, width) in cells.iter().zip(&widths) {
                right += gap + width;
                let left = start + IVec2::X * (right - lettering.width_of(cell));
                lettering.draw(&mut self.sheet, cell, left, size.x, color);
            }
        }
    }
}

fn column_widths(lettering: &Lettering, lines: &[Vec<String>]) -> Vec<i32> {
    let mut widths = vec![0; lines[0].len()];
    for cells in lines {
        for (width, cell) in widths.iter_mut().zip(cells) {
            *width = lettering.width_of(cell).max(*width);
        }
    }
    widths
}
