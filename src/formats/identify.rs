//! Detecting a file's format from its content. The extension decides only where the content does not.

use std::path::Path;

use super::meshes::{off, stl};
use crate::base::files::{input, text};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeshFormat {
    Obj,
    Ply,
    TextStl,
    BinaryStl,
    Off,
    Gltf,
    Glb,
}

impl MeshFormat {
    pub fn name(self) -> &'static str {
        match self {
            Self::Obj => "OBJ",
            Self::Ply => "PLY",
            Self::TextStl => "text STL",
            Self::BinaryStl => "binary STL",
            Self::Off => "OFF",
            Self::Gltf => "glTF",
            Self::Glb => "GLB",
        }
    }
}

/// How many bytes at the start of a file are examined to detect its format.
const HEAD_BYTES: usize = 1 << 16;

const OBJECT_FILE: &str = "a compiler's object file, not a mesh";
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
        "a ZIP archive (or 3MF or USDZ); unpack it, or export OBJ or glTF",
    ),
    (b"\x1F\x8B", "compressed with gzip; unpack it first"),
    (b"\x89PNG", "a PNG picture, not a mesh"),
    (b"\xFF\xD8\xFF", "a JPEG picture, not a mesh"),
    (b"Kaydara FBX", "an FBX file; export it as OBJ or glTF"),
    (b"; FBX", "an FBX file; export it as OBJ or glTF"),
    (b"BLENDER", "a Blender project; export it as OBJ or glTF"),
    (b"ISO-10303", "a STEP file; export it as STL or OBJ"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (b"<!DOCTYPE html", WEB_PAGE),
    (b"<html", WEB_PAGE),
    (
        b"<?xml",
        "XML (perhaps COLLADA or X3D); export it as OBJ or glTF",
    ),
];

/// Detects a file's mesh format. Returns `None` for text that is in no mesh format, such as a scene file.
pub fn identify(path: &Path, bytes: &[u8]) -> Result<Option<MeshFormat>> {
    if stl::has_binary_size(bytes) {
        return Ok(Some(MeshFormat::BinaryStl));
    }
    if bytes.starts_with(b"glTF") {
        return Ok(Some(MeshFormat::Glb));
    }
    let head = text::narrow(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let head = head.trim_ascii_start();
    if head.is_empty() && bytes.len() <= HEAD_BYTES {
        return Err(Error::file(path, "the file is empty"));
    }
    let starts = |start: &[u8]| {
        head.get(..start.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(start))
    };
    if let Some((_, what)) = IMPOSTORS.iter().find(|(start, _)| starts(start)) {
        return Err(Error::file(path, format!("this is {what}")));
    }
    if text::first_word(head).0.eq_ignore_ascii_case(b"ply") {
        return Ok(Some(MeshFormat::Ply));
    }

    let extension = input::extension(path);
    if is_binary(head) {
        if extension == "stl" || starts(b"solid") {
            return Ok(Some(MeshFormat::BinaryStl));
        }
        return Err(Error::file(
            path,
            "this is binary data, but not PLY, STL or GLB",
        ));
    }
    if starts(b"{") {
        return Ok(Some(MeshFormat::Gltf));
    }
    for line in head.split(|byte| b"\r\n".contains(byte)) {
        let (keyword, _) = text::first_word(text::without_comment(line));
        match keyword.to_ascii_lowercase().as_slice() {
            b"v" | b"vt" | b"vn" | b"f" | b"mtllib" => return Ok(Some(MeshFormat::Obj)),
            b"solid" | b"facet" => return Ok(Some(MeshFormat::TextStl)),
            b"newmtl" if extension != "obj" => {
                return Err(Error::file(
                    path,
                    "this is a material library; open the .obj that uses it",
                ));
            }
            b"mesh" => return Ok(None),
            word if off::split_keyword(word).is_some() => return Ok(Some(MeshFormat::Off)),
            _ => {}
        }
    }
    Ok(match extension.as_str() {
        "obj" => Some(MeshFormat::Obj),
        "off" => Some(MeshFormat::Off),
        "stl" => Some(MeshFormat::TextStl),
        _ => None,
    })
}

/// Whether a file that starts with `head` is binary. Text may be padded with zeros and hold one stray control
/// character, but it is not all zeros.
fn is_binary(head: &[u8]) -> bool {
    let Some(last) = head.iter().rposition(|&byte| byte != 0) else {
        return !head.is_empty();
    };
    let start = head[..=last].iter().take(1024);
    start.filter(|&&byte| byte < b'\t').count() > 1
}
