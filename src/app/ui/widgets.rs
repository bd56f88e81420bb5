//! Small widgets that several parts of the window use.

use egui::{Button, Color32, Label, Response, Sense, TextEdit, Ui, vec2};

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

/// A text field. The typed text goes into `finished` when the field loses focus, unless Escape was pressed.
pub fn text_box(
    ui: &mut Ui,
    name: &str,
    form: &str,
    value: Option<String>,
    width: f32,
    finished: &mut Option<String>,
) -> Response {
    let id = ui.scope_id().with(name);
    let unfinished = ui.data(|data| data.get_temp::<String>(id));
    let mut text = unfinished.or(value).unwrap_or_default();
    let edit = TextEdit::singleline(&mut text)
        .hint_text(form)
        .desired_width(width);
    let response = ui.add(edit);
    let is_given_up = ui.input(|input| input.key_pressed(egui::Key::Escape));
    if response.lost_focus() && !is_given_up {
        *finished = Some(text.trim().to_owned());
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
    }
    response
}

pub fn with_significant_digits(value: f64, digits: usize) -> String {
    let rounded: f32 = format!("{value:.0$e}", digits - 1)
        .parse()
        .unwrap_or_default();
    rounded.to_string()
}
