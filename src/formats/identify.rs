//! Detecting a file's format from its content. The extension decides only where the content does not.

use std::path::Path;

use super::file_start::{Evidence, FileStart};
use super::format::{MeshReader, Reads, Recognition};
use super::table;
use crate::base::files::text;
use crate::{Error, Result};

const OBJECT_FILE: &str = "a compiler's object file, not a mesh";
const BLENDER_PROJECT: &str = "a Blender project; export it as OBJ or glTF";
const WEB_PAGE: &str = "a web page, not a mesh; download the raw file";

/// The signatures of files that people mistake for meshes that we read, each with the text of its error.
const IMPOSTORS: &[(&[u8], &str)] = &[
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the mesh itself; run `git lfs pull`",
    ),
    (b"\x7FELF", OBJECT_FILE),
    (b"\x64\x86", OBJECT_FILE),
    (b"\x64\xAA", OBJECT_FILE),
    (b"\x4C\x01", OBJECT_FILE),
    (b"\0\0\xFF\xFF", OBJECT_FILE),
    (b"\xCF\xFA\xED\xFE", OBJECT_FILE),
    (b"BC\xC0\xDE", OBJECT_FILE),
    (
        b"PK\x03\x04",
        "a ZIP archive (or USDZ) with no 3MF or COLLADA model; unpack it, or export OBJ or glTF",
    ),
    (b"\x89PNG", "a PNG picture, not a mesh"),
    (b"\xFF\xD8\xFF", "a JPEG picture, not a mesh"),
    (b"Kaydara FBX", "an FBX file; export it as OBJ or glTF"),
    (b"; FBX", "an FBX file; export it as OBJ or glTF"),
    // The word is followed by the size of a pointer, or since Blender 5 by the size of the header.
    (b"BLENDER-", BLENDER_PROJECT),
    (b"BLENDER_", BLENDER_PROJECT),
    (b"BLENDER17", BLENDER_PROJECT),
    (b"ISO-10303", "a STEP file; export it as STL or OBJ"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (b"<!DOCTYPE html", WEB_PAGE),
    (b"<html", WEB_PAGE),
    (b"<?xml", "XML, but not COLLADA; export it as OBJ or glTF"),
];

/// Finds the reader for a mesh file. Returns `None` for text that is in no mesh format, such as a scene file.
pub fn identify(path: &Path, bytes: &[u8]) -> Result<Option<&'static MeshReader>> {
    let start = FileStart::new(path, bytes);
    let likeliest = by_signature(&start);
    if let Some((Evidence::Certain, reader)) = likeliest {
        return Ok(Some(reader));
    }
    if start.is_empty() {
        return Err(Error::file(path, "the file is empty"));
    }
    if let Some((_, what)) = IMPOSTORS
        .iter()
        .find(|(signature, _)| start.starts_with(signature))
    {
        return Err(Error::file(path, format!("this is {what}")));
    }
    if let Some((_, reader)) = likeliest {
        return Ok(Some(reader));
    }
    if start.is_binary() {
        let has_signature = |reads: &Reads| matches!(reads, Reads::Mesh(reader) if matches!(reader.recognition, Recognition::Signature(_)));
        let formats = table::names_reading(has_signature);
        return Err(Error::file(
            path,
            format!("this is binary data, but not {formats}"),
        ));
    }
    by_keyword(path, &start)
}

/// The reader whose format the file's start speaks for most strongly.
fn by_signature(start: &FileStart) -> Option<(Evidence, &'static MeshReader)> {
    let mut candidates = Vec::new();
    for (_, reads) in table::readers() {
        if let Reads::Mesh(reader) = reads
            && let Recognition::Signature(evidence_of) = reader.recognition
            && let Some(evidence) = evidence_of(start)
        {
            candidates.push((evidence, reader));
        }
    }
    candidates.into_iter().max_by_key(|&(evidence, _)| evidence)
}

/// The reader for the first line that starts with a keyword, or else for the extension.
fn by_keyword(path: &Path, start: &FileStart) -> Result<Option<&'static MeshReader>> {
    let mut text_readers = Vec::new();
    let mut by_extension = None;
    for (format, reads) in table::readers() {
        if let Reads::Mesh(reader) = reads
            && let Recognition::Keyword(is_keyword) = reader.recognition
        {
            text_readers.push((is_keyword, reader));
            if format.extensions.contains(&start.extension.as_str()) {
                by_extension = Some(reader);
            }
        }
    }
    for line in start.head().split(|byte| b"\r\n".contains(byte)) {
        let (word, _) = text::first_word(text::without_comment(line));
        let word = word.to_ascii_lowercase();
        if word == b"mesh" {
            return Ok(None);
        }
        if word == b"newmtl" && start.extension != "obj" {
            return Err(Error::file(
                path,
                "this is a material library; open the .obj that uses it",
            ));
        }
        if let Some(&(_, reader)) = text_readers
            .iter()
            .find(|(is_keyword, _)| is_keyword(&word))
        {
            return Ok(Some(reader));
        }
    }
    Ok(by_extension)
}
