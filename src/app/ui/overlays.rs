//! The overlays on the pictures: labels, messages, errors, progress, the values under the pointer and the magnifier.

use std::time::Instant;

use egui::load::SizedTexture;
use egui::{
    Align2, Area, Color32, Id, Pos2, ProgressBar, Rect, RichText, Sense, Stroke, StrokeKind, Ui,
    Vec2, vec2,
};
use glam::UVec2;

use super::annotations;
use super::layout::PictureLayout;
use super::shown::{ShownView, draw_picture};
use super::widgets::swatch;
use crate::Color;
use crate::app::command::Action;
use crate::app::state::notices::{Notice, Notices};
use crate::app::state::workspace::Workspace;
use crate::app::worker::queue::{SLOW_WORK_TIME, WorkQueue};
use crate::app::worker::request::DrawnView;
use crate::tools::Runner;
use crate::tools::run::figure::readable;
use crate::tools::run::outcome::Report;
use crate::tools::split::{Side, SplitMode};

const MARGIN: f32 = 8.0;
const ERROR_TEXT: Color32 = Color32::from_rgb(255, 140, 130);
const WARNING_TEXT: Color32 = Color32::from_rgb(255, 205, 110);
/// The magnifier's width and height, in picture pixels.
const MAGNIFIER_PIXELS: f32 = 17.0;
/// The size of one magnified pixel, in points.
const MAGNIFIER_SCALE: f32 = 9.0;

/// A dark card in a corner of a rectangle.
struct Card {
    area: Area,
    max_width: f32,
}

impl Card {
    /// Creates a card that lets mouse input through to the picture beneath.
    fn new(name: &str, rect: Rect, corner: Align2) -> Self {
        let area = Area::new(Id::unique(name))
            .pivot(corner)
            .fixed_pos(corner.pos_in_rect(&rect.shrink(MARGIN)))
            .interactable(false)
            .fade_in(false);
        let max_width = (rect.width() - 4.0 * MARGIN).max(50.0);
        Self { area, max_width }
    }

    fn clickable(mut self) -> Self {
        self.area = self.area.interactable(true);
        self
    }

    fn show(self, ui: &Ui, contents: impl FnOnce(&mut Ui)) {
        let frame = egui::Frame::new()
            .fill(Color32::from_black_alpha(225))
            .corner_radius(4)
            .inner_margin(6);
        self.area.show(ui.ctx(), |ui| {
            frame.show(ui, |ui| {
                ui.set_max_width(self.max_width);
                contents(ui);
            });
        });
    }
}

/// Shows each side's method, frame time and legend.
pub fn labels(ui: &Ui, layout: PictureLayout, workspace: &mut Workspace, drawn: &DrawnView) {
    let mode = workspace.comparison.mode();
    let sides = match mode {
        None => &[Side::A][..],
        Some(SplitMode::ThreePanes) => &Side::ALL,
        Some(_) => &Side::BOTH,
    };
    for &side in sides {
        let Some(report) = drawn.side(side).map(|drawn| &drawn.report) else {
            continue;
        };
        let names_frozen = side == Side::A && workspace.is_frozen();
        if mode.is_none()
            && !names_frozen
            && report.legend.is_empty()
            && report.annotations.color_bar.is_none()
        {
            continue;
        }
        let shares_room = mode.is_some_and(|mode| !mode.panes().contains(&side));
        let corner = if shares_room {
            Align2::RIGHT_TOP
        } else {
            Align2::LEFT_TOP
        };
        let column = layout.pane_of(side);
        Card::new(side.name(), column, corner).show(ui, |ui| {
            if mode.is_some() {
                let mut text = format!("{}: {}", side.name(), workspace.label_of(side));
                if let Some(ms) = report.frame_ms {
                    text += &format!("  ·  {ms:.1} ms");
                }
                ui.colored_label(Color32::WHITE, text);
            }
            if names_frozen {
                swatch(
                    ui,
                    Runner::FRUSTUM_COLOR,
                    "frozen camera: move away to see it from outside",
                );
            }
            let legend = match (&drawn.difference, side) {
                (None, _) => &report.legend[..],
                (Some(difference), Side::A) => &difference.report.legend,
                (Some(_), _) => &[],
            };
            for (color, meaning) in legend {
                swatch(ui, *color, meaning);
            }
            if let (Some(bar), None) = (&report.annotations.color_bar, &drawn.difference) {
                annotations::color_bar(ui, bar);
            }
        });
    }
}

/// Shows the tables of a side that has no panel for them, which is that of a picked pixel.
pub fn tables(ui: &Ui, layout: PictureLayout, drawn: &DrawnView, side: Side) {
    const MOST_HEIGHT: f32 = 200.0;
    let Some(tables) = drawn
        .side(side)
        .map(|drawn| &drawn.report.annotations.tables)
    else {
        return;
    };
    if !tables.is_empty() {
        let below_labels = layout.area.shrink2(vec2(0.0, 34.0));
        Card::new("tables", below_labels, Align2::RIGHT_TOP)
            .clickable()
            .show(ui, |ui| {
                for table in tables {
                    annotations::table(ui, table, MOST_HEIGHT);
                }
            });
    }
}

/// Shows the latest notice, the warnings, and the figures that compare A with B.
pub fn messages(
    ui: &Ui,
    layout: PictureLayout,
    workspace: &Workspace,
    shown: Option<&ShownView>,
    folder_warnings: &[String],
    notices: &Notices,
    actions: &mut Vec<Action>,
) {
    const MAX_WARNINGS: usize = 3;
    let mut lines = Vec::new();
    match notices.current() {
        None => {}
        Some(Notice::Error(text)) => lines.push((ERROR_TEXT, text.clone())),
        Some(Notice::News { text, until }) => {
            lines.push((Color32::WHITE, text.clone()));
            ui.ctx()
                .request_repaint_after(until.saturating_duration_since(Instant::now()));
        }
    }

    let mut warnings = folder_warnings.to_vec();
    if let Some(model) = workspace.model() {
        warnings.extend(model.scene.warnings());
    }
    if let Some(shown) = shown {
        warnings.extend_from_slice(&shown.drawn.a().report.warnings);
    }
    if let Some(reference) = workspace.comparison.shown_reference() {
        warnings.extend(reference.input.warnings());
    }
    warnings.retain(|warning| !notices.is_dismissed(warning));
    let dismissal = Action::Dismiss(warnings.clone());
    let can_be_dismissed =
        !warnings.is_empty() || matches!(notices.current(), Some(Notice::Error(_)));
    if warnings.len() > MAX_WARNINGS {
        let more = warnings.split_off(MAX_WARNINGS).len();
        warnings.push(format!("and {more} more, which `rastrum info` lists"));
    }
    lines.extend(warnings.into_iter().map(|warning| (WARNING_TEXT, warning)));

    if workspace.comparison.is_split {
        let file = workspace.comparison.reference.as_ref();
        lines.extend(
            file.and_then(|file| file.fault.clone())
                .map(|fault| (WARNING_TEXT, fault)),
        );
        let measurement = shown.and_then(|shown| shown.measurement.as_ref());
        for (side, comparison) in measurement
            .iter()
            .flat_map(|measurement| &measurement.comparisons)
        {
            let figures = comparison.to_string();
            // A screenshot's notice already has these figures.
            if !lines
                .iter()
                .any(|(_, line)| line.lines().any(|line| line == figures))
            {
                lines.push((Color32::WHITE, format!("{} and B: {figures}", side.name())));
                lines.extend(
                    comparison
                        .explanation
                        .as_ref()
                        .map(|why| (WARNING_TEXT, why.to_string())),
                );
            }
        }
    }
    if lines.is_empty() {
        return;
    }
    let mut card = Card::new("messages", layout.area, Align2::LEFT_BOTTOM);
    if can_be_dismissed {
        card = card.clickable();
    }
    card.show(ui, |ui| {
        ui.horizontal_top(|ui| {
            if can_be_dismissed
                && ui
                    .button("×")
                    .accessible_name("Dismiss")
                    .on_hover_text("Dismiss")
                    .clicked()
            {
                actions.push(dismissal);
            }
            ui.vertical(|ui| {
                for (color, line) in lines {
                    ui.colored_label(color, line);
                }
            });
        });
    });
}

/// Shows drawing and shader errors over the last good picture.
pub fn errors(ui: &Ui, layout: PictureLayout, queue: &WorkQueue) {
    const MAX_LINES: usize = 14;
    let mut errors: Vec<String> = queue.error.iter().map(ToString::to_string).collect();
    errors.extend_from_slice(&queue.shaders.errors);
    if errors.is_empty() {
        return;
    }
    let below_labels = layout.area.shrink2(vec2(0.0, 34.0));
    Card::new("errors", below_labels, Align2::LEFT_TOP).show(ui, |ui| {
        for line in errors
            .iter()
            .flat_map(|error| error.lines())
            .take(MAX_LINES)
        {
            let is_source = line.starts_with(' ');
            let color = if is_source {
                Color32::WHITE
            } else {
                ERROR_TEXT
            };
            ui.label(RichText::new(line).monospace().color(color));
        }
    });
}

pub fn progress(
    ui: &Ui,
    layout: PictureLayout,
    workspace: &Workspace,
    queue: &WorkQueue,
    actions: &mut Vec<Action>,
) {
    let (progress, doing) = match (workspace.document.loading(), queue.oldest()) {
        (Some(progress), _) => (progress, "loading"),
        (None, Some(work)) if work.since.elapsed() > 4 * SLOW_WORK_TIME => {
            (&*work.progress, "working")
        }
        (None, _) => return,
    };
    let (stage, share) = progress.current().unwrap_or((doing, 0.0));
    let card = Card::new("progress", layout.area, Align2::RIGHT_BOTTOM).clickable();
    card.show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.add(ProgressBar::new(share).text(stage).desired_width(180.0));
            let cancel = ui
                .button("Cancel")
                .on_hover_text("Stop this, and keep what is shown");
            if cancel.clicked() {
                actions.push(Action::Cancel);
            }
        });
    });
}

/// Shows the values of a buffer, or the distance in a slice, under the pointer.
pub fn values(ui: &Ui, layout: PictureLayout, drawn: &DrawnView, pointer: Pos2) {
    let side = drawn.side(layout.side_at(pointer)).unwrap_or(drawn.a());
    let Some(text) = values_in_words(&side.report, layout, pointer) else {
        return;
    };
    let (offset, corner) = if pointer.x < layout.area.center().x {
        (MARGIN, Align2::LEFT_CENTER)
    } else {
        (-MARGIN, Align2::RIGHT_CENTER)
    };
    let size = vec2(layout.area.width() / 2.0, 2.0 * MARGIN);
    let anchor = corner.anchor_size(pointer + vec2(offset, 0.0), size);
    Card::new("values", anchor, corner).show(ui, |ui| {
        ui.monospace(text);
    });
}

fn values_in_words(report: &Report, layout: PictureLayout, pointer: Pos2) -> Option<String> {
    if let Some(buffer) = &report.shaders.buffer {
        let pixel = layout.pixel_at(pointer)?;
        // JSON has no NaN or infinity, and an id has more digits than a float.
        let in_words = |value: f64| {
            if value.is_finite() && value.fract() != 0.0 {
                readable(&value.into())
            } else {
                value.to_string()
            }
        };
        let values: Vec<String> = buffer.values_at(pixel).into_iter().map(in_words).collect();
        return Some(format!(
            "{} at pixel {}, {}",
            values.join(", "),
            pixel.x,
            pixel.y
        ));
    }
    let (cell, distance) = report
        .slice
        .as_ref()?
        .cell_at(layout.position_at(pointer).as_dvec2())?;
    let distance = readable(&f64::from(distance).into());
    Some(format!(
        "{distance} at cell {}, {}, {}",
        cell.x, cell.y, cell.z
    ))
}

pub fn magnifier(ui: &Ui, layout: PictureLayout, shown: &ShownView, pointer: Pos2) {
    let Some(pixel) = layout.pixel_at(pointer) else {
        return;
    };
    // Put the magnifier above or below the pointer, whichever has more room.
    let (offset, corner) = if pointer.y > layout.area.center().y {
        (-24.0, Align2::CENTER_BOTTOM)
    } else {
        (24.0, Align2::CENTER_TOP)
    };
    let anchor = Rect::from_center_size(
        pointer + vec2(0.0, offset),
        vec2(layout.area.width(), 2.0 * MARGIN),
    );
    let patches = |ui: &mut Ui| {
        for side in Side::BOTH {
            let Some(texture) = shown.texture(side) else {
                continue;
            };
            let mut caption = format!("{} {},{}", side.name(), pixel.x, pixel.y);
            // Just after a resize, the picture is still the old one.
            if let Some(measurement) = &shown.measurement
                && let Some(picture) = measurement.pictures.get(side as usize)
                && picture.size() == layout.size
            {
                caption += &format!(" {}", Color(picture.pixel(pixel)));
            }
            ui.vertical(|ui| {
                magnified_patch(ui, texture, pixel);
                ui.monospace(caption);
            });
        }
    };
    Card::new("magnifier", anchor, corner).show(ui, |ui| {
        ui.horizontal(patches);
    });
}

fn magnified_patch(ui: &mut Ui, texture: SizedTexture, pixel: UVec2) {
    let (rect, _) = ui.allocate_exact_size(
        Vec2::splat(MAGNIFIER_PIXELS * MAGNIFIER_SCALE),
        Sense::hover(),
    );
    let size = texture.size;
    let middle = vec2(pixel.x as f32 + 0.5, pixel.y as f32 + 0.5) / size;
    let part = Rect::from_center_size(middle.to_pos2(), Vec2::splat(MAGNIFIER_PIXELS) / size);
    draw_picture(ui.painter(), texture, rect, part);

    let middle_pixel = Rect::from_center_size(rect.center(), Vec2::splat(MAGNIFIER_SCALE));
    let stroke = Stroke::new(1.5, Color32::RED);
    ui.painter()
        .rect_stroke(middle_pixel, 0.0, stroke, StrokeKind::Outside);
}
