//! Hot reloading of programs as their files are edited, and the values that a user gives to added uniforms.

use std::collections::BTreeSet;
use std::rc::{Rc, Weak};

use super::library::ShaderLibrary;
use super::linked::LinkedProgram;
use super::program::{Program, ProgramState, edited_files};
use super::text::log;
use super::uniforms::tweak::{Addition, Tweak};
use crate::{Error, Result};

impl ShaderLibrary {
    /// Switches to the window's behaviour: a faulty shader's error is kept for display and the last good program is
    /// used, instead of failing.
    pub fn enable_hot_reload(&self) {
        self.is_live.set(true);
    }

    /// Whether the user has changed any of these stages, or what they include.
    pub fn has_edited(&self, files: &[&str]) -> bool {
        match self.read(files) {
            Ok(sources) => !edited_files(&sources).is_empty(),
            Err(_) => true,
        }
    }

    /// The paths under `glsl/` of all files, includes too, of the programs that were linked since the last call.
    #[cfg(test)]
    pub fn take_linked_files(&self) -> BTreeSet<String> {
        let sources = self.last_good.take().into_values().flatten();
        sources
            .flat_map(|source| source.files)
            .map(|(name, _)| name)
            .collect()
    }

    /// Whether any program was ever made.
    pub fn has_been_used(&self) -> bool {
        !self.programs.borrow().is_empty()
    }

    /// Recompiles the programs whose files were saved since the last call. Returns the names of the changed files if
    /// that gave a new program or a new error.
    pub fn reload_saved(&self) -> Option<BTreeSet<String>> {
        if !self.watcher.borrow_mut().poll() {
            return None;
        }
        self.reload()
    }

    /// Like `reload_saved`, but reads the files whether or not the watcher has seen a save.
    pub fn reload(&self) -> Option<BTreeSet<String>> {
        let mut changed: Option<BTreeSet<String>> = None;
        for program in self.programs_in_use() {
            if let Some(files) = program.reload() {
                changed.get_or_insert_default().extend(files);
            }
        }
        changed
    }

    /// The paths under `glsl/` of all files, includes too, of the programs that were used since the last call.
    pub fn take_used_files(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for program in self.programs_in_use() {
            if program.was_used.take() {
                for source in program.sources.borrow().iter() {
                    names.extend(source.files.iter().map(|(name, _)| name.clone()));
                }
            }
        }
        names
    }

    /// The first compile or link error of each broken program, and any mismatches with the host, without duplicates.
    pub fn errors(&self) -> Vec<String> {
        let mut errors = self.misuse.take();
        for program in self.programs_in_use() {
            errors.extend(program.error.borrow().as_deref().map(log::first_cause));
        }
        errors.sort();
        errors.dedup();
        errors
    }

    /// The uniforms and subroutines that the user has added to the programs in use.
    pub fn additions(&self) -> Vec<Addition> {
        let mut additions = Vec::new();
        for program in self.programs_in_use() {
            additions.extend_from_slice(&program.linked.borrow().additions);
        }
        additions.sort_by(|a, b| a.name.cmp(&b.name));
        additions.dedup();
        additions
    }

    pub fn set_tweaks(&self, tweaks: &[Tweak]) {
        let before = self.tweaks.replace(tweaks.to_vec());
        let has_changed = |tweak: &&Tweak| before.contains(tweak) != tweaks.contains(tweak);
        let changed: Vec<&Tweak> = before.iter().chain(tweaks).filter(has_changed).collect();
        for program in self.programs_in_use() {
            let linked = program.linked.borrow();
            if changed.iter().any(|tweak| linked.declares(&tweak.name)) {
                program.version.update(|version| version + 1);
            }
        }
    }

    /// Fails if a tweak has no effect on any program in use.
    pub fn check_tweaks(&self) -> Result<()> {
        let programs = self.programs_in_use();
        for tweak in self.tweaks.borrow().iter() {
            if !programs
                .iter()
                .any(|program| program.linked.borrow().takes(tweak))
            {
                return Err(Error::Shader(format!(
                    "--uniform {tweak} fits no uniform or subroutine that was added to the shaders in use"
                )));
            }
        }
        Ok(())
    }

    fn programs_in_use(&self) -> Vec<Rc<ProgramState>> {
        self.programs
            .borrow()
            .iter()
            .filter_map(Weak::upgrade)
            .collect()
    }
}

impl Program {
    /// A counter that changes whenever the program is relinked or its tweaks change, for invalidating results that are
    /// cached between frames. Asking for it counts as a use of the program.
    pub fn version(&self) -> u32 {
        self.0.was_used.set(true);
        self.0.version.get()
    }
}

impl ProgramState {
    /// Relinks the program if its sources have changed. Returns the names of the changed files if there is a new
    /// program or a new error to show.
    fn reload(&self) -> Option<Vec<String>> {
        let sources = self.gpu.shaders().read(self.recipe.files);
        if sources.as_ref() == Ok(&self.sources.borrow()) {
            return None;
        }
        let before = self.sources.replace(sources.clone().unwrap_or_default());
        let mut changed = Vec::new();
        for source in self.sources.borrow().iter() {
            for (name, file) in &source.files {
                let mut earlier = before.iter().flat_map(|source| &source.files);
                if earlier.any(|(known, was)| known == name && was.text != file.text) {
                    changed.push(name.clone());
                }
            }
        }
        match sources.and_then(|sources| self.recipe.link(&self.gpu, &sources)) {
            Ok(linked) => {
                self.linked.replace(Rc::new(linked));
                self.version.update(|version| version + 1);
                self.error.replace(None);
            }
            Err(error) => {
                self.error.replace(Some(error.to_string()));
            }
        }
        Some(changed)
    }
}

impl LinkedProgram {
    fn declares(&self, name: &str) -> bool {
        self.uniform_kind(name).is_some()
            || self.subroutines.iter().any(|uniform| uniform.name == name)
    }

    fn takes(&self, tweak: &Tweak) -> bool {
        if let Some(uniform) = self
            .subroutines
            .iter()
            .find(|uniform| uniform.name == tweak.name)
        {
            return uniform.index_of(&tweak.value).is_some();
        }
        let is_added = self
            .additions
            .iter()
            .any(|addition| addition.name == tweak.name);
        is_added && tweak.as_uniform(self).is_some()
    }
}
