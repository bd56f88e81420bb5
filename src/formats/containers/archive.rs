//! ZIP archives. Their parts are unpacked into memory and looked up by name, so no path in one reaches the disk.

use std::collections::HashMap;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::base::files::{gzip, input, text};
use crate::base::{foreign, limits, memory};
use crate::formats::file_start::{Evidence, FileStart};
use crate::formats::reader::Reader;
use crate::{Error, Picture, Result};

pub struct Archive<'a> {
    path: &'a Path,
    zip: ZipArchive<Cursor<&'a [u8]>>,
    packed_bytes: u64,
    unpacked_bytes: u64,
    /// The index of each part, by its [`PartName`].
    indices: HashMap<PartName, usize>,
    /// The textures that have been asked for. `None` marks one that could not be read.
    textures: HashMap<PartName, Option<Arc<Picture>>>,
}

/// A part's path from the archive's root, in the one spelling that all its spellings come to: in lower case, without
/// percent signs, and with single forward slashes between its steps.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PartName(String);

impl PartName {
    pub fn new(written: &str) -> Self {
        Self::default().resolve(written)
    }

    /// The part that this one means by `written`. Steps above the root stay at the root.
    pub fn resolve(&self, written: &str) -> Self {
        let decoded = input::percent_decoded(written.trim());
        let written = String::from_utf8_lossy(&decoded).to_lowercase();
        let mut steps: Vec<&str> = self.0.split('/').collect();
        steps.pop();
        if written.starts_with(['/', '\\']) {
            steps.clear();
        }
        for step in written.split(['/', '\\']) {
            match step {
                "" | "." => {}
                ".." => drop(steps.pop()),
                _ => steps.push(step),
            }
        }
        Self(steps.join("/"))
    }

    fn has_extension(&self, extension: &str) -> bool {
        let is_finder_data = self.0.starts_with("__macosx/");
        !is_finder_data
            && self
                .0
                .rsplit_once('.')
                .is_some_and(|(_, own)| own == extension)
    }

    fn file_name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }
}

/// Recognises a format that is an archive: by a part with `part_extension`, or else by one of
/// the format's own `extensions`.
pub fn evidence(start: &FileStart, part_extension: &str, extensions: &[&str]) -> Option<Evidence> {
    if !start.bytes.starts_with(b"PK\x03\x04") {
        return None;
    }
    let has_part = |archive: Archive| archive.first_with_extension(part_extension).is_some();
    if Archive::open(Path::new(""), start.bytes).is_ok_and(has_part) {
        return Some(Evidence::Certain);
    }
    let is_format = extensions.contains(&start.extension.as_str());
    is_format.then_some(Evidence::Certain)
}

impl<'a> Archive<'a> {
    pub fn open(path: &'a Path, bytes: &'a [u8]) -> Result<Self> {
        let zip = foreign::decode(|| ZipArchive::new(Cursor::new(bytes))).map_err(|cause| {
            Error::file(path, format!("the archive is damaged or cut off: {cause}"))
        })?;
        let mut indices = HashMap::new();
        for (index, name) in zip.file_names().enumerate() {
            if let Ok(name) = name {
                indices.entry(PartName::new(&name)).or_insert(index);
            }
        }
        Ok(Self {
            path,
            zip,
            packed_bytes: bytes.len() as u64,
            unpacked_bytes: 0,
            indices,
            textures: HashMap::new(),
        })
    }

    pub fn has(&self, part: &PartName) -> bool {
        self.indices.contains_key(part)
    }

    /// Of the parts with this extension, the one that is stored first.
    pub fn first_with_extension(&self, extension: &str) -> Option<PartName> {
        self.first_where(|name| name.has_extension(extension))
    }

    fn first_where(&self, is_wanted: impl Fn(&PartName) -> bool) -> Option<PartName> {
        let wanted = self.indices.iter().filter(|(name, _)| is_wanted(name));
        let (name, _) = wanted.min_by_key(|(_, index)| **index)?;
        Some(name.clone())
    }

    /// The path by which errors name a part: the archive's, as if that were a folder.
    pub fn path_of(&self, part: &PartName) -> PathBuf {
        let mut path = self.path.as_os_str().to_owned();
        path.push(format!("/{}", part.0.escape_debug()));
        path.into()
    }

    /// Unpacks a part. All parts together count against the limit, and none may be longer than it says.
    pub fn read(&mut self, part: &PartName) -> Result<Vec<u8>> {
        let Some(&index) = self.indices.get(part) else {
            let name = text::quoted(part.0.as_bytes());
            return Err(Error::file(
                self.path,
                format!("the archive has no part {name}"),
            ));
        };
        let path = self.path_of(part);
        let unreadable = |cause| Error::file(&path, format!("cannot unpack it: {cause}"));
        let mut file = foreign::decode(|| self.zip.by_index(index)).map_err(unreadable)?;
        let size = file.size();
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(size);
        limits::UNPACKED_BYTES
            .check(self.unpacked_bytes)
            .map_err(|cause| Error::file(&path, cause))?;
        if self.unpacked_bytes > gzip::BEST_PACKING * self.packed_bytes {
            return Err(unreadable(format!(
                "the archive is too small to hold {size} bytes"
            )));
        }
        let purpose = format!("unpacking {}", path.display());
        let mut bytes = memory::try_with_capacity(size as usize + 1, &purpose)?;
        foreign::decode(|| file.by_ref().take(size + 1).read_to_end(&mut bytes))
            .map_err(unreadable)?;
        if bytes.len() as u64 != size {
            return Err(unreadable(format!(
                "it does not have the {size} bytes that it declares"
            )));
        }
        Ok(bytes)
    }

    /// Like [`Reader::texture`], for a picture in the archive. One that is not where it is said to be is taken from
    /// any folder.
    pub fn texture(&mut self, part: PartName, reader: &mut Reader) -> Option<Arc<Picture>> {
        if let Some(known) = self.textures.get(&part) {
            return known.clone();
        }
        let mut stored = part.clone();
        if !self.has(&part) {
            let namesake = self.first_where(|name| name.file_name() == part.file_name());
            stored = namesake.unwrap_or(stored);
        }
        let picture = self
            .read(&stored)
            .and_then(|bytes| Picture::decode_when_needed(&self.path_of(&stored), bytes));
        let picture = reader.usable_texture(picture);
        self.textures.insert(part, picture.clone());
        picture
    }
}

/// Writes an archive of these parts, each a name and its bytes.
pub fn write(parts: &[(String, Vec<u8>)], out: &mut dyn Write) -> io::Result<()> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(2))
            .large_file(u32::try_from(bytes.len()).is_err());
        zip.start_file(name, options)?;
        zip.write_all(bytes)?;
    }
    out.write_all(zip.finish()?.get_ref())
}
