//! The files that a run can write.

use std::path::{Path, PathBuf};

use crate::base::files::input;

#[derive(Clone, Debug)]
pub struct Output {
    pub kind: OutputKind,
    pub path: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutputKind {
    Picture,
    /// Lines, a mesh or voxels, in the format that the extension names.
    Geometry,
    Array(Array),
    /// A distance field, in the format that the extension names.
    Distances,
}

/// A value for each pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Array {
    Ids,
    Depth,
    Normals,
    Barycentrics,
    Objects,
}

impl Output {
    /// What `-o` writes.
    pub fn by_extension(path: PathBuf) -> Self {
        let kind =
            if crate::formats::pictures::EXTENSIONS.contains(&input::extension(&path).as_str()) {
                OutputKind::Picture
            } else {
                OutputKind::Geometry
            };
        Self { kind, path }
    }

    pub fn is_depth_picture(&self) -> bool {
        self.kind == OutputKind::Array(Array::Depth) && input::extension(&self.path) == "png"
    }
}

impl Array {
    pub const EXTENSION: &str = "npy";

    /// Also that of its flag.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ids => "ids",
            Self::Depth => "depth",
            Self::Normals => "normals",
            Self::Barycentrics => "barycentrics",
            Self::Objects => "objects",
        }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Depth => &[Self::EXTENSION, "png"],
            _ => &[Self::EXTENSION],
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            Self::Ids => {
                "Writes each pixel's triangle, as uint32 [row, column] \
                 with 0xFFFFFFFF where there is none"
            }
            Self::Depth => {
                "Writes each pixel's distance along the view, as float32 [row, column] \
                 with infinity where there is none; or as a PNG of 16 bits, with 0 there"
            }
            Self::Normals => {
                "Writes each pixel's smooth normal in the file's coordinates, as float32 [row, column, 3] \
                 with 0 where there is none"
            }
            Self::Barycentrics => {
                "Writes the weights of the corners of each pixel's triangle, as float32 [row, column, 3] \
                 with 0 where there is none"
            }
            Self::Objects => {
                "Writes each pixel's instance, glTF node or OBJ object, as uint32 [row, column] \
                 with 0xFFFFFFFF where there is none, and lists their names"
            }
        }
    }
}

/// What outputs are named after: an input's name, without its folder and its extension.
pub fn stem_of(input: &Path) -> String {
    input::file_name(&input.with_extension(""))
}
