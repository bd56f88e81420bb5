//! The toolbar at the top of the window and the status bar at the bottom.

use egui::{Align, Label, Layout, Panel, RichText, Ui};

use super::floating::FloatingWindows;
use super::look::Look;
use super::menus;
use super::shown::ShownView;
use super::widgets::{button, toggle};
use crate::Result;
use crate::app::command::{Action, Command};

use crate::app::state::workspace::Workspace;
use crate::app::worker::queue::WorkQueue;
use crate::app::worker::thread::Driver;

use crate::tools::Technique;
use crate::tools::run::figure::{FigureValue, readable};
use crate::tools::run::outcome::Report;

pub fn top(
    ui: &mut Ui,
    workspace: &mut Workspace,
    floating: &FloatingWindows,
    look: &Look,
    actions: &mut Vec<Action>,
) {
    Panel::top("top").show(ui, |ui| {
        ui.add_space(2.0);
        ui.horizontal_wrapped(|ui| {
            tabs(ui, &mut workspace.tabs.current);
            ui.separator();
            button(ui, "Open…", Command::Open, actions);
            menus::recent(ui, workspace.saved_state.recent_files(), actions);
            menus::samples(ui, actions);
            menus::reports(ui, actions);
            ui.separator();
            let comparison = &workspace.comparison;
            toggle(
                ui,
                "Split A | B",
                comparison.is_split,
                Command::Split,
                actions,
            );
            toggle(
                ui,
                "Magnifier",
                comparison.shows_magnifier,
                Command::Magnifier,
                actions,
            );
            ui.separator();
            button(ui, "Screenshot", Command::Screenshot, actions);
            button(ui, "Copy as command", Command::CopyView, actions);
            ui.separator();
            toggle(
                ui,
                "Shaders",
                floating.shaders.is_open,
                Command::Shaders,
                actions,
            );
            toggle(ui, "Keys", floating.shows_keys, Command::Help, actions);
            menus::window(ui, look, actions);
        });
        ui.add_space(1.0);
    });
}

fn tabs(ui: &mut Ui, current: &mut Technique) {
    for (key, technique) in (1..).zip(Technique::ALL) {
        let description = technique.description();
        let title = RichText::new(description.title).size(15.0);
        ui.selectable_value(current, technique, title)
            .on_hover_text(format!("{} ({key})", description.summary));
    }
}

pub fn status(ui: &mut Ui, workspace: &Workspace, queue: &WorkQueue, shown: Option<&ShownView>) {
    let contents = |ui: &mut Ui| {
        driver_label(ui, queue.driver.as_ref());
        ui.separator();
        if let Some(ShownView { drawn, .. }) = shown {
            let edited = drawn
                .side(workspace.comparison.edited_side())
                .unwrap_or(drawn.a());
            let line = Label::new(figures_line(&edited.report)).truncate();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(line));
        }
    };
    Panel::bottom("status").show(ui, |ui| {
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents));
    });
}

fn driver_label(ui: &mut Ui, driver: Option<&Result<Driver>>) {
    const SOFTWARE: &str =
        "The CPU is doing the GPU's work. If this machine has a GPU, its driver is not in use.";
    match driver {
        None => ui.label(""),
        Some(Ok(driver)) if driver.is_software => {
            let text = format!("{}: software", driver.renderer);
            ui.colored_label(ui.visuals().warn_fg_color, text)
                .on_hover_text(SOFTWARE)
        }
        Some(Ok(driver)) => ui.label(&driver.renderer),
        Some(Err(error)) => ui
            .colored_label(ui.visuals().error_fg_color, "No OpenGL 4.5")
            .on_hover_text(error.to_string()),
    };
}

fn figures_line(report: &Report) -> String {
    let mut parts = Vec::new();
    if let Some(ms) = report.frame_ms {
        parts.push(format!("frame {ms:.1} ms"));
    }
    for figure in &report.figures {
        let name = figure.name.replace('_', " ");
        match &figure.value {
            FigureValue::Milliseconds(ms) => parts.push(format!("{name} {ms:.1} ms")),
            FigureValue::Fact(value) => parts.push(format!("{name} {}", readable(value))),
            FigureValue::Detail(_) => {}
        }
    }
    parts.join("  ·  ")
}
