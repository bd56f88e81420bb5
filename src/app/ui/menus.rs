//! The toolbar's menus.

use std::path::PathBuf;

use egui::Ui;

use super::look::Look;
use super::widgets::{button, toggle};
use crate::app::command::{Action, Command};
use crate::base::files::input;
use crate::tools::reports::REPORTS;

pub fn recent(ui: &mut Ui, files: &[PathBuf], actions: &mut Vec<Action>) {
    let menu = ui.menu_button("Recent", |ui| {
        if files.is_empty() {
            ui.weak("No files yet");
        }
        for file in files {
            let entry = ui.button(input::file_name(file));
            if entry.on_hover_text(file.display().to_string()).clicked() {
                actions.push(Action::Open(Some(file.clone())));
            }
        }
    });
    menu.response.on_hover_text("Open a file again");
}

pub fn samples(ui: &mut Ui, actions: &mut Vec<Action>) {
    let menu = ui.menu_button("Samples", |ui| {
        if ui
            .button("Default: the knot, and the two octants")
            .clicked()
        {
            actions.push(Action::Open(None));
        }
        for sample in input::samples().map(PathBuf::from) {
            if ui.button(input::file_name(&sample)).clicked() {
                actions.push(Action::Open(Some(sample)));
            }
        }
    });
    menu.response.on_hover_text("Open a built-in mesh or scene");
}

pub fn reports(ui: &mut Ui, actions: &mut Vec<Action>) {
    let menu = ui.menu_button("Reports", |ui| {
        for report in &REPORTS {
            ui.menu_button(report.title, |ui| {
                for figure in report.figures {
                    let entry = ui.button(format!("{}: {}", figure.place, figure.subject));
                    if entry.on_hover_text(figure.flags).clicked() {
                        actions.push(Action::OpenFigure(report, figure));
                    }
                }
            });
        }
    });
    menu.response
        .on_hover_text("Open a figure of an original's report");
}

pub fn window(ui: &mut Ui, look: &Look, actions: &mut Vec<Action>) {
    ui.menu_button("Window", |ui| {
        button(ui, "Undo", Command::Undo, actions);
        button(ui, "Redo", Command::Redo, actions);
        ui.separator();
        toggle(ui, "Panel", look.shows_panel, Command::Panel, actions);
        toggle(ui, "Axes", look.shows_axes, Command::Axes, actions);
        toggle(
            ui,
            "Full screen",
            look.is_full_screen,
            Command::FullScreen,
            actions,
        );
        ui.separator();
        button(ui, "Larger text", Command::LargerText, actions);
        button(ui, "Smaller text", Command::SmallerText, actions);
    });
}
