//! Detecting saved files by polling their metadata. Unlike change notifications, this works the same on every system,
//! and with editors that save by renaming.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::input::{Stamp, stamp};

/// How often to call [`Watcher::poll`]. A save is reported within two intervals.
pub const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The number of polls for which a file must stay missing or empty before that counts as a change.
const POLLS_FOR_MISSING_FILE: u32 = 6;

#[derive(Default)]
pub struct Watcher(HashMap<PathBuf, Watched>);

struct Watched {
    reported: Stamp,
    seen: Stamp,
    steady_polls: u32,
}

impl Watcher {
    pub fn watch(&mut self, path: &Path) {
        self.0.entry(path.into()).or_insert_with(|| {
            let now = stamp(path);
            Watched {
                reported: now,
                seen: now,
                steady_polls: 0,
            }
        });
    }

    /// Whether any watched file has changed and then stopped changing, so that a half-written file is not reported.
    pub fn poll(&mut self) -> bool {
        let mut changed = false;
        for (path, file) in &mut self.0 {
            let now = stamp(path);
            file.steady_polls = if now == file.seen {
                file.steady_polls.saturating_add(1)
            } else {
                0
            };
            file.seen = now;
            let needed = if now.is_some_and(|(_, length)| length > 0) {
                1
            } else {
                POLLS_FOR_MISSING_FILE
            };
            if now != file.reported && file.steady_polls >= needed {
                file.reported = now;
                changed = true;
            }
        }
        changed
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_save_by_renaming_is_reported_once_and_not_while_the_file_is_away() {
        let folder = tempfile::tempdir().unwrap();
        let [path, draft] = ["a.frag", "a.tmp"].map(|name| folder.path().join(name));
        fs::write(&path, "one").unwrap();
        let mut watcher = Watcher::default();
        watcher.watch(&path);
        fs::remove_file(&path).unwrap();
        assert_eq!([(); 3].map(|()| watcher.poll()), [false; 3]);
        fs::write(&draft, "another").unwrap();
        fs::rename(&draft, &path).unwrap();
        assert_eq!([(); 3].map(|()| watcher.poll()), [false, true, false]);
    }
}
