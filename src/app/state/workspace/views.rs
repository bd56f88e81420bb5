//! Saving the workspace as a view, and opening one.

use std::path::{Path, PathBuf};

use super::Workspace;
use crate::Error;
use crate::Result;
use crate::app::state::clock::Clock;
use crate::app::state::comparison::Comparison;
use crate::app::state::reference::ReferenceFile;
use crate::base::files::output::unused_path;
use crate::gpu::shader::Addition;
use crate::tools::run::model::ModelFiles;
use crate::tools::run::output::stem_of;
use crate::tools::saved_view::{EXTENSION, SavedView, Split};
use crate::tools::split::Side;
use crate::tools::{Technique, checkouts_shader_folder};

/// A view whose own file and reference have been read.
pub struct OpenedView {
    saved: SavedView,
    path: Option<PathBuf>,
    reference: Option<ReferenceFile>,
}

impl OpenedView {
    pub fn new(saved: SavedView, path: Option<PathBuf>, window: &egui::Context) -> Result<Self> {
        if let Some(folder) = saved
            .shader_folder
            .as_ref()
            .filter(|folder| !folder.is_dir())
        {
            return Err(Error::file(folder, "there is no such folder of shaders"));
        }
        let open = |file: &PathBuf| {
            ReferenceFile::open(file, saved.a.technique(), saved.comparing, window)
        };
        let reference = saved.reference.as_ref().map(open).transpose()?;
        Ok(Self {
            saved,
            path,
            reference,
        })
    }

    pub fn model_files(&self) -> ModelFiles {
        self.saved.view.model_files(self.saved.file.clone())
    }
}

impl Workspace {
    /// Starts loading a view's model. Nothing changes unless that succeeds. `path` is the view's file, if it has one.
    pub fn open_view(
        &mut self,
        saved: SavedView,
        path: Option<PathBuf>,
        window: &egui::Context,
    ) -> Result<()> {
        let opened = OpenedView::new(saved, path, window)?;
        self.document.load(opened.model_files());
        self.pending_view = Some(opened);
        Ok(())
    }

    pub(super) fn show_view(&mut self, opened: OpenedView) {
        let OpenedView {
            saved,
            path,
            reference,
        } = opened;
        let (layout, b) = saved.split.map(|split| (split.layout, split.b)).unzip();
        self.comparison = Comparison::restored(layout, saved.comparing, reference);
        self.navigation.is_first_person = saved.a.starts_in_first_person();
        self.navigation.is_spinning = false;
        self.playback.is_playing = false;
        self.clock = Clock::new(&saved.a.tweaks);
        if saved.a.technique() == Technique::Tessellate {
            self.octants.1 = saved.view.clone();
        }
        self.tabs.restore(saved.a, b);
        self.given_view = Some(saved.view.clone());
        self.frames_as_command_line = true;
        self.view = saved.view;
        self.fitting.forget();
        self.shader_folder = saved.shader_folder.or_else(checkouts_shader_folder);
        self.view_file = path;
    }

    /// Saves the view to the file that it has, or else to a new one in the working directory. `added` are the uniforms
    /// that the shaders have.
    pub fn save_view(&mut self, added: &[Addition]) -> Result<PathBuf> {
        let file = self.document.files().file.clone();
        let stem = file.as_deref().map_or("view".into(), stem_of);
        let path = self
            .view_file
            .clone()
            .unwrap_or_else(|| unused_path(Path::new(""), &stem, EXTENSION));
        let mut split = None;
        if let Some(mode) = self.comparison.mode() {
            let mut layout = self.comparison.layout;
            layout.mode = mode;
            split = Some(Split {
                layout,
                b: self.settings_to_keep(Side::B, added),
            });
        }
        let saved = SavedView {
            file,
            a: self.settings_to_keep(Side::A, added),
            view: self.view_to_draw(),
            shader_folder: self.shader_folder.clone(),
            reference: self
                .comparison
                .shown_reference()
                .map(|reference| reference.path.clone()),
            comparing: self.comparison.options_to_save(),
            split,
        };
        saved.save(&path)?;
        self.saved_state.note_file(&path);
        self.view_file = Some(path.clone());
        Ok(path)
    }

    /// Makes the next save go to a new file.
    pub fn forget_view_file(&mut self) {
        self.view_file = None;
    }
}
