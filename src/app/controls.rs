//! A widget for each kind of setting, and for what a user has added to the shaders. Each fills a row of
//! a two-column grid.

use egui::{ComboBox, DragValue, Slider, SliderClamping, TextEdit, Ui};

use crate::Color;
use crate::gpu::shader::{Addition, AdditionKind, Tweak};
use crate::tool::{Control, Setting};

const WIDTH: f32 = 164.0;
const UNSET: &str = "auto";

/// A flag's name as a label: `color-by` is "Color by".
fn label(flag: &str) -> String {
    let words = flag.replace('-', " ");
    words[..1].to_uppercase() + &words[1..]
}

/// What a control needs to know besides its setting.
pub struct Surroundings<'a> {
    pub offers: &'a dyn Fn(&str) -> bool,
    pub additions: &'a [Addition],
    pub tweaks: &'a mut Vec<Tweak>,
}

/// Returns why what was typed could not be taken.
pub fn setting(
    ui: &mut Ui,
    setting: &mut Setting,
    surroundings: &mut Surroundings,
) -> Result<(), String> {
    let tooltip = format!("{}.\n--{}", setting.help, setting.flag);
    ui.label(label(setting.flag)).on_hover_text(&tooltip);
    let before = setting.get();
    let mut value = before.clone();
    ui.horizontal(|ui| {
        let response = match setting.control.clone() {
            Control::Flag | Control::Switch => switch(ui, &mut value),
            Control::Choice(names) => choice(ui, setting, &names, &mut value, surroundings),
            Control::Number {
                allowed,
                usual,
                is_integer,
            } => number(
                ui,
                &mut value,
                setting.automatic,
                allowed,
                usual,
                is_integer,
            ),
            Control::Color => color(ui, &mut value),
            Control::Text(form) => text(ui, setting.flag, form, &mut value),
        };
        response.on_hover_text(&tooltip);
        let has_own_way = matches!(setting.control, Control::Choice(_) | Control::Text(_));
        if setting.is_optional()
            && value.is_some()
            && !has_own_way
            && ui
                .small_button("×")
                .on_hover_text("Back to automatic")
                .clicked()
        {
            value = None;
        }
    });
    ui.end_row();
    if value == before {
        Ok(())
    } else {
        setting
            .set(value.as_deref())
            .map_err(|cause| format!("{}: {cause}", label(setting.flag)))
    }
}

fn switch(ui: &mut Ui, value: &mut Option<String>) -> egui::Response {
    let mut is_on = value.as_deref() == Some("on");
    let response = ui.checkbox(&mut is_on, "");
    *value = Some(if is_on { "on" } else { "off" }.into());
    response
}

/// Subroutines that the user has added are listed after the built-in ones.
fn choice(
    ui: &mut Ui,
    setting: &Setting,
    names: &[&str],
    value: &mut Option<String>,
    surroundings: &mut Surroundings,
) -> egui::Response {
    let Surroundings {
        offers,
        additions,
        tweaks,
    } = surroundings;
    let is_own = |name: &str| setting.subroutine == Some(name);
    let added = additions
        .iter()
        .filter(|addition| is_own(&addition.name))
        .flat_map(|addition| match &addition.kind {
            AdditionKind::Functions(functions) => functions
                .iter()
                .map(|function| Tweak {
                    name: addition.name.clone(),
                    value: function.clone(),
                })
                .collect(),
            _ => Vec::new(),
        });
    let chosen = tweaks.iter().find(|tweak| is_own(&tweak.name)).cloned();
    let shown = chosen
        .as_ref()
        .map(|tweak| tweak.value.clone())
        .or(value.clone())
        .unwrap_or(UNSET.into());
    let list = |ui: &mut Ui| {
        let built_in = names
            .iter()
            .filter(|name| offers(name))
            .map(|name| Some((*name).to_owned()));
        for name in setting
            .is_optional()
            .then_some(None)
            .into_iter()
            .chain(built_in)
        {
            if ui
                .selectable_label(
                    chosen.is_none() && *value == name,
                    name.as_deref().unwrap_or(UNSET),
                )
                .clicked()
            {
                tweaks.retain(|tweak| !is_own(&tweak.name));
                *value = name;
            }
        }
        for tweak in added {
            if ui
                .selectable_label(chosen.as_ref() == Some(&tweak), &tweak.value)
                .clicked()
            {
                set_tweak(tweaks, tweak);
            }
        }
    };
    ComboBox::from_id_salt(setting.flag)
        .width(WIDTH)
        .selected_text(shown)
        .show_ui(ui, list)
        .response
}

fn number(
    ui: &mut Ui,
    value: &mut Option<String>,
    automatic: Option<f64>,
    allowed: std::ops::RangeInclusive<f64>,
    usual: std::ops::RangeInclusive<f64>,
    is_integer: bool,
) -> egui::Response {
    let given = value
        .as_ref()
        .and_then(|text| text.parse::<f64>().ok())
        .or(automatic);
    let mut number = given.unwrap_or(*usual.start());
    let is_wide = *usual.start() > 0.0 && usual.end() / usual.start() > 20.0;
    let mut slider = Slider::new(&mut number, usual)
        .logarithmic(is_wide)
        .clamping(SliderClamping::Never);
    if is_integer {
        slider = slider.fixed_decimals(0).step_by(1.0);
    }
    let shown = |number: f64, _| {
        given.map_or(UNSET.into(), |_| {
            format!("{number:.3e}")
                .parse::<f32>()
                .unwrap_or_default()
                .to_string()
        })
    };
    let response = ui.add(if is_integer && given.is_some() {
        slider
    } else {
        slider.custom_formatter(shown)
    });
    if response.changed()
        && (response.dragged() || response.clicked() || number != given.unwrap_or(f64::NAN))
        && number.is_finite()
    {
        *value = Some((number.clamp(*allowed.start(), *allowed.end()) as f32).to_string());
    }
    response
}

fn color(ui: &mut Ui, value: &mut Option<String>) -> egui::Response {
    let Color(mut channels) = value
        .as_ref()
        .and_then(|text| text.parse().ok())
        .unwrap_or(Color::rgb(128, 128, 128));
    let response = ui.color_edit_button_srgba_unmultiplied(&mut channels);
    if response.changed() {
        *value = Some(Color(channels).to_string());
    }
    ui.weak(value.as_deref().unwrap_or(UNSET));
    response
}

/// What is typed takes effect when the field is left, and an empty field is unset.
fn text(ui: &mut Ui, flag: &str, form: &str, value: &mut Option<String>) -> egui::Response {
    let id = ui.scope_id().with(flag);
    let mut typed = ui
        .data(|data| data.get_temp::<String>(id))
        .or(value.clone())
        .unwrap_or_default();
    let response = ui.add(
        TextEdit::singleline(&mut typed)
            .hint_text(form)
            .desired_width(WIDTH - 8.0),
    );
    if response.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        *value = Some(typed.trim().to_owned()).filter(|typed| !typed.is_empty());
    }
    let is_typing = response.has_focus();
    ui.data_mut(|data| {
        if is_typing {
            data.insert_temp(id, typed);
        } else {
            data.remove::<String>(id);
        }
    });
    response
}

fn set_tweak(tweaks: &mut Vec<Tweak>, tweak: Tweak) {
    tweaks.retain(|known| known.name != tweak.name);
    tweaks.push(tweak);
}

pub fn addition(ui: &mut Ui, addition: &Addition, tweaks: &mut Vec<Tweak>) {
    let tooltip = format!(
        "You added this to a shader.\n--uniform {}=...",
        addition.name
    );
    ui.label(&addition.name).on_hover_text(&tooltip);
    let own = tweaks
        .iter()
        .find(|tweak| tweak.name == addition.name)
        .cloned();
    let initial = match &addition.kind {
        AdditionKind::Switch(is_on) => vec![f32::from(*is_on)],
        AdditionKind::Integer(number) => vec![*number],
        AdditionKind::Floats(numbers) => numbers.clone(),
        AdditionKind::Functions(_) => Vec::new(),
    };
    let before = own
        .as_ref()
        .and_then(Tweak::numbers)
        .filter(|numbers| numbers.len() == initial.len())
        .unwrap_or(initial);
    let mut numbers = before.clone();
    let mut function = None;
    ui.horizontal(|ui| match &addition.kind {
        AdditionKind::Switch(_) => {
            let mut is_on = numbers[0] != 0.0;
            ui.checkbox(&mut is_on, "").on_hover_text(&tooltip);
            numbers[0] = f32::from(is_on);
        }
        AdditionKind::Integer(_) => drop(
            ui.add(DragValue::new(&mut numbers[0]).speed(0.1).fixed_decimals(0))
                .on_hover_text(&tooltip),
        ),
        AdditionKind::Floats(_) => {
            for number in &mut numbers {
                ui.add(DragValue::new(number).speed(0.01))
                    .on_hover_text(&tooltip);
            }
        }
        AdditionKind::Functions(functions) => {
            let list = |ui: &mut Ui| {
                function = functions
                    .iter()
                    .filter(|name| ui.selectable_label(false, *name).clicked())
                    .last()
                    .cloned();
            };
            ComboBox::from_id_salt(&addition.name)
                .width(WIDTH)
                .selected_text(own.as_ref().map_or(UNSET, |tweak| &tweak.value))
                .show_ui(ui, list)
                .response
                .on_hover_text(&tooltip);
        }
    });
    ui.end_row();
    let changed = (numbers != before).then(|| {
        numbers
            .iter()
            .map(f32::to_string)
            .collect::<Vec<_>>()
            .join(",")
    });
    if let Some(value) = function.or(changed) {
        set_tweak(
            tweaks,
            Tweak {
                name: addition.name.clone(),
                value,
            },
        );
    }
}
