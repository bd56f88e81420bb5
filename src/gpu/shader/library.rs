//! Where a context's GLSL comes from, and the programs that follow it.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::rc::{Rc, Weak};

use super::folder::ShaderFolder;
use super::source::{self, Source};
use super::{Addition, LinkedProgram, ProgramState, Tweak};
use crate::base::files::watch::Watcher;
use crate::gpu::Gpu;
use crate::{Error, Result};

#[derive(Default)]
pub struct ShaderLibrary {
    folder: RefCell<Option<ShaderFolder>>,
    is_live: Cell<bool>,
    watcher: RefCell<Watcher>,
    programs: RefCell<Vec<Weak<ProgramState>>>,
    tweaks: RefCell<Vec<Tweak>>,
    /// Where edited GLSL no longer fits what the host asks of it.
    misuse: RefCell<Vec<String>>,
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

    /// For the window: from now on a faulty shader is something to show, not a reason to stop.
    pub fn go_live(&self) {
        self.is_live.set(true);
    }

    pub(super) fn is_live(&self) -> bool {
        self.is_live.get()
    }

    pub(super) fn read(&self, files: &[&str]) -> Result<Vec<Source>> {
        let Some(folder) = &*self.folder.borrow() else {
            return source::built_in(files);
        };
        let mut load = |name: &str| {
            self.watcher.borrow_mut().watch(&folder.path_of(name));
            folder.load(name)
        };
        files
            .iter()
            .map(|name| Source::new(name, &mut load))
            .collect()
    }

    pub(super) fn register(&self, slot: &Rc<ProgramState>) {
        let mut programs = self.programs.borrow_mut();
        programs.retain(|program| program.strong_count() > 0);
        programs.push(Rc::downgrade(slot));
    }

    /// Whether any program was ever made.
    pub fn has_been_used(&self) -> bool {
        !self.programs.borrow().is_empty()
    }

    fn programs(&self) -> Vec<Rc<ProgramState>> {
        self.programs
            .borrow()
            .iter()
            .filter_map(Weak::upgrade)
            .collect()
    }

    /// Recompiles what was saved since the last call. Returns whether anything came of it.
    pub fn reload_saved(&self) -> bool {
        let saved = self.watcher.borrow_mut().poll();
        saved
            && self
                .programs()
                .iter()
                .filter(|program| program.reload())
                .count()
                > 0
    }

    /// Why programs are not as their files say, each reason once.
    pub fn errors(&self) -> Vec<String> {
        let mut errors = self.misuse.take();
        errors.extend(
            self.programs()
                .iter()
                .filter_map(|program| program.error.borrow().clone()),
        );
        errors.sort();
        errors.dedup();
        errors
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

    /// The uniforms and subroutines that the user has added to the programs in use.
    pub fn additions(&self) -> Vec<Addition> {
        let mut additions: Vec<_> = self
            .programs()
            .iter()
            .flat_map(|program| program.linked.borrow().additions.clone())
            .collect();
        additions.sort_by(|a, b| a.name.cmp(&b.name));
        additions.dedup();
        additions
    }

    pub fn set_tweaks(&self, tweaks: &[Tweak]) {
        let before = self.tweaks.replace(tweaks.to_vec());
        let differs = |tweak: &&Tweak| before.contains(tweak) != tweaks.contains(tweak);
        for program in self.programs() {
            if before
                .iter()
                .chain(tweaks)
                .filter(differs)
                .any(|tweak| program.linked.borrow().declares(&tweak.name))
            {
                program.version.update(|version| version + 1);
            }
        }
    }

    /// Why a tweak has no effect on any program in use, if one has none.
    pub fn check_tweaks(&self) -> Result<()> {
        let programs = self.programs();
        match self.tweaks.borrow().iter().find(|tweak| {
            !programs
                .iter()
                .any(|program| tweak.fits(&program.linked.borrow()))
        }) {
            Some(tweak) => Err(Error::Shader(format!(
                "--uniform {tweak} fits no uniform or subroutine that was added to the shaders in use"
            ))),
            None => Ok(()),
        }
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
