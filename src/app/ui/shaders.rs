//! The floating window that says which shaders a view uses, and where to edit them.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

use egui::{Button, Label, RichText, ScrollArea, Ui};

use crate::app::command::Action;
use crate::gpu::Stage;
use crate::gpu::shader::UsedFile;

/// The folder that the window offers to write the shaders to, if no shader folder is in use.
pub const OFFERED_FOLDER: &str = "my-glsl";

#[derive(Default)]
pub struct ShaderWindow {
    pub is_open: bool,
    last_reload: Option<(BTreeSet<String>, Instant)>,
}

impl ShaderWindow {
    pub fn note_reload(&mut self, files: BTreeSet<String>) {
        self.last_reload = Some((files, Instant::now()));
    }

    pub fn contents(
        &self,
        ui: &mut Ui,
        folder: Option<&Path>,
        files: &[UsedFile],
        actions: &mut Vec<Action>,
    ) {
        match folder {
            Some(folder) => {
                let whole = std::path::absolute(folder).unwrap_or(folder.into());
                ui.add(
                    Label::new(RichText::new(whole.display().to_string()).monospace()).truncate(),
                );
                ui.weak("Save a file, and the picture follows.");
            }
            None => {
                let has_own = files.iter().any(|file| file.own_path.is_some());
                ui.label(if has_own {
                    "Save one of yours, and the picture follows. The others are built in."
                } else {
                    "These are built in."
                });
                let button = ui.button(format!("Write them to {OFFERED_FOLDER}/ and edit"));
                if button
                    .on_hover_text("Files that are there already are kept")
                    .clicked()
                {
                    actions.push(Action::WriteShaders);
                }
            }
        }
        ui.separator();
        if files.is_empty() {
            ui.weak("This view uses no shaders.");
        }
        let room = ui.ctx().content_rect().height() - 220.0;
        ScrollArea::vertical()
            .max_height(room)
            .min_scrolled_height(room)
            .show(ui, |ui| {
                for of_stage in files.chunk_by(|a, b| a.stage == b.stage) {
                    ui.weak(of_stage[0].stage.map_or("included", Stage::name));
                    for file in of_stage {
                        ui.horizontal(|ui| self.file_row(ui, folder, file));
                    }
                }
            });
    }

    fn file_row(&self, ui: &mut Ui, folder: Option<&Path>, file: &UsedFile) {
        let name = &file.name;
        let entry = ui.add(
            Button::new(RichText::new(name).monospace())
                .frame(false)
                .truncate(),
        );
        if let Some(path) = file
            .own_path
            .clone()
            .or(folder.map(|folder| folder.join(name)))
            && entry.on_hover_text("Click to copy its path").clicked()
        {
            let whole = std::path::absolute(&path).unwrap_or(path);
            ui.ctx().copy_text(whole.display().to_string());
        }
        if file.is_edited {
            ui.weak("edited");
        }
        if let Some((reloaded, when)) = &self.last_reload
            && reloaded.contains(name)
        {
            let seconds = when.elapsed().as_secs();
            let age = if seconds < 60 {
                format!("{seconds} s")
            } else {
                format!("{} min", seconds / 60)
            };
            ui.colored_label(egui::Color32::LIGHT_GREEN, format!("reloaded {age} ago"));
            ui.ctx().request_repaint_after(Duration::from_secs(1));
        }
    }
}
