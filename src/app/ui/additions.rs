//! Controls for the uniforms and subroutines that a user has added to the shaders.

use egui::{ComboBox, DragValue, Response, Ui};

use super::widgets::{CONTROL_WIDTH, row_label};
use crate::app::state::clock::Clock;
use crate::gpu::shader::{Addition, AdditionKind, Tweak};
use crate::settings::AUTOMATIC;

/// The functions that were added for one subroutine uniform, as entries of a list.
pub struct AddedFunctions<'a> {
    uniform: &'a str,
    functions: Vec<&'a str>,
    tweaks: &'a mut Vec<Tweak>,
}

pub fn functions_of<'a>(
    uniform: Option<&'a str>,
    added: &'a [Addition],
    tweaks: &'a mut Vec<Tweak>,
) -> AddedFunctions<'a> {
    // No uniform has an empty name.
    let uniform = uniform.unwrap_or_default();
    let mut functions = Vec::new();
    for addition in added.iter().filter(|addition| addition.name == uniform) {
        if let AdditionKind::Functions(names) = &addition.kind {
            functions.extend(names.iter().map(String::as_str));
        }
    }
    AddedFunctions {
        uniform,
        functions,
        tweaks,
    }
}

impl AddedFunctions<'_> {
    pub fn chosen(&self) -> Option<&str> {
        let tweak = self
            .tweaks
            .iter()
            .rfind(|tweak| tweak.name == self.uniform)?;
        Some(&tweak.value)
    }

    pub fn choose_none(&mut self) {
        self.tweaks.retain(|tweak| tweak.name != self.uniform);
    }

    pub fn show_entries(&mut self, ui: &mut Ui) {
        for &function in &self.functions {
            if ui
                .selectable_label(self.chosen() == Some(function), function)
                .clicked()
            {
                Tweak::set_in(self.tweaks, self.uniform, function.into());
            }
        }
    }
}

/// A `vec3` or `vec4` whose name contains one of these words gets a colour picker, if its initial values lie in 0 to 1.
const COLOR_WORDS: [&str; 10] = [
    "color",
    "colour",
    "rgb",
    "tint",
    "albedo",
    "ambient",
    "diffuse",
    "specular",
    "emissi",
    "background",
];

fn is_color(name: &str, initial: &[f32]) -> bool {
    let name = name.to_lowercase();
    initial.len() >= 3
        && initial.iter().all(|level| (0.0..=1.0).contains(level))
        && COLOR_WORDS.iter().any(|word| name.contains(word))
}

/// Shows the label and control of an added uniform, as one row of a two-column grid.
pub fn row(ui: &mut Ui, addition: &Addition, tweaks: &mut Vec<Tweak>, clock: &mut Clock) {
    let name = &addition.name;
    let tooltip = format!("You added {name} to a shader.\n--uniform {name}=...");
    let label = row_label(ui, name).on_hover_text(&tooltip);
    ui.horizontal_wrapped(|ui| match &addition.kind {
        AdditionKind::Switch(is_on) => {
            edit_numbers(name, &[f32::from(*is_on)], tweaks, |numbers| {
                let mut is_on = numbers[0] != 0.0;
                if ui
                    .checkbox(&mut is_on, "")
                    .labelled_by(label.id)
                    .on_hover_text(&tooltip)
                    .changed()
                {
                    numbers[0] = f32::from(is_on);
                }
            });
        }
        AdditionKind::Integer(initial) => edit_numbers(name, &[*initial], tweaks, |numbers| {
            let drag = DragValue::new(&mut numbers[0]).speed(0.1).fixed_decimals(0);
            ui.add(drag).labelled_by(label.id).on_hover_text(&tooltip);
        }),
        AdditionKind::Floats(initial) => edit_numbers(name, initial, tweaks, |numbers| {
            if is_color(name, initial) {
                color_picker(ui, numbers).labelled_by(label.id);
            }
            if Clock::drives(addition) {
                ui.checkbox(&mut clock.is_running, "runs");
            }
            for number in numbers {
                ui.add(DragValue::new(number).speed(0.01))
                    .labelled_by(label.id)
                    .on_hover_text(&tooltip);
            }
        }),
        AdditionKind::Functions(_) => {
            let mut functions = functions_of(Some(name), std::slice::from_ref(addition), tweaks);
            let shown = functions.chosen().unwrap_or(AUTOMATIC);
            let list = ComboBox::from_id_salt(name)
                .width(CONTROL_WIDTH)
                .selected_text(shown);
            let entries = list.show_ui(ui, |ui| functions.show_entries(ui));
            entries
                .response
                .labelled_by(label.id)
                .on_hover_text(&tooltip);
        }
    });
    ui.end_row();
}

/// A colour picker for RGB or RGBA channels, each from 0 to 1.
fn color_picker(ui: &mut Ui, levels: &mut [f32]) -> Response {
    let mut bytes = [u8::MAX; 4];
    for (byte, level) in bytes.iter_mut().zip(&*levels) {
        *byte = (255.0 * level).round() as u8;
    }
    let [rgb @ .., _] = &mut bytes;
    let response = match levels.len() {
        3 => ui.color_edit_button_srgb(rgb),
        _ => ui.color_edit_button_srgba_unmultiplied(&mut bytes),
    };
    if response.changed() {
        for (level, byte) in levels.iter_mut().zip(bytes) {
            *level = (f32::from(byte) / 0.255).round() / 1000.0;
        }
    }
    response
}

/// Passes a uniform's current components to `edit`, and stores them in `tweaks` if any has changed.
fn edit_numbers(
    name: &str,
    initial: &[f32],
    tweaks: &mut Vec<Tweak>,
    edit: impl FnOnce(&mut [f32]),
) {
    let tweak = tweaks.iter().rfind(|tweak| tweak.name == name);
    let before = match tweak.and_then(Tweak::numbers) {
        Some(numbers) if numbers.len() == initial.len() => numbers,
        _ => initial.to_vec(),
    };
    let mut numbers = before.clone();
    edit(&mut numbers);
    if numbers != before {
        let words: Vec<String> = numbers.iter().map(f32::to_string).collect();
        Tweak::set_in(tweaks, name, words.join(","));
    }
}
