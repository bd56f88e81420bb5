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
    let attempt = || {
        // Write through a symbolic link instead of replacing it.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let draft = Draft::beside(&path)?;
        let mut out = BufWriter::with_capacity(1 << 18, &draft.file);
        contents(&mut out)?;
        out.flush()?;
        drop(out);
        draft.replace(&path)
    };
    attempt().map_err(|error| Error::io(path, "write it", &error))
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

/// The error for an output whose extension is none of the `allowed` ones.
pub fn wrong_extension(path: &Path, allowed: &[&str]) -> Error {
    let allowed = allowed.join(", .");
    Error::file(
        path,
        format!("the extension picks the format, and has to be one of .{allowed}"),
    )
}

fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A temporary file in the destination's folder. Dropping it removes it, unless it has replaced the destination.
struct Draft {
    file: File,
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
            file,
            name,
            is_nameless,
        })
    }

    fn replace(self, path: &Path) -> io::Result<()> {
        if let Ok(old) = path.metadata() {
            self.file.set_permissions(old.permissions())?;
            // Without this a power cut could leave neither the old contents nor the new.
            self.file.sync_data()?;
        }
        let _no_signal_between = named_drafts();
        if self.is_nameless {
            nameless::link(&self.file, &self.name)?;
        }
        fs::rename(&self.name, path)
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
