//! The panel's buttons, in groups.

use egui::{Layout, Ui, vec2};
use glam::UVec2;

use super::floating::FloatingWindows;
use super::widgets::{button, text_box, toggle};
use crate::app::command::{Action, Command};
use crate::app::state::workspace::Workspace;
use crate::app::worker::tasks::{Export, PictureFormat, Task};
use crate::base::choice::Choice;
use crate::base::product::Product;
use crate::formats::table;
use crate::scene::{Samples, ViewOptions};
use crate::settings::text::TextForm;
use crate::tools::Technique;
use crate::{Projection, Up};

const TITLE_WIDTH: f32 = 48.0;

/// The choices that the export buttons go by.
pub struct Exporting {
    /// The file format of the pictures that `Command::RenderAll` (the R key) writes.
    pub result_format: PictureFormat,
    /// The size of the picture in a figure or a film, without its legend.
    figure_size: UVec2,
}

impl Default for Exporting {
    fn default() -> Self {
        Self {
            result_format: PictureFormat::Png,
            figure_size: ViewOptions::default().size,
        }
    }
}

pub fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    floating: &FloatingWindows,
    exporting: &mut Exporting,
    actions: &mut Vec<Action>,
) {
    group(ui, "Export", |ui| {
        exports(ui, workspace.tabs.current, actions);
        if workspace.tabs.current == Technique::Render {
            ui.end_row();
            button(ui, "Every algorithm", Command::RenderAll, actions);
            for &format in PictureFormat::ALL {
                ui.radio_value(&mut exporting.result_format, format, format.name())
                    .on_hover_text("The format of those pictures");
            }
        }
    });
    group(ui, "Keep", |ui| {
        button(ui, "View", Command::SaveView, actions);
        figure_buttons(
            ui,
            workspace.edited().has_steps(),
            &mut exporting.figure_size,
            actions,
        );
    });
    group(ui, "Look", |ui| {
        button(ui, "Frame", Command::Frame, actions);
        button(ui, "Iso", Command::FromCorner, actions);
        button(ui, "Front", Command::FromFront, actions);
        button(ui, "Side", Command::FromSide, actions);
        button(ui, "Top", Command::FromTop, actions);
    });
    group(ui, "View", |ui| {
        let view = workspace.view();
        let projection = workspace.camera().map(|camera| camera.projection);
        let is_parallel = matches!(projection, Some(Projection::Parallel(_)));
        let is_smoothed = view.samples != Samples::One;
        toggle(
            ui,
            "Z up",
            workspace.up_axis() == Up::Z,
            Command::OtherUp,
            actions,
        );
        toggle(ui, "Parallel", is_parallel, Command::Parallel, actions);
        toggle(
            ui,
            "Multisampling",
            is_smoothed,
            Command::Multisampling,
            actions,
        );
    });
    group(ui, "Move", |ui| {
        let navigation = workspace.navigation;
        toggle(
            ui,
            "Turntable",
            navigation.is_spinning,
            Command::Spin,
            actions,
        );
        toggle(
            ui,
            "First person",
            navigation.is_first_person,
            Command::FirstPerson,
            actions,
        );
        button(ui, "Home", Command::Restore, actions);
    });
    group(ui, "Study", |ui| {
        toggle(
            ui,
            "Freeze",
            workspace.is_frozen(),
            Command::Freeze,
            actions,
        );
        toggle(
            ui,
            "Frame times",
            floating.shows_plot(),
            Command::Plot,
            actions,
        );
        button(ui, "Benchmark", Command::Benchmark, actions);
        if workspace.tabs.current.description().has_steps {
            let is_watching = workspace.watched_step().is_some();
            toggle(ui, "Steps", is_watching, Command::Play, actions);
        }
    });
}

fn group(ui: &mut Ui, title: &str, buttons: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        let size = vec2(TITLE_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            ui.weak(title);
        });
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.vertical(|ui| ui.horizontal_wrapped(buttons));
    });
}

fn figure_buttons(ui: &mut Ui, has_steps: bool, size: &mut UVec2, actions: &mut Vec<Action>) {
    let figure = ui.button("Figure");
    if figure
        .on_hover_text(
            "Write the edited side with its legend and tables as a new .png file in result/",
        )
        .clicked()
    {
        actions.push(Action::Start(Task::Figure(*size)));
    }
    if has_steps
        && ui
            .button("Film")
            .on_hover_text("Write the original's steps as a new .gif file in result/")
            .clicked()
    {
        actions.push(Action::Start(Task::Film(*size)));
    }
    let mut typed = None;
    text_box(
        ui,
        "figure size",
        "WxH",
        Some(size.to_text()),
        72.0,
        &mut typed,
    )
    .accessible_name("Figure size")
    .on_hover_text("The size of their picture, in pixels");
    match typed.as_deref().map(UVec2::from_text) {
        None => {}
        Some(Ok(typed)) => *size = typed,
        Some(Err(cause)) => actions.push(Action::ShowError(format!("Figure size: {cause}"))),
    }
}

/// A button for each format of the main output, and a button or a menu for each other output. Pictures are left to the
/// screenshot.
fn exports(ui: &mut Ui, technique: Technique, actions: &mut Vec<Action>) {
    for flag in technique.description().outputs {
        let mut formats = table::holding(flag.products);
        formats.retain(|&(_, product)| product != Product::Picture);
        let mut buttons = |ui: &mut Ui| {
            for &(format, product) in &formats {
                let extension = format.extensions[0];
                let label = if flag.is_main() {
                    extension.into()
                } else if formats.len() == 1 {
                    flag.name.into()
                } else {
                    format!("{}.{extension}", flag.name)
                };
                let tooltip = format!(
                    "Write the side that is being edited as a new .{extension} file in result/"
                );
                if ui.button(label).on_hover_text(tooltip).clicked() {
                    actions.push(Action::Start(Task::Export(Export {
                        flag,
                        product,
                        extension,
                    })));
                }
            }
        };
        if flag.is_main() || formats.len() == 1 {
            buttons(ui);
        } else {
            ui.menu_button(flag.name, buttons);
        }
        if let Some(&(_, product)) = formats
            .iter()
            .find(|(format, _)| format.extensions[0] == "obj")
        {
            let adopt = ui.button(if flag.is_main() {
                "Use as model"
            } else {
                "Use solid"
            });
            if adopt
                .on_hover_text(
                    "Write the resulting mesh as a new .obj file in result/, and open it",
                )
                .clicked()
            {
                actions.push(Action::Start(Task::Adopt(Export {
                    flag,
                    product,
                    extension: "obj",
                })));
            }
        }
    }
}
