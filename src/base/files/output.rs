//! Atomic file writes: a failure or an interruption leaves the old file intact and no temporary file behind.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, Result};

/// Writes to a temporary file, which takes the place of `path` once it is complete.
/// Missing folders are made.
pub fn write(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut group = Group::default();
    group.add(path, contents)?;
    group.publish()
}

/// Files that belong together, such as a model and its textures. None appears before all are complete.
#[derive(Default)]
pub struct Group {
    files: Vec<CompleteFile>,
}

struct CompleteFile {
    draft: Draft,
    /// The path as the caller gave it, for messages.
    given: PathBuf,
    destination: PathBuf,
}

impl Group {
    /// A draft without a name has to be kept open, and a process may have as few as 256 open files.
    const MOST_OPEN_DRAFTS: usize = 64;

    /// Writes a temporary file for `path`. Missing folders are made.
    pub fn add(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        // Write through a symbolic link instead of replacing it.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let attempt = || {
            let mut draft = Draft::beside(&destination)?;
            draft.fill(&destination, contents)?;
            if self.files.len() >= Self::MOST_OPEN_DRAFTS {
                let _no_signal_between = named_drafts();
                draft.close()?;
            }
            Ok(draft)
        };
        let draft = attempt().map_err(|error| Error::io(path, "write it", &error))?;
        self.files.push(CompleteFile {
            draft,
            given: path.into(),
            destination,
        });
        Ok(())
    }

    /// Puts the files in their places, in the order in which they were added. If one cannot be, the others are taken
    /// back.
    pub fn publish(mut self) -> Result<()> {
        let _no_signal_between = named_drafts();
        let last = self.files.len() - 1;
        let mut placed: Vec<(&Path, Option<PathBuf>)> = Vec::new();
        let mut outcome = Ok(());
        for (index, file) in self.files.iter_mut().enumerate() {
            let mut backup = None;
            let mut attempt = || {
                file.draft.close()?;
                if index < last && file.destination.exists() {
                    let name = backup.insert(file.draft.name.with_extension("old"));
                    fs::copy(&file.destination, name)?;
                }
                fs::rename(&file.draft.name, &file.destination)
            };
            if let Err(error) = attempt() {
                let _ = backup.map(fs::remove_file);
                outcome = Err(Error::io(&file.given, "write it", &error));
                break;
            }
            placed.push((&file.destination, backup));
        }
        for (destination, backup) in placed {
            let _ = match (&outcome, backup) {
                (Ok(()), None) => Ok(()),
                (Ok(()), Some(backup)) => fs::remove_file(backup),
                (Err(_), None) => fs::remove_file(destination),
                (Err(_), Some(backup)) => fs::rename(backup, destination),
            };
        }
        outcome
    }
}

/// Checks that [`write`] could create the file, so that a bad path fails before the slow work starts.
#[cfg(feature = "app")]
pub fn check_writable(path: &Path) -> Result<()> {
    Draft::beside(path).map_err(|error| Error::io(path, "write it", &error))?;
    Ok(())
}

/// `STEM-001.EXTENSION` in `folder`, with the first number that is free.
#[cfg(feature = "app")]
pub fn unused_path(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    (1..)
        .map(|number| folder.join(format!("{stem}-{number:03}.{extension}")))
        .find(|path| path.symlink_metadata().is_err())
        .expect("numbers do not run out")
}

/// Removes all unfinished temporary files, for a signal handler. No new ones can appear while the returned guard is
/// held.
#[cfg(feature = "app")]
pub fn remove_temporary_files() -> impl Sized {
    let names = named_drafts();
    for name in names.iter() {
        let _ = fs::remove_file(name);
    }
    names
}

/// Like [`remove_temporary_files`], for a thread that may have been stopped in the middle of making one.
#[cfg(feature = "app")]
pub fn try_to_remove_temporary_files() {
    if let Ok(names) = DRAFT_NAMES.try_lock() {
        for name in names.iter() {
            let _ = fs::remove_file(name);
        }
    }
}

/// The error for an output whose extension is none of the `allowed` ones.
pub fn wrong_extension(path: &Path, allowed: &[&str]) -> Error {
    let allowed = allowed.join(", .");
    Error::file(
        path,
        format!("the extension picks the format, and has to be one of .{allowed}"),
    )
}

static DRAFT_NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFT_NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A temporary file in the destination's folder. Dropping it removes it, unless it has replaced the destination.
struct Draft {
    /// `None` once the draft is complete and has its name.
    file: Option<File>,
    name: PathBuf,
    /// Whether the file was opened with Linux's `O_TMPFILE`. Such a file has no directory entry until it is complete,
    /// so even a killed process leaves nothing behind.
    is_nameless: bool,
}

impl Draft {
    fn beside(path: &Path) -> io::Result<Self> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(io::Error::other("it is a folder or a device, not a file"));
        }
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        fs::create_dir_all(&folder).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => io::Error::other("its folder is a file"),
            _ => error,
        })?;
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let name = folder.join(format!(".rastrum-{}-{count}.tmp", std::process::id()));
        let mut names = named_drafts();
        let nameless = nameless::create(&folder);
        let is_nameless = nameless.is_some();
        let file = match nameless {
            Some(file) => file,
            None => File::create_new(&name)?,
        };
        names.push(name.clone());
        Ok(Self {
            file: Some(file),
            name,
            is_nameless,
        })
    }

    fn fill(
        &self,
        destination: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let file = self.file.as_ref().expect("a new draft is open");
        let mut out = BufWriter::with_capacity(1 << 18, file);
        contents(&mut out)?;
        out.flush()?;
        if let Ok(old) = destination.metadata() {
            file.set_permissions(old.permissions())?;
            // Without this a power cut could leave neither the old contents nor the new.
            file.sync_data()?;
        }
        Ok(())
    }

    /// Closes the file, and gives it its temporary name if it has none.
    fn close(&mut self) -> io::Result<()> {
        match self.file.take() {
            Some(file) if self.is_nameless => nameless::link(&file, &self.name),
            _ => Ok(()),
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.name);
        named_drafts().retain(|name| *name != self.name);
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    fn proc_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let mode = Mode::from_raw_mode(0o666);
        let file = File::from(rustix::fs::open(folder, flags, mode).ok()?);
        Path::new(&proc_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        rustix::fs::linkat(CWD, proc_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?;
        Ok(())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/out.txt");
        write(&path, |out| out.write_all(b"old")).unwrap();
        let error = write(&path, |out| {
            out.write_all(&vec![0; 1 << 20])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(
            error
                .unwrap_err()
                .to_string()
                .contains("out.txt: cannot write it: no storage space")
        );
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }

    #[test]
    fn a_group_appears_whole_or_leaves_everything_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let path = |number: usize| folder.path().join(number.to_string());
        let count = Group::MOST_OPEN_DRAFTS + 5;
        let group = || {
            let mut group = Group::default();
            for number in 0..count {
                group
                    .add(&path(number), |out| out.write_all(b"new"))
                    .unwrap();
            }
            group
        };
        fs::write(path(1), "old").unwrap();
        let doomed = group();
        fs::create_dir(path(count - 1)).unwrap();
        assert!(doomed.publish().is_err());
        assert_eq!(fs::read(path(1)).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);

        fs::remove_dir(path(count - 1)).unwrap();
        group().publish().unwrap();
        assert!((0..count).all(|number| fs::read(path(number)).unwrap() == b"new"));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), count);
    }

    #[cfg(feature = "app")]
    #[test]
    fn numbered_files_never_collide() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(unused_path(folder.path(), "shot", "png"), "").unwrap();
        assert_eq!(
            unused_path(folder.path(), "shot", "png"),
            folder.path().join("shot-002.png")
        );
    }
}
