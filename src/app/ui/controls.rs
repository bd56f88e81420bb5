//! A widget for each kind of setting. Each fills a row of a two-column grid.

use egui::{ComboBox, Response, Slider, SliderClamping, Ui};

use super::additions::{self, AddedFunctions};
use super::widgets::{CONTROL_WIDTH, text_box, with_significant_digits};
use crate::Color;
use crate::gpu::shader::{Addition, Tweak};
use crate::settings::text::TextForm;
use crate::settings::{AUTOMATIC, Choices, Number, Setting, Value};

/// Shows a setting's label and control. Returns an error message if typed text is not a valid value.
pub fn row(
    ui: &mut Ui,
    setting: &mut Setting,
    added: &[Addition],
    tweaks: &mut Vec<Tweak>,
) -> Result<(), String> {
    let flag = setting.flag;
    let tooltip = format!("{}\n--{flag}", setting.plain_help());
    let name = ui.label(label(flag)).on_hover_text(&tooltip);
    let mut typed = None;
    let automatic = setting.automatic.clone();
    let automatic = automatic.as_deref();
    ui.horizontal(|ui| {
        let response = match &mut setting.value {
            Value::Flag(is_on) | Value::Switch(is_on) => ui.checkbox(is_on, ""),
            Value::Choice(choices) => {
                let uniform = setting.subroutine.map(|subroutine| subroutine.uniform);
                let functions = additions::functions_of(uniform, added, tweaks);
                list(ui, flag, choices, automatic, functions)
            }
            Value::Number(number) => slider(ui, number, automatic),
            Value::Color(color) => color_picker(ui, color, automatic),
            Value::Text(field, form) => text_box(
                ui,
                flag,
                form,
                field.text(),
                CONTROL_WIDTH - 8.0,
                &mut typed,
            ),
        };
        response.labelled_by(name.id).on_hover_text(&tooltip);

        // Only numbers and colours need a reset button: a list has an automatic entry, and a text box can be emptied.
        let needs_button = matches!(setting.value, Value::Number(_) | Value::Color(_));
        let field = setting.field();
        if needs_button && field.is_optional() && field.is_set() {
            let button = ui.small_button("×").on_hover_text("Back to automatic");
            if button.clicked() {
                field.unset();
            }
        }
    });
    ui.end_row();

    match typed.as_deref() {
        None => {}
        Some("") => setting.field().unset(),
        Some(text) => setting
            .parse(text)
            .map_err(|cause| format!("{}: {cause}", label(flag)))?,
    }
    Ok(())
}

/// Turns a flag into a label: `color-by` becomes "Color by".
fn label(flag: &str) -> String {
    let words = flag.replace('-', " ");
    words[..1].to_uppercase() + &words[1..]
}

/// A drop-down list of the built-in choices, followed by any subroutines that the user has added.
fn list(
    ui: &mut Ui,
    id: &str,
    choices: &mut Choices,
    automatic: Option<&str>,
    mut functions: AddedFunctions,
) -> Response {
    let automatic = match automatic {
        Some(value) => format!("{AUTOMATIC}: {value}"),
        None => AUTOMATIC.into(),
    };
    let mut names = choices.field.names().to_vec();
    for name in names.iter_mut().filter(|name| **name == AUTOMATIC) {
        *name = &automatic;
    }
    let index = choices.field.index();
    let shown = match (functions.chosen(), index) {
        (Some(function), _) => function,
        (None, Some(index)) => names[index],
        (None, None) => &automatic,
    };
    let list = ComboBox::from_id_salt(id)
        .width(CONTROL_WIDTH)
        .height(f32::INFINITY)
        .selected_text(shown);
    let entries = list.show_ui(ui, |ui| {
        let is_built_in = functions.chosen().is_none();
        let is_optional = choices.field.is_optional();
        if is_optional
            && ui
                .selectable_label(is_built_in && index.is_none(), &automatic)
                .clicked()
        {
            choices.field.unset();
            functions.choose_none();
        }
        for &offered in &choices.offered {
            let is_chosen = is_built_in && index == Some(offered);
            if ui.selectable_label(is_chosen, names[offered]).clicked() {
                choices.field.choose(offered);
                functions.choose_none();
            }
        }
        functions.show_entries(ui);
    });
    entries.response
}

fn slider(ui: &mut Ui, number: &mut Number, automatic: Option<&str>) -> Response {
    let given = number.field.number().or(number.automatic);
    let (low, high) = number.usual.clone().into_inner();
    let spans_magnitudes = low > 0.0 && high / low > 20.0;
    let mut value = given.unwrap_or(low);
    let mut slider = Slider::new(&mut value, low..=high)
        .logarithmic(spans_magnitudes)
        .clamping(SliderClamping::Never);
    if number.field.is_integer() {
        slider = slider.fixed_decimals(0).step_by(1.0);
    }
    if given.is_none() {
        slider = slider.custom_formatter(|_, _| automatic.unwrap_or(AUTOMATIC).into());
    } else if !number.field.is_integer() {
        // An automatic value gets one digit fewer, to leave room for the word "auto".
        let digits = if number.field.is_set() { 4 } else { 3 };
        slider = slider.custom_formatter(move |value, _| with_significant_digits(value, digits));
    }

    let response = ui.add(slider);
    let is_moved = response.dragged() || response.clicked() || Some(value) != given;
    if response.changed() && is_moved && value.is_finite() {
        let (least, most) = number.allowed.clone().into_inner();
        number.field.set_number(value.clamp(least, most));
    }
    if !number.field.is_set() && given.is_some() {
        ui.weak(AUTOMATIC);
    }
    response
}

fn color_picker(ui: &mut Ui, color: &mut Option<Color>, automatic: Option<&str>) -> Response {
    let automatic = automatic.and_then(|text| Color::from_text(text).ok());
    let Color(mut channels) = color.or(automatic).unwrap_or(Color::BLACK);
    let response = ui.color_edit_button_srgba_unmultiplied(&mut channels);
    if response.changed() {
        *color = Some(Color(channels));
    }
    ui.label(Color(channels).to_string());
    if color.is_none() {
        ui.weak(AUTOMATIC);
    }
    response
}
