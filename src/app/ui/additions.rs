//! Controls for the uniforms and subroutines that a user has added to the shaders.

use egui::{CollapsingHeader, ComboBox, DragValue, Grid, Response, RichText, Ui};

use super::widgets::{CONTROL_WIDTH, LABEL_WIDTH, row_label, text_box, with_significant_digits};
use crate::app::command::Action;
use crate::app::file_dialog::Wanted;
use crate::app::state::clock::Clock;
use crate::gpu::shader::{
    Addition, AdditionKind, NumberType, Precedence, Scalar, Tweak, variable_of,
};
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
        Tweak::value_in(self.tweaks, self.uniform)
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
/// An array or a struct of more uniforms than this is folded away under its name.
const MOST_UNFOLDED_MEMBERS: usize = 4;

fn is_color(addition: &Addition, number_type: NumberType, initial: &[f64]) -> bool {
    let meaning = addition.filling.map_or("", |filling| filling.meaning);
    let words = format!("{} {meaning}", addition.name.to_lowercase());
    matches!(
        number_type,
        NumberType {
            scalar: Scalar::Float,
            columns: 1,
            rows: 3..
        }
    ) && initial.iter().all(|level| (0.0..=1.0).contains(level))
        && COLOR_WORDS.iter().any(|word| words.contains(word))
}

/// What the controls of added uniforms change.
pub struct UniformControls<'a> {
    pub tweaks: &'a mut Vec<Tweak>,
    pub clock: &'a mut Clock,
    pub actions: &'a mut Vec<Action>,
}

impl UniformControls<'_> {
    /// Shows the uniforms that only the user sets, and under them those that were filled by their names.
    pub fn show(&mut self, ui: &mut Ui, added: &[&Addition]) {
        let (filled, own): (Vec<&Addition>, Vec<&Addition>) = added
            .iter()
            .partition(|addition| addition.filling.is_some());
        self.list(ui, "own uniforms", &own);
        if !filled.is_empty() {
            let header = CollapsingHeader::new("Filled by name").default_open(true);
            header.show_unindented(ui, |ui| self.list(ui, "filled uniforms", &filled));
        }
    }

    fn list(&mut self, ui: &mut Ui, id: &str, added: &[&Addition]) {
        let variables = added.chunk_by(|a, b| variable_of(&a.name) == variable_of(&b.name));
        let (folded, unfolded): (Vec<_>, Vec<_>) =
            variables.partition(|members| members.len() > MOST_UNFOLDED_MEMBERS);
        if !unfolded.is_empty() {
            self.grid(ui, id, &unfolded.concat());
        }
        for members in folded {
            let variable = variable_of(&members[0].name);
            let header = CollapsingHeader::new(variable).id_salt((id, variable));
            header.show_unindented(ui, |ui| self.grid(ui, variable, members));
        }
    }

    fn grid(&mut self, ui: &mut Ui, id: &str, added: &[&Addition]) {
        Grid::new(id)
            .num_columns(2)
            .min_col_width(LABEL_WIDTH)
            .show(ui, |ui| {
                for addition in added {
                    self.row(ui, addition);
                    ui.end_row();
                }
            });
    }

    fn row(&mut self, ui: &mut Ui, addition: &Addition) {
        let name = &addition.name;
        let tooltip = match addition.filling {
            Some(filling) => format!(
                "{name} is filled with {}.\n--uniform {name}=...",
                filling.meaning
            ),
            None => format!("You added {name} to a shader.\n--uniform {name}=..."),
        };
        let label = row_label(ui, name).on_hover_text(&tooltip);
        let is_tweaked = Tweak::value_in(self.tweaks, name).is_some();
        let follows_view = addition
            .filling
            .is_some_and(|filling| filling.precedence == Precedence::Always);
        ui.vertical(|ui| {
            ui.set_max_width(CONTROL_WIDTH + 24.0);
            let mut responses = Vec::new();
            match &addition.kind {
                AdditionKind::Numbers(..) | AdditionKind::Unsettable(_)
                    if follows_view && !is_tweaked => {}
                AdditionKind::Numbers(number_type, initial) => {
                    responses = self.numbers(ui, addition, *number_type, initial);
                }
                AdditionKind::Picture => responses.push(self.picture(ui, name)),
                AdditionKind::Functions(names) => {
                    responses.push(self.functions(ui, addition, &names[0]));
                }
                AdditionKind::Unsettable(glsl_type) => {
                    ui.weak(format!("cannot be set: it is {glsl_type}"));
                }
            }
            for response in responses {
                response.labelled_by(label.id).on_hover_text(&tooltip);
            }
            match addition.filling {
                Some(filling) if !is_tweaked => {
                    ui.label(RichText::new(filling.meaning).weak().size(11.0));
                }
                Some(filling)
                    if ui
                        .small_button("×")
                        .on_hover_text(format!("Back to {}", filling.meaning))
                        .clicked() =>
                {
                    self.tweaks.retain(|tweak| tweak.name != *name);
                }
                _ => {}
            }
        });
    }

    /// A control for each component. A matrix is laid out as in mathematics, although its tweak goes column by column.
    fn numbers(
        &mut self,
        ui: &mut Ui,
        addition: &Addition,
        number_type: NumberType,
        initial: &[f64],
    ) -> Vec<Response> {
        let name = &addition.name;
        let tweaked = self
            .tweaks
            .iter()
            .rev()
            .find_map(|tweak| tweak.numbers_for(name, number_type));
        let before = tweaked.unwrap_or_else(|| initial.to_vec());
        let mut numbers = before.clone();
        let mut responses = Vec::new();
        let lines = if number_type.is_matrix() {
            number_type.rows
        } else {
            1
        };
        for line in 0..lines {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                ui.spacing_mut().interact_size.x = 30.0;
                if is_color(addition, number_type, initial) {
                    responses.push(color_picker(ui, &mut numbers));
                }
                if Clock::drives(addition) {
                    ui.checkbox(&mut self.clock.is_running, "runs");
                }
                for index in (line..numbers.len()).step_by(lines) {
                    responses.push(component(
                        ui,
                        number_type.scalar,
                        &mut numbers[index],
                        initial,
                    ));
                }
            });
        }
        if numbers != before {
            let word = |&number: &f64| match number_type.scalar {
                Scalar::Float => (number as f32).to_string(),
                _ => number.round().to_string(),
            };
            Tweak::set_in(
                self.tweaks,
                name,
                numbers.iter().map(word).collect::<Vec<_>>().join(","),
            );
        }
        responses
    }

    fn picture(&mut self, ui: &mut Ui, name: &str) -> Response {
        let path = Tweak::value_in(self.tweaks, name).map(String::from);
        let mut typed = None;
        let row = ui.horizontal(|ui| {
            let field = text_box(ui, name, "FILE", path, CONTROL_WIDTH - 20.0, &mut typed);
            let button = ui.button("…").accessible_name(format!("Choose {name}"));
            if button.on_hover_text("Choose a picture").clicked() {
                self.actions
                    .push(Action::Choose(Wanted::PictureFor(name.into())));
            }
            field
        });
        match typed {
            Some(path) if path.is_empty() => self.tweaks.retain(|tweak| tweak.name != name),
            Some(path) => Tweak::set_in(self.tweaks, name, path),
            None => {}
        }
        row.inner
    }

    fn functions(&mut self, ui: &mut Ui, addition: &Addition, first: &str) -> Response {
        let name = &addition.name;
        let mut functions = functions_of(Some(name), std::slice::from_ref(addition), self.tweaks);
        let automatic = format!("{AUTOMATIC}: {first}");
        let shown = functions.chosen().unwrap_or(&automatic);
        let list = ComboBox::from_id_salt(name)
            .width(CONTROL_WIDTH)
            .selected_text(shown);
        list.show_ui(ui, |ui| functions.show_entries(ui)).response
    }
}

/// The control of one component. Dragging moves a float in proportion to the size of its `initial` components.
fn component(ui: &mut Ui, scalar: Scalar, number: &mut f64, initial: &[f64]) -> Response {
    match scalar {
        Scalar::Bool => {
            let mut is_on = *number != 0.0;
            let response = ui.checkbox(&mut is_on, "");
            *number = f64::from(is_on);
            response
        }
        Scalar::Int => ui.add(DragValue::new(number).speed(0.1).fixed_decimals(0)),
        Scalar::Uint => ui.add(
            DragValue::new(number)
                .speed(0.1)
                .fixed_decimals(0)
                .range(0..=u32::MAX),
        ),
        Scalar::Float => {
            let largest = initial.iter().copied().map(f64::abs).fold(0.0, f64::max);
            let scale = if largest > 0.0 { largest } else { 1.0 };
            let as_text = |number: f64, _| with_significant_digits(number, 3);
            ui.add(
                DragValue::new(number)
                    .speed(0.01 * scale)
                    .custom_formatter(as_text),
            )
        }
    }
}

/// A colour picker for RGB or RGBA channels, each from 0 to 1.
fn color_picker(ui: &mut Ui, levels: &mut [f64]) -> Response {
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
            *level = (f64::from(byte) / 0.255).round() / 1000.0;
        }
    }
    response
}
