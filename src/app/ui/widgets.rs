//! Small widgets that several parts of the window use.

use egui::{Button, Color32, Label, Response, Sense, Ui, vec2};

use crate::Color;
use crate::app::command::{Action, Command};

/// The width of drop-down lists and text fields, in points.
pub const CONTROL_WIDTH: f32 = 164.0;

pub const LABEL_WIDTH: f32 = 100.0;

/// The label in the first cell of a settings row. A long name is truncated to leave room for the control.
pub fn row_label(ui: &mut Ui, name: &str) -> Response {
    let most = (ui.clip_rect().width() - CONTROL_WIDTH - 48.0).max(LABEL_WIDTH);
    let label = |ui: &mut Ui| {
        ui.set_max_width(most);
        ui.add(Label::new(name).truncate().show_tooltip_when_elided(false))
    };
    ui.horizontal(label).inner
}

pub fn opaque(Color([red, green, blue, _]): Color) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// An entry of a legend: a coloured square and its text.
pub fn swatch(ui: &mut Ui, color: Color, text: &str) {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
        ui.painter().rect_filled(rect, 2.0, opaque(color));
        ui.label(text);
    });
}

pub fn button(ui: &mut Ui, label: &str, command: Command, actions: &mut Vec<Action>) {
    toggle(ui, label, false, command, actions);
}

/// A command's button, highlighted while `is_on`.
pub fn toggle(ui: &mut Ui, label: &str, is_on: bool, command: Command, actions: &mut Vec<Action>) {
    let response = ui.add(Button::new(label).selected(is_on));
    if response.on_hover_text(command.tooltip()).clicked() {
        actions.push(Action::Command(command));
    }
}
