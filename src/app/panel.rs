//! The bars along the top and the bottom, and the panel of settings.

use std::path::Path;

use egui::{Align, CollapsingHeader, Grid, Layout, Panel, RichText, ScrollArea, Ui};

use super::commands::Command;
use super::compare::Mode;
use super::controls::{self, Surroundings};
use super::document::Wish;
use super::tasks::Task;
use super::workbench::Workbench;
use crate::base::choice::Choice;
use crate::base::files::input;
use crate::tool::{Session, Staging, figure_text};
use crate::{Error, techniques};

const WIDTH: f32 = 312.0;
/// The window sets these itself.
const NOT_IN_PANEL: [&str; 6] = [
    "size",
    "eye",
    "target",
    "ortho",
    "frozen-eye",
    "frozen-target",
];

pub fn style(style: &mut egui::Style) {
    style.spacing.slider_width = 88.0;
    style.spacing.item_spacing = egui::vec2(6.0, 5.0);
    style.interaction.selectable_labels = false;
    style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(200);
    style.visuals.widgets.inactive.fg_stroke.color = egui::Color32::from_gray(215);
    style.visuals.panel_fill = egui::Color32::from_rgb(36, 38, 43);
    style.visuals.window_fill = style.visuals.panel_fill;
}

fn grid(ui: &mut Ui, name: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(name)
        .num_columns(2)
        .min_col_width(100.0)
        .show(ui, rows);
}

impl Workbench {
    fn button(&mut self, ui: &mut Ui, label: &str, command: Command) {
        if ui.button(label).on_hover_text(command.tooltip()).clicked() {
            self.perform(command);
        }
    }

    fn toggle(&mut self, ui: &mut Ui, label: &str, is_on: bool, command: Command) {
        if ui
            .add(egui::Button::new(label).selected(is_on))
            .on_hover_text(command.tooltip())
            .clicked()
        {
            self.perform(command);
        }
    }

    pub fn show_bars(&mut self, ui: &mut Ui) {
        Panel::top("top").show(ui, |ui| {
            ui.add_space(2.0);
            ui.horizontal(|ui| {
                for (tab, technique) in techniques::ALL.iter().enumerate() {
                    ui.selectable_value(
                        &mut self.tab,
                        tab,
                        RichText::new(technique.title).size(15.0),
                    )
                    .on_hover_text(format!(
                        "{} ({})",
                        technique.summary,
                        tab + 1
                    ));
                }
                ui.separator();
                self.show_file_buttons(ui);
                ui.separator();
                self.show_comparison_buttons(ui);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if ui.available_width() > 260.0 {
                        self.toggle(ui, "Keys", self.shows_help, Command::Help);
                        self.button(ui, "Copy as command", Command::CopyView);
                        self.button(ui, "Screenshot", Command::Screenshot);
                    }
                });
            });
            ui.add_space(1.0);
        });
        Panel::bottom("status").show(ui, |ui| ui.horizontal(|ui| self.show_status(ui)));
    }

    fn show_file_buttons(&mut self, ui: &mut Ui) {
        self.button(ui, "Open…", Command::Open);
        let samples = |ui: &mut Ui| {
            if ui
                .button("Default: the knot, and the two octants")
                .clicked()
            {
                self.open(None);
            }
            for sample in input::samples() {
                if ui.button(input::file_name(Path::new(&sample))).clicked() {
                    self.open(Some(Path::new(&sample)));
                }
            }
        };
        ui.menu_button("Samples", samples)
            .response
            .on_hover_text("Open a built-in mesh or scene");
    }

    fn show_comparison_buttons(&mut self, ui: &mut Ui) {
        self.toggle(ui, "Split A | B", self.comparison.is_split, Command::Split);
        if self.comparison.is_split {
            for &mode in Mode::ALL {
                ui.selectable_value(&mut self.comparison.layout.mode, mode, mode.name())
                    .on_hover_text(Command::NextLayout.tooltip());
            }
            ui.add(egui::DragValue::new(&mut self.comparison.tolerance).prefix("± "))
                .on_hover_text("How far, out of 255, a channel may differ unnoticed");
        }
        self.toggle(ui, "Magnifier", self.shows_magnifier, Command::Magnifier);
    }

    fn show_status(&mut self, ui: &mut Ui) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            match &self.frames.driver {
                Some(Ok((name, false))) => ui.label(name),
                Some(Ok((name, true))) => ui.colored_label(ui.visuals().warn_fg_color, format!("{name}: software")).on_hover_text("The CPU is doing the GPU's work. If this machine has a GPU, its driver is not in use."),
                Some(Err(error)) => ui.colored_label(ui.visuals().error_fg_color, "No OpenGL 4.5").on_hover_text(error.to_string()),
                None => ui.label(""),
            };
            ui.separator();
            let Some(shown) = &self.frames.shown else { return };
            let a = &shown.frame.a;
let b = shown.frame.b.as_ref().filter(|_| self.comparison.edited_side() == 1);
            let report = &b.map_or(a, |(b, _)| b).report;
            let figure = |(name, value): (&String, &serde_json::Value)| match name.strip_suffix("_ms") {
                Some(stage) => format!("{stage} {:.1} ms", value.as_f64().unwrap_or_default()),
                None => format!("{} {}", name.replace('_', " "), figure_text(value)),
            };
            let counts = report.figures.iter().filter(|(name, _)| !matches!(name.as_str(), "origin" | "algorithm")).map(figure);
            let line = report.frame_ms.map(|ms| format!("frame {ms:.1} ms")).into_iter().chain(counts).collect::<Vec<_>>().join("  ·  ");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(line).truncate()));
        });
    }

    pub fn show_panel(&mut self, ui: &mut Ui) {
        Panel::left("settings")
            .resizable(false)
            .exact_size(WIDTH)
            .show(ui, |ui| {
                ScrollArea::vertical()
                    .id_salt(self.tab)
                    .auto_shrink(false)
                    .show(ui, |ui| {
                        ui.add_space(6.0);
                        ui.label(techniques::ALL[self.tab].summary);
                        ui.separator();
                        self.show_side_chooser(ui);
                        ui.push_id((self.tab, self.comparison.edited_side()), |ui| {
                            self.show_settings(ui);
                        });
                        ui.separator();
                        self.show_actions(ui);
                        ui.separator();
                        CollapsingHeader::new("Camera and picture")
                            .show(ui, |ui| self.show_staging(ui));
                    });
            });
    }

    fn show_side_chooser(&mut self, ui: &mut Ui) {
        if !self.comparison.is_split {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            match self
                .comparison
                .reference
                .as_ref()
                .map(|(_, name)| name.clone())
            {
                Some(name) => {
                    ui.label(format!("B is {name}"));
                    if ui
                        .button("Remove")
                        .on_hover_text("Give B settings of its own again")
                        .clicked()
                    {
                        self.comparison.reference = None;
                    }
                }
                None => {
                    for (side, name) in ["Settings of A", "Settings of B"].into_iter().enumerate() {
                        ui.selectable_value(&mut self.comparison.edited, side, name)
                            .on_hover_text(Command::OtherSide.tooltip());
                    }
                }
            }
        });
    }

    fn show_settings(&mut self, ui: &mut Ui) {
        let technique = techniques::ALL[self.tab];
        let additions = self.frames.additions.clone();
        let is_own_scene = self.subject().is_some_and(|subject| subject.is_own_scene);
        let is_a = self.comparison.edited_side() == 0;
        let pane = self.edited_pane();
        let judge = Session::new(technique, false);
        let was_original = pane.session.original;
        let mut fault = None;
        grid(ui, "technique", |ui| {
            if technique.has_original {
                let tooltip = "Start again from the original program's method, camera, light and colours.\n--original";
                ui.label("Original").on_hover_text(tooltip);
                if ui
                    .checkbox(&mut pane.session.original, "")
                    .on_hover_text(tooltip)
                    .changed()
                {
                    pane.session.tool.reset(pane.session.original);
                }
                ui.end_row();
            }
            let mut surroundings = Surroundings {
                offers: &|name| judge.tool.offers(name, is_own_scene),
                additions: &additions,
                tweaks: &mut pane.tweaks,
            };
            let mut settings = pane.session.tool.settings();
            let mut outdated = None;
            for setting in settings
                .iter_mut()
                .filter(|setting| setting.applies && (surroundings.offers)(setting.flag))
            {
                let before = setting.get();
                fault = controls::setting(ui, setting, &mut surroundings)
                    .err()
                    .or(fault.take());
                outdated = outdated.or(setting.outdates.filter(|_| setting.get() != before));
            }
            for setting in settings
                .iter_mut()
                .filter(|setting| Some(setting.flag) == outdated)
            {
                fault = setting.set(None).err().or(fault.take());
            }
            for addition in additions.iter().filter(|addition| {
                settings
                    .iter()
                    .all(|setting| setting.subroutine != Some(&addition.name))
            }) {
                controls::addition(ui, addition, surroundings.tweaks);
            }
        });
        if is_a && pane.session.original != was_original {
            let staging = self.staging();
            *staging = Staging {
                eye: None,
                target: None,
                fov: None,
                ortho: None,
                ..staging.clone()
            };
        }
        if let Some(cause) = fault {
            self.complain(&Error::Invalid(cause));
        }
    }

    fn show_actions(&mut self, ui: &mut Ui) {
        let technique = techniques::ALL[self.tab];
        ui.horizontal_wrapped(|ui| {
            ui.label("Export");
            let exports = technique
                .exports
                .iter()
                .map(|extension| (*extension, *extension, None));
            for (label, extension, array) in exports.chain(
                technique
                    .arrays
                    .iter()
                    .map(|(flag, _)| (*flag, "npy", Some(*flag))),
            ) {
                if ui
                    .button(label)
                    .on_hover_text(format!("Write this as a new .{extension} file in result/"))
                    .clicked()
                {
                    self.start(Task::Export(extension, array));
                }
            }
        });
        ui.horizontal_wrapped(|ui| {
            let is_frozen = self.staging().frozen_eye.is_some();
            self.toggle(ui, "Freeze camera", is_frozen, Command::Freeze);
            self.toggle(ui, "Frame times", self.frame_times.is_some(), Command::Plot);
            self.button(ui, "Benchmark", Command::Benchmark);
        });
        ui.horizontal_wrapped(|ui| {
            self.button(ui, "Render with every algorithm", Command::RenderAll);
            for format in ["png", "jpg"] {
                ui.radio_value(&mut self.result_format, format, format)
                    .on_hover_text("The format of those pictures");
            }
        });
        ui.horizontal_wrapped(|ui| {
            self.button(ui, "Frame", Command::Frame);
            self.button(ui, "Front", Command::FromFront);
            self.button(ui, "Side", Command::FromSide);
            self.button(ui, "Top", Command::FromTop);
            let is_parallel = self
                .camera()
                .is_some_and(|camera| matches!(camera.projection, crate::Projection::Parallel(_)));
            self.toggle(ui, "Parallel", is_parallel, Command::Parallel);
        });
        ui.horizontal_wrapped(|ui| {
            self.toggle(
                ui,
                "First person",
                self.navigation.is_first_person,
                Command::FirstPerson,
            );
            self.toggle(ui, "Turntable", self.navigation.is_spinning, Command::Spin);
            let is_smoothed = self.staging().samples.count() > 1;
            self.toggle(ui, "Multisampling", is_smoothed, Command::Multisampling);
        });
    }

    fn show_staging(&mut self, ui: &mut Ui) {
        let before = self.staging().clone();
        let mut fault = None;
        let mut file = self.document.file().map(Path::to_path_buf);
        let shown_file = file.clone();
        Grid::new("staging")
            .num_columns(2)
            .min_col_width(76.0)
            .show(ui, |ui| {
                let mut surroundings = Surroundings {
                    offers: &|_| true,
                    additions: &[],
                    tweaks: &mut Vec::new(),
                };
                let path = crate::tool::Setting::new(
                    "file",
                    &mut file,
                    "The mesh or scene that is shown; type a path and press Enter",
                );
                for mut setting in [path]
                    .into_iter()
                    .chain(self.staging().settings())
                    .filter(|setting| setting.applies && !NOT_IN_PANEL.contains(&setting.flag))
                {
                    fault = controls::setting(ui, &mut setting, &mut surroundings)
                        .err()
                        .or(fault.take());
                }
            });
        let after = self.staging();
        if after.up != before.up {
            after.eye = None;
            after.target = None;
        }
        // They take effect once they have been read.
        let textures = [
            std::mem::replace(&mut after.texture, before.texture.clone()),
            std::mem::replace(&mut after.normal_map, before.normal_map.clone()),
        ];
        if file != shown_file {
            self.open(file.as_deref());
        } else if textures != [before.texture, before.normal_map] {
            self.document.load(Wish { file, textures }, &self.context);
        }
        if let Some(cause) = fault {
            self.complain(&Error::Invalid(cause));
        }
    }
}
