//! Programs that follow their files as those are edited, and the values that a user gives them.

use std::collections::BTreeSet;
use std::rc::{Rc, Weak};

use super::library::ShaderLibrary;
use super::linked::LinkedProgram;
use super::log;
use super::program::{Program, ProgramState, edited_files};
use super::tweak::{Addition, Tweak};
use crate::{Error, Result};

impl ShaderLibrary {
    /// For the window: from now on a faulty shader is something to show, not a reason to stop.
    pub fn go_live(&self) {
        self.is_live.set(true);
    }

    /// Whether the user has changed any of these stages, or what they include.
    pub fn has_edited(&self, files: &[&str]) -> bool {
        match self.read(files) {
            Ok(sources) => !edited_files(&sources).is_empty(),
            Err(_) => true,
        }
    }

    /// The paths under `glsl/` of all that went into the programs that were linked since the last call.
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

    /// Recompiles what was saved since the last call. If anything came of it, it returns the files that have changed.
    pub fn reload_saved(&self) -> Option<BTreeSet<String>> {
        if !self.watcher.borrow_mut().poll() {
            return None;
        }
        self.reload()
    }

    /// The same, without waiting for a save.
    pub fn reload(&self) -> Option<BTreeSet<String>> {
        let mut changed: Option<BTreeSet<String>> = None;
        for program in self.programs_in_use() {
            if let Some(files) = program.reload() {
                changed.get_or_insert_default().extend(files);
            }
        }
        changed
    }

    /// The paths under `glsl/` of all that went into the draws since the last call.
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

    /// Why programs are not as their files say, each reason once.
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
    /// Changes whenever the program or its user's values do, for results that are kept between frames.
    pub fn version(&self) -> u32 {
        self.0.was_used.set(true);
        self.0.version.get()
    }
}

impl ProgramState {
    /// If there is a new program or a new error to show, it returns the files that have changed.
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
