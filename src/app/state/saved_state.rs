//! What the window remembers between runs, in `window.json`: its size and the recent files. A failure to read or write
//! the file is ignored.

use std::path::{Path, PathBuf};
use std::{env, fs};

use glam::UVec2;
use serde::{Deserialize, Serialize};

use crate::base::files::output;

const VERSION: u32 = 1;
const MAX_RECENT_FILES: usize = 10;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Contents {
    version: u32,
    /// The window's width and height, in points.
    size: Option<[u32; 2]>,
    /// The recently opened files, latest first.
    recent: Vec<PathBuf>,
}

pub struct SavedState {
    /// The path of `window.json`, or `None` if the user has no home folder.
    path: Option<PathBuf>,
    contents: Contents,
}

impl SavedState {
    pub fn of_user() -> Self {
        let absolute = |variable| {
            env::var_os(variable)
                .map(PathBuf::from)
                .filter(|path| path.is_absolute())
        };
        let folder = if cfg!(windows) {
            absolute("APPDATA")
        } else {
            absolute("XDG_CONFIG_HOME").or(absolute("HOME").map(|home| home.join(".config")))
        };
        Self::at(folder.map(|folder| folder.join("rastrum").join("window.json")))
    }

    fn at(path: Option<PathBuf>) -> Self {
        let contents = path.as_deref().and_then(read).unwrap_or_default();
        Self { path, contents }
    }

    pub fn size(&self) -> Option<UVec2> {
        self.contents.size.map(UVec2::from)
    }

    pub fn recent_files(&self) -> &[PathBuf] {
        &self.contents.recent
    }

    pub fn note_size(&mut self, size: UVec2) {
        self.change(|contents| contents.size = Some(size.into()));
    }

    /// Puts a file at the top of the recent files. Skips built-in samples, and paths that are not Unicode, which JSON
    /// cannot hold.
    pub fn note_file(&mut self, file: &Path) {
        let Ok(file) = std::path::absolute(file) else {
            return;
        };
        if file.is_file() && file.to_str().is_some() {
            self.change(|contents| {
                contents.recent.retain(|known| *known != file);
                contents.recent.insert(0, file);
                contents.recent.truncate(MAX_RECENT_FILES);
            });
        }
    }

    /// Applies a change and saves it. The file is read again first, since another window may have written it. A later
    /// release's file is never overwritten.
    fn change(&mut self, change: impl FnOnce(&mut Contents)) {
        let on_disk = self.path.as_deref().and_then(read);
        let is_ours = on_disk
            .as_ref()
            .is_none_or(|contents| contents.version <= VERSION);
        if let Some(contents) = on_disk.filter(|_| is_ours) {
            self.contents = contents;
        }
        change(&mut self.contents);
        self.contents.version = VERSION;
        if is_ours && let Some(path) = &self.path {
            let _ = output::write(path, |out| {
                Ok(serde_json::to_writer_pretty(out, &self.contents)?)
            });
        }
    }
}

/// Reads the file, or returns `None` if it is missing or damaged. From a later release's file, only the version is
/// read.
fn read(path: &Path) -> Option<Contents> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let text = fs::read_to_string(path).ok()?;
    let text = text.trim_start_matches('\u{feff}');
    let Versioned { version } = serde_json::from_str(text).ok()?;
    if version > VERSION {
        return Some(Contents {
            version,
            ..Contents::default()
        });
    }
    let mut contents: Contents = serde_json::from_str(text).ok()?;
    contents.recent.truncate(MAX_RECENT_FILES);
    Some(contents)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_windows_add_to_one_list_of_the_ten_latest_files() {
        let folder = tempfile::tempdir().unwrap();
        let saved_state = || SavedState::at(Some(folder.path().join("new/window.json")));
        let file = |number: usize| folder.path().join(format!("{number}.obj"));
        let mut windows = [saved_state(), saved_state()];
        for number in (0..12).chain([5]) {
            fs::write(file(number), "").unwrap();
            windows[number % 2].note_file(&file(number));
        }
        windows[0].note_file(Path::new("sample:knot.obj"));
        assert_eq!(
            saved_state().recent_files(),
            [5, 11, 10, 9, 8, 7, 6, 4, 3, 2].map(file)
        );
    }

    #[test]
    fn a_damaged_file_is_replaced_and_a_later_releases_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("window.json");
        for (text, is_replaced) in [
            ("", true),
            ("{\"version\": 1, \"size\": [8", true),
            (
                "{\"version\": 1, \"size\": [-8, 1e99], \"recent\": 3}",
                true,
            ),
            ("{\"version\": 2, \"size\": \"large\"}", false),
        ] {
            fs::write(&path, text).unwrap();
            let mut saved_state = SavedState::at(Some(path.clone()));
            assert!(saved_state.size().is_none() && saved_state.recent_files().is_empty());
            saved_state.note_size(UVec2::new(700, 500));
            assert_eq!(
                fs::read_to_string(&path).unwrap() != text,
                is_replaced,
                "{text}"
            );
            assert_eq!(
                SavedState::at(Some(path.clone())).size().is_some(),
                is_replaced
            );
        }
    }
}
