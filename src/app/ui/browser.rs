//! A built-in file browser, for systems that have no file dialog.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Button, Key, ScrollArea, TextEdit, Ui};

use crate::app::file_dialog::Wanted;
use crate::base::files::input;

const WIDTH: f32 = 420.0;

pub struct FileBrowser {
    pub wanted: Wanted,
    folder: PathBuf,
    /// The folder's entries, or the reason why it cannot be listed.
    entries: Result<Vec<Entry>, String>,
    typed: String,
    is_typed_path_missing: bool,
}

/// A file or folder in the list. The derived order puts folders first, and then sorts by name.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    is_file: bool,
    sorted_name: String,
    path: PathBuf,
}

impl FileBrowser {
    pub fn new(wanted: Wanted, folder: &Path) -> Self {
        let folder = folder.canonicalize().unwrap_or(folder.into());
        Self {
            entries: entries_of(&folder, &wanted)
                .map_err(|cause| format!("cannot list this folder: {cause}")),
            typed: String::new(),
            is_typed_path_missing: false,
            wanted,
            folder,
        }
    }

    /// Shows the browser. Returns the file that the user chose in this pass, if any.
    pub fn contents(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        ui.set_width(WIDTH);
        let mut chosen = None;
        ui.horizontal(|ui| {
            if ui.button("Up").clicked() {
                chosen = self.folder.parent().map(PathBuf::from);
            }
            ui.add(egui::Label::new(self.folder.display().to_string()).truncate());
        });
        let field = TextEdit::singleline(&mut self.typed).hint_text("Type a path, or click a name");
        let field = ui.add(field.desired_width(WIDTH));
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            let typed = self.folder.join(self.typed.trim());
            self.is_typed_path_missing = !typed.exists();
            chosen = typed.exists().then_some(typed);
        }
        if self.is_typed_path_missing {
            ui.colored_label(
                ui.visuals().error_fg_color,
                "There is no such file or folder.",
            );
        }
        let chosen = self.list(ui).or(chosen)?;
        if chosen.is_dir() {
            *self = Self::new(self.wanted.clone(), &chosen);
            return None;
        }
        Some(chosen)
    }

    fn list(&self, ui: &mut Ui) -> Option<PathBuf> {
        let entries = match &self.entries {
            Ok(entries) => entries,
            Err(cause) => {
                ui.colored_label(ui.visuals().error_fg_color, cause);
                return None;
            }
        };
        let height = (ui.ctx().content_rect().height() - 160.0).min(320.0);
        let scrolling = ScrollArea::vertical()
            .id_salt(&self.folder)
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink(false);
        let mut chosen = None;
        scrolling.show_rows(
            ui,
            ui.spacing().interact_size.y,
            entries.len(),
            |ui, rows| {
                for entry in &entries[rows] {
                    let mark = if entry.is_file { "" } else { "/" };
                    let name = input::file_name(&entry.path) + mark;
                    if ui.add(Button::selectable(false, name).truncate()).clicked() {
                        chosen = Some(entry.path.clone());
                    }
                }
            },
        );
        chosen
    }
}

/// Lists a folder's subfolders and the files of the wanted kind, sorted and without hidden ones.
fn entries_of(folder: &Path, wanted: &Wanted) -> std::io::Result<Vec<Entry>> {
    let (_, extensions) = wanted.filter();
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let sorted_name = input::file_name(&path).to_lowercase();
        let is_file = !path.is_dir();
        let is_known = extensions.contains(&input::unpacked_extension(&path).as_str());
        if !sorted_name.starts_with('.') && (is_known || !is_file) {
            entries.push(Entry {
                is_file,
                sorted_name,
                path,
            });
        }
    }
    entries.sort();
    Ok(entries)
}
