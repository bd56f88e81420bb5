//! Hot reloading of programs as their files are edited.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::library::ShaderLibrary;
use super::program::{ProgramState, edited_files};
use super::text::log;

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

    /// Recompiles the programs whose files were saved since the last call. Returns `None` if nothing was saved, not
    /// even a picture, and otherwise the names of the changed shaders.
    pub fn reload_saved(&self) -> Option<BTreeSet<String>> {
        if !self.watcher.borrow_mut().poll() {
            return None;
        }
        Some(self.reload().unwrap_or_default())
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
