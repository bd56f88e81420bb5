//! Hot reloading of programs as their files are edited.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;

use super::Stage;
use super::library::ShaderLibrary;
use super::program::{ProgramState, edited_files};
use super::text::log;

/// A file that a view was drawn with.
#[derive(Clone)]
pub struct UsedFile {
    /// The path under `glsl/`, or the whole path of a file of the user's own.
    pub name: String,
    /// The stage, or `None` for an include.
    pub stage: Option<Stage>,
    pub own_path: Option<PathBuf>,
    /// Whether the file is in the shader folder, and differs from the built-in one.
    pub is_edited: bool,
}

impl ShaderLibrary {
    /// Switches to the window's behaviour: a faulty shader's error is kept for display and the last good program is
    /// used, instead of failing.
    pub fn enable_hot_reload(&self) {
        self.is_live.set(true);
    }

    /// The paths under `glsl/` of all files, includes too, of the programs that were linked since the last call.
    #[cfg(test)]
    pub fn take_linked_files(&self) -> BTreeSet<String> {
        let sources = self.last_good.take().into_values().flatten();
        sources
            .flat_map(|source| source.files)
            .filter(|(_, file)| file.own_path.is_none())
            .map(|(name, _)| name)
            .collect()
    }

    /// Whether any program was ever made.
    pub fn has_been_used(&self) -> bool {
        !self.programs.borrow().is_empty()
    }

    /// Recompiles the programs whose files were saved since the last call. Returns `None` if nothing was saved, not
    /// even a picture, and otherwise the names of the changed shaders that are now in use.
    pub fn reload_saved(&self) -> Option<BTreeSet<String>> {
        if !self.watcher.borrow_mut().poll() {
            return None;
        }
        Some(self.reload())
    }

    /// Like `reload_saved`, but reads the files whether or not the watcher has seen a save.
    pub fn reload(&self) -> BTreeSet<String> {
        let mut reloaded = BTreeSet::new();
        let mut failed = BTreeSet::new();
        for program in self.programs_in_use() {
            let changed = program.reload();
            if program.error.borrow().is_some() {
                failed.extend(changed);
            } else {
                reloaded.extend(changed);
            }
        }
        &reloaded - &failed
    }

    /// All files of the programs that were used since the last call: the stages in the order of the pipeline, and then
    /// the includes.
    pub fn take_used_files(&self) -> Vec<UsedFile> {
        let mut files: Vec<UsedFile> = Vec::new();
        for program in self
            .programs_in_use()
            .iter()
            .filter(|program| program.was_used.take())
        {
            // A program whose files cannot be read is drawn with its last good ones.
            let mut sources = program.sources.borrow().clone();
            if sources.is_empty() {
                sources = self.last_good(&program.recipe.origin).unwrap_or_default();
            }
            let edited = edited_files(&sources);
            for source in &sources {
                for (name, file) in &source.files {
                    let is_edited = file.own_path.is_none() && edited.contains(&name.as_str());
                    match files.iter_mut().find(|known| known.name == *name) {
                        Some(known) => known.is_edited |= is_edited,
                        None => files.push(UsedFile {
                            name: name.clone(),
                            stage: (*name == source.name).then_some(source.stage),
                            own_path: file.own_path.clone(),
                            is_edited,
                        }),
                    }
                }
            }
        }
        files.sort_by_cached_key(|file| {
            (
                file.stage.is_none(),
                file.stage,
                file.own_path.is_none(),
                file.name.clone(),
            )
        });
        files
    }

    /// The shader folder's warnings. From now on a new file there counts as a save, so that they can be renewed.
    /// `own_files` are not warned of, since the user's own programs and passes use them.
    pub fn watch_folder(&self, own_files: &[PathBuf]) -> Vec<String> {
        let Some(folder) = &*self.folder.borrow() else {
            return Vec::new();
        };
        for subfolder in folder.subfolders() {
            self.watch(&folder.path_of(&subfolder));
        }
        folder.warnings_except(own_files)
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
    /// Relinks the program if its sources have changed, and returns the names of the changed files.
    fn reload(&self) -> Vec<String> {
        let sources = self.gpu.shaders().read(&self.recipe.origin);
        if sources.as_ref() == Ok(&self.sources.borrow()) {
            return Vec::new();
        }
        let before = self.sources.replace(sources.clone().unwrap_or_default());
        let mut changed = Vec::new();
        for source in self.sources.borrow().iter() {
            for (name, file) in &source.files {
                let mut earlier = before.iter().flat_map(|source| &source.files);
                let has_changed = match earlier.find(|(known, _)| known == name) {
                    Some((_, was)) => was.text != file.text,
                    None => file.own_path.is_some(),
                };
                if has_changed {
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
        changed
    }
}
