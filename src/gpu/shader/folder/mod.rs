//! A user's folder of shaders, and which of its files take the place of the built-in ones.
//!
//! `rastrum shaders` fills such a folder with a copy of every shader. A copy that was never edited must
//! not shadow the shader of a later release, so the folder has a record of what was written into it.
//! Folders of format 1 have none, and `format-1.txt` stands in for it.

#[cfg(feature = "app")]
mod fill;
mod fingerprint;
mod successors;
mod unused;

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::PathBuf;

pub use self::fingerprint::Fingerprint;
use self::successors::{STILL_FITTING, SUCCESSORS, Succession, Successor};
use super::Stage;
use super::own::pass_source::{INPUTS_FILE, MAIN_IMAGE_FILE};
use super::source::{self, ShaderFile, Source};
use crate::Result;

/// The name of the file in which `rastrum shaders` records what it has written, with one line per shader.
pub const RECORD_NAME: &str = "fingerprints.txt";
const FORMAT_1_RECORD: &str = include_str!("format-1.txt");

/// How a file of the folder compares with the built-in shader of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileStatus {
    /// The file equals the built-in shader.
    Current,
    /// The file is an unedited copy from an earlier release.
    Outdated,
    /// The user has edited or written the file.
    Edited,
}

pub struct ShaderFolder {
    path: PathBuf,
    /// The name and text of each built-in shader. This and `successors` are fields so that tests can simulate a later
    /// release.
    built_in: &'static [(&'static str, &'static str)],
    successors: &'static [Successor],
}

impl ShaderFolder {
    pub fn new(path: PathBuf) -> Self {
        Self {
            path,
            built_in: source::BUILT_IN,
            successors: SUCCESSORS,
        }
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Loads the file to compile under this name: the folder's own, or the built-in one if that is missing or outdated.
    pub fn load(&self, name: &str) -> Result<Option<ShaderFile>> {
        let built_in = ShaderFile::find_in(self.built_in, name);
        let path = self.path_of(self.name_in_use(name));
        if !path.exists() {
            return Ok(built_in);
        }
        let own = ShaderFile::read(&path)?;
        // An outdated include that is no longer built in is kept, since an edited file may still need it.
        if built_in.is_some() && self.status_of(name, &own) == FileStatus::Outdated {
            return Ok(built_in);
        }
        Ok(Some(own))
    }

    /// The name under which to look for the shader `name` in the folder. If the shader has moved, an edited copy under
    /// its old name is used, unless the copy under the current name is edited too.
    pub fn name_in_use<'a>(&self, name: &'a str) -> &'a str {
        for successor in self.successors {
            let is_its_old_name =
                successor.new == name && successor.succession == Succession::Moved;
            if is_its_old_name && self.is_edited(successor.old) && !self.is_edited(name) {
                return successor.old;
            }
        }
        name
    }

    fn is_edited(&self, name: &str) -> bool {
        let own = ShaderFile::read(&self.path_of(name));
        own.is_ok_and(|own| self.status_of(name, &own) == FileStatus::Edited)
    }

    pub fn status_of(&self, name: &str, own: &ShaderFile) -> FileStatus {
        let own = Fingerprint::of(&own.text);
        if self.built_in_fingerprint(name) == Some(own) {
            FileStatus::Current
        } else if self.written(name).contains(&own) {
            FileStatus::Outdated
        } else {
            FileStatus::Edited
        }
    }

    /// One warning for each of the user's files that is not used, or may no longer be compatible.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_except(&[])
    }

    /// Like [`Self::warnings`], but `own_files` count as used.
    pub fn warnings_except(&self, own_files: &[PathBuf]) -> Vec<String> {
        let used = self.names_in_use();
        let known = self.known_names();
        let mut warnings = Vec::new();
        for name in known.iter().filter(|name| self.is_edited(name)) {
            warnings.extend(self.warning_of(name, used.contains(name)));
        }
        warnings.extend(self.warnings_of_added_files(
            |name| used.contains(name) || known.contains(name),
            own_files,
        ));
        warnings
    }

    /// The functions that the user has added for a subroutine uniform of the stage `name`.
    #[cfg(feature = "app")]
    pub fn added_functions(&self, name: &str, uniform: &str) -> Result<Vec<String>> {
        use super::text::tokens::subroutines_for;

        let own = Source::new(name, &mut |name| self.load(name))?;
        let built_in = Source::new(name, &mut |name| {
            Ok(ShaderFile::find_in(self.built_in, name))
        })?;
        let mut functions = subroutines_for(&own.text, uniform);
        functions.retain(|function| !subroutines_for(&built_in.text, uniform).contains(function));
        Ok(functions.into_iter().map(String::from).collect())
    }

    fn warning_of(&self, name: &str, is_used: bool) -> Option<String> {
        let path = self.path_of(name);
        let shown = path.display();
        let successor = self.successors.iter().find(|each| each.old == name);
        if let Some(&Successor {
            new, succession, ..
        }) = successor
        {
            let heir = format!(
                "its successor is {new}, which `rastrum shaders {}` writes",
                self.path.display()
            );
            if !is_used {
                return Some(format!("{shown} is no longer used; {heir}"));
            }
            if succession == Succession::Shared && self.is_of_format_1(name) {
                return Some(format!(
                    "{shown} is used, but no longer for the report's own picture; there {heir}"
                ));
            }
        }
        if !is_used {
            return Some(format!("{shown} is not used: no shader includes it"));
        }
        if self.declarations_have_changed(name) {
            return Some(format!(
                "{shown} is used, but was edited from an earlier release's copy and may no \
                 longer fit; its successor is the built-in {name}, which has other uniforms, \
                 inputs or includes. `rastrum shaders NEW_DIR` writes it"
            ));
        }
        None
    }

    /// Whether the folder's copy of this format 1 shader dates from format 1. A copy that was written later has a
    /// second entry in the record. Format 1 left no record, so a file that the user wrote is told from a copy by what
    /// it declares, and by whether other copies lie beside it.
    fn is_of_format_1(&self, name: &str) -> bool {
        let [written] = self.written(name)[..] else {
            return false;
        };
        let has_its_declarations = |name, written: Fingerprint| {
            self.own_fingerprint(name)
                .is_some_and(|own| own.declarations == written.declarations)
        };
        let is_unedited_copy = |(name, written): (&str, Fingerprint)| {
            self.own_fingerprint(name) == Some(written)
                && self.built_in_fingerprint(name) != Some(written)
        };
        has_its_declarations(name, written)
            || FORMAT_1_RECORD
                .lines()
                .filter_map(Fingerprint::parse_line)
                .any(is_unedited_copy)
    }

    fn own_fingerprint(&self, name: &str) -> Option<Fingerprint> {
        Some(Fingerprint::of(
            &ShaderFile::read(&self.path_of(name)).ok()?.text,
        ))
    }

    fn built_in_fingerprint(&self, name: &str) -> Option<Fingerprint> {
        let file = ShaderFile::find_in(self.built_in, name)?;
        Some(Fingerprint::of(&file.text))
    }

    /// The name and fingerprint of every file that any release may have written here, oldest first. A damaged line is
    /// skipped, and its file then counts as edited.
    fn record(&self) -> Vec<(String, Fingerprint)> {
        let own_record = fs::read(self.path.join(RECORD_NAME)).unwrap_or_default();
        let own_record = String::from_utf8_lossy(&own_record);
        let lines = FORMAT_1_RECORD.lines().chain(own_record.lines());
        lines
            .filter_map(Fingerprint::parse_line)
            .map(|(name, fingerprint)| (name.to_owned(), fingerprint))
            .collect()
    }

    /// The fingerprint of each version that may have been written under this name, oldest first.
    fn written(&self, name: &str) -> Vec<Fingerprint> {
        let entries = self.record().into_iter();
        entries
            .filter(|(written, _)| written == name)
            .map(|(_, fingerprint)| fingerprint)
            .collect()
    }

    /// Whether the built-in shader's declarations have changed since the user got a copy to edit.
    fn declarations_have_changed(&self, name: &str) -> bool {
        let written = self.written(name);
        let (Some(then), Some(now)) = (written.last(), self.built_in_fingerprint(name)) else {
            return false;
        };
        let is_recorded_here = !FORMAT_1_RECORD
            .lines()
            .filter_map(Fingerprint::parse_line)
            .any(|entry| entry == (name, *then));
        let is_up_to_date = self
            .own_fingerprint(name)
            .is_some_and(|own| own.declarations == now.declarations);
        then.declarations != now.declarations
            && !is_up_to_date
            && !STILL_FITTING.contains(&(name, then.declarations))
            && (is_recorded_here || written.len() > 1 || self.is_of_format_1(name))
    }

    /// The names of the files that are built in, or that any release may have written here.
    fn known_names(&self) -> BTreeSet<String> {
        let mut names: BTreeSet<String> = self.record().into_iter().map(|(name, _)| name).collect();
        names.extend(self.built_in.iter().map(|(name, _)| (*name).to_owned()));
        names
    }

    /// The names of all shader stages, and of every file that they include.
    fn names_in_use(&self) -> HashSet<String> {
        let mut used = HashSet::from([INPUTS_FILE, MAIN_IMAGE_FILE].map(String::from));
        let mut load = |name: &str| {
            used.insert(self.name_in_use(name).to_owned());
            // A missing include counts as empty, so that it does not hide later ones. Compiling reports it.
            Ok(Some(self.load(name).ok().flatten().unwrap_or_default()))
        };
        for (name, _) in self.built_in {
            if Stage::of_file(name).is_some() {
                let _ = Source::new(name, &mut load);
            }
        }
        used
    }
}

#[cfg(test)]
mod tests;
