//! A context's shader state: where its GLSL is loaded from, and the programs to reload when that changes.

use std::cell::{Cell, Ref, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use super::folder::ShaderFolder;
use super::linked::LinkedProgram;
use super::program::ProgramState;
use super::source::{self, Source};
use super::uniforms::pictures::{PictureFile, PictureFiles, PictureReader};
use super::uniforms::tweak::Tweak;
#[cfg(feature = "app")]
use crate::base::files::watch::Watcher;
use crate::{Error, Result};

#[derive(Default)]
pub struct ShaderLibrary {
    folder: RefCell<Option<ShaderFolder>>,
    pub(super) is_live: Cell<bool>,
    #[cfg(feature = "app")]
    pub(super) watcher: RefCell<Watcher>,
    pub(super) programs: RefCell<Vec<Weak<ProgramState>>>,
    /// For each list of files, the sources that last linked successfully. They are kept after their programs are
    /// dropped.
    pub(super) last_good: RefCell<HashMap<&'static [&'static str], Vec<Source>>>,
    tweaks: RefCell<Vec<Tweak>>,
    /// The seconds that are added to every clock uniform.
    elapsed_seconds: Cell<f64>,
    /// Whether any program has asked for those seconds.
    has_had_clock: Cell<bool>,
    picture_reader: Cell<Option<PictureReader>>,
    pub(super) pictures: PictureFiles,
    /// Messages on mismatches between edited GLSL and the host, such as a uniform of the wrong type.
    pub(super) misuse: RefCell<Vec<String>>,
}

impl ShaderLibrary {
    pub fn use_folder(&self, folder: PathBuf) {
        self.folder.replace(Some(ShaderFolder::new(folder)));
    }

    pub fn folder_warnings(&self) -> Vec<String> {
        match &*self.folder.borrow() {
            Some(folder) => folder.warnings(),
            None => Vec::new(),
        }
    }

    pub(super) fn is_live(&self) -> bool {
        self.is_live.get()
    }

    /// Makes a save of `path` reload the programs, where there is a window to reload them for.
    pub(super) fn watch(&self, path: &Path) {
        #[cfg(feature = "app")]
        self.watcher.borrow_mut().watch(path);
        #[cfg(not(feature = "app"))]
        let _ = path;
    }

    pub(super) fn read(&self, files: &[&str]) -> Result<Vec<Source>> {
        let Some(folder) = &*self.folder.borrow() else {
            return source::built_in(files);
        };
        let mut load = |name: &str| {
            for name in [name, folder.name_in_use(name)] {
                self.watch(&folder.path_of(name));
            }
            folder.load(name)
        };
        files
            .iter()
            .map(|name| Source::new(name, &mut load))
            .collect()
    }

    pub(super) fn set_last_good(&self, files: &'static [&'static str], sources: &[Source]) {
        self.last_good.borrow_mut().insert(files, sources.to_vec());
    }

    pub(super) fn last_good(&self, files: &'static [&'static str]) -> Result<Vec<Source>> {
        match self.last_good.borrow().get(files) {
            Some(sources) => Ok(sources.clone()),
            None => source::built_in(files),
        }
    }

    pub(super) fn register(&self, state: &Rc<ProgramState>) {
        let mut programs = self.programs.borrow_mut();
        programs.retain(|program| program.strong_count() > 0);
        programs.push(Rc::downgrade(state));
    }

    pub(super) fn programs_in_use(&self) -> Vec<Rc<ProgramState>> {
        self.programs
            .borrow()
            .iter()
            .filter_map(Weak::upgrade)
            .collect()
    }

    pub(super) fn linked_programs(&self) -> Vec<Rc<LinkedProgram>> {
        let programs = self.programs_in_use();
        programs
            .iter()
            .map(|program| program.linked.borrow().clone())
            .collect()
    }

    pub(in crate::gpu) fn note_misuse(&self, message: String) {
        let mut misuse = self.misuse.borrow_mut();
        if !misuse.contains(&message) {
            misuse.push(message);
        }
    }

    pub(in crate::gpu) fn take_misuse(&self) -> Result<()> {
        if self.is_live() || self.misuse.borrow().is_empty() {
            return Ok(());
        }
        Err(Error::Shader(self.misuse.take().join("\n")))
    }

    /// Replaces the user's values for added uniforms. `read` decodes the pictures that they name.
    pub fn set_tweaks(&self, tweaks: &[Tweak], read: PictureReader) {
        self.tweaks.replace(tweaks.to_vec());
        self.picture_reader.set(Some(read));
        self.pictures
            .forget_unless(|path| tweaks.iter().any(|tweak| path == &tweak.value));
    }

    pub(in crate::gpu) fn tweaks(&self) -> Ref<'_, Vec<Tweak>> {
        self.tweaks.borrow()
    }

    #[cfg(feature = "app")]
    pub fn set_elapsed_seconds(&self, seconds: f64) {
        self.elapsed_seconds.set(seconds);
    }

    pub(super) fn elapsed_seconds(&self) -> f64 {
        self.has_had_clock.set(true);
        self.elapsed_seconds.get()
    }

    #[cfg(feature = "app")]
    pub fn has_had_clock(&self) -> bool {
        self.has_had_clock.get()
    }

    /// The picture that a tweak names. There is none before any tweak has been set.
    pub(super) fn picture_file(&self, path: &Path) -> Option<PictureFile> {
        self.watch(path);
        Some(self.pictures.get(path, self.picture_reader.get()?))
    }
}
