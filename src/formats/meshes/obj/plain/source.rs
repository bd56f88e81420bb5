//! Fetching a file's lines chunk by chunk, so that the whole file is never in memory. Fresh memory costs a page fault for
//! every 4 KiB, which is more than parsing those takes.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use crate::base::files::text;

/// The bytes past a chunk's end that are read at first, in the hope that its last line ends among them.
const USUAL_OVERHANG: usize = 1 << 10;
/// A line that is longer than this is not plain.
const MOST_OVERHANG: usize = 1 << 22;

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Memory(&'a [u8]),
    /// A file, and its length.
    File(&'a Path, usize),
}

impl Source<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::File(_, length) => length,
        }
    }

    /// Fills `buffer` with the bytes from `start` on.
    pub fn read_at(self, start: usize, buffer: &mut [u8]) -> Option<()> {
        match self {
            Self::Memory(bytes) => buffer.copy_from_slice(bytes.get(start..start + buffer.len())?),
            Self::File(path, _) => {
                let mut file = File::open(path).ok()?;
                file.seek(SeekFrom::Start(start as u64)).ok()?;
                file.read_exact(buffer).ok()?;
            }
        }
        Some(())
    }

    /// The whole lines that begin from `start` up to `end`, with their ends normalised. They are read into `buffer`.
    pub fn lines(self, start: usize, end: usize, buffer: &mut Vec<u8>) -> Option<&[u8]> {
        // The byte before the start tells whether a line begins there.
        let first = start.saturating_sub(1);
        let last_own = end.min(self.len()) - 1 - first;
        let mut overhang = USUAL_OVERHANG;
        let length = loop {
            buffer.resize(self.len().min(end + overhang) - first, 0);
            self.read_at(first, buffer)?;
            match memchr::memchr(b'\n', &buffer[last_own..]) {
                Some(found) => break last_own + found + 1,
                None if first + buffer.len() == self.len() => break buffer.len(),
                None if overhang < MOST_OVERHANG => overhang *= 16,
                None => return None,
            }
        };
        let mut lines = &mut buffer[..length];
        if start > 0 {
            let of_earlier_line = memchr::memchr(b'\n', lines).map_or(length, |found| found + 1);
            lines = &mut lines[of_earlier_line..];
        }
        text::normalize_line_ends(lines);
        Some(lines)
    }
}
