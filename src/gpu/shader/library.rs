//! A context's shader state: where its GLSL is loaded from, and the programs to reload when that changes.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::{Rc, Weak};

use super::folder::ShaderFolder;
use super::linked::LinkedProgram;
use super::program::ProgramState;
use super::source::{self, Source};
use super::uniforms::tweak::Tweak;
#[cfg(feature = "app")]
use crate::base::files::watch::Watcher;
use crate::gpu::Gpu;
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
    pub(super) tweaks: RefCell<Vec<Tweak>>,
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

    pub(super) fn read(&self, files: &[&str]) -> Result<Vec<Source>> {
        let Some(folder) = &*self.folder.borrow() else {
            return source::built_in(files);
        };
        let mut load = |name: &str| {
            #[cfg(feature = "app")]
            for name in [name, folder.name_in_use(name)] {
                self.watcher.borrow_mut().watch(&folder.path_of(name));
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

    pub(in crate::gpu) fn apply_tweaks(
        &self,
        gpu: &Gpu,
        linked: &LinkedProgram,
        functions: &mut [u32],
    ) {
        Tweak::apply_all(&self.tweaks.borrow(), gpu, linked, functions);
    }
}
