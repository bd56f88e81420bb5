//! The panel's section for the user's own program and passes, and for the buffer to show.

use std::path::PathBuf;

use egui::{CollapsingHeader, ComboBox, Grid, Label, RichText, Ui};

use super::widgets::{CONTROL_WIDTH, LABEL_WIDTH, text_box};
use crate::app::command::Action;
use crate::app::file_dialog::Wanted;
use crate::base::files::input;
use crate::shaders::Passes;
use crate::tools::run::outcome::ShaderReport;
use crate::tools::{Configuration, Technique};

/// `report` is that of the last picture of this configuration.
pub fn show(
    ui: &mut Ui,
    configuration: &mut Configuration,
    report: &ShaderReport,
    has_folder: bool,
    actions: &mut Vec<Action>,
) {
    let takes_program = configuration.technique() == Technique::Render;
    let shaders = &mut configuration.shaders;
    // The section opens by itself when a shader is dropped on the window, since it then gets another id.
    let is_in_use = shaders.has_files() || shaders.shown_buffer.is_some() || shaders.ignores_folder;
    let header = CollapsingHeader::new("Your shaders")
        .id_salt(is_in_use)
        .default_open(is_in_use);
    header.show_unindented(ui, |ui| {
        Grid::new("own shaders").num_columns(2).min_col_width(LABEL_WIDTH).show(ui, |ui| {
            if takes_program {
                let help = "Your own shaders to draw with: a folder, their name without its ending, or each file.\n--program";
                paths_row(ui, ["Program", help], &mut shaders.program, &Wanted::Program, actions);
            }
            let help = "Fragment shaders that run over the finished picture, one after another.\n--pass";
            paths_row(ui, ["Passes", help], &mut shaders.passes, &Wanted::Pass, actions);
            buffer_row(ui, &mut shaders.shown_buffer, &report.buffer_names);
            if has_folder {
                let label = ui.label("Built-in only");
                ui.checkbox(&mut shaders.ignores_folder, "")
                    .labelled_by(label.id)
                    .on_hover_text("Leaves out your edits in the shader folder.");
                ui.end_row();
            }
            for (name, meaning) in &report.attributes {
                ui.add(Label::new(name).truncate()).on_hover_text(format!("The attribute {name} is filled with {meaning}."));
                ui.label(RichText::new(*meaning).weak().size(11.0));
                ui.end_row();
            }
        });
    });
}

/// A list of paths, each with a button that removes it, and under them a field and a button that add one.
fn paths_row(
    ui: &mut Ui,
    [name, help]: [&str; 2],
    paths: &mut Vec<PathBuf>,
    wanted: &Wanted,
    actions: &mut Vec<Action>,
) {
    let label = ui.label(name).on_hover_text(help);
    ui.vertical(|ui| {
        ui.set_max_width(CONTROL_WIDTH + 24.0);
        paths.retain(|path| {
            let file_name = input::file_name(path);
            let row = ui.horizontal(|ui| {
                let remove = ui
                    .small_button("×")
                    .accessible_name(format!("Remove {file_name}"));
                ui.add(Label::new(&file_name).truncate())
                    .on_hover_text(path.display().to_string());
                remove.on_hover_text("Remove").clicked()
            });
            !row.inner
        });
        ui.horizontal(|ui| {
            let mut typed = None;
            text_box(ui, name, "PATH", None, CONTROL_WIDTH - 20.0, &mut typed)
                .labelled_by(label.id)
                .on_hover_text(help);
            if let Some(path) = typed.filter(|path| !path.is_empty()) {
                actions.push(Action::Take(wanted.clone(), path.into()));
            }
            let button = ui.button("…").accessible_name(format!("Choose {name}"));
            if button.on_hover_text("Choose a file").clicked() {
                actions.push(Action::Choose(wanted.clone()));
            }
        });
    });
    ui.end_row();
}

fn buffer_row(ui: &mut Ui, shown: &mut Option<String>, known_names: &[String]) {
    const PICTURE: &str = "picture";
    let help =
        "Shows one of the frame's buffers, with its values under the pointer.\n--show-buffer";
    let label = ui.label("Show buffer").on_hover_text(help);
    let common_names = Passes::COMMON_BUFFERS.map(String::from);
    let names = if known_names.is_empty() {
        &common_names
    } else {
        known_names
    };
    let list = ComboBox::from_id_salt("buffer")
        .width(CONTROL_WIDTH)
        .selected_text(shown.as_deref().unwrap_or(PICTURE));
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(shown, None, PICTURE);
        for name in names {
            ui.selectable_value(shown, Some(name.clone()), name);
        }
    });
    list.response.labelled_by(label.id).on_hover_text(help);
    ui.end_row();
}
