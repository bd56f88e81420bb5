//! Reading input files and built-in samples, and finding the files that they refer to, such as textures.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;

use super::{gzip, text};
use crate::base::{limits, memory};
use crate::{Error, Result};

const MEDIA: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/media.rs"));

/// A path with this prefix names a file of `media/`, which is built into the program.
pub const SAMPLE_PREFIX: &str = "sample:";

pub const GZIP_EXTENSION: &str = "gz";

/// A file of more bytes than this is read in parallel, in parts of this size.
const PART_BYTES: usize = 1 << 23;

/// A file's modification time and its length in bytes; `None` while the file is missing.
pub type Stamp = Option<(SystemTime, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn sample(path: &Path) -> Option<&'static [u8]> {
    let name = path.to_str()?.strip_prefix(SAMPLE_PREFIX)?;
    MEDIA
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, bytes)| *bytes)
}

/// The built-in meshes and scenes, as paths that [`read`] takes.
pub fn samples() -> impl Iterator<Item = String> {
    let opens = |name: &&str| name.ends_with(".obj") || name.ends_with(".txt");
    MEDIA
        .iter()
        .map(|(name, _)| *name)
        .filter(opens)
        .map(|name| format!("{SAMPLE_PREFIX}{name}"))
}

/// Every file of `media/`, as a path that [`read`] takes.
pub fn sample_files() -> impl Iterator<Item = PathBuf> {
    MEDIA
        .iter()
        .map(|(name, _)| format!("{SAMPLE_PREFIX}{name}").into())
}

/// Reads a whole file, and unpacks it if it is a `.gz`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = read_as_stored(path)?;
    if extension(path) == GZIP_EXTENSION && gzip::is_packed(&bytes) {
        return gzip::unpack(path, &bytes);
    }
    Ok(bytes)
}

fn read_as_stored(path: &Path) -> Result<Vec<u8>> {
    if let Some(bytes) = sample(path) {
        return Ok(bytes.to_vec());
    }
    if path.to_string_lossy().starts_with(SAMPLE_PREFIX) && !path.exists() {
        let known = samples().collect::<Vec<_>>().join(", ");
        let cause = format!("there is no such sample; there are {known}");
        return Err(Error::file(path, cause));
    }
    if path.is_dir() {
        return Err(Error::refused(
            path,
            io::ErrorKind::IsADirectory,
            "this is a folder, not a file",
        ));
    }
    let failed = |error| Error::io(path, "read it", &error);
    let within_limit = |size| {
        limits::FILE_BYTES
            .check(size)
            .map_err(|cause| Error::file(path, cause))
    };
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    within_limit(size)?;
    let mut bytes = memory::try_zeroed(size as usize + 1, &format!("the file {}", path.display()))?;
    bytes.pop();
    if size > PART_BYTES as u64 {
        read_in_parts(path, &mut bytes).map_err(failed)?;
        return Ok(bytes);
    }
    // A pipe has no size to check beforehand.
    bytes.clear();
    file.take(limits::FILE_BYTES.most + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    within_limit(bytes.len() as u64)?;
    Ok(bytes)
}

/// The length and the first `count` bytes of a regular file that has more than those, and is within the limit.
pub fn start_of_large_file(path: &Path, count: usize) -> Option<(usize, Vec<u8>)> {
    let length = path.metadata().ok().filter(fs::Metadata::is_file)?.len();
    if length <= count as u64 || length > limits::FILE_BYTES.most {
        return None;
    }
    let mut start = vec![0; count];
    File::open(path).ok()?.read_exact(&mut start).ok()?;
    Some((length.try_into().ok()?, start))
}

/// Fills `bytes` from the file on all cores. Most of the time goes into the page faults of fresh memory, and those run
/// in parallel.
fn read_in_parts(path: &Path, bytes: &mut [u8]) -> io::Result<()> {
    let parts = bytes.par_chunks_mut(PART_BYTES).enumerate();
    parts.try_for_each(|(index, part)| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((index * PART_BYTES) as u64))?;
        file.read_exact(part)
    })
}

/// The file's name without its folder.
pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.strip_prefix(SAMPLE_PREFIX).unwrap_or(&name).to_owned()
}

/// The file's extension in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The extension of what [`read`] gives: that of `a.obj.gz` is "obj".
pub fn unpacked_extension(path: &Path) -> String {
    match extension(path) {
        last if last == GZIP_EXTENSION => extension(&path.with_extension("")),
        last => last,
    }
}

/// Resolves `written`, a path that appears in the file `referrer`, relative to the referrer's folder and then to each
/// of `other_folders`. Such paths are typed on other systems, so this tolerates backslashes, the wrong letter case, a
/// legacy code page, a folder that only the author had, and a file that has since been gzipped.
pub fn find(referrer: &Path, written: &[u8], other_folders: &[&Path]) -> Option<PathBuf> {
    find_as_named(referrer, written, other_folders)
        .or_else(|| find_as_named(referrer, &[written, b".gz"].concat(), other_folders))
}

/// Replaces each `%` and the two hexadecimal digits after it with their byte.
pub fn percent_decoded(uri: &str) -> Vec<u8> {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        if let Some((digits, rest)) = piece.split_at_checked(2)
            && let Ok(byte) = u8::from_str_radix(digits, 16)
        {
            bytes.push(byte);
            bytes.extend(rest.bytes());
        } else {
            bytes.push(b'%');
            bytes.extend(piece.bytes());
        }
    }
    bytes
}

fn find_as_named(referrer: &Path, written: &[u8], other_folders: &[&Path]) -> Option<PathBuf> {
    let names: Vec<String> = text::readings(written)
        .map(|name| name.replace('\\', "/"))
        .collect();
    if sample(referrer).is_some() {
        let path = PathBuf::from(format!("{SAMPLE_PREFIX}{}", names.first()?));
        return sample(&path).map(|_| path);
    }
    let home = referrer.parent().unwrap_or(Path::new(""));
    let folders = [&[home], other_folders].concat();
    // Windows would fetch `//host/share` from the network.
    for name in names.iter().filter(|name| !name.starts_with("//")) {
        for folder in &folders {
            if let Some(path) = find_in_any_case(folder, Path::new(name)) {
                return Some(path);
            }
        }
    }
    // Fall back on the last one or two components of the path, relative to the referrer's folder.
    for name in &names {
        for (slash, _) in name.rmatch_indices('/').take(2) {
            let tail = name[slash..].trim_start_matches('/');
            if let Some(path) = find_in_any_case(home, Path::new(tail)) {
                return Some(path);
            }
        }
    }
    None
}

fn find_in_any_case(folder: &Path, name: &Path) -> Option<PathBuf> {
    let mut path = folder.to_path_buf();
    for step in name.components() {
        match step {
            Component::Normal(step) if !path.join(step).exists() => {
                let spelling = spelling_on_disk(&path, step)?;
                path.push(spelling);
            }
            _ => path.push(step),
        }
    }
    path.is_file().then_some(path)
}

/// The entry of `folder` that equals `name` but for letter case. If several do, the first in sorted order is taken, so
/// that the choice is repeatable.
fn spelling_on_disk(folder: &Path, name: &OsStr) -> Option<OsString> {
    let lower_case = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let wanted = lower_case(name);
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?;
    let names = entries.flatten().map(|entry| entry.file_name());
    names.filter(|name| lower_case(name) == wanted).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_several_parts_is_read_whole() {
        let bytes: Vec<u8> = (0..2 * PART_BYTES + 5).map(|at| (at % 251) as u8).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, &bytes).unwrap();
        assert!(read(file.path()).unwrap() == bytes);
    }
}
