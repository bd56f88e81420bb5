//! Controls for the uniforms and subroutines that a user has added to the shaders.

use egui::{ComboBox, DragValue, Ui};

use super::widgets::CONTROL_WIDTH;
use crate::gpu::shader::{Addition, AdditionKind, Tweak};
use crate::tools::setting::AUTOMATIC;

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
                set_tweak(self.tweaks, self.uniform, function.into());
            }
        }
    }
}

fn set_tweak(tweaks: &mut Vec<Tweak>, name: &str, value: String) {
    tweaks.retain(|tweak| tweak.name != name);
    tweaks.push(Tweak {
        name: name.into(),
        value,
    });
}

/// It fills a row of a two-column grid.
pub fn row(ui: &mut Ui, addition: &Addition, tweaks: &mut Vec<Tweak>) {
    let name = &addition.name;
    let tooltip = format!("You added this to a shader.\n--uniform {name}=...");
    ui.label(name).on_hover_text(&tooltip);
    ui.horizontal(|ui| match &addition.kind {
        AdditionKind::Switch(is_on) => edit_numbers(name, &[f32::from(*is_on)], tweaks, |number| {
            let mut is_on = *number != 0.0;
            if ui
                .checkbox(&mut is_on, "")
                .on_hover_text(&tooltip)
                .changed()
            {
                *number = f32::from(is_on);
            }
        }),
        AdditionKind::Integer(initial) => edit_numbers(name, &[*initial], tweaks, |number| {
            let drag = DragValue::new(number).speed(0.1).fixed_decimals(0);
            ui.add(drag).on_hover_text(&tooltip);
        }),
        AdditionKind::Floats(initial) => edit_numbers(name, initial, tweaks, |number| {
            ui.add(DragValue::new(number).speed(0.01))
                .on_hover_text(&tooltip);
        }),
        AdditionKind::Functions(_) => {
            let mut functions = functions_of(Some(name), std::slice::from_ref(addition), tweaks);
            let shown = functions.chosen().unwrap_or(AUTOMATIC);
            let list = ComboBox::from_id_salt(name)
                .width(CONTROL_WIDTH)
                .selected_text(shown);
            let entries = list.show_ui(ui, |ui| functions.show_entries(ui));
            entries.response.on_hover_text(&tooltip);
        }
    });
    ui.end_row();
}

/// Lets `edit` at each of a uniform's numbers, and keeps them if any has changed.
fn edit_numbers(
    name: &str,
    initial: &[f32],
    tweaks: &mut Vec<Tweak>,
    mut edit: impl FnMut(&mut f32),
) {
    let tweak = tweaks.iter().rfind(|tweak| tweak.name == name);
    let before = match tweak.and_then(Tweak::numbers) {
        Some(numbers) if numbers.len() == initial.len() => numbers,
        _ => initial.to_vec(),
    };
    let mut numbers = before.clone();
    for number in &mut numbers {
        edit(number);
    }
    if numbers != before {
        let words: Vec<String> = numbers.iter().map(f32::to_string).collect();
        set_tweak(tweaks, name, words.join(","));
    }
}
