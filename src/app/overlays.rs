//! What is written over the pictures: labels, figures, errors, progress and the magnifier.

use egui::{Align2, Area, Color32, Id, Pos2, Rect, RichText, Sense, Stroke, Ui, vec2};

use super::compare::Mode;
use super::frames::PATIENCE;
use super::viewport::{Places, draw_picture};
use super::workbench::Workbench;
use crate::Color;

const MARGIN: f32 = 8.0;
const ERROR_TEXT: Color32 = Color32::from_rgb(255, 140, 130);
const WARNING_TEXT: Color32 = Color32::from_rgb(255, 205, 110);
/// Pixels across the magnifier, and points for each.
const LENS: (u32, f32) = (17, 9.0);

/// A dark card in a corner of `rect`.
fn card(
    ui: &Ui,
    name: impl std::hash::Hash + std::fmt::Debug,
    rect: Rect,
    corner: Align2,
    takes_clicks: bool,
    contents: impl FnOnce(&mut Ui),
) {
    let area = Area::new(Id::unique(name))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&rect.shrink(MARGIN)))
        .interactable(takes_clicks)
        .fade_in(false);
    area.show(ui.ctx(), |ui| {
        egui::Frame::new()
            .fill(Color32::from_black_alpha(225))
            .corner_radius(4)
            .inner_margin(6)
            .show(ui, |ui| {
                ui.set_max_width((rect.width() - 4.0 * MARGIN).max(50.0));
                contents(ui);
            });
    });
}

pub fn swatch(ui: &mut Ui, Color([red, green, blue, _]): Color, text: &str) {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
        ui.painter()
            .rect_filled(rect, 2.0, Color32::from_rgb(red, green, blue));
        ui.label(text);
    });
}

impl Workbench {
    pub fn show_overlays(&mut self, ui: &Ui, places: Places, pointer: Option<Pos2>) {
        self.show_labels(ui, places);
        self.show_messages(ui, places);
        self.show_errors(ui, places);
        self.show_progress(ui, places);
        if let Some(pointer) = pointer.filter(|_| self.shows_magnifier) {
            self.show_magnifier(ui, places, pointer);
        }
    }

    fn name_of(&mut self, side: usize) -> String {
        if let Some((_, name)) = self.comparison.reference.as_ref().filter(|_| side == 1) {
            return name.clone();
        }
        let session = &mut self.pane(side).session;
        session
            .get(session.technique.method_flag)
            .or_else(|| session.get("look"))
            .unwrap_or_default()
    }

    /// Each side's method, time and legend.
    fn show_labels(&mut self, ui: &Ui, places: Places) {
        let mode = self.comparison.mode();
        let names = [0, 1].map(|side| mode.map(|_| self.name_of(side)));
        let is_frozen = self.staging().frozen_eye.is_some();
        let Some(shown) = &self.frames.shown else {
            return;
        };
        let sides = [
            Some(&shown.frame.a),
            shown
                .frame
                .b
                .as_ref()
                .map(|(b, _)| b)
                .filter(|_| mode.is_some()),
        ];
        for (side, (drawn, name)) in sides.into_iter().zip(names).enumerate() {
            let Some(report) = drawn
                .map(|drawn| &drawn.report)
                .filter(|report| name.is_some() || is_frozen || !report.legend.is_empty())
            else {
                continue;
            };
            let corner = if side == 1 && mode != Some(Mode::Panes) {
                Align2::RIGHT_TOP
            } else {
                Align2::LEFT_TOP
            };
            let column =
                Rect::from_x_y_ranges(places.pictures[side].x_range(), places.area.y_range());
            card(ui, ("label", side), column, corner, false, |ui| {
                if let Some(name) = name {
                    let time = report
                        .frame_ms
                        .map(|ms| format!("  ·  {ms:.1} ms"))
                        .unwrap_or_default();
                    ui.label(
                        RichText::new(format!("{}: {name}{time}", ["A", "B"][side]))
                            .color(Color32::WHITE),
                    );
                }
                if is_frozen && side == 0 {
                    swatch(
                        ui,
                        crate::tool::FRUSTUM_COLOR,
                        "frozen camera: move away to see it from outside",
                    );
                }
                for (color, meaning) in &report.legend {
                    swatch(ui, *color, meaning);
                }
            });
        }
    }

    fn show_messages(&mut self, ui: &Ui, places: Places) {
        let frame = self.frames.shown.as_ref().map(|shown| &shown.frame);
        let difference = frame
            .and_then(|frame| frame.b.as_ref())
            .filter(|_| self.comparison.is_split)
            .map(|(_, difference)| difference);
        let mut warnings = self
            .subject()
            .map(|subject| subject.scene.warnings())
            .unwrap_or_default();
        warnings.extend(
            frame
                .iter()
                .flat_map(|frame| frame.a.report.warnings.clone()),
        );
        let shown = self.notice.as_ref().filter(|notice| {
            notice.is_error || notice.since.elapsed() < super::workbench::NOTICE_TIME
        });
        if difference.is_none() && warnings.is_empty() && shown.is_none() {
            return;
        }
        card(
            ui,
            "messages",
            places.area,
            Align2::LEFT_BOTTOM,
            false,
            |ui| {
                if let Some(notice) = shown {
                    ui.label(RichText::new(&notice.text).color(if notice.is_error {
                        ERROR_TEXT
                    } else {
                        Color32::WHITE
                    }));
                    if !notice.is_error {
                        ui.ctx().request_repaint_after(
                            super::workbench::NOTICE_TIME.saturating_sub(notice.since.elapsed()),
                        );
                    }
                }
                for warning in warnings.iter().take(3) {
                    drop(ui.colored_label(WARNING_TEXT, warning));
                }
                if warnings.len() > 3 {
                    ui.colored_label(
                        WARNING_TEXT,
                        format!(
                            "and {} more, which `rastrum info` lists",
                            warnings.len() - 3
                        ),
                    );
                }
                if let Some(difference) = difference {
                    ui.label(RichText::new(format!("A and B: {difference}")).color(Color32::WHITE));
                }
            },
        );
    }

    /// Over the last good picture.
    fn show_errors(&self, ui: &Ui, places: Places) {
        const MOST_LINES: usize = 14;
        let errors: Vec<String> = self
            .frames
            .error
            .iter()
            .map(ToString::to_string)
            .chain(self.frames.shader_errors.clone())
            .collect();
        if errors.is_empty() {
            return;
        }
        card(
            ui,
            "errors",
            places.area.shrink2(vec2(0.0, 34.0)),
            Align2::LEFT_TOP,
            false,
            |ui| {
                for line in errors
                    .iter()
                    .flat_map(|error| error.lines())
                    .take(MOST_LINES)
                {
                    let is_source = line.starts_with(' ');
                    ui.label(RichText::new(line).monospace().color(if is_source {
                        Color32::WHITE
                    } else {
                        ERROR_TEXT
                    }));
                }
            },
        );
    }

    fn show_progress(&mut self, ui: &Ui, places: Places) {
        let slow = self
            .frames
            .under_way()
            .filter(|(_, since)| since.elapsed() > 4 * PATIENCE);
        let Some(progress) = self
            .document
            .loading()
            .or(slow.map(|(progress, _)| &**progress))
        else {
            return;
        };
        let is_loading = self.document.loading().is_some();
        let current = progress.current();
        card(
            ui,
            "progress",
            places.area,
            Align2::RIGHT_BOTTOM,
            true,
            |ui| {
                ui.horizontal(|ui| {
                    let (stage, share) =
                        current.unwrap_or((if is_loading { "loading" } else { "working" }, 0.0));
                    ui.add(
                        egui::ProgressBar::new(share)
                            .text(stage)
                            .desired_width(180.0),
                    );
                    if ui
                        .button("Cancel")
                        .on_hover_text("Stop this, and keep what is shown")
                        .clicked()
                    {
                        if is_loading {
                            self.cancel_loading();
                        } else {
                            self.frames.stop();
                        }
                    }
                });
            },
        );
    }

    fn show_magnifier(&self, ui: &Ui, places: Places, pointer: Pos2) {
        let (Some(shown), Some(pixel)) = (&self.frames.shown, places.pixel_at(pointer)) else {
            return;
        };
        let pictures = [Some(&shown.frame.a), shown.frame.b.as_ref().map(|(b, _)| b)];
        // On the side of the pointer that has more room.
        let is_low = pointer.y > places.area.center().y;
        let anchor = Rect::from_center_size(
            pointer + vec2(0.0, if is_low { -24.0 } else { 24.0 }),
            vec2(places.area.width(), 2.0 * MARGIN),
        );
        card(
            ui,
            "magnifier",
            anchor,
            if is_low {
                Align2::CENTER_BOTTOM
            } else {
                Align2::CENTER_TOP
            },
            false,
            |ui| {
                ui.horizontal(|ui| {
                    for (name, (drawn, texture)) in ["A", "B"]
                        .into_iter()
                        .zip(pictures.into_iter().zip(&shown.textures))
                    {
                        let (Some(drawn), Some(texture)) = (
                            drawn.filter(|drawn| drawn.picture.size() == places.size),
                            texture,
                        ) else {
                            continue;
                        };
                        ui.vertical(|ui| {
                            let (rect, _) = ui.allocate_exact_size(
                                egui::Vec2::splat(LENS.0 as f32 * LENS.1),
                                Sense::hover(),
                            );
                            let middle = (vec2(pixel.x as f32 + 0.5, pixel.y as f32 + 0.5)
                                / texture.resolution_vec2())
                            .to_pos2();
                            draw_picture(
                                ui.painter(),
                                texture,
                                rect,
                                Rect::from_center_size(
                                    middle,
                                    egui::Vec2::splat(LENS.0 as f32) / texture.resolution_vec2(),
                                ),
                            );
                            ui.painter().rect_stroke(
                                Rect::from_center_size(rect.center(), egui::Vec2::splat(LENS.1)),
                                0.0,
                                Stroke::new(1.5, Color32::RED),
                                egui::StrokeKind::Outside,
                            );
                            ui.monospace(format!(
                                "{name} {},{} {}",
                                pixel.x,
                                pixel.y,
                                Color(drawn.picture.pixel(pixel))
                            ));
                        });
                    }
                });
            },
        );
    }
}
