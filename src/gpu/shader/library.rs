//! A context's shader state: where its GLSL is loaded from, and the programs to reload when that changes.

use std::cell::{Cell, Ref, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use super::folder::ShaderFolder;
use super::linked::LinkedProgram;
use super::origin::Origin;
use super::program::{ProgramState, edited_files};
use super::source::{self, BUILT_IN, ShaderFile, Source};
use super::uniforms::added::CLOCK;
use super::uniforms::pictures::{PictureFile, PictureFiles, PictureReader};
use super::uniforms::tweak::Tweak;
#[cfg(feature = "app")]
use crate::base::files::watch::Watcher;
use crate::{Error, Result};

#[derive(Default)]
pub struct ShaderLibrary {
    pub(super) folder: RefCell<Option<ShaderFolder>>,
    ignores_folder: Cell<bool>,
    pub(super) is_live: Cell<bool>,
    #[cfg(feature = "app")]
    pub(super) watcher: RefCell<Watcher>,
    pub(super) programs: RefCell<Vec<Weak<ProgramState>>>,
    /// For each origin, the sources that last linked successfully. They are kept after their programs are
    /// dropped.
    pub(super) last_good: RefCell<HashMap<Origin, Vec<Source>>>,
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

    /// The origin of a program that is made of these files under `glsl/`.
    pub(super) fn origin_of(&self, files: &'static [&'static str]) -> Origin {
        if self.ignores_folder.get() {
            Origin::BuiltIn(files)
        } else {
            Origin::Library(files)
        }
    }

    /// Calls `work`. The programs that it makes are the built-in ones, whatever the shader folder has.
    #[cfg(feature = "app")]
    pub fn ignoring_folder<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.ignores_folder.replace(true);
        let result = work();
        self.ignores_folder.set(before);
        result
    }

    /// Loads a file by its path under `glsl/`.
    pub(super) fn load(&self, name: &str) -> Result<Option<ShaderFile>> {
        let Some(folder) = &*self.folder.borrow() else {
            return Ok(ShaderFile::find_in(BUILT_IN, name));
        };
        for name in [name, folder.name_in_use(name)] {
            self.watch(&folder.path_of(name));
        }
        folder.load(name)
    }

    /// Whether the user has changed any of these stages, or what they include.
    pub fn has_edited(&self, files: &'static [&'static str]) -> bool {
        if self.folder.borrow().is_none() {
            return false;
        }
        match self.read(&self.origin_of(files)) {
            Ok(sources) => !edited_files(&sources).is_empty(),
            Err(_) => true,
        }
    }

    pub(super) fn set_last_good(&self, origin: &Origin, sources: &[Source]) {
        self.last_good
            .borrow_mut()
            .insert(origin.clone(), sources.to_vec());
    }

    /// The sources to fall back on while the files are broken. A user's own program has none until it has once linked.
    pub(super) fn last_good(&self, origin: &Origin) -> Option<Vec<Source>> {
        match (self.last_good.borrow().get(origin), origin) {
            (Some(sources), _) => Some(sources.clone()),
            (None, Origin::Library(files)) => source::built_in(files).ok(),
            (None, _) => None,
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

    /// A value that keeps the programs in use alive. Whoever makes one of them again meanwhile need not compile it.
    #[cfg(feature = "app")]
    pub fn keep_programs(&self) -> Vec<super::Program> {
        self.programs_in_use()
            .into_iter()
            .map(super::Program)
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

    pub fn has_tweaks(&self) -> bool {
        !self.tweaks().is_empty()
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

    /// What a clock without an initialiser shows.
    pub fn seconds(&self) -> f64 {
        let start = Tweak::value_in(&self.tweaks(), CLOCK).and_then(|text| text.parse().ok());
        start.unwrap_or(0.0) + self.elapsed_seconds()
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
