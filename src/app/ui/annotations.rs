//! The panel beside the picture with a step's caption, insets and tables.

use egui::{
    Align, Color32, Panel, Rect, RichText, ScrollArea, Sense, Shape, TextureHandle, Ui, vec2,
};

use super::shown::ShownView;
use super::widgets::opaque;
use crate::tools::annotations::{ColorBar, Emphasis, Inset, Table, TableRow};
use crate::tools::split::Side;

const WIDTH: f32 = 330.0;
/// The least height of a table's rows, in points. The tables share whatever the panel has beyond that.
const LEAST_TABLE_HEIGHT: f32 = 64.0;
const CAPTION_HEIGHT: f32 = 48.0;
const TEXT_SIZE: f32 = 12.0;

pub fn panel(ui: &mut Ui, shown: Option<&ShownView>, side: Side) {
    let panel = Panel::right("tables")
        .resizable(true)
        .default_size(WIDTH)
        .size_range(0.7 * WIDTH..=2.5 * WIDTH);
    panel.show(ui, |ui| {
        let width = ui.available_width();
        let height = ui.available_height();
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(width);
            if let Some(shown) = shown {
                contents(ui, shown, side, height);
            }
        });
    });
}

fn contents(ui: &mut Ui, shown: &ShownView, side: Side, height: f32) {
    let Some(annotations) = shown
        .drawn
        .side(side)
        .map(|drawn| &drawn.report.annotations)
    else {
        return;
    };
    let top = ui.cursor().top();
    ui.add_space(4.0);
    ui.vertical(|ui| {
        // A caption that is one line longer must not move the tables.
        ui.set_min_height(CAPTION_HEIGHT);
        ui.colored_label(Color32::WHITE, &annotations.caption);
    });
    insets(ui, &annotations.insets, shown.insets(side));

    let left = height - (ui.cursor().top() - top);
    let each = left / annotations.tables.len().max(1) as f32 - 30.0;
    for own in &annotations.tables {
        ui.separator();
        ui.vertical(|ui| {
            ui.set_min_height(each.max(LEAST_TABLE_HEIGHT) + 14.0);
            table(ui, own, each.max(LEAST_TABLE_HEIGHT));
        });
    }
}

fn insets(ui: &mut Ui, insets: &[Inset], textures: &[TextureHandle]) {
    let Some(first) = insets.first() else {
        return;
    };
    let abreast = first.abreast as usize;
    let width = (ui.available_width() - 8.0) / abreast as f32 - ui.spacing().item_spacing.x;
    for (insets, textures) in insets.chunks(abreast).zip(textures.chunks(abreast)) {
        ui.horizontal_top(|ui| {
            for (inset, texture) in insets.iter().zip(textures) {
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    ui.label(RichText::new(&inset.title).small());
                    let natural = texture.resolution_vec2();
                    ui.image((texture.id(), natural * width / natural.max_elem()));
                });
            }
        });
    }
}

/// Shows a table's heading, and its rows in at most `height` points. They scroll to the focus whenever that moves.
pub fn table(ui: &mut Ui, table: &Table, height: f32) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().interact_size.y = TEXT_SIZE + 2.0;
    ui.strong(table.heading(&(0..table.rows.len())));
    let id = ui.scope_id().with(table.name);
    let place = (table.first + table.focus, table.length);
    let has_moved = ui.data(|data| data.get_temp(id)) != Some(place);
    ui.data_mut(|data| data.insert_temp(id, place));

    // The column heads stay put, so they take their widths from the longest cell and not from a shared grid.
    let mut widths: Vec<usize> = table
        .columns
        .iter()
        .map(|name| name.chars().count())
        .collect();
    let texts: Vec<Vec<String>> = table
        .rows
        .iter()
        .map(|row| row.cells.iter().map(ToString::to_string).collect())
        .collect();
    for cells in &texts {
        for (width, cell) in widths.iter_mut().zip(cells) {
            *width = cell.chars().count().max(*width);
        }
    }
    let line = |cells: &[String]| {
        let padded = cells
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("  {cell:>width$}"));
        RichText::new(padded.collect::<String>())
            .monospace()
            .size(TEXT_SIZE - 1.0)
    };
    let heads: Vec<String> = table.columns.iter().map(ToString::to_string).collect();
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(line(&heads).weak());
    let scrolling = ScrollArea::vertical()
        .id_salt(id)
        .max_height(height - TEXT_SIZE)
        .min_scrolled_height(0.0)
        .animated(false);
    scrolling.auto_shrink([true, true]).show(ui, |ui| {
        for (index, (row, cells)) in table.rows.iter().zip(&texts).enumerate() {
            let rect = table_row(ui, row, line(cells));
            if has_moved && index == table.focus {
                ui.scroll_to_rect_animation(
                    rect,
                    Some(Align::Center),
                    egui::style::ScrollAnimation::none(),
                );
            }
        }
    });
}

fn table_row(ui: &mut Ui, row: &TableRow, text: RichText) -> Rect {
    let behind = ui.painter().add(Shape::Noop);
    let rect = match row.emphasis {
        Emphasis::Plain => ui.label(text),
        Emphasis::Current => ui.label(text.color(Color32::WHITE)),
        Emphasis::Past => ui.label(text.weak()),
    }
    .rect;
    if row.emphasis == Emphasis::Current {
        ui.painter().set(
            behind,
            Shape::rect_filled(rect, 0.0, ui.visuals().selection.bg_fill),
        );
    }
    if let Some(color) = row.color {
        let swatch = Rect::from_center_size(rect.left_center() + vec2(6.0, 0.0), vec2(8.0, 8.0));
        ui.painter().rect_filled(swatch, 1.0, opaque(color));
    }
    rect
}

pub fn color_bar(ui: &mut Ui, bar: &ColorBar) {
    ui.horizontal(|ui| {
        ui.label(&bar.ends[0]);
        let (rect, _) = ui.allocate_exact_size(vec2(96.0, 11.0), Sense::hover());
        let width = rect.width() / bar.colors.len() as f32;
        for (index, &color) in bar.colors.iter().enumerate() {
            let mut shade = rect;
            shade.min.x += width * index as f32;
            ui.painter().rect_filled(shade, 0.0, opaque(color));
        }
        ui.label(&bar.ends[1]);
    });
}
