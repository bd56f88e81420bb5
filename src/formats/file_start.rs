//! The start of a file, from which its format is recognised.

use std::borrow::Cow;
use std::path::Path;

use crate::base::files::{input, text};

/// How many bytes at the start of a file are examined to detect its format.
const HEAD_BYTES: usize = 1 << 16;

/// How strongly a file's start speaks for a format, from the weakest up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Only the extension or a common word does.
    Hint,
    /// The file starts with the format's signature.
    Signature,
    /// The file is in this format whatever it starts with.
    Certain,
}

pub struct FileStart<'a> {
    /// The whole file.
    pub bytes: &'a [u8],
    /// The extension, in lower case.
    pub extension: String,
    /// The first bytes, without a byte order mark, and narrowed if they are UTF-16.
    head: Cow<'a, [u8]>,
}

impl<'a> FileStart<'a> {
    pub fn new(path: &Path, bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            extension: input::unpacked_extension(path),
            head: text::narrow(&bytes[..bytes.len().min(HEAD_BYTES)]),
        }
    }

    /// The first bytes as text, after any white space.
    pub fn head(&self) -> &[u8] {
        self.head.trim_ascii_start()
    }

    pub fn is_empty(&self) -> bool {
        self.head().is_empty() && self.bytes.len() <= HEAD_BYTES
    }

    /// Whether the head starts with these bytes, in either letter case.
    pub fn starts_with(&self, start: &[u8]) -> bool {
        let own = self.head().get(..start.len());
        own.is_some_and(|own| own.eq_ignore_ascii_case(start))
    }

    /// Whether the file is binary. Text may be padded with zeros and hold one stray control character, but it is not
    /// all zeros.
    pub fn is_binary(&self) -> bool {
        let head = self.head();
        let Some(last) = head.iter().rposition(|&byte| byte != 0) else {
            return !head.is_empty();
        };
        let start = head[..=last].iter().take(1024);
        start.filter(|&&byte| byte < b'\t').count() > 1
    }
}
